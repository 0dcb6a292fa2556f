//! Reduction by the form of p = 2^k − c.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::column::{Column, Product, Radix};
use super::reduction::Reduction;
use super::vector::Vector;
use crate::modular::kernel::unrolled;

/// Limbs of fewer bits than the most that fit may make d smaller, but more than so many fewer would not pay.
const BITS_TRIED: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Fold {
    pub limbs: usize,
    pub radix: Radix,
    /// c, and d = c·2^(wL − k), which is 2^(wL) mod p.
    offset: f64,
    pub wrap: f64,
    /// 2^k in units of the top limb, and its reciprocal.
    top: f64,
    top_inverse: f64,
}

/// `for $i in 0..$count`: as straight-line code if `$limbs`, which is at least the count, is not zero.
macro_rules! repeat {
    (for $i:ident in 0..($count:expr) within $limbs:tt $body:block) => {
        if $limbs == 0 {
            for $i in 0..$count $body
        } else {
            unrolled!(for $i in 0..$limbs {
                if $i < $count $body
            });
        }
    };
}

pub(super) use repeat;

impl Fold {
    /// With the fewest limbs for which the proof holds.
    pub fn of(modulus: &BigUint) -> Option<Self> {
        let bits = modulus.bits() as usize;
        let offset = ((BigUint::one() << bits) - modulus).to_u32()?;
        let with_limbs = |limbs: usize| {
            Some((limbs, Radix::new(u32::try_from((bits + 1).div_ceil(limbs)).ok().filter(|&bits| bits < 51)?)))
        };
        let mut fitting = (2..bits).filter_map(with_limbs).filter(|(limbs, radix)| radix.holds(limbs + 1)).peekable();
        let least = fitting.peek()?.1.bits.saturating_sub(BITS_TRIED as u32);
        fitting.take_while(|(_, radix)| radix.bits >= least).find_map(|(limbs, radix)| {
            let spare = (limbs * radix.bits as usize - bits) as u32;
            let wrap = u128::from(offset) << spare.min(64);
            (4 * (limbs as u128 + 1) * wrap <= 1 << radix.bits).then(|| {
                let top = (1u64 << (radix.bits - spare)) as f64;
                Self { limbs, radix, offset: offset.into(), wrap: wrap as f64, top, top_inverse: top.recip() }
            })
        })
    }

    /// `L` is the number of limbs, or 0 if that is known only at run time.
    #[allow(unused_assignments, reason = "the last of the unrolled steps hands on what no step reads")]
    #[inline(always)]
    pub fn apply<V: Vector, const L: usize>(&self, product: &impl Product<V>, result: &mut [V]) {
        let (radix, wrap, last) = (self.radix, V::splat(self.wrap), result.len() - 1);
        let (fresh, inverse) = (Column::new(radix), V::splat(radix.inverse));
        let (mut above, mut previous, mut middle) = (fresh, fresh, fresh);
        let (mut pending, mut spill) = (V::ZERO, V::ZERO);
        // From the top down, because the middle column needs the topmost digit, and its high part goes into the lowest.
        repeat!(for step in 0..(last + 1) within L {
            let index = last - step;
            let upper = if index == 0 { middle } else { product.column(last + index, radix) };
            // 2^(wL) ≡ d: digit L + i comes down as one more product in column i.
            let mut column = product.column(index, radix);
            column.add(above.digit(upper, radix), wrap);
            if step == 0 {
                middle = column;
            } else {
                // Each digit passes its excess up one limb and no further, so that no column waits for another.
                let (rest, excess) = radix.split(previous.digit(column, radix));
                if step == 1 {
                    spill = excess;
                } else {
                    result[index + 2] = pending.plus_product(excess, inverse);
                }
                pending = rest;
            }
            (above, previous) = (upper, column);
        });
        let (rest, excess) = radix.split(previous.digit(fresh, radix));
        result[1] = pending.plus_product(excess, inverse);
        // The top limb's excess is small, and comes down times d too.
        result[0] = rest.plus_product(spill, V::splat(self.wrap * radix.inverse));
    }
}

impl Reduction for Fold {
    const MONTGOMERY: bool = false;

    fn limbs(&self) -> usize {
        self.limbs
    }

    fn radix(&self) -> Radix {
        self.radix
    }

    #[inline(always)]
    fn reduce<V: Vector>(&self, product: &impl Product<V>, result: &mut [V]) {
        self.apply::<V, 0>(product, result);
    }

    /// Adds the multiple of p that leaves the top limb between a half and one and a half of 2^k.
    #[inline(always)]
    fn lift<V: Vector>(&self, limbs: &mut [V]) {
        let last = limbs.len() - 1;
        let excess = V::splat(-0.5).plus_product(limbs[last], V::splat(self.top_inverse)).floor();
        limbs[last] = limbs[last].plus_product(excess, V::splat(-self.top));
        limbs[0] = limbs[0].plus_product(excess, V::splat(self.offset));
    }
}
