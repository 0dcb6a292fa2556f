//! The contenders for the clock that rise as times do.

use std::cmp::Reverse;

use super::clock::{Claim, claim, closeness, is_called_time};
use super::steps::Steps;
use super::trend::Trend;
use crate::input::log::readings::{Column, Readings};
use crate::input::table::STAMP;

pub struct Time<'a> {
    pub column: &'a Column,
    pub steps: Steps,
    trend: Trend,
    pub claim: Claim,
}

impl Time<'_> {
    /// A count of the rows says little of when they were taken.
    pub fn is_counter(&self) -> bool {
        self.steps.usual == 1.0
            && self.column.seconds.is_none()
            && self.claim != Claim::Says
            && !is_called_time(&self.column.name)
    }

    fn is_regular(&self) -> bool {
        self.trend.rises >= 0.8 && self.steps.regularity() >= 0.7
    }
}

pub fn rises_evenly(values: &[f64]) -> bool {
    let steps = Steps::of(values);
    steps.usual > 0.0 && steps.regularity() >= 0.8
}

/// The times of the signals, the best first.
pub fn time_columns(readings: &Readings) -> Vec<Time<'_>> {
    let time = |column| {
        let claim = claim(column, readings)?;
        Some(Time { column, steps: Steps::of(&column.values), trend: Trend::of(&column.values), claim })
    };
    let mut times: Vec<_> = readings.clocks().filter_map(time).collect();
    let has_regular = times.iter().any(|time| time.is_regular() && !time.is_counter());
    times.retain(|time| {
        let Trend { rises, falls } = time.trend;
        let position = Some(time.column.position);
        let is_the_best_there_is =
            !has_regular && (rises == 1.0 || (position == readings.first_position && rises >= 0.8));
        let is_declared = time.claim > Claim::Silent && rises > falls && falls < 0.3;
        time.claim == Claim::Key || time.is_regular() || is_the_best_there_is || is_declared
    });
    let of_others = of_unused_channels(readings, &times);
    times.retain(|time| !of_others.contains(&time.column.position));
    // The silent ones have now shown what they do, so it is their turn to yield to one that lies closer.
    let closeness = |time: &Time| closeness(time.column, readings);
    let closest = times.iter().filter(|time| !time.is_counter()).map(closeness).max().unwrap_or(0);
    times.retain(|time| time.claim > Claim::Silent || time.is_counter() || closeness(time) == closest);
    times.sort_by_cached_key(|time| {
        (time.is_counter(), time.column.position == STAMP, Reverse(closeness(time)), Reverse(time.claim))
    });
    times
}

/// Where each channel has its own times beside it, the positions of those that belong to no signal.
///
/// ```text
/// t,   current, t,  u, t,  x1
/// 0.5, 0.841,   20, 0, 20, 0
/// ```
fn of_unused_channels(readings: &Readings, times: &[Time]) -> Vec<usize> {
    let Some(first) = readings.first_position else { return Vec::new() };
    let mut positions: Vec<_> = times.iter().map(|time| time.column.position).filter(|&at| at != STAMP).collect();
    positions.sort_unstable();
    let signals = || readings.signals.iter().map(|signal| signal.position);
    let come_first = positions.first().is_some_and(|&at| at == first || signals().all(|signal| signal > at));
    let owner = |signal: usize| match come_first {
        true => positions.iter().copied().rfind(|&at| at < signal),
        false => positions.iter().copied().find(|&at| at > signal),
    };
    let owners: Vec<_> = signals().filter_map(owner).collect();
    // A count or a clock that stands next to a channel's times is of that channel too.
    let is_companion = |at: usize| {
        let is_count_or_clock =
            times.iter().any(|time| time.column.position == at && (time.is_counter() || time.column.is_clock));
        is_count_or_clock && owners.iter().any(|owner| owner.abs_diff(at) == 1)
    };
    // One time for all, with a ramp or a count before the signals, is no such layout.
    let is_stated = |at: &usize| times.iter().any(|time| time.column.position == *at && time.claim > Claim::Silent);
    // Nor is a clock that stands still on most rows, beside an elapsed time.
    let is_coarse = |at: &usize| times.iter().any(|time| time.column.position == *at && time.steps.usual == 0.0);
    let is_per_channel = owners.len() == readings.signals.len()
        && !owners.iter().all(is_coarse)
        && (owners.iter().any(|&owner| owner != owners[0]) || is_stated(&owners[0]));
    positions.iter().copied().filter(|&at| is_per_channel && !owners.contains(&at) && !is_companion(at)).collect()
}
