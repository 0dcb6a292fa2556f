//! The numbers that stand beside every gain.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Doubt;

/// How far a gain can be trusted, each as a share: 0.1 is 10%. One that the data do not give is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(default)]
pub struct Figures {
    /// ‖E + W·F*ᵀ‖₂ / ‖x‖₂, with the noise and in the states' own units.
    #[serde(with = "share")]
    pub misfit: Option<f64>,
    /// How far the worst state stays from the reference model, once the noise is smoothed out.
    #[serde(with = "share")]
    pub smoothed_misfit: Option<f64>,
    /// How much the loop gain depends on which part of the record is used. At 1, stability is in doubt.
    #[serde(with = "share")]
    pub spread: Option<f64>,
    /// How far the tuned loop's frequency response is from the wanted one, on the given or the fitted plant.
    /// It is infinite if that loop is unstable.
    #[serde(with = "share")]
    pub predicted_error: Option<f64>,
    /// The same on a wider fit of a log, which assumes nothing of the states, less what the noise may explain.
    #[serde(with = "share", skip_serializing_if = "Option::is_none")]
    pub wider_error: Option<f64>,
    /// ‖E + W·F*ᵀ‖₂ / ‖E‖₂, for a problem that is given as E and W.
    #[serde(with = "share")]
    pub relative_residual: Option<f64>,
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
mod share {
    use super::*;

    pub fn serialize<S: Serializer>(share: &Option<f64>, to: S) -> Result<S::Ok, S::Error> {
        match share {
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
