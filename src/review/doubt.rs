//! Every doubt that there can be about a gain, as a value.

use super::Cure;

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
    /// The first row of E and W, which is used, may be a header that numbers the columns.
    NumberedRow { line: usize },
    /// A time column does not step evenly.
    UnevenTime { row: String, column: String, step: f64, usual: f64, count: usize },
    /// Two time columns do not show the same instants.
    TimesDisagree { first: String, second: String, how: Disagreement },
    /// Either of two columns may be the clock, and they give other periods.
    TwoClocks { used: String, period: f64, other: String, other_period: f64 },
    /// What is called time cannot be read, and the period may have been taken from another column.
    UnreadTime { column: String, cause: String, used: Option<String> },
    /// The clock's cells have four fields, which either start with days or end in a fraction.
    FourFields { column: String, period: f64 },
    /// The times have no unit, and were taken as seconds. If they may be dates, the period that those give is there too.
    AssumedSeconds { period: f64, in_days: Option<f64> },
    /// A column that is not plainly time falls evenly, as in a log whose newest row is first.
    FallsLikeTime { column: String },
    /// The operating point was taken from a single sample.
    ShortRest,
    /// The record does not start from zero. States count from 0, and each comes with its first value.
    Unrest { input: Option<f64>, states: Vec<(usize, f64)> },
    /// A fit that needs no operating point gives a gain that is this far away.
    OperatingPoint { distance: f64 },
    /// The offset is fitted, and the input has only one step, so nothing pins the gain down.
    OneStep,
    /// A force of this size, in units of u, turns with this speed. Allowing for it moves the gain by `distance`.
    Friction { speed: String, force: f64, distance: f64 },
    /// The state `sum` is the controller's integral of a setpoint less the state `of`.
    LoggedIntegral { sum: usize, of: usize, sum_name: String, of_name: String },
    /// This state is a setpoint less an output.
    LoggedError { state: String },
    /// The states explain all of the input.
    OnlyFeedback,
    /// A pasted matrix has an entry with no digits left.
    LostEntry,
    /// A plant that is used as discrete looks continuous.
    ContinuousPlant,
    /// A reference model that is read in z looks as if it were meant in s.
    WrongPlane { is_poles: bool },
    /// A denominator has so few digits that its steady gain may be off by this share.
    RoundedModel { digits: i32, share: f64 },
    /// The encrypted gain is within ε, but moves the loop gain by this share. A tolerance of 10 to this power would not.
    CoarseTolerance { change: f64, exponent: i32 },
    /// A model in s settles within one sample.
    ModelTooFast { period: f64 },
    /// A model in s is slower than the whole record.
    ModelTooSlow { period: f64, samples: usize },
    /// A model in z was pasted with a sample time that is not the record's.
    OtherSampleTime { printed: f64, period: f64 },
    /// A fault of the record. Mending it divides the fit's residual by `factor`.
    Suspect { fault: Fault, signal: String, row: String, factor: f64 },
    /// On a fit that needs no states, the tuned loop is this far from the wanted one. Beside a doubt that says worse of
    /// that loop, it names only the cause. The dead time is in samples.
    MissingStates { error: Option<f64>, dead_time: Option<usize> },
    /// The record has too few samples for the wider fit, and its own fit leaves this misfit.
    TooShort { samples: usize, misfit: f64 },
    /// No feedback gives the numerators of a written model.
    OutOfReach { implied: Implied, has_integral: bool },
    /// No gain makes this state follow the reference model.
    Misfit { misfit: f64, state: String },
    /// The gain depends on which part of the record is used.
    Spread { spread: f64 },
    /// The tuned loop's response is far from the wanted one.
    PredictedError { error: f64, state: String, on: TriedOn },
    /// The sign is that of Kp, against the plant's steady gain.
    Unstable { on: TriedOn, has_wrong_sign: bool },
    /// The tuned loop has this sensitivity peak.
    Fragile { peak: f64, on: TriedOn, has_wrong_sign: bool },
    /// The loop is robust, and this is the chief reason why it will not respond as asked.
    NotAsAsked(Box<Doubt>),
    /// No plant can be fitted, so the tuned loop cannot be tried.
    Unchecked,
    /// The best gain leaves this share of E.
    Residual { share: f64 },
    /// The record does not keep a limit of the envelope.
    OutsideEnvelope { breach: String },
    /// A key of the sweep file has no effect.
    IdleKey { cause: &'static str },
}

/// The plant that a loop was closed around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TriedOn {
    GivenPlant,
    OwnFit,
    WiderFit,
    /// With their dead time in samples, if they have one.
    ProcessModels {
        dead_time: Option<usize>,
    },
}

/// What is wrong with one signal of a record. Values are as the log has them.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// The input belongs so many rows further down, or up if that is negative.
    InputShift { rows: isize },
    /// A state, or every state, lags by about so many samples.
    Lag { samples: f64, is_of_all: bool },
    /// A state is refreshed only once in so many rows.
    Held { rows: usize },
    /// The plant gets no more of the input than these limits let through.
    Saturation { low: Option<f64>, high: Option<f64> },
    /// A signal stays at the end of its range.
    Clipped { level: f64, count: usize },
    /// A state jumps by this period.
    Wrap { period: f64 },
    /// A reading, the first of `count`, has nothing to do with its neighbours.
    Code { value: f64, count: usize },
}

/// What a written model would need in order to be within reach.
#[derive(Clone, Debug, PartialEq)]
pub enum Implied {
    /// Each of its functions times this.
    Factor(f64),
    /// These, in z, for each logged state.
    Numerators(Vec<Vec<f64>>),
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
    /// The best comes first.
    pub cures: Vec<Cure>,
}

impl Doubt {
    /// Whether it says that the record gives no gain worth having, whatever the cause.
    pub fn leaves_no_gain(&self) -> bool {
        matches!(
            self,
            Self::OnlyFeedback | Self::OneStep | Self::Spread { .. } | Self::Unstable { .. } | Self::Unchecked
        )
    }

    /// The measures judge the log and the reference model together, so their doubts name no file.
    pub fn about_log(self, log: impl std::fmt::Display) -> Warning {
        match self {
            Self::OutOfReach { .. }
            | Self::Misfit { .. }
            | Self::Spread { .. }
            | Self::PredictedError { .. }
            | Self::Unstable { .. }
            | Self::Fragile { .. } => self.into(),
            _ => self.at(log),
        }
    }

    pub fn at(self, place: impl std::fmt::Display) -> Warning {
        Warning { place: Some(place.to_string()), doubt: self, cures: Vec::new() }
    }
}

impl Fault {
    /// The same fault in a signal whose values are all higher by `offset`.
    pub(super) fn raised_by(self, offset: f64) -> Self {
        let raised = |limit: Option<f64>| limit.map(|limit| limit + offset);
        match self {
            Self::Saturation { low, high } => Self::Saturation { low: raised(low), high: raised(high) },
            Self::Clipped { level, count } => Self::Clipped { level: level + offset, count },
            Self::Code { value, count } => Self::Code { value: value + offset, count },
            other => other,
        }
    }
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        Self { place: None, doubt, cures: Vec::new() }
    }
}
