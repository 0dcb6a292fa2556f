//! A record that no gain makes follow the reference model.

use super::Doubt;
use crate::control::Problem;

/// Sound records stay far below this.
const LIMIT: f64 = 0.1;

pub fn check(problem: &Problem) -> Option<Doubt> {
    problem.misfit().filter(|&misfit| misfit > LIMIT).map(|misfit| Doubt::Misfit { misfit })
}
