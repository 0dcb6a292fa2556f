//! A state that is refreshed more slowly than the rows are written, as in `0, 0, 0, 4.1, 4.1, 4.1, 7.9, 7.9, 7.9`.

use super::trial::{Bench, Finding};
use crate::control::median;
use crate::review::Fault;

/// Fewer changes than this may be evenly spaced by chance.
const CHANGES: usize = 8;

pub fn find(bench: &Bench) -> Vec<Finding> {
    (0..bench.signals.states.len()).filter_map(|state| find_in(bench, state)).collect()
}

fn find_in(bench: &Bench, state: usize) -> Option<Finding> {
    let values = &bench.signals.states[state];
    let changes: Vec<_> = (1..values.len()).filter(|&t| values[t] != values[t - 1]).collect();
    let rows = refresh_period(values, &changes)?;
    let mut joined = values.clone();
    for &change in &changes {
        let start = change.saturating_sub(rows);
        for (t, value) in joined.iter_mut().enumerate().take(change).skip(start + 1) {
            *value = values[start] + (values[change] - values[start]) * (t - start) as f64 / (change - start) as f64;
        }
    }
    let trial = bench.trial_with(state + 1, joined)?;
    Some(Finding { fault: Fault::Held { rows }, signal: state + 1, sample: bench.samples.start + changes[0], trial })
}

/// A coarse encoder holds its value too, but then moves by a single count, and at any row.
fn refresh_period(values: &[f64], changes: &[usize]) -> Option<usize> {
    let gaps: Vec<_> = changes.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let shortest = *gaps.iter().min().filter(|&&shortest| shortest > 1 && gaps.len() >= CHANGES)?;
    let sizes: Vec<_> = changes.iter().map(|&t| (values[t] - values[t - 1]).abs()).collect();
    let count = sizes.iter().copied().fold(f64::INFINITY, f64::min);
    let is_on_a_beat = gaps.iter().all(|gap| gap % shortest == 0);
    (is_on_a_beat || median(sizes) > 2.5 * count).then_some(shortest)
}
