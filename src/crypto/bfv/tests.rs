use super::*;

/// The largest prime that a channel can have.
const LARGEST: u64 = 4_294_967_291;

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
    let product = Products::of([(&fresh, &fresh)].into_iter()).unwrap().finish(&channel).unwrap();
    let lengths = [fresh.to_bytes().len(), product.to_bytes().len(), key.to_bytes().len()];
    assert_eq!(lengths, [SUITE.fresh_bytes, SUITE.product_bytes, KEY_BYTES]);
}

/// The proof assumes these of the crate and of the constants.
#[test]
#[allow(unsafe_code)]
fn the_errors_and_the_room_are_those_of_the_proof() {
    let key = Channel::new(LARGEST, &SUITE).unwrap().keygen();
    // SAFETY: fhe marks this unsafe only because its time depends on the noise.
    let bits = unsafe { key.key.measure_noise(&key.encrypt(&[LARGEST - 1; DEGREE]).unwrap().0) }.unwrap();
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
    let total = Products::of(fresh.chunks(2).map(|pair| (&pair[0], &pair[1]))).unwrap().finish(&channel).unwrap();

    // At degree k, k + 1 terms are added, and the others wrap around and are subtracted.
    let each = u128::from(worst).pow(2) % t * MAX_PRODUCTS as u128;
    let expected: Vec<_> =
        (0..DEGREE as u128).map(|k| (each * (t + 2 * (k + 1) - DEGREE as u128) % t) as u64).collect();
    assert!(key.decrypt_products(&total, 0..DEGREE).unwrap() == expected);
}
