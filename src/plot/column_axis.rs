//! An axis for a column of a scan, which may hold numbers of any range, or texts.

use std::collections::BTreeSet;

use super::axis::{Axis, Ticks};
use super::sweep_view::distinct;
use super::{short_text, theme};
use crate::input::table::is_missing;

/// The widest that a text may be at a tick: a key's value, and another cell, which may be a class.
const KEY_ROOM: f64 = 133.0;
const OUTCOME_ROOM: f64 = 215.0;
/// A longer one is rounded.
const LONG_NUMBER: usize = 12;

/// Values that would lie nearer than this share of the axis are set at even steps, if there are no more than `FEW`.
const CROWDED: f64 = 0.015;
const FEW: usize = 24;

pub struct ColumnAxis {
    pub axis: Axis,
    /// Of each cell. It is NaN for one that cannot be drawn.
    pub places: Vec<f64>,
}

impl ColumnAxis {
    /// The values of a varied key, each of which is to be seen: 0, 1e-4, 1e-2 and 1 are set at even steps.
    pub fn of_key(cells: &[&str], title: &str) -> Self {
        let cells: Vec<_> = cells.iter().map(|cell| if cell.is_empty() { "as in the file" } else { cell }).collect();
        let numbers: Option<Vec<_>> = cells.iter().map(|cell| number(cell)).collect();
        let to_scale = numbers.and_then(|numbers| Self::to_scale(&numbers, title));
        to_scale
            .filter(|to_scale| !to_scale.is_crowded())
            .unwrap_or_else(|| Self::at_even_steps(&cells, title, KEY_ROOM))
    }

    /// Any other column. An empty cell and an infinite number have no place.
    pub fn of_outcome(cells: &[&str], title: &str) -> Self {
        let is_void = |cell: &str| is_missing(cell) || cell.parse().is_ok_and(|number: f64| !number.is_finite());
        let cells: Vec<_> = cells.iter().map(|cell| if is_void(cell) { "" } else { cell }).collect();
        let numbers: Option<Vec<_>> =
            cells.iter().map(|cell| if cell.is_empty() { Some(f64::NAN) } else { number(cell) }).collect();
        numbers
            .and_then(|numbers| Self::to_scale(&numbers, title))
            .unwrap_or_else(|| Self::at_even_steps(&cells, title, OUTCOME_ROOM))
    }

    /// Linear or logarithmic. `None` for a single value, or for a range near that of a double.
    fn to_scale(numbers: &[f64], title: &str) -> Option<Self> {
        let values = distinct(numbers.iter().copied().filter(|number| number.is_finite()));
        let [least, .., most] = values[..] else { return None };
        let ticks = match call_for_logarithms(&values) {
            true => Ticks::Decades,
            false if most - least > 1e290 => return None,
            false if values.iter().all(|value| value.fract() == 0.0 && value.abs() < 1e7) => Ticks::Whole,
            false => Ticks::Real,
        };
        let places: Vec<_> =
            numbers.iter().map(|&number| if ticks == Ticks::Decades { number.log10() } else { number }).collect();
        Some(Self { axis: Axis::around(places.clone(), 0.05, ticks, title), places })
    }

    fn is_crowded(&self) -> bool {
        let places = distinct(self.places.iter().copied());
        let span = places[places.len() - 1] - places[0];
        places.len() <= FEW && places.windows(2).any(|pair| pair[1] - pair[0] < CROWDED * span)
    }

    /// Numbers rise, and texts keep their order.
    fn at_even_steps(cells: &[&str], title: &str, room: f64) -> Self {
        let mut seen = BTreeSet::from([""]);
        let mut names: Vec<_> = cells.iter().copied().filter(|cell| seen.insert(cell)).collect();
        let labels = if names.iter().all(|name| number(name).is_some()) {
            names.sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
            rounded(&names)
        } else {
            short_text::told_apart(&names, theme::TICK_TEXT, room)
        };
        let place = |cell| names.iter().position(|name| name == cell).map_or(f64::NAN, |at| at as f64);
        Self { axis: Axis::of_names(labels, title), places: cells.iter().map(place).collect() }
    }
}

pub fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A long number keeps four digits, or as many as tell it from the others.
fn rounded(numbers: &[&str]) -> Vec<String> {
    let with = |decimals: usize| -> Vec<_> {
        let label = |text: &&str| match number(text).filter(|_| text.len() > LONG_NUMBER) {
            Some(number) => format!("{number:.decimals$e}"),
            None => text.to_string(),
        };
        numbers.iter().map(label).collect()
    };
    (3..16).map(with).find(|labels| labels.windows(2).all(|pair| pair[0] != pair[1])).unwrap_or_else(|| with(16))
}

/// 10, 100, 1000 do, and 1, 2, …, 200 do not: their middle value is nearer to the middle of a linear axis. The values rise.
fn call_for_logarithms(values: &[f64]) -> bool {
    let least = values[0];
    let most = values[values.len() - 1];
    let middle = values[(values.len() - 1) / 2];
    let off_centre = |share: f64| (share - 0.5).abs();
    let on_logarithmic = off_centre((middle / least).ln() / (most / least).ln());
    least > 0.0 && most >= 10.0 * least && on_logarithmic <= off_centre((middle - least) / (most - least))
}
