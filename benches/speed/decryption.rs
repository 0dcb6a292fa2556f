//! Decryption alone: in a standard group, and at every key size.

use std::hint::black_box;

use cfrit_sweep::{Backend, Group, StandardGroup, probes};
use crypto_bigint::modular::{FixedMontyForm, FixedMontyParams};
use crypto_bigint::{Odd, U3072};

use crate::gmp::{self, Work};
use crate::measure::{Race, group, heading, runs_here};
use crate::points;

/// Ciphertexts a call: whole packs for every backend. Each takes two exponentiations.
const COUNT: u32 = 32;

fn ours(group: Group, backend: Backend) -> impl Fn() {
    let decrypt = probes::decryption(group, backend, COUNT).unwrap();
    move || assert_eq!(decrypt(), (COUNT * (COUNT + 1) / 2).into())
}

/// p, a base and an exponent as big-endian bytes. The two peers below do the exponentiations alone.
fn operands(group: Group) -> [Vec<u8>; 3] {
    let p = probes::modulus(group);
    let scrambled = |seed: u8| num_bigint::BigUint::from(seed).pow(5000) % (&p >> 1u8);
    [p.clone(), scrambled(3), scrambled(7)].map(|value| value.to_bytes_be())
}

fn crypto_bigint(group: Group) -> Work {
    let [p, base, exponent] =
        operands(group).map(|bytes| U3072::from_be_slice(&[vec![0; 384 - bytes.len()], bytes].concat()));
    let base = FixedMontyForm::new(&base, &FixedMontyParams::new_vartime(Odd::new(p).unwrap()));
    Box::new(move || (0..2 * COUNT).for_each(|_| _ = black_box(black_box(&base).pow_vartime(&exponent))))
}

#[cfg(feature = "openssl")]
fn openssl(group: Group) -> Option<Work> {
    use openssl::bn::{BigNum, BigNumContext};
    let [p, base, exponent] = operands(group).map(|bytes| BigNum::from_slice(&bytes).unwrap());
    Some(Box::new(move || {
        let (mut power, mut context) = (BigNum::new().unwrap(), BigNumContext::new().unwrap());
        (0..2 * COUNT).for_each(|_| power.mod_exp(&base, &exponent, &p, &mut context).unwrap());
    }))
}

#[cfg(not(feature = "openssl"))]
fn openssl(_: Group) -> Option<Work> {
    println!("SKIPPED: OpenSSL is not installed (on Debian: libssl-dev and pkg-config)");
    None
}

pub fn standard_group() {
    let group = Group::from(StandardGroup::Ffdhe3072);
    let races = [
        (Backend::Ifma, "GMP", gmp::decryption(group, COUNT)),
        (Backend::Ifma, "OpenSSL", openssl(group)),
        (Backend::Portable, "crypto-bigint", Some(crypto_bigint(group))),
    ];
    Race::heading();
    for (backend, name, peer) in races {
        if let Some(peer) = peer.filter(|_| runs_here(backend)) {
            let work = format!("decrypting an element of ffdhe3072, `{backend}` against {name}");
            Race::run(7, 0.3, &ours(group, backend), &peer).report(&work, f64::from(2 * COUNT));
        }
    }
}

/// Looks for a cliff: decryption at each κ from 128 to 1024, then a whole point where that is worst.
pub fn every_size() {
    if !runs_here(Backend::Ifma) {
        return;
    }
    let ratio = |bits: u64| {
        let peer = gmp::decryption(group(bits), COUNT)?;
        let ours = ours(group(bits), Backend::Ifma);
        // The lowest of 897 short timings would be noise, so the low ones are replaced by long ones.
        let short = Race::run(3, 0.006, &ours, &peer).ratio;
        Some((bits, if short < 12.0 { Race::run(15, 0.03, &ours, &peer).ratio } else { short }))
    };
    let Some(ratios) = (128..=1024).map(ratio).collect::<Option<Vec<_>>>() else { return };
    let sorted = |ratios: &[(u64, f64)]| {
        let mut ratios = ratios.to_vec();
        ratios.sort_by(|a, b| a.1.total_cmp(&b.1));
        ratios
    };
    heading(&["κ", "lowest ratio to GMP", "median", "highest"]);
    for band in ratios.chunks(150) {
        let (from, to, band) = (band[0].0, band[band.len() - 1].0, sorted(band));
        let ((worst, lowest), middle, highest) = (band[0], band[band.len() / 2].1, band[band.len() - 1].1);
        println!("| {from}..{to} | {lowest:.1}× at {worst} | {middle:.1}× | {highest:.1}× |");
    }
    println!();
    Race::heading();
    points::race(Backend::Ifma, sorted(&ratios)[0].0);
}
