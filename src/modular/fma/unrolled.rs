//! Products of a length known when compiling, as straight-line code.

use std::marker::PhantomData;

use super::column::{Column, Product, Radix, Times, add_run, store};
use super::fold::Fold;
use super::holder::Holder;
use super::reduction::Reduction;
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::kernel::Multiplier;

/// Multiplies numbers of `L` limbs. `TURNS` vectors go in turn, so that the CPU can start on one while the carries of
/// another settle.
pub(super) struct Unrolled<V, const L: usize, const TURNS: usize>(pub Fold, pub PhantomData<V>);

/// A square from the limbs and their doubles, which for a short number is less work than doubling each column.
struct ShortSquare<V, const L: usize>([V; L], [V; L]);

impl<V: Vector, const L: usize> Product<V> for ShortSquare<V, L> {
    #[inline(always)]
    fn column(&self, index: usize, radix: Radix) -> Column<V> {
        let (Self(limbs, doubles), middle) = (self, index / 2);
        let partner = if index.is_multiple_of(2) { limbs[middle] } else { doubles[middle + 1] };
        let mut column = Column::of(limbs[middle], partner, radix);
        add_run(&mut column, limbs, doubles, index, middle);
        column
    }
}

impl<V: Vector, const L: usize, const TURNS: usize> Multiplier for Unrolled<V, L, TURNS> {
    type Pack = [[V; L]; TURNS];

    fn layout(&self) -> Layout {
        Layout { lanes: TURNS * V::LANES, limbs: L, radix: self.0.radix.bits }
    }

    fn blank(&self) -> Self::Pack {
        [[V::ZERO; L]; TURNS]
    }

    fn load(&self, pack: &mut Self::Pack, words: &[u64]) {
        V::enabled(
            #[inline(always)]
            || {
                let words = &words[..L * TURNS * V::LANES];
                for (turn, number) in pack.iter_mut().enumerate() {
                    for (place, limb) in number.iter_mut().enumerate() {
                        *limb = V::from_words(&words[(place * TURNS + turn) * V::LANES..]);
                    }
                }
            },
        );
    }

    fn store(&self, pack: &Self::Pack, words: &mut [u64]) {
        V::enabled(
            #[inline(always)]
            || {
                for (turn, &(mut number)) in pack.iter().enumerate() {
                    self.0.lift(&mut number);
                    store(&number, self.0.radix, &mut words[turn * V::LANES..], TURNS * V::LANES);
                }
            },
        );
    }

    fn mul(&self, pack: &mut Self::Pack, factors: &Self::Pack) {
        V::enabled(
            #[inline(always)]
            || {
                let fold = self.0;
                for (number, factor) in pack.iter_mut().zip(factors) {
                    let mut result = *number;
                    fold.apply::<V, L>(&Times(number, factor), &mut result);
                    *number = result;
                }
            },
        );
    }

    fn square(&self, pack: &mut Self::Pack) {
        V::enabled(
            #[inline(always)]
            || {
                let fold = self.0;
                for number in pack {
                    let (mut result, mut doubles) = (*number, *number);
                    for limb in &mut doubles {
                        *limb = limb.plus(*limb);
                    }
                    fold.apply::<V, L>(&ShortSquare(*number, doubles), &mut result);
                    *number = result;
                }
            },
        );
    }
}

impl<V: Vector, const L: usize, const TURNS: usize> Holder for Unrolled<V, L, TURNS> {
    type Vector = V;

    fn fold(&self) -> Fold {
        self.0
    }

    fn limbs(pack: &Self::Pack) -> &[V] {
        pack.as_flattened()
    }

    fn limbs_mut(pack: &mut Self::Pack) -> &mut [V] {
        pack.as_flattened_mut()
    }
}
