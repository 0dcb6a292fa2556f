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

impl TimeKey {
    pub fn column(&self) -> Option<&ColumnKey> {
        if let Self::Column(key) = self { Some(key) } else { None }
    }
}

#[derive(Clone)]
pub struct Wanted {
    /// The input's, and then the states'.
    pub(super) keys: Vec<ColumnKey>,
    /// Whether the sweep file gives these keys.
    pub(super) input_is_given: bool,
    pub(super) states_are_given: bool,
    /// The line that names the columns.
    pub header: Option<usize>,
    /// The lines that hold the samples.
    pub rows: Option<RangeInclusive<usize>>,
    pub time: Option<TimeKey>,
}

impl Wanted {
    /// Where no key is given, the names are `u` and `x1..xn`.
    pub fn new(input: Option<ColumnKey>, states: Option<Vec<ColumnKey>>, order: usize) -> Self {
        let input_is_given = input.is_some();
        let states_are_given = states.is_some();
        let mut keys = vec![input.unwrap_or(ColumnKey::Name("u".into()))];
        keys.extend(states.unwrap_or_else(|| (1..=order).map(|j| ColumnKey::Name(format!("x{j}"))).collect()));
        Self { keys, input_is_given, states_are_given, header: None, rows: None, time: None }
    }

    pub(super) fn state_keys(&self) -> &[ColumnKey] {
        &self.keys[1..]
    }

    pub(super) fn order(&self) -> usize {
        self.state_keys().len()
    }

    /// The names of signals that are asked for.
    pub fn names(&self) -> Vec<String> {
        self.keys.iter().filter_map(ColumnKey::name).map(str::to_owned).collect()
    }

    pub(super) fn names_any(&self, names: &[String]) -> bool {
        self.names().iter().any(|wanted| names.iter().any(|name| is_named(name, wanted)))
    }

    /// The column that the `time` key names.
    pub(super) fn time_key(&self) -> Option<&ColumnKey> {
        self.time.as_ref()?.column()
    }

    /// Whether any column may be the time, as no key says otherwise.
    pub(super) fn seeks_time(&self) -> bool {
        matches!(self.time, None | Some(TimeKey::Sought(true)))
    }
}
