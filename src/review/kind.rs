//! The kinds of doubt. Their words are a promise to programs, like the keys of a sweep file.

use super::{Doubt, Fault};
use crate::keyword::keywords;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DoubtKind {
    Unstable,
    Fragile,
    MissingStates,
    SetpointDriven,
    OnlyFeedback,
    OutOfReach,
    NotAtRest,
    Friction,
    Unchecked,
    Misfit,
    Spread,
    PredictedError,
    Residual,
    TimeScale,
    TimeUnit,
    UnevenTime,
    TimesDisagree,
    RowOrder,
    Columns,
    WrongPlane,
    ContinuousPlant,
    TooFewDigits,
    OutsideEnvelope,
    IdleKey,
    InputShift,
    SensorLag,
    HeldSignal,
    Saturation,
    ClippedSignal,
    Wrap,
    FaultCode,
    /// Of a stored file that has no kinds, or one that a later release named.
    Unknown,
}

keywords!(DoubtKind, "kind of doubt":
    Unstable = "unstable",
    Fragile = "fragile",
    MissingStates = "missing-states",
    SetpointDriven = "setpoint-driven",
    OnlyFeedback = "only-feedback",
    OutOfReach = "out-of-reach",
    NotAtRest = "not-at-rest",
    Friction = "friction",
    Unchecked = "unchecked",
    Misfit = "misfit",
    Spread = "spread",
    PredictedError = "predicted-error",
    Residual = "residual",
    TimeScale = "time-scale",
    TimeUnit = "time-unit",
    UnevenTime = "uneven-time",
    TimesDisagree = "times-disagree",
    RowOrder = "row-order",
    Columns = "columns",
    WrongPlane = "wrong-plane",
    ContinuousPlant = "continuous-plant",
    TooFewDigits = "too-few-digits",
    OutsideEnvelope = "outside-envelope",
    IdleKey = "idle-key",
    InputShift = "input-shift",
    SensorLag = "sensor-lag",
    HeldSignal = "held-signal",
    Saturation = "saturation",
    ClippedSignal = "clipped-signal",
    Wrap = "wrap",
    FaultCode = "fault-code",
    Unknown = "unknown",
);

impl DoubtKind {
    /// An idle key does no harm, and a record outside its envelope puts only the envelope's pair in doubt.
    pub fn is_about_the_gain(self) -> bool {
        !matches!(self, Self::IdleKey | Self::OutsideEnvelope)
    }
}

impl Doubt {
    pub fn kind(&self) -> DoubtKind {
        match self {
            Self::NoHeader { .. }
            | Self::SignalLikeTime { .. }
            | Self::UnusedStateZero
            | Self::EmptyLastColumn { .. }
            | Self::NumberedRow { .. } => DoubtKind::Columns,
            Self::UnevenTime { .. } => DoubtKind::UnevenTime,
            Self::FallsLikeTime { .. } => DoubtKind::RowOrder,
            Self::TimesDisagree { .. } | Self::TwoClocks { .. } | Self::UnreadTime { .. } => DoubtKind::TimesDisagree,
            Self::AssumedSeconds { .. } | Self::FourFields { .. } => DoubtKind::TimeUnit,
            Self::ShortRest | Self::Unrest { .. } | Self::OperatingPoint { .. } | Self::OneStep => DoubtKind::NotAtRest,
            Self::Friction { .. } => DoubtKind::Friction,
            Self::LoggedIntegral { .. } | Self::LoggedError { .. } => DoubtKind::SetpointDriven,
            Self::OnlyFeedback => DoubtKind::OnlyFeedback,
            Self::LostEntry | Self::RoundedModel { .. } | Self::CoarseTolerance { .. } => DoubtKind::TooFewDigits,
            Self::ContinuousPlant => DoubtKind::ContinuousPlant,
            Self::WrongPlane { .. } => DoubtKind::WrongPlane,
            Self::ModelTooFast { .. } | Self::ModelTooSlow { .. } | Self::OtherSampleTime { .. } => {
                DoubtKind::TimeScale
            }
            Self::Suspect { fault, .. } => match fault {
                Fault::InputShift { .. } => DoubtKind::InputShift,
                Fault::Lag { .. } => DoubtKind::SensorLag,
                Fault::Held { .. } => DoubtKind::HeldSignal,
                Fault::Saturation { .. } => DoubtKind::Saturation,
                Fault::Clipped { .. } => DoubtKind::ClippedSignal,
                Fault::Wrap { .. } => DoubtKind::Wrap,
                Fault::Code { .. } => DoubtKind::FaultCode,
            },
            Self::Misfit { .. } => DoubtKind::Misfit,
            Self::Spread { .. } => DoubtKind::Spread,
            Self::PredictedError { .. } => DoubtKind::PredictedError,
            Self::Unstable { .. } => DoubtKind::Unstable,
            Self::Fragile { .. } => DoubtKind::Fragile,
            Self::MissingStates { .. } => DoubtKind::MissingStates,
            Self::NotAsAsked(cause) => cause.kind(),
            Self::OutOfReach { .. } => DoubtKind::OutOfReach,
            Self::Unchecked | Self::TooShort { .. } => DoubtKind::Unchecked,
            Self::Residual { .. } => DoubtKind::Residual,
            Self::OutsideEnvelope { .. } => DoubtKind::OutsideEnvelope,
            Self::IdleKey { .. } => DoubtKind::IdleKey,
        }
    }
}
