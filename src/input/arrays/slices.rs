//! MATLAB's subscripts, as the signals that they pick: `y(:, 2:3)`, `y(:, [1 3])`, `y(end, :)`, `h(1, 2, :)`.

use super::variable::Array;
use crate::error::{Result, input, require};

/// The variable and the subscripts of a name that has more of those than a signal's number.
pub(super) fn split(name: &str) -> Option<(&str, &str)> {
    let (variable, subscripts) = name.trim_end().strip_suffix(')')?.rsplit_once('(')?;
    Some((variable.trim_end(), subscripts))
        .filter(|_| subscripts.contains([':', ',', '[']) || subscripts.trim() == "end")
}

/// The numbers of the signals, counted from 0.
pub(super) fn signals(array: &Array, subscripts: &str) -> Result<Vec<usize>> {
    let mut subscripts = at_commas(subscripts);
    if let [only] = subscripts[..] {
        return entries(only, array.breadth());
    }
    let mut shape = array.shape();
    let mut along = array.sample_axis();
    if subscripts.len() == 2 && array.is_matrix() {
        // A matrix may be named as if it stood the other way round, since one sample of it would be no signal.
        let is_lying = subscripts[1] == ":" && (subscripts[0] != ":" || along != 0);
        along = usize::from(is_lying || (along != 0 && subscripts[0] != ":"));
        shape = vec![array.breadth(); 2];
        shape[along] = array.length();
    }
    require!(subscripts.len() >= shape.len(), "it has {} axes, so it needs as many subscripts", shape.len());
    shape.resize(subscripts.len(), 1);
    let samples = subscripts.remove(along);
    require!(
        entries(samples, shape.remove(along))?.into_iter().eq(0..array.length()),
        "its samples lie along axis {}, so write : there, and choose among them with the rows key",
        along + 1
    );

    let mut signals = vec![0];
    let mut stride = 1;
    for (subscript, length) in subscripts.into_iter().zip(shape) {
        let picked = entries(subscript, length)?;
        require!(signals.len() * picked.len() <= array.breadth(), "it names a signal twice");
        signals = picked.iter().flat_map(|entry| signals.iter().map(move |signal| signal + entry * stride)).collect();
        stride *= length;
    }
    Ok(signals)
}

/// A comma inside brackets parts no subscripts.
fn at_commas(subscripts: &str) -> Vec<&str> {
    let mut is_in_list = false;
    let parts = subscripts.split(|c| {
        is_in_list = c == '[' || (is_in_list && c != ']');
        c == ',' && !is_in_list
    });
    parts.map(str::trim).collect()
}

/// What one subscript picks of an axis, counted from 0.
fn entries(subscript: &str, length: usize) -> Result<Vec<usize>> {
    let Some(list) = subscript.strip_prefix('[').and_then(|list| list.strip_suffix(']')) else {
        return range(subscript, length);
    };
    let mut entries = Vec::new();
    for item in list.split([',', ' ']).filter(|item| !item.is_empty()) {
        entries.extend(range(item, length)?);
        require!(entries.len() <= length, "{subscript} names a signal twice");
    }
    Ok(entries)
}

fn range(text: &str, length: usize) -> Result<Vec<usize>> {
    let wrong = || input!("{text:?} is no subscript from 1 to {length}, such as 2, 1:2, [1 2] or end");
    let entry = |text: &str| {
        let number = match text.strip_prefix("end").map(str::trim) {
            Some("") => Some(length),
            Some(back) => back.strip_prefix('-').and_then(|back| length.checked_sub(back.trim().parse().ok()?)),
            None => text.parse().ok(),
        };
        number.filter(|number| (1..=length).contains(number)).map(|number| number - 1).ok_or_else(wrong)
    };
    let picked: Vec<_> = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        ["", ""] => (0..length).collect(),
        [only] => vec![entry(only)?],
        [first, last] => (entry(first)?..=entry(last)?).collect(),
        [first, step, last] => match step.parse::<isize>().map_err(|_| wrong())? {
            0 => Vec::new(),
            step @ 1.. => (entry(first)?..=entry(last)?).step_by(step.unsigned_abs()).collect(),
            step => (entry(last)?..=entry(first)?).rev().step_by(step.unsigned_abs()).collect(),
        },
        _ => Vec::new(),
    };
    Some(picked).filter(|picked| !picked.is_empty()).ok_or_else(wrong)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minus_a_digit_or_a_bracket_changes_what_is_picked() {
        for subscript in ["2", "12", "1:3", "[1 3]", "[2, 4]", "end", "end - 1", "2:end", ":"] {
            let picked = entries(subscript, 40).unwrap();
            for (at, mark) in (0..=subscript.len()).flat_map(|at| "-17()[]{}".chars().map(move |mark| (at, mark))) {
                let mut changed = subscript.to_owned();
                changed.insert(at, mark);
                assert_ne!(entries(&changed, 40).ok().as_ref(), Some(&picked), "{changed}");
            }
        }
    }
}
