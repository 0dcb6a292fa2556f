//! What the staged products need of the multiplier whose packs they work on.

use super::fold::Fold;
use super::vector::Vector;
use crate::modular::kernel::Multiplier;

/// A multiplier that lends its packs, and its way to load and store them.
pub(super) trait Holder: Multiplier {
    type Vector: Vector;

    fn fold(&self) -> Fold;

    /// The limbs of one vector of numbers after another.
    fn limbs(pack: &Self::Pack) -> &[Self::Vector];

    fn limbs_mut(pack: &mut Self::Pack) -> &mut [Self::Vector];
}
