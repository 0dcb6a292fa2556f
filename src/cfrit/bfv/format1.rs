//! All that only format 1 of BFV's files needs. Its jobs are evaluated and its replies decrypted, and none is written.
//!
//! It has a modulus of 101 bits, fhe's own product, and one layout: two ciphertexts for a block, and one total.

use std::collections::HashMap;

use fhe_math::ntt::NttOperator;
use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Poly, Representation};
use fhe_math::zq::Modulus;
use num_bigint::BigInt;
use rayon::prelude::*;
use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::layout::Layout;
use super::plain::solve;
use super::sums::sums;
use crate::cfrit::{DataScale, Gain, Lengths, Parties, Sink, Source, in_runs};
use crate::control::{Problem, Size};
use crate::crypto::Gamma;
use crate::crypto::bfv::{Channel, Ciphertext, DEGREE, KEY_BYTES, PlainModulus, SecretKey, Suite};
use crate::error::{Error, Result};

const SUITE: Suite = Suite {
    moduli: [0x3_ffff_ffff_c001, 0x7_ffff_fffe_0001],
    variance: 10,
    fresh_bytes: 51_761,
    product_bytes: 155_175,
};

/// For each modulus, the root of unity ψ of the NTT that fhe has without its feature `tfhe-ntt`.
const ROOTS: [u64; 2] = [786_781_747_688_119, 731_372_766_063_274];

pub struct Format1Parties {
    layout: Layout,
    modulus: PlainModulus,
}

impl Format1Parties {
    pub fn new(size: Size, modulus: PlainModulus) -> Self {
        Self { layout: Layout { size, left_columns: size.order + 1, right_columns: size.order }, modulus }
    }

    fn channels(&self) -> impl Iterator<Item = Result<Channel>> {
        self.modulus.primes.iter().map(|&prime| Channel::new(prime, &SUITE))
    }

    fn keys(&self, secret: &[u8]) -> impl Iterator<Item = Result<SecretKey>> {
        self.channels().zip(secret.chunks(KEY_BYTES)).map(|(channel, key)| channel?.read_key(key))
    }
}

impl Parties for Format1Parties {
    fn parameters(&self) -> Value {
        json!({ "degree": DEGREE, "ciphertext_moduli": SUITE.moduli, "plaintext_moduli": self.modulus.primes })
    }

    fn lengths(&self) -> Lengths {
        let in_all = |each: usize| (each * self.modulus.primes.len()) as u64;
        let job = in_all(2 * SUITE.fresh_bytes) * self.layout.blocks() as u64;
        Lengths { job, reply: in_all(SUITE.product_bytes), key: in_all(KEY_BYTES) }
    }

    fn encrypt(&self, _: &Problem, _: DataScale, _: &Gamma, _: &mut dyn Sink) -> Result<Zeroizing<Vec<u8>>> {
        Err(Error::Internal("a job of format 1 was asked for".into()))
    }

    fn evaluate(&self, job: &mut dyn Source, reply: &mut dyn Sink) -> Result<()> {
        let sources = seed_positions().ok_or_else(|| Error::Internal("format 1's NTT cannot be matched".into()))?;
        for channel in self.channels() {
            let channel = channel?;
            let multiply = |bytes: Vec<u8>| {
                let (left, right) = bytes.split_at(SUITE.fresh_bytes);
                Ok(&read_fresh(&channel, left, &sources)? * &read_fresh(&channel, right, &sources)?)
            };
            let mut total = fhe::bfv::Ciphertext::zero(&channel.parameters);
            for blocks in in_runs(0..self.layout.blocks()) {
                let messages = blocks.iter().map(|_| job.receive(2 * SUITE.fresh_bytes)).collect::<Result<Vec<_>>>()?;
                for product in messages.into_par_iter().map(multiply).collect::<Result<Vec<_>>>()? {
                    total += &product;
                }
            }
            total.iter_mut().for_each(Poly::disallow_variable_time_computations);
            reply.send(&Ciphertext::from(total).to_bytes())?;
        }
        Ok(())
    }

    fn check_key(&self, secret: &[u8]) -> Result<()> {
        self.keys(secret).try_for_each(|key| key.map(drop))
    }

    fn decrypt(&self, secret: &[u8], reply: &mut dyn Source) -> Result<Vec<BigInt>> {
        let mut totals = Vec::new();
        for key in self.keys(secret) {
            let key = key?;
            totals.push(key.decrypt(&key.channel().read(&reply.receive(SUITE.product_bytes)?)?)?);
        }
        let degrees = sums(self.layout.size.order).map(|sum| self.layout.degree_of(sum));
        Ok(degrees.map(|degree| self.modulus.join(totals.iter().map(|total| total[degree]))).collect())
    }

    fn gain(&self, sums: &[BigInt], _: &Gamma) -> Option<Gain> {
        solve(self.layout.size.order, sums)
    }
}

/// A fresh ciphertext's second polynomial is expanded from its seed in the order of the NTT, so it must be permuted.
fn read_fresh(channel: &Channel, bytes: &[u8], sources: &[usize]) -> Result<fhe::bfv::Ciphertext> {
    let mut fresh = channel.read(bytes)?.into_the_crates(channel)?;
    let expanded = Vec::<u64>::from(&fresh[1]);
    let permuted: Vec<u64> = sources.iter().map(|&at| expanded[at]).collect();
    fresh[1] = Poly::try_convert_from(permuted, fresh[0].ctx(), true, Representation::Ntt)
        .map_err(|error| Error::Internal(format!("BFV: {error}")))?;
    Ok(fresh)
}

/// For each value of a polynomial in today's NTT, the position that format 1 has for its point.
///
/// There, position k holds the value at ψ^(2r + 1), where r is k with its bits reversed. Today's points are the NTT of X.
fn seed_positions() -> Option<Vec<usize>> {
    let mut sources = Vec::new();
    for (prime, root) in SUITE.moduli.into_iter().zip(ROOTS) {
        let field = Modulus::new(prime).ok()?;
        let point = |k: usize| field.pow(root, 2 * (k.reverse_bits() >> (usize::BITS - DEGREE.ilog2())) as u64 + 1);
        let positions: HashMap<_, _> = (0..DEGREE).map(|k| (point(k), sources.len() + k)).collect();
        let mut points: Vec<_> = (0..DEGREE).map(|degree| u64::from(degree == 1)).collect();
        NttOperator::new(&field, DEGREE)?.forward(&mut points);
        sources.extend(points.iter().map(|point| positions.get(point).copied()).collect::<Option<Vec<_>>>()?);
    }
    Some(sources)
}
