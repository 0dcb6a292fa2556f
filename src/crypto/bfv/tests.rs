use fhe::bfv::{Encoding, Plaintext};
use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Poly, Representation};
use fhe_traits::{FheEncoder, FheEncrypter, Serialize};
use rand_chacha::ChaCha8Rng;
use rand09::{Rng, SeedableRng};

use super::*;

/// The largest prime that a channel can have.
const LARGEST: u64 = 4_294_967_291;

fn sum_of<'a>(pairs: impl Iterator<Item = (&'a Ciphertext, &'a Ciphertext)>) -> Products {
    let blocks: Vec<_> = pairs.map(|(left, right)| vec![left.clone(), right.clone()]).collect();
    let mut total = Products::zero();
    Products::add_to_each(std::slice::from_mut(&mut total), &[(0, 1)], &blocks);
    total
}

fn q() -> u128 {
    SUITE.moduli.iter().map(|&modulus| u128::from(modulus)).product()
}

#[test]
fn the_parameters_are_within_the_tables_limit_and_the_lengths_are_fhes() {
    let channel = Channel::new(LARGEST, &SUITE).unwrap();
    assert!(channel.parameters.degree() == 4096 && channel.parameters.moduli() == SUITE.moduli);
    assert!(q() < 1 << 83 && SUITE.variance as f64 >= 3.19 * 3.19 && LARGEST < 1 << CHANNEL_BITS);

    let key = channel.keygen();
    let fresh = key.encrypt(&[1; DEGREE]).unwrap();
    let product = sum_of([(&fresh, &fresh)].into_iter()).finish(&channel).unwrap();
    let lengths = [fresh.to_bytes().len(), product.to_bytes().len(), key.to_bytes().len()];
    assert_eq!(lengths, [SUITE.fresh_bytes, SUITE.product_bytes, KEY_BYTES]);
}

/// The proof assumes these of the crate and of the constants.
#[test]
#[allow(unsafe_code)]
fn the_errors_and_the_room_are_those_of_the_proof() {
    let key = Channel::new(LARGEST, &SUITE).unwrap().keygen();
    // SAFETY: fhe marks this unsafe only because its time depends on the noise.
    let bits = unsafe { key.key.measure_noise(&key.encrypt(&[LARGEST - 1; DEGREE]).unwrap().polynomials) }.unwrap();
    assert!((4..=5).contains(&bits) && SUITE.variance == 11, "{bits}");
    let room = q() as f64 / 2.0 / 4f64.powi(CHANNEL_BITS as i32);
    assert!(room > 1.99 * (MAX_PRODUCTS * DEGREE) as f64);
}

/// With q·m = −1 (mod t), every rounding is at its largest, and at the top degree they all add up.
#[test]
fn the_worst_message_decrypts_rightly_on_a_full_run() {
    let t = u128::from(LARGEST);
    let inverse = num_bigint::BigUint::from(q()).modinv(&t.into()).unwrap();
    let worst = LARGEST - u64::try_from(inverse).unwrap();
    let channel = Channel::new(LARGEST, &SUITE).unwrap();
    let key = channel.keygen();
    let fresh: Vec<_> = (0..2 * MAX_PRODUCTS).map(|_| key.encrypt(&[worst; DEGREE]).unwrap()).collect();
    let total = sum_of(fresh.chunks(2).map(|pair| (&pair[0], &pair[1]))).finish(&channel).unwrap();

    // At degree k, k + 1 terms are added, and the others wrap around and are subtracted.
    let each = u128::from(worst).pow(2) % t * MAX_PRODUCTS as u128;
    let expected: Vec<_> =
        (0..DEGREE as u128).map(|k| (each * (t + 2 * (k + 1) - DEGREE as u128) % t) as u64).collect();
    assert!(key.decrypt_products(&total, 0..DEGREE).unwrap() == expected);
}

/// The crate draws its seed for itself, so that one is read from its ciphertext.
#[test]
fn our_encryption_gives_the_crates_polynomials_and_bytes() {
    for (prime, number) in [LARGEST, 2_147_483_647, 16_777_213, 65_521].into_iter().zip(0..) {
        let channel = Channel::new(prime, &SUITE).unwrap();
        let mut draws = ChaCha8Rng::seed_from_u64(number);
        let random = (0..DEGREE).map(|_| draws.random_range(0..prime)).collect();
        let alternating = (0..DEGREE as u64).map(|k| k % 2 * (prime - 1)).collect();
        let messages: [Vec<u64>; 6] =
            [vec![0; DEGREE], vec![1; DEGREE], vec![prime - 1; DEGREE], vec![prime / 2; DEGREE], alternating, random];
        for key in [channel.keygen(), channel.read_key(&channel.keygen().to_bytes()).unwrap()] {
            for message in &messages {
                let errors = ChaCha8Rng::seed_from_u64(draws.random());
                let plaintext = Plaintext::try_encode(message, Encoding::poly(), &channel.parameters).unwrap();
                let theirs: fhe::bfv::Ciphertext = key.key.try_encrypt(&plaintext, &mut errors.clone()).unwrap();
                let seed = fhe::proto::bfv::Ciphertext::from(&theirs).seed.try_into().unwrap();
                let ours = key.encrypt_with(message, seed, &mut errors.clone()).unwrap();
                for part in 0..2 {
                    assert!(ours.polynomials[part].coefficients() == theirs[part].coefficients(), "t = {prime}");
                }
                assert!(ours.to_bytes() == theirs.to_bytes());
            }
        }
    }
}

#[test]
fn every_ciphertext_has_a_fresh_seed_and_a_fresh_error() {
    let key = Channel::new(LARGEST, &SUITE).unwrap().keygen();
    let zero = [0; DEGREE];
    let [first, second] = [(); 2].map(|()| key.encrypt(&zero).unwrap());
    assert!(first.polynomials[1].coefficients() != second.polynomials[1].coefficients());

    // Of a message of zeros, b + a·s is the error.
    let coefficients = fhe::proto::bfv::SecretKey::from(&key.key).coeffs;
    let error = |Ciphertext { polynomials, .. }: &Ciphertext| {
        let mut s =
            Poly::try_convert_from(&coefficients[..], polynomials[0].ctx(), false, Representation::PowerBasis).unwrap();
        s.change_representation(Representation::Ntt);
        &polynomials[0] + &(&polynomials[1] * &s)
    };
    assert!(error(&first).coefficients() != error(&second).coefficients());
}

#[test]
fn our_products_are_those_of_the_crates_polynomials() {
    let channel = Channel::new(LARGEST, &SUITE).unwrap();
    let key = channel.keygen();
    let fresh: Vec<_> = (0..6).map(|k| key.encrypt(&[k; DEGREE]).unwrap()).collect();
    let pairs = || fresh.chunks(2).map(|pair| (&pair[0], &pair[1]));
    let mut ours = sum_of(pairs().take(2));
    ours.add(&sum_of(pairs().skip(2)));
    let ours = ours.finish(&channel).unwrap().polynomials;

    let mut expected = vec![Poly::zero(ours[0].ctx(), Representation::Ntt); 3];
    for (left, right) in pairs() {
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            expected[i + j] += &(&(&left.polynomials[i] * &right.polynomials[j]) * &num_bigint::BigUint::from(LARGEST));
        }
    }
    assert!(ours.iter().zip(&expected).all(|(ours, expected)| ours.coefficients() == expected.coefficients()));
}
