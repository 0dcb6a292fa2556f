//! The `[data]` table.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Value;

use super::typed::{Count, Lines};
use crate::error::{Error, Result, input};
use crate::input::description::{BuiltKeys, Offset};
use crate::input::log::TimeKey;
use crate::input::maths::Matrix;
use crate::input::table::{ColumnKey, Decimal};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DataKeys {
    pub signals: Option<PathBuf>,
    pub input: Option<ColumnKey>,
    pub states: Option<States>,
    derivative: Option<States>,
    integral: Option<States>,
    past_inputs: Option<Count>,
    pub time: Option<TimeKey>,
    pub header: Option<NonZeroUsize>,
    pub rows: Option<Lines>,
    pub sample_time: Option<f64>,
    pub offset: Option<OffsetKey>,
    pub input_shift: Option<isize>,
    #[serde(alias = "E")]
    pub e: Option<PathBuf>,
    #[serde(alias = "W")]
    pub w: Option<PathBuf>,
    pub decimal: Option<Decimal>,
    #[serde(alias = "variable")]
    pub sheet: Option<String>,
    #[serde(alias = "e_variable")]
    pub e_sheet: Option<String>,
    #[serde(alias = "w_variable")]
    pub w_sheet: Option<String>,
}

impl DataKeys {
    /// The keys that have no effect, each with the reason.
    pub fn idle(&self) -> Option<(&'static str, &'static str)> {
        (self.sheet.is_some() && self.e_sheet.is_some() && self.w_sheet.is_some())
            .then_some(("data.sheet", "E and W each name their own"))
    }

    pub fn built(&self) -> BuiltKeys {
        let listed = |states: &Option<States>| states.as_ref().map(States::keys).unwrap_or_default();
        BuiltKeys {
            derivative: listed(&self.derivative),
            integral: listed(&self.integral),
            past_inputs: self.past_inputs.map_or(0, Count::get),
        }
    }

    pub fn has_log_keys(&self) -> bool {
        let Self { input, states, time, header, rows, sample_time, offset, input_shift, .. } = self;
        let finds_samples = input.is_some() || states.is_some() || time.is_some() || header.is_some() || rows.is_some();
        let treats_them = sample_time.is_some() || offset.is_some() || input_shift.is_some();
        finds_samples || treats_them || self.built().count() > 0
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a list of columns, by name or by number from 1, or the name of one matrix")]
pub(super) enum States {
    Columns(Vec<ColumnKey>),
    One(ColumnKey),
}

impl States {
    pub fn keys(&self) -> Vec<ColumnKey> {
        match self {
            Self::Columns(keys) => keys.clone(),
            Self::One(key) => vec![key.clone()],
        }
    }
}

/// The value of `offset`.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct OffsetKey(pub Offset);

impl TryFrom<Value> for OffsetKey {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        match value.as_str().map(|word| word.trim().to_ascii_lowercase()).as_deref() {
            Some("rest") => return Ok(Self(Offset::Rest)),
            Some("fit") => return Ok(Self(Offset::Fit)),
            _ => {}
        }
        match Matrix::try_from(value).and_then(|levels| levels.vector()) {
            Ok(levels) => Ok(Self(Offset::Levels(levels))),
            Err(error) => Err(input!("{error}; write offset = \"rest\", offset = \"fit\" or offset = [u, x1, ...]")),
        }
    }
}
