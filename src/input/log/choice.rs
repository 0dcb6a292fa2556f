//! Which columns are the input and the states: by their names, by their numbers, or by the usual order.

use super::readings::{Column, Guess, Readings};
use super::time::{mentions_time, rises_evenly};
use super::wanted::Wanted;
use crate::control::starts_away;
use crate::error::{Error, Result, input, require};
use crate::input::table::{ColumnKey, find_column, is_named, plain_name};
use crate::input::time_units::seconds_in;
use crate::review::Doubt;

/// The positions of the signals, if these names have them all. It is an error if two names fit one signal.
pub(super) fn by_names(
    wanted: &Wanted,
    names: &[String],
    has_values: impl Fn(usize) -> bool,
) -> Result<Option<Vec<usize>>> {
    let from_zero = counts_from_zero(wanted, names);
    let mut positions = Vec::new();
    for (signal, key) in wanted.keys.iter().enumerate() {
        positions.push(match key {
            ColumnKey::Name(_) if from_zero && signal > 0 => by_name(&format!("x{}", signal - 1), names)?,
            _ if signal == 1 && has_only_an_output(wanted, names, &has_values) => by_name("y", names)?,
            key => by_key(key, names)?,
        });
    }
    Ok(positions.into_iter().collect())
}

pub(super) fn by_key(key: &ColumnKey, names: &[String]) -> Result<Option<usize>> {
    match key {
        ColumnKey::Number(number) => Ok(Some(number.get() - 1)),
        ColumnKey::Name(name) => by_name(name, names),
    }
}

fn by_name(name: &str, names: &[String]) -> Result<Option<usize>> {
    find_column(names, name)
        .map_err(|error| input!("{error}; choose with the input and states keys, by full name or by number"))
}

/// Whether the one state is to be found as `y`, since beside the input and the time there are only remarks.
fn has_only_an_output(wanted: &Wanted, names: &[String], has_values: impl Fn(usize) -> bool) -> bool {
    let input = wanted.keys[0].name().unwrap_or("u");
    let time = wanted.time_key().and_then(ColumnKey::name).unwrap_or("t");
    let is_expected = |name: &String| {
        let is_time = mentions_time(name) || (name.len() > 1 && seconds_in(name).is_some());
        name.is_empty() || is_time || [input, time, "y"].iter().any(|key| is_named(name, key))
    };
    let is_remark = |column: usize| !has_values(column) && !is_named(&names[column], "x1");
    !wanted.states_are_given
        && wanted.order() == 1
        && (0..names.len()).all(|at| is_expected(&names[at]) || is_remark(at))
}

/// Whether the states x1..xn are to be found as `x[0]`, `x[1]` and so on. A plain `x0` may be something else.
fn counts_from_zero(wanted: &Wanted, names: &[String]) -> bool {
    let are_usual = wanted.state_keys().iter().zip(1..).all(|(key, j)| key.name() == Some(&format!("x{j}")));
    let Some(zero) = names.iter().find(|name| is_named(name, "x0")) else { return false };
    let is_index = zero.contains("[0]") || zero.contains("(0)");
    let lacks_last =
        !wanted.states_are_given && !names.iter().any(|name| is_named(name, &format!("x{}", wanted.order())));
    are_usual && (is_index || lacks_last)
}

/// Refuses a log that has one more state than the reference model, and doubts one that may have.
pub(super) fn check_spare_states(wanted: &Wanted, names: &[String], used: &[usize]) -> Result<Option<Doubt>> {
    let from_zero = counts_from_zero(wanted, names);
    if wanted.states_are_given && !from_zero {
        return Ok(None);
    }
    let next = format!("x{}", wanted.order() + usize::from(!from_zero));
    require!(
        !names.iter().any(|name| is_named(name, &next)),
        "the log has a column {next}{}, but the reference model has only {} numerators or poles; \
         give it one for each state, or list the columns to use with the states key",
        if from_zero { " and counts from x0" } else { "" },
        wanted.order()
    );
    let zero = names.iter().position(|name| plain_name(name) == "x0");
    Ok(zero.filter(|position| !used.contains(position)).map(|_| Doubt::UnusedStateZero))
}

/// With no names, the columns of numbers at these positions are [time,] u, x1..xn.
pub(super) fn by_order(wanted: &Wanted, mut numbers: Vec<usize>) -> Result<(Vec<usize>, Guess)> {
    require!(
        !wanted.input_is_given && !wanted.states_are_given,
        "there is no header to find the named columns in; give both input and states as column numbers"
    );
    if let Some(ColumnKey::Number(time)) = wanted.time_key() {
        numbers.retain(|&position| position + 1 != time.get());
    }
    let columns = numbers.len();
    let Some(spare @ 0..=1) = columns.checked_sub(wanted.order() + 1) else {
        return Err(headerless(format_args!("there are {columns}, and u and {} states are needed", wanted.order())));
    };
    let used = numbers.split_off(spare);
    Ok((used, Guess { columns, spare: numbers.pop() }))
}

pub(super) fn check_positions(used: &[usize], width: usize) -> Result<()> {
    if let Some(at) = (1..used.len()).find(|&at| used[..at].contains(&used[at])) {
        return Err(input!("input and states name column {} twice", used[at] + 1));
    }
    require!(
        used.iter().all(|&position| position < width),
        "input and states name a column beyond the {width} there are"
    );
    Ok(())
}

/// Holds a choice that no names bear out against what the columns do. `times` are the columns that are time.
pub(super) fn check_against_samples(readings: &Readings, times: &[&Column], wanted: &Wanted) -> Result<Option<Doubt>> {
    if let Some(guess) = &readings.guess {
        return check_guess(guess, readings, times).map(Some);
    }
    if !wanted.names().is_empty() || !times.is_empty() || wanted.time.is_some() {
        return Ok(None);
    }
    let timed = readings.signals.iter().find(|signal| rises_evenly(&signal.values));
    Ok(timed.map(|signal| Doubt::SignalLikeTime { column: signal.place.clone() }))
}

fn check_guess(guess: &Guess, readings: &Readings, times: &[&Column]) -> Result<Doubt> {
    let signals = &readings.signals;
    // Beside a clock, a count of the rows is not the time, but is no signal either.
    let is_count = |spare| readings.others.iter().any(|other| other.position == spare && rises_evenly(&other.values));
    let order = signals.len() - 1;
    let input = &signals[0].values;
    let objection = match guess.spare {
        Some(spare) if times.iter().all(|time| time.position != spare) && !is_count(spare) => Some("does not rise"),
        None if times.is_empty() && (rises_evenly(input) || input.is_sorted_by(|a, b| a < b)) => Some("rises"),
        _ => None,
    };
    if let Some(verb) = objection {
        return Err(headerless(format_args!(
            "there are {}, of which the first {verb} like time, and u and {order} states are needed",
            guess.columns
        )));
    }
    // From rest, only the input can be far from zero in the first row.
    let away: Vec<_> = (0..=order).filter(|&signal| starts_away(&signals[signal].values)).collect();
    if let [only @ (1..)] = away[..] {
        return Err(headerless(format_args!(
            "they should be {}u, x1..x{order}, but only {} starts away from zero, as an input does",
            if times.is_empty() { "" } else { "time, " },
            signals[only].place
        )));
    }
    Ok(Doubt::NoHeader { order, has_time: !times.is_empty() })
}

fn headerless(cause: std::fmt::Arguments) -> Error {
    input!(
        "there is no header, and the columns are ambiguous: {cause}; add a header, or give input and states as column numbers"
    )
}
