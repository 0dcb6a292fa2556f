//! The one rule for which column is the clock. `docs/logs.md` states it for users.
//!
//! The strongest [`Claim`] wins. Among equals, those that lie closest to the signals win. A column that loses has no say
//! in anything: not in the period, the order of the rows, or any warning.

use super::labels::{Label, is_time_word, mentions_time, words};
use super::trend::Trend;
use super::units::whole_unit;
use crate::input::log::readings::{Column, Readings};
use crate::input::table::{STAMP, plain_name};
use crate::input::time_units::seconds_in;

/// Why a column may be the clock, from the weakest reason up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// It says nothing, so it counts only if it rises evenly.
    Silent,
    /// It has a unit of time, or a name that may mean time: `delay [s]`, `cycle time`, `t_b`, `T`.
    Hints,
    /// It holds clock times or dates, or its name is that of time: `t`, `Zeit [s]`, `millis`.
    Says,
    /// The `time` key names it.
    Key,
}

/// The places in `others` of the columns that the rule leaves, in whichever direction they run.
pub fn contenders(readings: &Readings) -> Vec<usize> {
    // A serial monitor stamps a row on arrival, so its stamp displaces none of the rig's own columns.
    let (stamps, columns): (Vec<_>, Vec<_>) =
        (0..readings.others.len()).partition(|&at| readings.others[at].position == STAMP);
    let rank = |column: &Column| {
        let claim = claim(column, readings)?;
        // What is silent has yet to show that it rises evenly, so it is too early to prefer one.
        Some((claim, if claim == Claim::Silent { 0 } else { closeness(column, readings) }))
    };
    let ranks: Vec<_> = columns.iter().map(|&at| rank(&readings.others[at])).collect();
    let best = ranks.iter().flatten().max().copied();
    // A workspace may hold a `t` of something else, while the signals' own matrix or struct holds their times.
    let is_apart = best.is_some_and(|(claim, closeness)| claim != Claim::Key && closeness <= AT_THE_TOP);
    let is_their_own = |column: &Column| match shares_a_matrix(column, readings) {
        true => column.name.ends_with("(1)"),
        false => is_in_their_struct(column, readings) && closeness(column, readings) > AT_THE_TOP,
    };
    let stays =
        |column: &Column, rank: Option<_>| rank.is_some() && (rank == best || (is_apart && is_their_own(column)));
    let left = columns.into_iter().zip(ranks).filter(|&(at, rank)| stays(&readings.others[at], rank));
    stamps.into_iter().chain(left.map(|(at, _)| at)).collect()
}

/// `None` for a column that is surely no time.
pub fn claim(column: &Column, readings: &Readings) -> Option<Claim> {
    if readings.named_time == Some(column.position) {
        return Some(Claim::Key);
    }
    let trend = Trend::of(&column.values);
    // A coarse clock stands still on most rows.
    let keeps_direction = (trend.rises > trend.falls && trend.falls < 0.3) || trend.is_falling();
    match claim_of_label(column, readings)? {
        Claim::Says if keeps_direction => Some(Claim::Says),
        Claim::Hints if trend.may_be_time() => Some(Claim::Hints),
        _ => Some(Claim::Silent),
    }
}

fn claim_of_label(column: &Column, readings: &Readings) -> Option<Claim> {
    let Label { stem, units } = Label::parse(last_field(&column.name));
    let words = words(stem);
    let counts_down =
        |word: &String| ["left", "remain", "rest", "countdown"].iter().any(|start| word.starts_with(start));
    if words.iter().any(counts_down) {
        return None;
    }
    let has_time_unit = column.seconds.is_some();
    let is_of_counts =
        |unit: &str| ["tick", "count", "sampl", "step", "cycle"].iter().any(|word| unit.to_lowercase().contains(word));
    let is_foreign = |unit: &&str| whole_unit(unit).is_none() && (unit.contains('/') || !is_of_counts(unit));
    let has_foreign_unit = !has_time_unit && units.iter().any(is_foreign);

    // T is a temperature more often than not, and so is a t in degrees.
    let is_symbol = words.first().is_some_and(|word| word == "t");
    let may_be_temperature = is_symbol && !has_time_unit && (stem.starts_with('T') || has_foreign_unit);
    let is_only_time = is_called_time(&column.name);
    let is_only_unit = stem.chars().count() > 1 && stem != "min" && seconds_in(stem).is_some();
    let is_of_a_signal = is_named_after_a_signal(stem, readings) || shares_an_affix(stem, readings);

    if column.is_clock || is_only_unit || ((is_only_time || is_of_a_signal) && !may_be_temperature) {
        Some(Claim::Says)
    } else if has_foreign_unit {
        None
    } else if has_time_unit || (mentions_time(stem) && (!may_be_temperature || stem == "T")) {
        Some(Claim::Hints)
    } else {
        Some(Claim::Silent)
    }
}

/// Whether a label is a word for time and nothing more: `t`, `Zeit [s]`, `rec.time_of_day`.
pub fn is_called_time(label: &str) -> bool {
    let words = words(Label::parse(last_field(label)).stem);
    let is_filler =
        |word: &String| ["stamp", "in", "of", "day", "utc"].contains(&word.as_str()) || seconds_in(word).is_some();
    words.iter().any(|word| is_time_word(word)) && words.iter().all(|word| is_time_word(word) || is_filler(word))
}

