//! Every backend against num-bigint.

use num_bigint::{BigInt, BigUint};
use num_traits::One;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::*;
use crate::testing::{backends, seeded};

fn power_of_two(bits: u64) -> BigUint {
    BigUint::one() << bits
}

fn random_below(bound: &BigUint, rng: &mut StdRng) -> BigUint {
    let mut bytes = vec![0; bound.bits() as usize / 8 + 9];
    rng.fill_bytes(&mut bytes);
    BigUint::from_bytes_le(&bytes) % bound
}

/// Values below `bound` with empty and saturated limbs, those at the edges of p, and random ones.
fn hard_values(p: &BigUint, bound: &BigUint, rng: &mut StdRng) -> Vec<BigUint> {
    let bits = p.bits();
    let mut values = vec![0u8.into(), 1u8.into(), p >> 1u8, (p >> 1u8) + 1u8, p - 1u8, p.clone(), bound - 1u8];
    values.extend([p + (p >> 1u8), p + (p >> 1u8) + 1u8]);
    for cut in [52, 60, bits - bits % 47, bits - bits % 52, bits - bits % 56, bits - bits % 60, bits - 1, bits] {
        values.extend([power_of_two(cut) - 1u8, power_of_two(cut)]);
        // The largest value whose limbs below the cut are all saturated.
        values.extend((bound.bits() > cut).then(|| (bound >> cut << cut) - 1u8));
    }
    values.extend((0..4).map(|_| random_below(bound, rng)));
    values.retain(|value| value < bound);
    values
}

/// Feeds the kernel unreduced limbs, up to the 2p that it promises to take and to give.
fn check_products(field: &Field, p: &BigUint, rng: &mut StdRng) {
    let layout = field.layout();
    let bound = p * 2u8;
    let raw = Batch::raw(layout, &hard_values(p, &bound, rng));
    let count = raw.len();
    let meant = field.values(&raw);
    let check = |result: &Batch, expected: Vec<BigUint>| {
        assert_eq!(field.values(result), expected, "p = {p}");
        for index in 0..result.len() {
            assert!(result.value(index) < bound, "p = {p}");
            assert!(result.limbs(index).all(|limb| limb <= u64::MAX >> (64 - layout.radix)), "p = {p}");
        }
    };

    let (left, right): (Vec<_>, Vec<_>) = (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))).unzip();
    let mut products = raw.select(&left);
    field.mul(&mut products, &raw.select(&right));
    check(&products, left.iter().zip(&right).map(|(&i, &j)| &meant[i] * &meant[j] % p).collect());

    let mut squares = raw.clone();
    field.pow(&mut squares, &Exponent::new(&[2]));
    check(&squares, meant.iter().map(|value| value * value % p).collect());

    let magnitudes = field.magnitudes(raw);
    let expected: Vec<BigUint> = meant.iter().map(|value| value.clone().min(p - value)).collect();
    assert!(magnitudes.mod_3().into_iter().map(BigUint::from).eq(expected.iter().map(|value| value % 3u8)), "p = {p}");
    let negative = |index: usize| index % 3 == 1;
    let signed = |(index, value): (usize, BigUint)| BigInt::from(value) * if negative(index) { -1 } else { 1 };
    let sum: BigInt = expected.into_iter().enumerate().map(signed).sum();
    assert_eq!(magnitudes.signed_sum((0..count).map(negative)), sum, "p = {p}");
}

/// Checks products and one full-length power on every backend.
pub(crate) fn check_modulus(p: &BigUint) {
    check_with_exponent_below(p, &(p - 1u8));
}

fn check_with_exponent_below(p: &BigUint, bound: &BigUint) {
    let rng = &mut StdRng::seed_from_u64(p.bits());
    let bases = [p - 2u8, random_below(p, rng)];
    let exponent = random_below(bound, rng) + 1u8;
    let expected = bases.each_ref().map(|base| base.modpow(&exponent, p));
    for &backend in backends() {
        let field = Field::new(p, backend).unwrap();
        check_products(&field, p, rng);
        let mut powers = field.batch(&bases);
        field.pow(&mut powers, &Exponent::new(&exponent.to_u64_digits()));
        assert_eq!(field.values(&powers), expected, "{backend}, p = {p}");
    }
}

