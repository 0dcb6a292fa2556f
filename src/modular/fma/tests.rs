//! The kernels on limbs at the very bounds of the proof, which no stored number has.

use std::marker::PhantomData;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};
use rayon::prelude::*;

use super::column::{Square, Times, store};
use super::holder::Holder;
use super::reduction::Reduction;
use super::*;
use crate::modular::kernel::Multiplier;
use crate::testing::skipped;

/// The signs of the limbs: the same, alternating, changing halfway, and with no pattern.
const SIGNS: [fn(usize, usize) -> bool; 5] =
    [|_, _| true, |_, _| false, |at, _| at % 2 == 0, |at, limbs| 2 * at < limbs, |at, _| (at * at * 7 + at) % 5 < 2];

fn vectors<V: Vector>(limbs: &[i64]) -> Vec<V> {
    let mut vectors = Vec::new();
    V::enabled(|| vectors.extend(limbs.iter().map(|&limb| V::splat(limb as f64))));
    vectors
}

fn value(limbs: &[i64], bits: u32) -> BigInt {
    limbs.iter().rev().fold(BigInt::ZERO, |high, &limb| (high << bits) + limb)
}

/// Checks that the limbs are within their bound, and that they are stored as a number below 2p that is `expected` mod p.
fn check<V: Vector>(reduction: &impl Reduction, mut limbs: Vec<V>, expected: &BigInt, p: &BigInt) {
    let radix = reduction.radix();
    let mut words = vec![0; limbs.len() * V::LANES];
    V::enabled(|| {
        for limb in &limbs {
            limb.plus(V::splat(radix.unit)).to_words(&mut words);
            assert!(words[0] <= 2 << radix.bits, "p = {p}");
        }
        reduction.lift(&mut limbs);
        store(&limbs, radix, &mut words, V::LANES);
    });
    let stored = value(
        &words.iter().skip(V::LANES - 1).step_by(V::LANES).map(|&word| word as i64).collect::<Vec<_>>(),
        radix.bits,
    );
    assert!(stored < p * 2 && (stored - expected).is_multiple_of(p), "p = {p}");
}

fn check_reduction<V: Vector, R: Reduction>(
    reduction: &R,
    p: &BigUint,
    others: impl Fn(&[V], &[V]) -> Vec<[Vec<V>; 2]>,
) {
    let count = reduction.limbs();
    let radix = reduction.radix();
    let p = &BigInt::from(p.clone());
    // An odd size has all its low bits set, so that the low parts are large too.
    let number = |signs: fn(usize, usize) -> bool, less: i64| {
        let mut limbs: Vec<_> =
            (0..count).map(|at| ((1 << radix.bits) - less) * if signs(at, count) { 1 } else { -1 }).collect();
        for at in (0..count).rev().filter(|_| R::MONTGOMERY).take(2) {
            while value(&limbs, radix.bits).abs() > p * 2 && limbs[at] != 0 {
                limbs[at] /= 2;
            }
        }
        limbs
    };
    let divisor =
        if R::MONTGOMERY { (BigInt::one() << (count * radix.bits as usize)).modinv(p).unwrap() } else { 1.into() };
    for (signs, less) in SIGNS.into_iter().zip([0, 1, 0, (1 << (radix.bits / 2)) - 1, 1]) {
        let [a, b] = [number(signs, less), number(SIGNS[0], less)];
        let [x, y] = [&a, &b].map(|limbs| value(limbs, radix.bits));
        let [a, b] = [&a, &b].map(|limbs| vectors::<V>(limbs));
        let mut looped = [a.clone(), a.clone()];
        V::enabled(
            #[inline(always)]
            || {
                reduction.reduce(&Times(&a, &b), &mut looped[0]);
                reduction.reduce(&Square(&a), &mut looped[1]);
            },
        );
        for [product, square] in std::iter::once(looped).chain(others(&a, &b)) {
            check(reduction, product, &(&x * &y * &divisor), p);
            check(reduction, square, &(&x * &x * &divisor), p);
        }
    }
}

