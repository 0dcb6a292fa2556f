//! A log in a file of arrays: variables by their names, or one table by its columns.

use std::ops::Range;

use super::choice;
use super::readings::{Column, MAX_OTHERS, Readings};
use super::time::{Trend, is_called_time, labelled_unit};
use super::wanted::Wanted;
use crate::control::check_samples;
use crate::error::{Result, input, require};
use crate::input::arrays::{Array, Arrays, plain_path};
use crate::input::table::{ColumnKey, is_named};

/// One signal of an array.
struct Candidate<'a> {
    /// Empty in a table that is read by its columns.
    name: String,
    array: &'a Array,
    signal: usize,
}

pub(super) fn read(arrays: &Arrays, variable: Option<&str>, wanted: &Wanted) -> Result<Readings> {
    let mut wanted = wanted.clone();
    for key in &mut wanted.keys {
        if let ColumnKey::Name(name) = key {
            *name = plain_path(name);
        }
    }
    let names = wanted.names();
    let are_given = wanted.input_is_given || wanted.states_are_given;
    let asked: Vec<_> = names.iter().filter_map(|name| arrays.holder_of(name)).collect();
    if variable.is_none() && !asked.is_empty() && (are_given || arrays.count() > 1) {
        by_names(arrays, &asked, &wanted)
    } else {
        of_one_table(arrays, variable, &wanted)
    }
}

/// `asked` names the variables that hold the signals.
fn by_names(arrays: &Arrays, asked: &[&str], wanted: &Wanted) -> Result<Readings> {
    let length = common_length(arrays, asked)?;
    // A variable that differs from one of those only in its spelling, as U does from u, is a bystander.
    let is_bystander = |name: &str| !asked.contains(&name) && asked.iter().any(|asked| is_named(name, asked));
    let mut candidates = Vec::new();
    for (name, array) in arrays.tables().filter(|(name, array)| array.length() == length && !is_bystander(name)) {
        let is_indexed = array.breadth() > 1 || wanted.names().iter().any(|wanted| *wanted == format!("{name}(1)"));
        let label = |signal: usize| if is_indexed { format!("{name}({})", signal + 1) } else { name.to_owned() };
        candidates.extend((0..array.breadth()).map(|signal| Candidate { name: label(signal), array, signal }));
    }
    let names: Vec<_> = candidates.iter().map(|candidate| candidate.name.clone()).collect();
    let Some(used) = choice::by_names(wanted, &names)? else {
        let missing = wanted.names().into_iter().find(|wanted| !names.iter().any(|name| is_named(name, wanted)));
        let missing = missing.unwrap_or_default();
        return Err(input!(
            "there is no signal {missing:?}; name them with the input and states keys; {}",
            arrays.listing()
        ));
    };
    let doubt = choice::check_spare_states(wanted, &names, &used)?;
    let mut readings = gather(&candidates, &used, wanted)?;
    readings.doubts.extend(doubt);
    drop_times_of_other_structs(&mut readings);
    Ok(readings)
}

fn common_length(arrays: &Arrays, asked: &[&str]) -> Result<usize> {
    let lengths = asked.iter().map(|&name| Ok((name, arrays.get(name)?.length()))).collect::<Result<Vec<_>>>()?;
    let (longest, length) = lengths.iter().copied().max_by_key(|&(_, length)| length).unwrap_or_default();
    match lengths.iter().find(|(_, other)| ![1, length].contains(other)) {
        Some((name, other)) => {
            Err(input!("{longest} has {length} samples, but {name} has {other}; cut them to one length"))
        }
        None => Ok(length),
    }
}

/// Where each channel is a struct with its own `Time`, only those of the signals count.
fn drop_times_of_other_structs(readings: &mut Readings) {
    let is_beside_a_signal =
        |parent: &str| readings.signals.iter().any(|signal| signal.name.starts_with(&format!("{parent}.")));
    let is_near = |column: &Column| column.name.rsplit_once('.').is_some_and(|(parent, _)| is_beside_a_signal(parent));
    if readings.others.iter().any(|column| is_near(column) && is_called_time(&column.name)) {
        let others = std::mem::take(&mut readings.others);
        readings.others = others.into_iter().filter(is_near).collect();
    }
}

