//! From the `[envelope]` table to an envelope, and the limits of it that a record does not keep.

use crate::control::{MAX_SAMPLES, Problem, Size, check_order};
use crate::design::{Breach, Envelope, Limits};
use crate::error::{Error, Result, input};
use crate::input::{Count, EnvelopeKeys, Places};

/// Refuses limits that are wrong for data of any size.
pub(super) fn check(keys: &EnvelopeKeys, places: &Places) -> Result<()> {
    let order = keys.order.map_or(2, Count::get);
    of_keys(keys, Some(Size { order, rows: order.saturating_mul(MAX_SAMPLES) }), places).map(drop)
}

/// The size of the data, if there are any, stands in for the keys that are left out.
pub(super) fn of_keys(keys: &EnvelopeKeys, of_data: Option<Size>, places: &Places) -> Result<Envelope> {
    let blame = |key: &str, error: Error| {
        let key = if key == "rows" && keys.samples.is_some() { "samples" } else { key };
        places.blame(&format!("envelope.{key}"))(error)
    };
    let order = keys.order.map(Count::get).or(of_data.map(|size| size.order));
    let order = order.ok_or_else(|| blame("order", input!("with no data, give the number of states here")))?;
    check_order(order).map_err(|error| blame("order", error))?;
    let rows = match (keys.samples, keys.rows, of_data) {
        (Some(_), Some(_), _) => return Err(blame("samples", input!("give either samples or rows, not both"))),
        (Some(samples), None, _) => samples.get().saturating_mul(order),
        (None, Some(rows), _) => rows.get(),
        (None, None, Some(size)) => size.rows,
        (None, None, None) => {
            return Err(blame("samples", input!("with no data, give the most samples of a record, or its rows")));
        }
    };
    let EnvelopeKeys { e_max, w_max, lambda_min, lambda_max, gain_max, .. } = *keys;
    Envelope::checked(Size { order, rows }, Limits { e_max, w_max, lambda_min, lambda_max, gain_max }, blame)
}

/// The limits that a record does not keep, each under the key that this table has for it.
pub(super) fn breaches(keys: &EnvelopeKeys, envelope: &Envelope, problem: &Problem) -> Vec<Breach> {
    let mut breaches = envelope.breaches(problem);
    if let Some(samples) = keys.samples
        && let Some(breach) = breaches.iter_mut().find(|breach| breach.key == "rows")
    {
        let value = problem.size().rows.div_ceil(envelope.order());
        *breach = Breach { key: "samples", limit: samples.get() as f64, value: value as f64 };
    }
    breaches
}
