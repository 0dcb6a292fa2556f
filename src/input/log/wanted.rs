//! What a sweep file asks of a log.

use std::ops::RangeInclusive;

use serde::Deserialize;

use crate::input::table::{ColumnKey, is_named};

/// The `time` key.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "a column's name or number, or false")]
pub enum TimeKey {
    Column(ColumnKey),
    /// With `false`, no column is taken as time.
    Sought(bool),
}

#[derive(Default)]
pub struct Wanted {
    /// The input, then the states: each key, and whether the sweep file gave it.
    pub(super) keys: Vec<(ColumnKey, bool)>,
    /// The line that names the columns.
    pub header: Option<usize>,
    /// The lines that hold the samples.
    pub rows: Option<RangeInclusive<usize>>,
    pub time: Option<TimeKey>,
}

impl Wanted {
    /// Where no key is given, the names are `u` and `x1..xn`.
    pub fn new(input: Option<ColumnKey>, states: Option<Vec<ColumnKey>>, order: usize) -> Self {
        let key =
            |given: Option<ColumnKey>, name: String| given.map_or((ColumnKey::Name(name), false), |key| (key, true));
        let mut states = states.into_iter().flatten();
        let states = (1..=order).map(|j| key(states.next(), format!("x{j}")));
        Self { keys: std::iter::once(key(input, "u".into())).chain(states).collect(), ..Self::default() }
    }

    pub(super) fn order(&self) -> usize {
        self.keys.len() - 1
    }

    /// The names that are asked for.
    pub fn names(&self) -> Vec<String> {
        let name =
            |(key, _): &(ColumnKey, bool)| if let ColumnKey::Name(name) = key { Some(name.clone()) } else { None };
        self.keys.iter().filter_map(name).collect()
    }

    pub(super) fn names_any(&self, names: &[String]) -> bool {
        self.names().iter().any(|wanted| names.iter().any(|name| is_named(name, wanted)))
    }
}
