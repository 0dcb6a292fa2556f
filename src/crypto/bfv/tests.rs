use fhe::bfv::{Encoding, Plaintext};
use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Poly, Representation};
use fhe_traits::{DeserializeParametrized, FheDecoder, FheDecrypter, FheEncoder, FheEncrypter, Serialize};
use rand_chacha::{ChaCha8Rng, ChaCha12Rng, ChaCha20Rng};
use rand09::{CryptoRng, Rng, SeedableRng};

use super::randomness::PublicSeed;
use super::*;
use crate::testing::{assert_never_repeats, is_left_in_freed_memory};

/// The largest prime that a channel can have.
const LARGEST: u64 = 4_294_967_291;

fn sum_of<'a>(pairs: impl Iterator<Item = (&'a Ciphertext, &'a Ciphertext)>) -> Products {
    let blocks: Vec<_> = pairs.map(|(left, right)| vec![left.clone(), right.clone()]).collect();
    let mut total = Products::zero();
    Products::add_to_each(std::slice::from_mut(&mut total), &[(0, 1)], &blocks);
    total
}

/// The same key, as the crate holds it.
fn of_the_crate(key: &SecretKey) -> fhe::bfv::SecretKey {
    fhe::bfv::SecretKey::from_bytes(&key.to_bytes(), &key.channel().parameters).unwrap()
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
    let fresh = key.encrypt(&[LARGEST - 1; DEGREE]).unwrap().into_the_crates(key.channel()).unwrap();
    // SAFETY: fhe marks this unsafe only because its time depends on the noise.
    let bits = unsafe { of_the_crate(&key).measure_noise(&fresh) }.unwrap();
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
                let theirs: fhe::bfv::Ciphertext =
                    of_the_crate(&key).try_encrypt(&plaintext, &mut errors.clone()).unwrap();
                let seed = fhe::proto::bfv::Ciphertext::from(&theirs).seed.try_into().unwrap();
                let ours = key.encrypt_with(message, PublicSeed(seed), &mut errors.clone()).unwrap();
                for part in 0..2 {
                    assert!(ours.polynomials[part].coefficients() == theirs[part].coefficients(), "t = {prime}");
                }
                assert!(ours.to_bytes() == theirs.to_bytes());
            }
        }
    }
}

/// Of a ciphertext of zeros, whose b + a·s is its error.
fn error_of(Ciphertext { polynomials, .. }: &Ciphertext, key: &SecretKey) -> Vec<i64> {
    let mut s =
        Poly::try_convert_from(&key.coefficients[..], polynomials[0].ctx(), false, Representation::PowerBasis).unwrap();
    s.change_representation(Representation::Ntt);
    let mut error = &polynomials[0] + &(&polynomials[1] * &s);
    error.change_representation(Representation::PowerBasis);
    let prime = SUITE.moduli[0] as i64;
    error.coefficients().row(0).iter().map(|&value| (value as i64 + prime / 2) % prime - prime / 2).collect()
}

#[test]
fn no_key_seed_or_error_repeats() {
    assert_never_repeats("crypto::bfv::tests::no_key_seed_or_error_repeats", || {
        let key = Channel::new(LARGEST, &SUITE).unwrap().keygen();
        let zero = key.encrypt(&[0; DEGREE]).unwrap();
        let secret = &key.coefficients[..];
        vec![format!("{secret:?}"), format!("{:?}", zero.seed.unwrap().0), format!("{:?}", error_of(&zero, &key))]
    });
}

#[test]
fn storing_and_reading_a_key_leaves_no_copy_of_it() {
    let channel = Channel::new(LARGEST, &SUITE).unwrap();
    let key = channel.keygen();
    let bytes = key.to_bytes();
    assert!(*bytes == of_the_crate(&key).to_bytes());
    let as_numbers: Vec<_> = key.coefficients[..32].iter().flat_map(|value| value.to_ne_bytes()).collect();
    let round_trip = || drop(channel.read_key(&key.to_bytes()).unwrap());
    assert!(!is_left_in_freed_memory(&as_numbers, round_trip) && !is_left_in_freed_memory(&bytes[..64], round_trip));
    assert!(
        is_left_in_freed_memory(&as_numbers, || drop(of_the_crate(&key))),
        "the crate's reader is seen to leave one"
    );
}