/// The place in `unread` of what would have been the clock: by the `time` key, or else by its name and its closeness.
pub fn unread_time(readings: &Readings) -> Option<usize> {
    // Those are what MATLAB calls the day and the moment of saving.
    let is_of_the_file =
        |column: &Column| ["date", "clock"].contains(&last_field(&column.name).to_lowercase().as_str());
    let rank = |(at, column): (usize, &Column)| {
        let is_named = readings.named_time == Some(column.position);
        let says_time = claim_of_label(column, readings) == Some(Claim::Says) && !is_of_the_file(column);
        (is_named || says_time).then(|| (is_named, closeness(column, readings), at))
    };
    readings.unread.iter().enumerate().filter_map(rank).max().map(|(.., at)| at)
}

/// Whether a column that falls is so surely time that the log is to be read from its last row up.
pub fn is_surely_time(column: &Column, readings: &Readings) -> bool {
    let is_first = readings.first_position == Some(column.position);
    // Unix time, from the year 2001 on.
    let is_since_1970 = column.values[0] >= 1e9;
    match claim(column, readings) {
        Some(Claim::Key | Claim::Says) => true,
        Some(Claim::Hints) => is_first && (column.seconds.is_some() || is_since_1970),
        Some(Claim::Silent) => is_first && is_since_1970,
        None => false,
    }
}

/// The closeness of a variable that stands beside the signals in no struct.
const AT_THE_TOP: usize = 2;

/// How closely a column belongs with the signals: by their matrix, by the depth of a struct that holds both, and then
/// by a name like theirs. It is below 2 for the times of a struct that holds no signal.
pub fn closeness(column: &Column, readings: &Readings) -> usize {
    if shares_a_matrix(column, readings) {
        return usize::MAX;
    }
    let field = last_field(&column.name);
    // A table has no structs, though its names may have dots.
    let own = if readings.first_position.is_some() { "" } else { parent(&column.name) };
    let mut common = own;
    while !common.is_empty() && !readings.signals.iter().any(|signal| signal.name.starts_with(common)) {
        common = parent(&common[..common.len() - 1]);
    }
    let depth = common.matches('.').count();
    let by_name = usize::from(shares_an_affix(Label::parse(field).stem, readings));
    if common == own {
        AT_THE_TOP * (depth + 1) + by_name
    } else if depth > 0 && !mentions_time(field) {
        // A recorder keeps its one axis beside the channels, as `take.X.Data` beside `take.Y(1).Data`.
        AT_THE_TOP * depth + 1
    } else {
        by_name
    }
}

/// Whether two variables lie in one outermost struct.
pub fn share_a_struct(first: &str, second: &str) -> bool {
    let outermost = |name: &str| name.split_once('.').map(|(outermost, _)| outermost.to_owned());
    outermost(first).is_some() && outermost(first) == outermost(second)
}

fn is_in_their_struct(column: &Column, readings: &Readings) -> bool {
    readings.first_position.is_none()
        && readings.signals.iter().any(|signal| share_a_struct(&signal.name, &column.name))
}

fn shares_a_matrix(column: &Column, readings: &Readings) -> bool {
    fn matrix(name: &str) -> Option<&str> {
        Some(name.strip_suffix(')')?.rsplit_once('(')?.0)
    }
    let own = matrix(&column.name).filter(|_| readings.first_position.is_none());
    own.is_some() && readings.signals.iter().any(|signal| matrix(&signal.name) == own)
}

/// Whether this is `t_val` beside `u_val` and `y_val`, or `run2_time` beside `run2_u` and `run2_y`.
fn shares_an_affix(stem: &str, readings: &Readings) -> bool {
    // Beside `u_theta`, or in the matrix `trace`, the t is only a letter.
    if readings.signals.iter().any(|signal| last_field(&signal.name).contains(stem)) {
        return false;
    }
    let all = |test: &dyn Fn(&str) -> bool| {
        readings.signals.iter().all(|signal| test(Label::parse(last_field(&signal.name)).stem))
    };
    ["t", "time", "Time"].iter().any(|word| {
        let after = stem.strip_prefix(word).filter(|suffix| !suffix.is_empty());
        let before = stem.strip_suffix(word).filter(|prefix| !prefix.is_empty());
        after.is_some_and(|suffix| all(&|name| name.ends_with(suffix)))
            || before.is_some_and(|prefix| all(&|name| name.starts_with(prefix)))
    })
}

/// Whether this is `t_x` beside `x1`, or `Angle time` beside `Angle`.
fn is_named_after_a_signal(stem: &str, readings: &Readings) -> bool {
    let (of_time, others): (Vec<_>, Vec<_>) = words(stem).into_iter().partition(|word| is_time_word(word));
    let others = others.concat();
    let is_its_signal =
        |signal: &Column| plain_name(Label::parse(&signal.name).stem).trim_end_matches(char::is_numeric) == others;
    !of_time.is_empty() && !others.is_empty() && readings.signals.iter().any(is_its_signal)
}

/// `rec.Y(2).` of `rec.Y(2).Time`. A dot inside a unit, as in `t [0.1 s]`, parts no fields.
fn parent(name: &str) -> &str {
    let starts_a_field = |&at: &usize| {
        let opened = name[..at].matches(['(', '[']).count() > name[..at].matches([')', ']']).count();
        !opened && name[at + 1..].starts_with(char::is_alphabetic)
    };
    name.rmatch_indices('.').map(|(at, _)| at).take(8).find(starts_a_field).map_or("", |at| &name[..=at])
}

fn last_field(name: &str) -> &str {
    &name[parent(name).len()..]
}
