//! A gain that does not stabilize the plant.

use super::Doubt;
use crate::control::Plant;

pub fn check(plant: &Plant, gain: &[f64]) -> Option<Doubt> {
    plant.pole_outside(gain, 1.0).map(|pole| Doubt::Unstable { pole })
}
