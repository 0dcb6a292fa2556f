//! The `[envelope]` table.

use serde::Deserialize;

use super::typed::{Count, typed};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EnvelopeKeys {
    pub e_max: f64,
    pub w_max: f64,
    pub lambda_min: f64,
    pub lambda_max: f64,
    pub gain_max: Option<f64>,
    #[serde(default, deserialize_with = "typed")]
    pub order: Option<Count>,
    #[serde(default, deserialize_with = "typed")]
    pub samples: Option<Count>,
    #[serde(default, deserialize_with = "typed")]
    pub rows: Option<Count>,
}