fn of_one_table(arrays: &Arrays, variable: Option<&str>, wanted: &Wanted) -> Result<Readings> {
    let ask_for_names = |error| input!("name the signals with the input and states keys, or {error}");
    let (_, array) = match variable {
        Some(_) => arrays.choose(variable, "signals", "variable")?,
        None => arrays.choose(None, "signals", "variable").map_err(ask_for_names)?,
    };
    let candidates: Vec<_> =
        (0..array.breadth()).map(|signal| Candidate { name: String::new(), array, signal }).collect();
    let with_listing = |error| input!("{error}; {}", arrays.listing());
    let (used, guess) = match choice::by_names(wanted, &[])? {
        Some(used) => (used, None),
        None => choice::by_order(wanted, (0..array.breadth()).collect())
            .map(|(used, guess)| (used, Some(guess)))
            .map_err(with_listing)?,
    };
    Ok(Readings { guess, first_position: Some(0), ..gather(&candidates, &used, wanted)? })
}

/// The signals, and the other columns that may be time.
fn gather(candidates: &[Candidate], used: &[usize], wanted: &Wanted) -> Result<Readings> {
    choice::check_positions(used, candidates.len())?;
    let length = candidates[0].array.length();
    let samples = wanted.rows.as_ref().map_or(0..length, |rows| rows.start() - 1..length.min(*rows.end()));
    require!(!samples.is_empty(), "there is nothing where the rows key points");
    check_samples(samples.len())?;
    let column = |position: usize| candidates[position].column(position, samples.clone());

    let signals: Vec<_> = used.iter().map(|&position| column(position)).collect();
    if let Some(gap) = signals.iter().find_map(|signal| signal.gap.as_ref()) {
        return Err(input!(
            "{gap} is not a finite number; no sample can be skipped, so fill it in or cut the record before it"
        ));
    }
    let mut named_time = None;
    if let Some(key) = wanted.time_key() {
        let names: Vec<_> = candidates.iter().map(|candidate| candidate.name.clone()).collect();
        let found = choice::by_key(key, &names)?.filter(|&position| position < candidates.len());
        named_time = Some(
            found.ok_or_else(|| input!("there is no column {key} as long as the signals, which the time key names"))?,
        );
    }
    // A variable with a gap is no time, unless it is called so.
    let may_be_time = |column: &Column| {
        is_called_time(&column.name)
            || (column.gap.is_none() && (column.seconds.is_some() || Trend::of(&column.values).may_be_time()))
    };
    let unused = (0..candidates.len()).filter(|position| wanted.seeks_time() && !used.contains(position));
    let others =
        named_time.map(column).into_iter().chain(unused.map(column).filter(may_be_time)).take(MAX_OTHERS).collect();
    let lines = samples.map(|sample| sample as u32 + 1).collect();
    Ok(Readings { signals, others, named_time, lines, row_word: "sample", ..Readings::default() })
}

impl Candidate<'_> {
    fn column(&self, position: usize, samples: Range<usize>) -> Column {
        let first = samples.start;
        let values = self.array.signal(self.signal, samples);
        let place = if self.name.is_empty() {
            format!("column {}", position + 1)
        } else {
            self.name.escape_debug().to_string()
        };
        let gap = values.iter().position(|value| !value.is_finite());
        let gap = gap.map(|at| format!("sample {}, {place}: {}", first + at + 1, values[at]));
        // A struct's own name, such as s or h, is no unit.
        let field = self.name.rsplit('.').next().filter(|field| field.chars().count() > 1);
        let seconds = self.array.seconds.or_else(|| labelled_unit(field.into_iter()));
        Column { position, name: self.name.clone(), place, values, seconds, is_clock: false, gap }
    }
}
