//! The `[envelope]` table.

use serde::Deserialize;

use super::typed::Count;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EnvelopeKeys {
    pub e_max: f64,
    pub w_max: f64,
    pub lambda_min: f64,
    pub lambda_max: f64,
    pub gain_max: Option<f64>,
    pub order: Option<Count>,
    pub samples: Option<Count>,
    pub rows: Option<Count>,
}
