//! The step from the columns of a product back to limbs, which a fold and Montgomery's method each do in their way.

use super::column::{Product, Radix};
use super::vector::Vector;

pub(super) trait Reduction: Send + Sync {
    const MONTGOMERY: bool;

    /// How many limbs a number has.
    fn limbs(&self) -> usize;

    /// The size of a limb.
    fn radix(&self) -> Radix;

    fn reduce<V: Vector>(&self, product: &impl Product<V>, result: &mut [V]);

    /// Takes a result of `reduce` to a value from 0 to 2p.
    fn lift<V: Vector>(&self, limbs: &mut [V]);
}
