//! Products and their fold in two stages, for a unit with only sixteen registers.
//!
//! All the digits of a pack's products are written out before any is folded. Each stage then fits the registers, and
//! its chains of dependent steps are short enough for the CPU to overlap.

use super::column::{Column, Product, Radix, Times};
use super::fold::{Fold, repeat};
use super::holder::Holder;
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::kernel::{Multiplier, unrolled};

/// Multiplies the packs of `H`. `L` is the number of limbs, or 0 if that is known only at run time.
pub(super) struct Staged<H, const L: usize>(pub H);

pub(super) struct Pack<H: Holder> {
    pub numbers: H::Pack,
    /// Room for two digits to a limb.
    digits: Vec<H::Vector>,
    /// Room for the doubles of a number that is too long for the registers.
    doubles: Vec<H::Vector>,
}

impl<H: Holder> Clone for Pack<H> {
    fn clone(&self) -> Self {
        Self { numbers: self.numbers.clone(), digits: self.digits.clone(), doubles: self.doubles.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.numbers.clone_from(&source.numbers);
    }
}

impl<H: Holder, const L: usize> Multiplier for Staged<H, L> {
    type Pack = Pack<H>;

    fn layout(&self) -> Layout {
        self.0.layout()
    }

    fn blank(&self) -> Pack<H> {
        let numbers = self.0.blank();
        let limbs = H::limbs(&numbers);
        Pack { digits: limbs.repeat(2), doubles: limbs.repeat(usize::from(L == 0)), numbers }
    }

    fn load(&self, pack: &mut Pack<H>, words: &[u64]) {
        self.0.load(&mut pack.numbers, words);
    }

    fn store(&self, pack: &Pack<H>, words: &mut [u64]) {
        self.0.store(&pack.numbers, words);
    }

    fn mul(&self, pack: &mut Pack<H>, factors: &Pack<H>) {
        H::Vector::enabled(
            #[inline(always)]
            || {
                let (fold, limbs) = (self.0.fold(), H::limbs_mut(&mut pack.numbers));
                let (count, digits) = (if L == 0 { limbs.len() } else { L }, &mut pack.digits[..2 * limbs.len()]);
                let pairs = limbs.chunks_exact(count).zip(H::limbs(&factors.numbers).chunks_exact(count));
                for ((number, factor), digits) in pairs.zip(digits.chunks_exact_mut(2 * count)) {
                    product::<_, L>(number, factor, digits, fold.radix);
                }
                for (number, digits) in limbs.chunks_exact_mut(count).zip(digits.chunks_exact(2 * count)) {
                    fold_digits::<_, L>(digits, number, fold);
                }
            },
        );
    }

    fn square(&self, pack: &mut Pack<H>) {
        H::Vector::enabled(
            #[inline(always)]
            || {
                let (fold, limbs) = (self.0.fold(), H::limbs_mut(&mut pack.numbers));
                let (count, digits) = (if L == 0 { limbs.len() } else { L }, &mut pack.digits[..2 * limbs.len()]);
                for (number, digits) in limbs.chunks_exact(count).zip(digits.chunks_exact_mut(2 * count)) {
                    let mut short = [H::Vector::ZERO; L];
                    let doubles = if L == 0 { &mut pack.doubles[..count] } else { &mut short[..] };
                    square::<_, L>(number, doubles, digits, fold.radix);
                }
                for (number, digits) in limbs.chunks_exact_mut(count).zip(digits.chunks_exact(2 * count)) {
                    fold_digits::<_, L>(digits, number, fold);
                }
            },
        );
    }
}

/// Writes the 2L digits of a·b.
#[allow(clippy::needless_range_loop, reason = "the same body is unrolled")]
#[inline(always)]
fn product<V: Vector, const L: usize>(a: &[V], b: &[V], digits: &mut [V], radix: Radix) {
    let (count, mut below) = (a.len(), Column::new(radix));
    repeat!(for at in 0..(2 * count - 1) within { 2 * L } {
        digits[at] = below.advance(Times(a, b).column(at, radix), radix);
    });
    digits[2 * count - 1] = below.carry(radix);
}

/// The same for a square. aᵢ·aⱼ with i < j is taken once, from 2aᵢ. Those are kept top first, so both factors run one way.
#[inline(always)]
fn square<V: Vector, const L: usize>(limbs: &[V], doubles: &mut [V], digits: &mut [V], radix: Radix) {
    let (last, mut below) = (limbs.len() - 1, Column::new(radix));
    for (double, &limb) in doubles.iter_mut().zip(limbs.iter().rev()) {
        *double = limb.plus(limb);
    }
    repeat!(for at in 0..(last) within L {
        let lower = &doubles[last + 1 - at..];
        let even = dot(Column::of(limbs[at], limbs[at], radix), &limbs[at + 1..], lower);
        digits[2 * at] = below.advance(even, radix);
        let odd = dot(Column::of(limbs[at + 1], doubles[last - at], radix), &limbs[at + 2..], lower);
        digits[2 * at + 1] = below.advance(odd, radix);
    });
    digits[2 * last] = below.advance(Column::of(limbs[last], limbs[last], radix), radix);
    digits[2 * last + 1] = below.carry(radix);
}

#[inline(always)]
fn dot<V: Vector>(mut column: Column<V>, a: &[V], b: &[V]) -> Column<V> {
    for (&a, &b) in a.iter().zip(b) {
        column.add(a, b);
    }
    column
}

/// 2^(wL) ≡ d: digit L + i comes down, times d, onto digit i.
#[inline(always)]
fn fold_digits<V: Vector, const L: usize>(digits: &[V], limbs: &mut [V], fold: Fold) {
    let ((lower, upper), last, radix) = (digits.split_at(limbs.len()), limbs.len() - 1, fold.radix);
    let (wrap, down) = (V::splat(fold.wrap), V::splat(-radix.inverse));
    // The top limb is first, because its excess is part of digit L.
    let (top, spill) = radix.split_sum(lower[last], upper[last], wrap);
    let mut debt;
    (limbs[0], debt) = radix.split_sum(lower[0], upper[0].plus_product(spill, down), wrap);
    repeat!(for below in 0..(last - 1) within L {
        let (rest, next) = radix.split_sum(lower[below + 1], upper[below + 1], wrap);
        limbs[below + 1] = rest.plus_product(debt, down);
        debt = next;
    });
    limbs[last] = top.plus_product(debt, down);
}