/// The kernels do not need a prime, so the offsets cover the smallest, a usual and the largest c.
fn check_kappa(kappa: u64) {
    // Under emulation, where a fused multiply-add is a function call, full-length powers at every κ would take too long.
    let is_emulated = std::env::var_os("CFRIT_EMULATED").is_some();
    for offset in [1u32, 323_169, u32::MAX] {
        if u64::from(offset.ilog2()) < kappa {
            let p = power_of_two(kappa + 1) - offset;
            check_with_exponent_below(&p, &if is_emulated { power_of_two(16) } else { &p - 1u8 });
        }
    }
}

#[test]
fn backends_agree_with_num_bigint_for_every_kappa_from_16_to_1100() {
    (16..=1100u64).into_par_iter().for_each(check_kappa);
}

#[test]
fn backends_agree_with_num_bigint_at_the_limb_boundaries_of_long_numbers() {
    let kappas = [1118, 1119, 1120, 1142, 1143, 1144, 1174, 1175, 1194, 1195, 1246, 1247, 2078, 2079, 4086, 4087, 4096];
    kappas.into_par_iter().for_each(check_kappa);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn backends_agree_on_any_odd_modulus(bytes in prop::collection::vec(any::<u8>(), 3..90)) {
        check_modulus(&(BigUint::from_bytes_le(&bytes) | BigUint::from(0x1_0001u32)));
    }

    #[test]
    fn schedules_handle_sparse_exponents(bits in prop::collection::vec(0..400u64, 1..5)) {
        let p = power_of_two(281) - 323_169u32;
        let exponent: BigUint = bits.into_iter().map(power_of_two).sum();
        let field = Field::new(&p, Backend::Auto).unwrap();
        let mut power = field.batch(&[3u8.into()]);
        field.pow(&mut power, &Exponent::new(&exponent.to_u64_digits()));
        prop_assert_eq!(field.values(&power), [BigUint::from(3u8).modpow(&exponent, &p)]);
    }

    #[test]
    fn each_lane_of_a_family_has_its_own_modulus(
        bits in 34..1300u64,
        offsets in prop::collection::vec((any::<u32>(), 0..32u32), 1..=FAMILY_SIZE),
    ) {
        let moduli: Vec<_> = offsets.iter().map(|(offset, cut)| power_of_two(bits) - (offset >> cut | 1)).collect();
        let exponent = power_of_two(40) + 12_345u32;
        let expected: Vec<_> = moduli.iter().map(|modulus| BigUint::from(2u8).modpow(&exponent, modulus)).collect();
        for &backend in backends() {
            prop_assert_eq!(&powers_of_two(&moduli, &Exponent::new(&exponent.to_u64_digits()), backend).unwrap(), &expected);
        }
    }

    #[test]
    fn fixed_base_tables_give_the_powers(bits in 16..600u64, uses in 1..5000usize, seed in any::<u64>()) {
        let p = power_of_two(bits + 1) - 57u8;
        let base = BigUint::from(4u8);
        let rng = &mut StdRng::seed_from_u64(seed);
        let exponents = [BigUint::ZERO, power_of_two(bits) - 1u8, random_below(&power_of_two(bits), rng)];
        let layout = batch::Layout { lanes: 1, limbs: bits.div_ceil(64) as usize, radix: 64 };
        for &backend in backends() {
            let field = Field::new(&p, backend).unwrap();
            let table = FixedBase::new(&field, &base, bits as usize, uses);
            let powers = table.powers(&field, &Batch::raw(layout, &exponents).words);
            prop_assert_eq!(field.values(&powers), exponents.each_ref().map(|e| base.modpow(e, &p)));
        }
    }
}

#[test]
fn a_cpu_without_ifma_falls_back_or_is_told_what_to_use() {
    assert_eq!(Backend::Auto.resolve_given(false).unwrap(), Backend::Portable);
    assert_eq!(Backend::Auto.resolve_given(true).unwrap(), Backend::Ifma);
    assert!(Backend::Ifma.resolve_given(false).unwrap_err().to_string().contains("--backend auto"));
}
