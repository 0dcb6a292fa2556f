//! A fitted plant that does not reproduce the log, so that poles placed on it are not those of the real loop.

use super::Doubt;

const LIMIT: f64 = 0.1;

pub fn check(distance: f64) -> Option<Doubt> {
    (distance > LIMIT).then_some(Doubt::PoorFit { distance })
}
