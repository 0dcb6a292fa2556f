//! What a backend provides, and the batch loops that all backends share.

use super::batch::Layout;
use super::exponent::Exponent;

/// Arithmetic on whole packs. One dynamic call serves a batch, so the protocol is compiled once.
pub(super) trait Kernel: Send + Sync {
    fn layout(&self) -> Layout;
    /// Whether x is held as x·2^(radix·limbs) mod p.
    fn is_montgomery(&self) -> bool;
    fn mul(&self, numbers: &mut [u64], factors: &[u64]);
    fn pow(&self, numbers: &mut [u64], exponent: &Exponent);
}

/// Arithmetic on one pack.
pub(super) trait Multiplier: Send + Sync {
    type Pack: Clone;
    const MONTGOMERY: bool = false;

    fn layout(&self) -> Layout;
    fn blank(&self) -> Self::Pack;
    fn load(&self, pack: &mut Self::Pack, words: &[u64]);
    fn store(&self, pack: &Self::Pack, words: &mut [u64]);
    fn mul(&self, pack: &mut Self::Pack, factor: &Self::Pack);
    fn square(&self, pack: &mut Self::Pack);
}

// Both loops are always inlined, so that they take on the target features of their caller.

#[inline(always)]
pub(super) fn mul_packs<M: Multiplier>(multiplier: &M, numbers: &mut [u64], factors: &[u64]) {
    let size = multiplier.layout().pack_words();
    let (mut pack, mut factor) = (multiplier.blank(), multiplier.blank());
    for (words, factor_words) in numbers.chunks_exact_mut(size).zip(factors.chunks_exact(size)) {
        multiplier.load(&mut pack, words);
        multiplier.load(&mut factor, factor_words);
        multiplier.mul(&mut pack, &factor);
        multiplier.store(&pack, words);
    }
}

#[inline(always)]
pub(super) fn pow_packs<M: Multiplier>(multiplier: &M, numbers: &mut [u64], exponent: &Exponent) {
    let mut odd_powers = vec![multiplier.blank(); exponent.odd_powers];
    let (mut pack, mut square) = (multiplier.blank(), multiplier.blank());
    for words in numbers.chunks_exact_mut(multiplier.layout().pack_words()) {
        multiplier.load(&mut pack, words);
        square.clone_from(&pack);
        multiplier.square(&mut square);
        odd_powers[0].clone_from(&pack);
        for power in &mut odd_powers[1..] {
            multiplier.mul(&mut pack, &square);
            power.clone_from(&pack);
        }

        pack.clone_from(&odd_powers[exponent.windows[0].odd_power as usize]);
        for index in 1..=exponent.windows.len() {
            // One call serves the squarings after the last window too, as each is inlined at great length.
            let window = exponent.windows.get(index);
            for _ in 0..window.map_or(exponent.last_squarings, |window| window.squarings) {
                multiplier.square(&mut pack);
            }
            if let Some(window) = window {
                multiplier.mul(&mut pack, &odd_powers[window.odd_power as usize]);
            }
        }
        multiplier.store(&pack, words);
    }
}

/// The kernel of a multiplier that needs no special instructions.
pub(super) struct Direct<M>(pub M);

impl<M: Multiplier> Kernel for Direct<M> {
    fn layout(&self) -> Layout {
        self.0.layout()
    }

    fn is_montgomery(&self) -> bool {
        M::MONTGOMERY
    }

    fn mul(&self, numbers: &mut [u64], factors: &[u64]) {
        mul_packs(&self.0, numbers, factors);
    }

    fn pow(&self, numbers: &mut [u64], exponent: &Exponent) {
        pow_packs(&self.0, numbers, exponent);
    }
}

/// `for $i in 0..$count`, written out for counts up to 23.
///
/// The compiler unrolls the inner loop of a product by itself, but not both loops.
macro_rules! unrolled {
    (for $i:ident in 0..$count:tt $body:block) => {
        unrolled!(@each $i $count $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22)
    };
    (@each $i:ident $count:tt $body:block $($index:literal)*) => {
        $(if const { $index < $count } {
            let $i: usize = $index;
            $body
        })*
    };
}

pub(super) use unrolled;
