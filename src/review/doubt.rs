//! Every doubt that there can be about a gain, as a value.

/// A reason not to trust a gain. Those about a file's layout come from its reader.
#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    /// The log has no names, so its columns were taken in the usual order.
    NoHeader { order: usize, has_time: bool },
    /// A column that was chosen by its number looks like time.
    SignalLikeTime { column: String },
    /// The log has a column x0 beside the states that were read.
    UnusedStateZero,
    /// The rows of W end in an empty cell.
    EmptyLastColumn { order: usize },
    /// A time column does not step evenly.
    UnevenTime { row: String, column: String, step: f64, usual: f64, count: usize },
    /// Two time columns do not show the same instants.
    TimesDisagree { first: String, second: String, how: Disagreement },
    /// The times have no unit, and were taken as seconds.
    AssumedSeconds { period: f64 },
    /// The operating point was taken from a single sample.
    ShortRest,
    /// The record does not start from zero. States count from 0, and each comes with its first value.
    Unrest { input: Option<f64>, states: Vec<(usize, f64)>, has_offset: bool },
    /// A pasted matrix has an entry with no digits left.
    LostEntry,
    /// A plant that is used as discrete looks continuous.
    ContinuousPlant,
    /// A reference model that is read in z looks as if it were meant in s.
    WrongPlane { is_poles: bool },
    /// A denominator has so few digits that its steady gain may be off by this share.
    RoundedModel { digits: i32, share: f64 },
    /// The fitted plant is this far from the log.
    PoorFit { distance: f64 },
    /// The tuned loop has a pole of this magnitude.
    Unstable { pole: f64 },
    /// No gain makes the record follow the reference model.
    Misfit { misfit: f64 },
    /// A key of the sweep file has no effect.
    IdleKey { cause: &'static str },
}

/// How two time columns differ.
#[derive(Clone, Debug, PartialEq)]
pub enum Disagreement {
    Rates { first: f64, second: f64 },
    Lag { samples: f64 },
}

/// A doubt, and the file or key that it is about.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub place: Option<String>,
    pub doubt: Doubt,
}

impl Doubt {
    pub fn at(self, place: impl std::fmt::Display) -> Warning {
        Warning { place: Some(place.to_string()), doubt: self }
    }
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        Self { place: None, doubt }
    }
}
