//! The numbers that stand beside every gain.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Doubt;
use crate::control::Margins;

/// How far a gain can be trusted. One that the data do not give is `None`. Those after the margins and the dead time are
/// shares: 0.1 is 10%.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(default)]
pub struct Figures {
    /// The largest |1/(1 + L)|, where L is the loop gain. A robust loop has at most 2, and an unstable one infinity.
    #[serde(with = "unbounded")]
    pub sensitivity_peak: Option<f64>,
    /// The factor on L, nearest to 1, that would make the loop unstable. It is 0 if the loop is unstable already.
    #[serde(with = "unbounded")]
    pub gain_margin: Option<f64>,
    /// The shift of L's phase that would, in degrees. It is 0 if the loop is unstable already.
    #[serde(with = "unbounded")]
    pub phase_margin: Option<f64>,
    /// That of a log's process models, in samples, if they have one.
    pub dead_time: Option<usize>,
    /// ‖E + W·F*ᵀ‖₂ / ‖x‖₂, with the noise and in the states' own units.
    #[serde(with = "unbounded")]
    pub misfit: Option<f64>,
    /// How far the worst state stays from the reference model, once the noise is smoothed out.
    #[serde(with = "unbounded")]
    pub smoothed_misfit: Option<f64>,
    /// How much the loop gain depends on which part of the record is used. At 1, stability is in doubt.
    #[serde(with = "unbounded")]
    pub spread: Option<f64>,
    /// How far the tuned loop's frequency response is from the wanted one, on the given or the fitted plant.
    /// It is infinite if that loop is unstable.
    #[serde(with = "unbounded")]
    pub predicted_error: Option<f64>,
    /// The same on a wider fit of a log, which assumes nothing of the states, less what the noise may explain.
    #[serde(with = "unbounded", skip_serializing_if = "Option::is_none")]
    pub wider_error: Option<f64>,
    /// ‖E + W·F*ᵀ‖₂ / ‖E‖₂, for a problem that is given as E and W.
    #[serde(with = "unbounded")]
    pub relative_residual: Option<f64>,
}

impl Figures {
    pub(crate) fn set_margins(&mut self, Margins { peak, gain, phase }: Margins) {
        self.sensitivity_peak = Some(peak);
        self.gain_margin = Some(gain);
        self.phase_margin = Some(phase);
    }
}

/// A measure, with its doubt if it is too large.
pub(super) struct Measured {
    pub value: Option<f64>,
    pub doubt: Option<Doubt>,
}

/// The state with the largest value, and that value.
pub(super) fn worst(values: impl IntoIterator<Item = f64>) -> (usize, f64) {
    values.into_iter().enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default()
}

/// JSON has no infinity, so that is the text `inf`.
mod unbounded {
    use super::*;

    pub fn serialize<S: Serializer>(value: &Option<f64>, to: S) -> Result<S::Ok, S::Error> {
        match value {
            Some(f64::INFINITY) => to.serialize_str("inf"),
            other => other.serialize(to),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
        match serde_json::Value::deserialize(from)? {
            text if text == "inf" => Ok(Some(f64::INFINITY)),
            other => Option::deserialize(other).map_err(serde::de::Error::custom),
        }
    }
}
