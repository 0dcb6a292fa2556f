//! The words for every doubt. Each says what was found, and then what to do.

use std::fmt::{self, Display, Formatter};

use super::doubt::{Disagreement, Doubt, Warning};

/// A share as a percentage of two or three digits.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent @ 9.95..1e6 => format!("{percent:.0}%"),
        percent @ 0.0095..9.95 => format!("{percent:.*}%", if percent < 0.995 { 2 } else { 1 }),
        0.0..0.0095 => "under 0.01%".into(),
        percent => format!("{percent:.0e}%"),
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{place}: {}", self.doubt),
            None => self.doubt.fmt(f),
        }
    }
}

impl Display for Doubt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHeader { order, has_time } => {
                let time = if *has_time { "time, " } else { "" };
                write!(f, "there is no header, so the columns are taken as {time}u, x1..x{order}")
            }
            Self::SignalLikeTime { column } => {
                write!(f, "{column} rises evenly, as time does; input and states count every column, from 1")
            }
            Self::UnusedStateZero => {
                write!(f, "the column x0 is not used; if the states count from zero, the model needs one more")
            }
            Self::EmptyLastColumn { order } => {
                write!(f, "the rows end in an empty cell, which is taken as no column, so n = {order}")
            }
            Self::UnevenTime { row, column, step, usual, count } => write!(
                f,
                "{row}: the time column is uneven: {column} steps by {} here and by {} as a rule (uneven steps in all: \
                 {count}); samples may be lost, but all are used as if evenly spaced, in the order given",
                *step as f32, *usual as f32
            ),
            Self::TimesDisagree { first, second, how } => write!(
                f,
                "the time columns disagree: of {first} and {second}, {how}; each row is used as one instant, so put \
                 the signals on one time base"
            ),
            Self::AssumedSeconds { period } => write!(
                f,
                "the times have no unit and are taken as seconds; confirm that with sample_time = {period} under [data]"
            ),
            Self::ShortRest => write!(
                f,
                "the input moves at once, so the offset is that of the first sample alone; is the plant at rest there?"
            ),
            Self::Unrest { input, states, has_offset } => unrest(f, *input, states, *has_offset),
            Self::LostEntry => write!(
                f,
                "an entry shows as 0.0000, so the common factor has left it no digits; paste it again after format long"
            ),
            Self::ContinuousPlant => write!(
                f,
                "this looks like a continuous plant, but is used as x(t+1) = Ax(t) + Bu(t); add continuous = true, or \
                 continuous = false if that is meant"
            ),
            Self::WrongPlane { is_poles } => write!(
                f,
                "this looks like a continuous model, in the s-plane, but is read in z, where it changes sign at every \
                 sample; if it is continuous, {}",
                if *is_poles { "add plane = \"s\"" } else { "write it in s, as in transfer = [\"0.2/(20 s + 1)\"]" }
            ),
            Self::RoundedModel { digits, share } => write!(
                f,
                "a denominator has only {digits} digits, and its poles are so near 1 that rounding may move its steady \
                 gain by {:.0}%; give all the digits (format long), or give poles, or write the model in s",
                100.0 * share
            ),
            Self::PoorFit { distance } => write!(
                f,
                "the plant that is fitted to the log is poor: it reproduces the states with an error of {}, so the \
                 poles may not be those of the real loop. The usual causes are an offset, a state that is not logged, \
                 a delay, noise or a nonlinear plant",
                percent(*distance)
            ),
            Self::Unstable { pole } => write!(
                f,
                "the tuned loop is unstable on the plant that is fitted to the log, with a pole of magnitude \
                 {pole:.4}; do not use this gain"
            ),
            Self::Misfit { misfit } => write!(
                f,
                "the misfit is {}: no gain makes these data follow the reference model, so do not trust this one. The \
                 usual causes are an offset, swapped columns, an input that is logged late, or a model out of the \
                 plant's reach",
                percent(*misfit)
            ),
            Self::IdleKey { cause } => write!(f, "it has no effect, as {cause}"),
        }
    }
}

impl Display for Disagreement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Rates { first, second } => {
                write!(f, "one steps by {} and the other by {}", first as f32, second as f32)
            }
            Self::Lag { samples } => write!(f, "they are {} samples apart", samples as f32),
        }
    }
}

fn unrest(f: &mut Formatter<'_>, input: Option<f64>, states: &[(usize, f64)], has_offset: bool) -> fmt::Result {
    let mut moving = Vec::new();
    if let Some(level) = input {
        moving.push(format!("u = {} with no answer from the states", level as f32));
    }
    for &(state, first) in states {
        moving.push(format!("x{} = {}", state + 1, first as f32));
    }
    let cure = if has_offset {
        "check the offset"
    } else {
        "subtract the operating point with offset = \"rest\" under [data]"
    };
    write!(
        f,
        "the log does not start at rest ({}), but FRIT assumes that it starts from zero; {cure}, or start the record \
         before the excitation",
        moving.join(", ")
    )
}
