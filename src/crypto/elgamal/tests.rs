use std::collections::HashSet;
use std::iter::repeat;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::One;
use proptest::prelude::*;
use rayon::prelude::*;

use super::*;
use crate::crypto::{Gamma, Kappa, Quantizer};
use crate::modular::tests::check_modulus;
use crate::testing::{backends, group, seeded};

#[test]
fn the_search_finds_the_reference_primes_and_every_backend_computes_with_them() {
    let rows: Vec<_> = include_str!("../../../tests/data/primes.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 58);
    for (kappa, offset) in rows.iter().filter_map(|row| row.split_once(',')) {
        let bits = kappa.parse().unwrap();
        assert_eq!(((BigUint::one() << bits) - group(bits).order(&())).to_string(), offset, "κ = {kappa}");
        check_modulus(&group(bits).modulus());
    }
}

#[test]
fn the_search_agrees_with_trial_division_at_small_sizes() {
    let is_prime = |n: u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    for bits in 16..=36 {
        let q = (0..1u64 << bits).rev().find(|&q| is_prime(q) && is_prime(2 * q + 1)).unwrap();
        assert_eq!(*group(bits).order(&()), q.into(), "κ = {bits}");
    }
}

#[test]
fn the_parallel_search_finds_what_one_thread_finds() {
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| search::largest_order(Kappa::nearest(640), &()))
    };
    assert_eq!(with_threads(1), with_threads(5));
}

#[test]
fn standard_groups_are_those_of_openssl_and_every_backend_computes_in_them() {
    // Each line holds the p that `openssl genpkey -genparam -algorithm DH -pkeyopt group:NAME` writes.
    let lines: Vec<_> = include_str!("../../../tests/data/ffdhe.txt").lines().collect();
    assert_eq!(lines.len(), StandardGroup::ALL.len());
    lines.par_iter().filter_map(|line| line.split_once(' ')).for_each(|(name, hex)| {
        let group = Group::Standard(name.parse().unwrap());
        assert_eq!(format!("{:X}", group.modulus()), hex);
        assert_eq!(group.order(&()).bits(), u64::from(group.kappa().bits()));
        check_modulus(&group.modulus());
    });
}

#[test]
fn comparing_with_q_is_exact_at_its_edge() {
    for bits in [16, 48, 280] {
        let q = group(bits).order(&());
        assert!(group(bits).exceeds(&(q - 1u8)) && !group(bits).exceeds(q));
        assert_eq!(Group::smallest_above(&(q - 1u8)), Ok(Kappa::nearest(bits)));
        assert_eq!(Group::smallest_above(q), Ok(Kappa::nearest(bits + 1)));
    }
    assert_eq!(Group::smallest_above(&BigUint::one()), Ok(Kappa::MIN));
    assert_eq!(Group::smallest_above(&(BigUint::one() << 5000u32)), Err(5001));
}

#[test]
fn the_quantizer_rounds_halves_up_and_never_gives_zero() {
    let gamma = Gamma::new(10).unwrap();
    for (x, z) in [(0.25, 3), (-0.25, -3), (0.2499, 2), (0.0, 1), (-0.0, 1), (-1e-300, -1), (0.04, 1), (7.0, 70)] {
        assert_eq!(Quantizer::new(&gamma).double(x, 0), z.into(), "x = {x}");
    }
    let q = BigUint::from(11u8);
    assert_eq!([-10, 11, 22, 25].map(|z| reduce(&z.into(), &q)), [10u8, 1, 1, 3].map(BigUint::from));
}

#[test]
fn gamma_is_read_and_written_exactly() {
    for (text, short) in [("1.92e9", "1.92e9"), ("241714", "241714"), ("1_000", "1000"), ("1e400", "1e400")] {
        assert_eq!(text.parse::<Gamma>().unwrap().short(), short);
    }
    for text in ["0", "-5", "1.5", "ten", "", ".", "1e", "1.-5e3", "1e999999999"] {
        assert!(text.parse::<Gamma>().is_err(), "{text}");
    }
}

#[test]
fn encryptions_of_one_value_all_differ_and_lie_in_the_group() {
    let p = group(128).modulus();
    let q = group(128).order(&());
    for &backend in backends() {
        let (public, _) = keygen(group(128), backend, 40).unwrap();
        let ciphertexts = [0, 1].map(|_| public.encrypt(&vec![BigInt::from(-5); 20]));
        let batches = ciphertexts.iter().flat_map(|batch| batch.masks.iter().chain(&batch.bodies));
        let elements: HashSet<_> = batches.flat_map(|batch| public.field().values(batch)).collect();
        assert_eq!(elements.len(), 2 * 20 * 4);
        assert!(elements.iter().all(|element| element.modpow(q, &p).is_one()));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn all_three_paths_of_the_quantizer_agree(x: f64, y in -9.0..9.0f64, gamma: u128, cut in 0..128u32, shift in -9..9i32) {
        let gamma = Gamma::new((gamma >> cut).max(1)).unwrap();
        let quantizer = Quantizer::new(&gamma);
        for value in [x, y] {
            let exact = BigRational::from_float(value).unwrap() * BigRational::from(BigInt::from(2)).pow(shift);
            prop_assert_eq!(quantizer.double(value, shift.into()), quantizer.fraction(&exact));
        }
    }

    #[test]
    fn the_legendre_symbol_is_eulers_criterion(bytes in prop::collection::vec(any::<u8>(), 1..40), bits in 16..200u64) {
        let p = group(bits).modulus();
        let q = group(bits).order(&());
        let value = BigUint::from_bytes_le(&bytes) % (&p - 1u8) + 1u8;
        prop_assert_eq!(legendre::is_square(&value, &p), value.modpow(q, &p).is_one());
    }

    #[test]
    fn a_product_of_ciphertexts_decrypts_to_the_product(a: i64, b: i64, bits in 128..200u64) {
        let [a, b] = [a, b].map(|value| BigInt::from(value | 1));
        for &backend in backends() {
            let (public, secret) = keygen(group(bits), backend, 2).unwrap();
            let both = public.encrypt(&[a.clone(), b.clone()]);
            let product = secret.decrypt(both.select(&[0]).mult(&both.select(&[1]), public.field()), public.field());
            prop_assert_eq!(product.decode_and_sum(repeat(false), public.field()), &a * &b);
        }
    }
}
