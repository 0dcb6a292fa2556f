//! The exchange as bytes, in format 2.
//!
//! A job is, for each channel and each block of rows, its left and then its right polynomials. A reply is, for each
//! channel and each run of blocks, a total for each pair of polynomials.

use std::ops::Range;

use num_bigint::BigInt;
use rayon::prelude::*;
use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::client::{Data, Residues, decode, encrypt_block};
use super::layout::Layout;
use super::plain::solve;
use super::server::Totals;
use crate::cfrit::{DataScale, Gain, Lengths, Parties, Sink, Source, in_runs};
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::crypto::bfv::{Channel, Ciphertext, DEGREE, KEY_BYTES, PlainModulus, SUITE, SecretKey};
use crate::error::Result;

pub struct BfvParties {
    pub layout: Layout,
    pub modulus: PlainModulus,
}

impl BfvParties {
    fn channels(&self) -> impl Iterator<Item = Result<Channel>> {
        self.modulus.primes.iter().map(|&prime| Channel::new(prime, &SUITE))
    }

    fn keys(&self, secret: &[u8]) -> impl Iterator<Item = Result<SecretKey>> {
        self.channels().zip(secret.chunks(KEY_BYTES)).map(|(channel, key)| channel?.read_key(key))
    }

    fn evaluate_run(&self, channel: &Channel, run: Range<usize>, job: &mut dyn Source) -> Result<Vec<Ciphertext>> {
        let block_bytes = self.layout.polynomials() * SUITE.fresh_bytes;
        let read_block = |bytes: Vec<u8>| bytes.chunks(SUITE.fresh_bytes).map(|bytes| channel.read(bytes)).collect();
        let multiply = |batch: Vec<Vec<u8>>| {
            let blocks: Vec<_> = batch.into_iter().map(read_block).collect::<Result<_>>()?;
            Ok(Totals::default().plus_blocks(self.layout, &blocks))
        };
        let mut totals = Totals::default();
        for batches in Layout::batches(run).chunks(rayon::current_num_threads()) {
            let receive = |batch: &Range<usize>| batch.clone().map(|_| job.receive(block_bytes)).collect();
            let received: Vec<_> = batches.iter().map(receive).collect::<Result<_>>()?;
            totals =
                totals.plus(received.into_par_iter().map(multiply).try_reduce(Totals::default, |a, b| Ok(a.plus(b)))?);
        }
        totals.finish(channel)
    }

    fn decrypt_channel(&self, key: &SecretKey, reply: &mut dyn Source) -> Result<Residues> {
        let zero = || Residues::zero(self.layout.size.order, key.channel().prime());
        let pairs = self.layout.pairs();
        let mut residues = zero();
        for _ in self.layout.runs() {
            let totals = pairs.iter().map(|_| reply.receive(SUITE.product_bytes)).collect::<Result<Vec<_>>>()?;
            let decrypt =
                |(&pair, bytes): (_, Vec<u8>)| Residues::of_total(self.layout, pair, &key.channel().read(&bytes)?, key);
            residues = residues.plus(pairs.par_iter().zip(totals).map(decrypt).try_reduce(zero, |a, b| Ok(a.plus(b)))?);
        }
        Ok(residues)
    }
}

impl Parties for BfvParties {
    fn parameters(&self) -> Value {
        json!({
            "degree": DEGREE,
            "ciphertext_moduli": SUITE.moduli,
            "variance": SUITE.variance,
            "plaintext_moduli": self.modulus.primes,
            "layout": [self.layout.left_columns, self.layout.right_columns],
        })
    }

    fn lengths(&self) -> Lengths {
        let channels = self.modulus.primes.len() as u64;
        Lengths {
            job: channels * self.layout.job_bytes(),
            reply: channels * self.layout.reply_bytes(),
            key: channels * KEY_BYTES as u64,
        }
    }

    fn encrypt(
        &self,
        problem: &Problem,
        scale: DataScale,
        gamma: &Gamma,
        job: &mut dyn Sink,
    ) -> Result<Zeroizing<Vec<u8>>> {
        let data = Data::new(problem, scale, gamma);
        // Sized once, so that growing leaves no copy of a key behind.
        let mut secret = Zeroizing::new(Vec::with_capacity(self.lengths().key as usize));
        for channel in self.channels() {
            let key = channel?.keygen();
            secret.extend_from_slice(&key.to_bytes());
            let encrypt =
                |block| Ok(encrypt_block(&data, self.layout, block, &key)?.iter().map(Ciphertext::to_bytes).collect());
            for blocks in in_runs(0..self.layout.blocks()) {
                let messages: Vec<Vec<_>> = blocks.into_par_iter().map(encrypt).collect::<Result<_>>()?;
                messages.iter().flatten().try_for_each(|message| job.send(message))?;
            }
        }
        Ok(secret)
    }

    fn evaluate(&self, job: &mut dyn Source, reply: &mut dyn Sink) -> Result<()> {
        for channel in self.channels() {
            let channel = channel?;
            for run in self.layout.runs() {
                let totals = self.evaluate_run(&channel, run, job)?;
                let messages: Vec<_> = totals.par_iter().map(Ciphertext::to_bytes).collect();
                messages.iter().try_for_each(|message| reply.send(message))?;
            }
        }
        Ok(())
    }

    fn check_key(&self, secret: &[u8]) -> Result<()> {
        self.keys(secret).try_for_each(|key| key.map(drop))
    }

    fn decrypt(&self, secret: &[u8], reply: &mut dyn Source) -> Result<Vec<BigInt>> {
        let residues = self.keys(secret).map(|key| self.decrypt_channel(&key?, reply)).collect::<Result<Vec<_>>>()?;
        Ok(decode(&self.modulus, &residues))
    }

    fn gain(&self, sums: &[BigInt], _: &Gamma) -> Option<Gain> {
        solve(self.layout.size.order, sums)
    }
}
