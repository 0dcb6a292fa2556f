//! The A and B of dx/dt, used as x(t+1) = Ax(t) + Bu(t). The gain is then right for another plant.

use super::Doubt;
use crate::control::Plant;

/// Textbooks have discrete plants with poles such as −0.2 and −0.8, so that alone is no sign. It takes a reference in
/// the s-plane too, or poles that would make the plant forget its state at once, or never.
pub fn check(plant: &Plant, has_sample_time: bool, reference_is_in_s: bool) -> Option<Doubt> {
    let open_loop = vec![0.0; plant.order()];
    if plant.characteristic(&open_loop).iter().any(|coefficient| coefficient.is_negative()) {
        return None;
    }
    let radius = plant.pole_outside(&open_loop, 1e-6).unwrap_or(0.0);
    let is_implausible = if has_sample_time { !(0.7..0.99).contains(&radius) } else { 0.0 < radius && radius < 0.2 };
    (reference_is_in_s || is_implausible).then_some(Doubt::ContinuousPlant)
}
