//! One encrypted run in one process, streamed in blocks.

use std::ops::Range;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::client::{Data, Residues, decode, encrypt_block};
use super::layout::Layout;
use super::server::Totals;
use crate::cfrit::{Phase, Phases};
use crate::crypto::bfv::{Channel, PlainModulus, SUITE, SecretKey};
use crate::crypto::{Kappa, Progress};
use crate::error::Result;

/// The decoded sums, under a fresh key for each channel. A unit of progress is one block in one channel.
pub fn run_encrypted(
    data: &Data,
    layout: Layout,
    kappa: Kappa,
    phases: &Phases,
    progress: &dyn Progress,
) -> Result<Vec<BigInt>> {
    let modulus = phases.time(Phase::Group, || PlainModulus::new(kappa));
    let in_channel = |&prime: &u64| {
        let channel = phases.time(Phase::Group, || Channel::new(prime, &SUITE))?;
        let key = phases.time(Phase::Keygen, || channel.keygen());
        Exchange { data, layout, key, phases, progress }.all_runs()
    };
    let residues = modulus.primes.par_iter().map(in_channel).collect::<Result<Vec<_>>>()?;
    Ok(phases.time(Phase::Decode, || decode(&modulus, &residues)))
}

/// Does the first batch of blocks in one channel, so that it can be timed, and returns how many blocks that was.
pub fn rehearse(data: &Data, layout: Layout, channel: &Channel, phases: &Phases) -> Result<usize> {
    let key = phases.time(Phase::Keygen, || channel.keygen());
    let exchange = Exchange { data, layout, key, phases, progress: &() };
    let batch = Layout::batches(0..layout.blocks()).swap_remove(0);
    exchange.decrypt(exchange.multiply(Totals::default(), batch.clone())?).map(|_| batch.len())
}

/// Client and server in one channel.
struct Exchange<'a> {
    data: &'a Data<'a>,
    layout: Layout,
    key: SecretKey,
    phases: &'a Phases,
    progress: &'a dyn Progress,
}

impl Exchange<'_> {
    fn zero(&self) -> Residues {
        Residues::zero(self.data.order(), self.key.channel().prime())
    }

    fn all_runs(&self) -> Result<Residues> {
        let runs: Vec<_> = self.layout.runs().collect();
        runs.into_par_iter().map(|run| self.run(run)).try_reduce(|| self.zero(), |a, b| Ok(a.plus(b)))
    }

    fn run(&self, run: Range<usize>) -> Result<Residues> {
        let add = |a: Totals, b| Ok(self.phases.time(Phase::Multiply, || a.plus(b)));
        // Each part of the batches needs totals of its own, so there are no more parts than threads.
        let batches = Layout::batches(run);
        let part = batches.len().div_ceil(rayon::current_num_threads());
        let totals = batches
            .into_par_iter()
            .with_min_len(part)
            .try_fold(Totals::default, |totals, batch| self.multiply(totals, batch));
        self.decrypt(totals.try_reduce(Totals::default, add)?)
    }

    /// The blocks are shared among threads too, so that none waits for another's last batch.
    fn multiply(&self, totals: Totals, batch: Range<usize>) -> Result<Totals> {
        let encrypt =
            |block| self.phases.time(Phase::Encrypt, || encrypt_block(self.data, self.layout, block, &self.key));
        let blocks = batch.into_par_iter().map(encrypt).collect::<Result<Vec<_>>>()?;
        let totals = self.phases.time(Phase::Multiply, || totals.plus_blocks(self.layout, &blocks));
        self.progress.advanced(blocks.len() as u64);
        Ok(totals)
    }

    fn decrypt(&self, totals: Totals) -> Result<Residues> {
        let totals = self.phases.time(Phase::Multiply, || totals.finish(self.key.channel()))?;
        let decrypt = |(pair, total)| {
            self.phases.time(Phase::Decrypt, || Residues::of_total(self.layout, pair, total, &self.key))
        };
        self.layout.pairs().into_par_iter().zip(&totals).map(decrypt).try_reduce(|| self.zero(), |a, b| Ok(a.plus(b)))
    }
}
