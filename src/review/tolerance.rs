//! A tolerance that is coarse beside the gain.
//!
//! The verdict is on F*, and the gain that comes out of the encryption is only within ε of that. With a sensor in counts
//! or in pascals, F* itself may be smaller than ε.

use super::Doubt;
use crate::control::Spectrum;

/// The encrypted gain may change the loop gain by this share, which raises the sensitivity peak by a ninth at most.
const LIMIT: f64 = 0.1;
/// The tolerance that is advised keeps the change below this.
const ADVISED: f64 = 0.01;

/// `wanted` has the response of every state.
pub fn check(encrypted: &[f64], exact: &[f64], wanted: &Spectrum) -> Option<Doubt> {
    let change = wanted.distance(encrypted, exact);
    // |δ·H*| ≤ ‖δ‖₂·‖H*‖₂, and no state's response is above its peak.
    let reach = (0..exact.len()).map(|state| wanted.peak(state)).fold(0.0, libm::hypot);
    (change > LIMIT).then(|| Doubt::CoarseTolerance { change, exponent: libm::log10(ADVISED / reach).floor() as i32 })
}
