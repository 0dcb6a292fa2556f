//! Products of a length known when compiling, as straight-line code.

use super::RADIX;
use super::fold::{Fold, Steps};
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::kernel::{Multiplier, unrolled};

/// Multiplies 8·`W` numbers of `L` limbs.
pub(super) struct Unrolled<const L: usize, const W: usize, const WIDE: bool = false, const FULL: bool = false>(
    pub Fold,
);

impl<const L: usize, const W: usize, const WIDE: bool, const FULL: bool> Unrolled<L, W, WIDE, FULL> {
    /// Several vectors fill the registers, so a branch would spill them: there the steps are part of the type.
    #[inline(always)]
    fn steps(&self) -> Steps {
        if W > 1 { Steps { wide: WIDE, full: FULL } } else { self.0.steps }
    }
}

impl<const L: usize, const W: usize, const WIDE: bool, const FULL: bool> Multiplier for Unrolled<L, W, WIDE, FULL> {
    type Pack = [Vector<W>; L];

    fn layout(&self) -> Layout {
        Layout { lanes: Vector::<W>::LANES, limbs: L, radix: RADIX }
    }

    #[inline(always)]
    fn blank(&self) -> Self::Pack {
        [Vector::ZERO; L]
    }

    #[inline(always)]
    fn load(&self, pack: &mut Self::Pack, words: &[u64]) {
        Vector::load(pack, &words[..L * Vector::<W>::LANES]);
    }

    #[inline(always)]
    fn store(&self, pack: &Self::Pack, words: &mut [u64]) {
        Vector::store(pack, &mut words[..L * Vector::<W>::LANES]);
    }

    #[inline(always)]
    fn mul(&self, a: &mut Self::Pack, b: &Self::Pack) {
        let mut halves = [self.blank(); 2];
        let columns = halves.as_flattened_mut();
        unrolled!(for i in 0..L {
            for (j, &limb) in b.iter().enumerate() {
                Vector::add_product(columns, i + j, a[i], limb);
            }
        });
        self.0.apply(columns, self.steps());
        *a = halves[0];
    }

    #[inline(always)]
    fn square(&self, a: &mut Self::Pack) {
        let mut halves = [self.blank(); 2];
        let columns = halves.as_flattened_mut();
        unrolled!(for i in 0..L {
            for j in i + 1..L {
                Vector::add_product(columns, i + j, a[i], a[j]);
            }
        });
        Vector::complete_square(columns, a);
        self.0.apply(columns, self.steps());
        *a = halves[0];
    }
}
