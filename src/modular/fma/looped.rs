//! Products of any length.

use std::marker::PhantomData;

use super::column::{Square, Times, store};
use super::fold::Fold;
use super::holder::Holder;
use super::reduction::Reduction;
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::kernel::Multiplier;

pub(super) struct Looped<R, V>(pub R, pub PhantomData<V>);

/// A number, and room for its next value.
#[derive(Clone)]
pub(super) struct Number<V> {
    limbs: Vec<V>,
    spare: Vec<V>,
    /// Whether the limbs are still those that were loaded, and so need no lift.
    is_loaded: bool,
}

impl<V> Number<V> {
    fn advance(&mut self) {
        std::mem::swap(&mut self.limbs, &mut self.spare);
        self.is_loaded = false;
    }
}

impl<R: Reduction, V: Vector> Multiplier for Looped<R, V> {
    type Pack = Number<V>;

    const MONTGOMERY: bool = R::MONTGOMERY;

    fn layout(&self) -> Layout {
        Layout { lanes: V::LANES, limbs: self.0.limbs(), radix: self.0.radix().bits }
    }

    fn blank(&self) -> Number<V> {
        let limbs = vec![V::ZERO; self.0.limbs()];
        Number { spare: limbs.clone(), limbs, is_loaded: true }
    }

    fn load(&self, number: &mut Number<V>, words: &[u64]) {
        number.is_loaded = true;
        V::enabled(
            #[inline(always)]
            || {
                for (limb, lanes) in number.limbs.iter_mut().zip(words.chunks_exact(V::LANES)) {
                    *limb = V::from_words(lanes);
                }
            },
        );
    }

    fn store(&self, number: &Number<V>, words: &mut [u64]) {
        let mut limbs = number.limbs.clone();
        V::enabled(
            #[inline(always)]
            || {
                if !number.is_loaded {
                    self.0.lift(&mut limbs);
                }
                store(&limbs, self.0.radix(), words, V::LANES);
            },
        );
    }

    fn mul(&self, number: &mut Number<V>, factor: &Number<V>) {
        V::enabled(
            #[inline(always)]
            || self.0.reduce(&Times(&number.limbs, &factor.limbs), &mut number.spare),
        );
        number.advance();
    }

    fn square(&self, number: &mut Number<V>) {
        V::enabled(
            #[inline(always)]
            || self.0.reduce(&Square(&number.limbs), &mut number.spare),
        );
        number.advance();
    }
}

impl<V: Vector> Holder for Looped<Fold, V> {
    type Vector = V;

    fn fold(&self) -> Fold {
        self.0
    }

    fn limbs(number: &Number<V>) -> &[V] {
        &number.limbs
    }

    fn limbs_mut(number: &mut Number<V>) -> &mut [V] {
        number.is_loaded = false;
        &mut number.limbs
    }
}