/// A server that could draw the error again would have the key, by one division.
#[test]
fn the_public_seed_does_not_give_the_error() {
    fn drawn(mut generator: impl CryptoRng) -> Vec<i64> {
        fhe_util::sample_vec_cbd(DEGREE, SUITE.variance, &mut generator).unwrap()
    }
    let key = Channel::new(LARGEST, &SUITE).unwrap().keygen();
    let zero = key.encrypt(&[0; DEGREE]).unwrap();
    let seed = zero.seed.unwrap();
    let error = error_of(&zero, &key);
    let guesses = [
        drawn(ChaCha8Rng::from_seed(seed.0)),
        drawn(ChaCha12Rng::from_seed(seed.0)),
        drawn(ChaCha20Rng::from_seed(seed.0)),
    ];
    assert!(!guesses.contains(&error));
    let variance = error.iter().map(|value| (value * value) as f64).sum::<f64>() / DEGREE as f64;
    assert!((9.0..13.0).contains(&variance), "{variance}");

    // The generator alone decides the error, whatever the seed.
    let generator = ChaCha8Rng::seed_from_u64(1);
    let again = key.encrypt_with(&[0; DEGREE], seed, &mut generator.clone()).unwrap();
    assert!(error_of(&again, &key) == drawn(generator));
}

#[test]
fn our_decryption_is_the_crates_even_where_the_noise_is_about_to_spoil_it() {
    for prime in [LARGEST, 2_147_483_647, 65_521] {
        let channel = Channel::new(prime, &SUITE).unwrap();
        let key = channel.keygen();
        let mut draws = ChaCha8Rng::seed_from_u64(prime);
        let message: Vec<_> = (0..DEGREE).map(|_| draws.random_range(0..prime)).collect();
        let fresh = key.encrypt(&message).unwrap();
        let product = sum_of([(&fresh, &fresh)].into_iter()).finish(&channel).unwrap();

        // Noise of q/2t, give or take 64, puts the coefficients on both sides of each rounding.
        let edge = q() / u128::from(2 * prime);
        let noise = |k: u128| [edge + k % 128 - 64, q() - (edge + k % 128 - 64)][(k / 128 % 2) as usize];
        let in_prime = |&modulus: &u64| (0..DEGREE as u128).map(move |k| (noise(k) % u128::from(modulus)) as u64);
        let residues: Vec<u64> = SUITE.moduli.iter().flat_map(in_prime).collect();
        let mut noise =
            Poly::try_convert_from(residues, fresh.polynomials[0].ctx(), false, Representation::PowerBasis).unwrap();
        noise.change_representation(Representation::Ntt);
        let mut noisy = fresh.clone();
        noisy.polynomials[0] += &noise;
        let spoiled = key.decrypt(&noisy).unwrap().iter().zip(&message).filter(|(found, sent)| found != sent).count();
        assert!((DEGREE / 4..3 * DEGREE / 4).contains(&spoiled), "{spoiled}");

        for ciphertext in [&fresh, &product, &noisy] {
            let plaintext =
                of_the_crate(&key).try_decrypt(&ciphertext.clone().into_the_crates(&channel).unwrap()).unwrap();
            let theirs = Vec::<u64>::try_decode(&plaintext, Encoding::poly()).unwrap();
            assert!(*key.decrypt(ciphertext).unwrap() == theirs, "t = {prime}");
            assert_eq!(*key.decrypt_at(ciphertext, [4095, 7].into_iter()).unwrap(), [theirs[4095], theirs[7]]);
        }
    }
}

#[test]
fn our_products_are_those_of_the_crates_polynomials() {
    let channel = Channel::new(LARGEST, &SUITE).unwrap();
    let key = channel.keygen();
    let fresh: Vec<_> = (0..6).map(|k| key.encrypt(&[k; DEGREE]).unwrap()).collect();
    let pairs = || fresh.chunks(2).map(|pair| (&pair[0], &pair[1]));
    let mut ours = sum_of(pairs().take(2));
    ours.add(&sum_of(pairs().skip(2)));
    let total = ours.finish(&channel).unwrap();
    assert!(total.to_bytes() == fhe_traits::Serialize::to_bytes(&total.clone().into_the_crates(&channel).unwrap()));
    let ours = total.polynomials;

    let mut expected = vec![Poly::zero(ours[0].ctx(), Representation::Ntt); 3];
    for (left, right) in pairs() {
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            expected[i + j] += &(&(&left.polynomials[i] * &right.polynomials[j]) * &num_bigint::BigUint::from(LARGEST));
        }
    }
    assert!(ours.iter().zip(&expected).all(|(ours, expected)| ours.coefficients() == expected.coefficients()));
}