/// The product and the square by a multiplier, whose packs show their limbs through `limbs`.
fn results<V: Vector, M: Multiplier>(kernel: M, limbs: fn(&mut M::Pack) -> &mut [V], a: &[V], b: &[V]) -> [Vec<V>; 2] {
    let [mut product, mut square, factor] = [a, a, b].map(|number| {
        let mut pack = kernel.blank();
        limbs(&mut pack).chunks_mut(number.len()).for_each(|turn| turn.copy_from_slice(number));
        pack
    });
    kernel.mul(&mut product, &factor);
    kernel.square(&mut square);
    [product, square].map(|mut pack| limbs(&mut pack).rchunks(a.len()).next().unwrap().to_vec())
}

fn staged<H: Holder, const L: usize>(holder: H, a: &[H::Vector], b: &[H::Vector]) -> [Vec<H::Vector>; 2] {
    results(Staged::<H, L>(holder), |pack| H::limbs_mut(&mut pack.numbers), a, b)
}

fn unrolled<V: Vector, const L: usize, const AVX2: bool>(fold: Fold, a: &[V], b: &[V]) -> [Vec<V>; 2] {
    if AVX2 {
        staged::<_, L>(Unrolled::<V, L, 8>(fold, PhantomData), a, b)
    } else {
        results(Unrolled::<V, L, 4>(fold, PhantomData), |pack| pack.as_flattened_mut(), a, b)
    }
}

/// A modulus whose limbs are as large as balanced limbs can be: negative below the bit `turn`, and positive above.
fn heavy(bits: u32, radix: u32, turn: u32) -> BigUint {
    let limb = |at: u32| BigUint::from((1u64 << (radix - 1)) - if at * radix < turn { 0 } else { 2 }) << (at * radix);
    (0..bits / radix).fold(BigUint::one() << (bits - 1), |p, at| p | limb(at)) | BigUint::one()
}

/// At every κ: Montgomery's reduction, and the fold with the least c and with the largest that it takes in as few limbs.
fn check_unit<V: Vector, const AVX2: bool>(name: &str) {
    if !V::is_available() {
        return skipped(&format!("the checks of the {name} kernels; this CPU lacks it"));
    }
    (17..=4097u32).into_par_iter().for_each(|bits| {
        let modulus = |offset: u64| (BigUint::one() << bits) - offset;
        let limbs =
            |offset: u64| Fold::of(&modulus(offset)).filter(|_| offset.ilog2() + 2 < bits).map(|fold| fold.limbs);
        let takes = |offset: &u64| offset.ilog2() + 2 < bits && limbs(*offset) == limbs(1);
        let largest = (1..32).rev().fold(1, |offset, bit| Some(offset | 1 << bit).filter(takes).unwrap_or(offset));
        for p in [1, largest].map(modulus) {
            let Some(fold) = Fold::of(&p) else { continue };
            macro_rules! by_limbs {
                ($a:ident, $b:ident: $($limbs:literal)*) => {
                    match fold.limbs {
                        $($limbs => vec![unrolled::<V, $limbs, AVX2>(fold, $a, $b)],)*
                        _ if AVX2 => vec![staged::<_, 0>(Looped(fold, PhantomData), $a, $b)],
                        _ => Vec::new(),
                    }
                };
            }
            check_reduction(&fold, &p, |a, b| by_limbs!(a, b: 2 3 4 5 6 7 8 9 10 11 12));
        }
        let p = heavy(bits, Montgomery::new(&modulus(1)).radix().bits, bits);
        check_reduction::<V, _>(&Montgomery::new(&p), &p, |_, _| Vec::new());
        if AVX2 && let Some(paired) = Paired::of(&p) {
            // With the signs changing halfway, the differences of p are at their largest too.
            let p = heavy(bits, paired.radix().bits, if bits % 2 == 0 { bits / 2 } else { bits });
            check_reduction::<V, _>(&Paired::of(&p).unwrap(), &p, |_, _| Vec::new());
        }
    });
}

#[test]
fn extreme_limbs_of_both_signs_are_exact_at_every_kappa() {
    #[cfg(target_arch = "x86_64")]
    {
        check_unit::<units::x86::Avx2, true>("AVX2");
        check_unit::<units::x86::Avx512, false>("AVX-512F");
    }
    #[cfg(target_arch = "aarch64")]
    check_unit::<units::arm::Neon, false>("NEON");
}
