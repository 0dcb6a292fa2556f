//! The exchange as bytes.
//!
//! A job is, for each channel and each block of rows, its two ciphertexts. A reply is one ciphertext for each channel.

use num_bigint::BigInt;
use rayon::prelude::*;
use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::client::{Data, decode, decrypt_sums, encrypt_block};
use super::server::Total;
use super::{Packing, solve};
use crate::cfrit::{DataScale, Gain, Parties, Sink, Source, in_runs};
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::crypto::bfv::{Channel, DEGREE, FRESH_BYTES, KEY_BYTES, MODULI, PRODUCT_BYTES, PlainModulus};
use crate::error::Result;

pub struct BfvParties {
    pub packing: Packing,
    pub modulus: PlainModulus,
}

impl BfvParties {
    fn channels(&self) -> impl Iterator<Item = Result<Channel>> {
        self.modulus.primes.iter().map(|&prime| Channel::new(prime))
    }
}

impl Parties for BfvParties {
    fn parameters(&self) -> Value {
        json!({ "degree": DEGREE, "ciphertext_moduli": MODULI, "plaintext_moduli": self.modulus.primes })
    }

    fn lengths(&self) -> [u64; 3] {
        [2 * FRESH_BYTES as u64 * self.packing.block_count() as u64, PRODUCT_BYTES as u64, KEY_BYTES as u64]
            .map(|each| each * self.modulus.primes.len() as u64)
    }

    fn encrypt(
        &self,
        problem: &Problem,
        scale: DataScale,
        gamma: &Gamma,
        job: &mut dyn Sink,
    ) -> Result<Zeroizing<Vec<u8>>> {
        // Sized once, so that growing leaves no copy of a key behind.
        let (data, mut secret) =
            (Data::new(problem, scale, gamma), Zeroizing::new(Vec::with_capacity(self.lengths()[2] as usize)));
        for channel in self.channels() {
            let key = channel?.keygen();
            secret.extend_from_slice(&key.to_bytes());
            for run in in_runs(self.packing.blocks()) {
                let block =
                    |rows| Ok(encrypt_block(&data, rows, &key)?.map(|ciphertext| ciphertext.to_bytes()).concat());
                run.into_par_iter()
                    .map(block)
                    .collect::<Result<Vec<_>>>()?
                    .iter()
                    .try_for_each(|message| job.send(message))?;
            }
        }
        Ok(secret)
    }

    fn evaluate(&self, job: &mut dyn Source, reply: &mut dyn Sink) -> Result<()> {
        for channel in self.channels() {
            let (channel, mut total) = (channel?, Total::default());
            let product = |bytes: Vec<u8>| {
                Ok(Total::of_block(&[channel.read(&bytes[..FRESH_BYTES])?, channel.read(&bytes[FRESH_BYTES..])?]))
            };
            for run in in_runs(self.packing.blocks()) {
                let messages = run.iter().map(|_| job.receive(2 * FRESH_BYTES)).collect::<Result<Vec<_>>>()?;
                let part: Result<_> =
                    messages.into_par_iter().map(product).try_reduce(Total::default, |a, b| Ok(a.plus(b)));
                total = total.plus(part?);
            }
            reply.send(&total.finish().to_bytes())?;
        }
        Ok(())
    }

    fn decrypt(&self, secret: &[u8], reply: &mut dyn Source) -> Result<Vec<BigInt>> {
        let residues = self.channels().zip(secret.chunks(KEY_BYTES)).map(|(channel, key)| {
            let channel = channel?;
            decrypt_sums(self.packing, &channel.read(&reply.receive(PRODUCT_BYTES)?)?, &channel.read_key(key)?)
        });
        Ok(decode(&self.modulus, &residues.collect::<Result<Vec<_>>>()?))
    }

    fn gain(&self, sums: &[BigInt], _: &Gamma) -> Option<Gain> {
        solve(self.packing, sums)
    }
}
