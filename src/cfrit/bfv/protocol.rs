//! One encrypted run in one process, streamed in blocks.

use num_bigint::BigInt;
use rayon::prelude::*;

use super::client::{Data, decode, decrypt_sums, encrypt_block};
use super::server::Total;
use crate::cfrit::{Phase, Phases};
use crate::crypto::bfv::{Channel, PlainModulus};
use crate::crypto::{Kappa, Progress};
use crate::error::Result;

/// The decoded sums, under a fresh key for each channel. A unit of progress is one block in one channel.
pub fn run_encrypted(data: &Data, kappa: Kappa, phases: &Phases, progress: &dyn Progress) -> Result<Vec<BigInt>> {
    let (modulus, blocks) =
        (phases.time(Phase::Group, || PlainModulus::new(kappa)), data.packing.blocks().collect::<Vec<_>>());
    let in_channel = |&prime: &u64| {
        let channel = phases.time(Phase::Group, || Channel::new(prime))?;
        let key = phases.time(Phase::Keygen, || channel.keygen());
        let products = blocks.par_iter().map(|rows| {
            let block = phases.time(Phase::Encrypt, || encrypt_block(data, rows.clone(), &key))?;
            let product = phases.time(Phase::Multiply, || Total::of_block(&block));
            progress.advanced(1);
            Ok(product)
        });
        let total: Result<_> =
            products.try_reduce(Total::default, |a, b| Ok(phases.time(Phase::Multiply, || a.plus(b))));
        phases.time(Phase::Decrypt, || decrypt_sums(data.packing, &total?.finish(), &key))
    };
    let residues = modulus.primes.par_iter().map(in_channel).collect::<Result<Vec<_>>>()?;
    Ok(phases.time(Phase::Decode, || decode(&modulus, &residues)))
}
