//! A sample time that is wrong by a factor such as 1000. It moves a model in s, and leaves every measure small.

use super::Doubt;
use crate::control::{Pole, decay, speed};

/// After three time constants, 5% of a transient is left.
const SETTLED: f64 = 3.0;

/// `poles` are those of a model in s, sampled at `period`.
pub fn check(poles: &[Pole], period: f64, samples: usize) -> Option<Doubt> {
    let slowest = |measure: fn(Pole) -> f64| poles.iter().copied().map(measure).reduce(f64::min);
    if slowest(decay)? > SETTLED {
        return Some(Doubt::ModelTooFast { period });
    }
    (slowest(speed)? * (samples as f64) < 1.0).then_some(Doubt::ModelTooSlow { period, samples })
}
