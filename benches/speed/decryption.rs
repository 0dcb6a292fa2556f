//! Decryption alone: in a standard group, and at every key size.

use cfrit_sweep::{Backend, Group, StandardGroup, probes};
use num_bigint::BigUint;

use crate::gmp::{self, Work};
use crate::measure::{Race, heading, runs_here};

/// Ciphertexts a call: whole packs for every backend. Each takes two exponentiations.
const COUNT: u32 = 32;

fn ours(group: Group, backend: Backend) -> impl Fn() {
    let decrypt = probes::decryption(group, backend, COUNT).unwrap();
    move || assert_eq!(decrypt(), (COUNT * (COUNT + 1) / 2).into())
}

/// p, a base and an exponent as big-endian bytes. OpenSSL does the exponentiations alone.
#[cfg(feature = "openssl")]
fn operands(group: Group) -> [Vec<u8>; 3] {
    let p = probes::modulus(group);
    let scrambled = |seed: u8| BigUint::from(seed).pow(5000) % (&p >> 1u8);
    [p.clone(), scrambled(3), scrambled(7)].map(|value| value.to_bytes_be())
}

#[cfg(feature = "openssl")]
fn openssl(group: Group) -> Option<Work> {
    use openssl::bn::{BigNum, BigNumContext};
    let [p, base, exponent] = operands(group).map(|bytes| BigNum::from_slice(&bytes).unwrap());
    Some(Box::new(move || {
        let mut power = BigNum::new().unwrap();
        let mut context = BigNumContext::new().unwrap();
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
    Race::heading();
    for backend in [Backend::Ifma, Backend::Portable, Backend::Avx2].into_iter().filter(|&backend| runs_here(backend)) {
        for (name, peer) in [("GMP", gmp::decryption(group, COUNT)), ("OpenSSL", openssl(group))] {
            let work = format!("decrypting an element of ffdhe3072, `{backend}` against {name}");
            peer.inspect(|peer| Race::run(5, 0.3, &ours(group, backend), peer).report(&work, f64::from(2 * COUNT)));
        }
    }
}

/// Looks for a cliff: a decryption's exponentiation at every κ up to 1024, and at every 37th beyond.
pub fn every_size() {
    heading(&["backend", "κ", "lowest ratio to GMP", "median", "highest"]);
    for backend in [Backend::Ifma, Backend::Portable, Backend::Avx2].into_iter().filter(|&backend| runs_here(backend)) {
        let ratio = |bits: u64| {
            // The search for the real prime would take most of the time, and the kernels see only its form.
            let modulus = (BigUint::from(1u8) << (bits + 1)) - ((bits * bits * 7 / 10) | 1);
            let exponent = BigUint::from(3u8).pow(3000) % (&modulus >> 1u8);
            let ours = probes::powers(&modulus, &exponent, backend, COUNT).unwrap();
            let peer = gmp::powers(&modulus, &exponent, COUNT)?;
            Some((bits, Race::run(if bits > 1024 { 1 } else { 3 }, 0.003, &ours, &peer).ratio))
        };
        for (from, to, step) in [(64, 127, 1), (128, 511, 1), (512, 1024, 1), (1025, 4096, 37)] {
            let Some(mut band) = (from..=to).step_by(step).map(ratio).collect::<Option<Vec<_>>>() else { return };
            band.sort_by(|a, b| a.1.total_cmp(&b.1));
            let (worst, lowest) = band[0];
            let middle = band[band.len() / 2].1;
            let highest = band[band.len() - 1].1;
            println!("| `{backend}` | {from}..{to} | {lowest:.1}× at {worst} | {middle:.1}× | {highest:.1}× |");
        }
    }
}
