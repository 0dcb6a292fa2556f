//! Reduction by the form of p = 2^k − c.

use super::RADIX;
use super::looped::Reduction;
use super::vector::Vector;
use crate::modular::batch::MAX_LANES;
use crate::modular::shape::FoldShape;

pub(super) struct Fold {
    limbs: usize,
    top_bits: u32,
    /// c and the two limbs of d, for each lane.
    constants: [[u64; MAX_LANES]; 3],
    pub steps: Steps,
}

/// The steps that only some moduli need.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub wide: bool,
    /// A product of values below 2^(k+1) reaches the last column.
    pub full: bool,
}

impl Fold {
    /// The lanes take the shapes in turn: one modulus for all, or several of one bit length.
    pub fn new(shapes: &[FoldShape]) -> Self {
        let FoldShape { limbs, top_bits, .. } = shapes[0];
        let by_lane =
            |constant: fn(&FoldShape) -> u64| std::array::from_fn(|lane| constant(&shapes[lane % shapes.len()]));
        Self {
            limbs,
            top_bits,
            constants: [by_lane(|shape| shape.offset), by_lane(|shape| shape.wrap[0]), by_lane(|shape| shape.wrap[1])],
            steps: Steps { wide: shapes.iter().any(FoldShape::is_wide), full: 2 * top_bits + 2 > RADIX },
        }
    }

    /// Takes the 2L columns, each below 2⁶⁰, of a product of two values below 2p.
    /// Leaves L limbs of a value below 2p in the first L.
    #[inline(always)]
    pub fn apply<const W: usize>(&self, columns: &mut [Vector<W>], steps: Steps) {
        let (top_bits, last) = (self.top_bits, columns.len() / 2 - 1);
        let offset = Vector::from_lanes(&self.constants[0]);
        let wrap = [Vector::from_lanes(&self.constants[1]), Vector::from_lanes(&self.constants[2])];

        // 2^(52L) ≡ d: the upper half, as limbs, comes down times d. Column L takes the spill.
        Vector::propagate(&mut columns[last + 1..]);
        let (low, high) = columns.split_at_mut(last + 1);
        let mut spill = Vector::ZERO;
        for (i, &limb) in high[..last].iter().enumerate() {
            Vector::add_product(low, i, limb, wrap[0]);
        }
        if steps.full {
            low[last] = low[last].plus_low(high[last], wrap[0]);
            spill = spill.plus_high(high[last], wrap[0]);
            if steps.wide {
                spill = spill.plus_low(high[last], wrap[1]);
            }
        }
        if steps.wide {
            for (i, &limb) in high[..last - 1].iter().enumerate() {
                Vector::add_product(low, i + 1, limb, wrap[1]);
            }
            low[last] = low[last].plus_low(high[last - 1], wrap[1]).plus(low[last - 1].carry());
            low[last - 1] = low[last - 1].limb();
            spill = spill.plus_high(high[last - 1], wrap[1]);
        }

        // 2^k ≡ c: what lies above bit k comes down times c.
        let above = low[last].shifted_down(Vector::splat(top_bits.into()));
        let above = above.plus(spill.shifted_up(Vector::splat((RADIX - top_bits).into())));
        low[last] = low[last].and(Vector::splat((1 << top_bits) - 1));
        Vector::add_product(low, 0, above, offset);
        if steps.wide {
            low[1] = low[1].plus_low(above.carry(), offset);
        }
        Vector::propagate(low);
    }
}

impl Reduction for Fold {
    const MONTGOMERY: bool = false;

    fn limbs(&self) -> usize {
        self.limbs
    }

    #[inline(always)]
    fn reduce(&self, columns: &mut [Vector<1>], result: &mut [Vector<1>]) {
        let limbs = self.limbs;
        self.apply(&mut columns[..2 * limbs], self.steps);
        result[..limbs].copy_from_slice(&columns[..limbs]);
    }
}
