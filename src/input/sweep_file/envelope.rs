//! The `[envelope]` table.

use serde::Deserialize;

use super::places::Places;
use super::typed::{Count, typed};
use crate::control::{Problem, Size, check_order};
use crate::design::{Breach, Envelope, Limits};
use crate::error::{Error, Result, input};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EnvelopeKeys {
    e_max: f64,
    w_max: f64,
    lambda_min: f64,
    lambda_max: f64,
    gain_max: Option<f64>,
    #[serde(default, deserialize_with = "typed")]
    order: Option<Count>,
    #[serde(default, deserialize_with = "typed")]
    samples: Option<Count>,
    #[serde(default, deserialize_with = "typed")]
    rows: Option<Count>,
}

impl EnvelopeKeys {
    /// The size of the data, if there are any, stands in for the keys that are left out.
    pub fn envelope(&self, of_data: Option<Size>, places: &Places) -> Result<Envelope> {
        let blame = |key: &str, error: Error| {
            let key = if key == "rows" && self.samples.is_some() { "samples" } else { key };
            places.blame(&format!("envelope.{key}"))(error)
        };
        let order = self.order.map(Count::get).or(of_data.map(|size| size.order));
        let order = order.ok_or_else(|| blame("order", input!("with no data, give the number of states here")))?;
        check_order(order).map_err(|error| blame("order", error))?;
        let rows = match (self.samples, self.rows, of_data) {
            (Some(_), Some(_), _) => return Err(blame("samples", input!("give either samples or rows, not both"))),
            (Some(samples), None, _) => samples.get().saturating_mul(order),
            (None, Some(rows), _) => rows.get(),
            (None, None, Some(size)) => size.rows,
            (None, None, None) => {
                return Err(blame("samples", input!("with no data, give the most samples of a record, or its rows")));
            }
        };
        let Self { e_max, w_max, lambda_min, lambda_max, gain_max, .. } = *self;
        Envelope::checked(Size { order, rows }, Limits { e_max, w_max, lambda_min, lambda_max, gain_max }, blame)
    }

    /// The limits that a record does not keep, each under the key that this table has for it.
    pub fn breaches(&self, envelope: &Envelope, problem: &Problem) -> Vec<Breach> {
        let mut breaches = envelope.breaches(problem);
        if let Some(samples) = self.samples
            && let Some(breach) = breaches.iter_mut().find(|breach| breach.key == "rows")
        {
            let value = problem.size().rows.div_ceil(envelope.order());
            *breach = Breach { key: "samples", limit: samples.get() as f64, value: value as f64 };
        }
        breaches
    }
}
