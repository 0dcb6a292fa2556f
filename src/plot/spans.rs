//! The stretch of an axis that each value of a grid stands for, where its points are painted as regions.

use std::ops::Range;

use super::axis::Axis;

/// Neighbouring values that are painted together.
pub struct Span {
    /// Their positions among the values.
    pub values: Range<usize>,
    pub low: f64,
    pub high: f64,
}

/// A value reaches halfway to its neighbours, but no further than `reach`, which is a share of the axis. The first and
/// the last reach outwards as far as inwards. Values are joined until there are at most about `most` spans.
pub fn spans(values: &[f64], axis: &Axis, most: usize, reach: f64) -> Vec<Span> {
    let length = axis.high - axis.low;
    let half_gap = |after: usize| match values.len() {
        1 => reach * length,
        count => {
            let after = after.min(count - 2);
            ((values[after + 1] - values[after]) / 2.0).min(reach * length)
        }
    };
    let mut spans: Vec<Span> = Vec::new();
    for (at, value) in values.iter().enumerate() {
        let low = (value - half_gap(at.saturating_sub(1))).max(axis.low);
        let high = (value + half_gap(at)).min(axis.high);
        let least = length / most as f64;
        match spans.last_mut() {
            Some(last) if last.high - last.low < least && low - last.high < least => {
                last.values.end = at + 1;
                last.high = high;
            }
            _ => spans.push(Span { values: at..at + 1, low, high }),
        }
    }
    spans
}

/// Whether there is no gap between a span and the next.
pub fn touch(span: &Span, next: &Span) -> bool {
    next.low - span.high <= 1e-9 * next.low.abs()
}
