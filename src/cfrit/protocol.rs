//! One encrypted run: the exchange between client and server, streamed in blocks.

use std::sync::Mutex;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::client::Client;
use super::server::Server;
use super::terms::{Block, Expansion};
use super::{Factors, Phase, Phases};
use crate::crypto::elgamal::{Ciphertexts, PublicKey, SecretKey, keygen};
use crate::crypto::{Group, Progress};
use crate::error::Result;
use crate::modular::Backend;

/// Rows of E and W that are encrypted at a time.
const ROWS: usize = 256;
/// Terms that a thread holds at a time. Both sizes are whole packs for every backend.
const TERMS: usize = 256;

/// The sum of the decoded terms for each entry of the gain, under a fresh key.
pub fn run_encrypted(
    factors: &Factors,
    group: Group,
    backend: Backend,
    phases: &Phases,
    progress: &dyn Progress,
) -> Result<Vec<BigInt>> {
    phases.time(Phase::Group, || group.order(progress));
    let encryptions = factors.problem.e().len() * (factors.problem.order() + 1);
    let (public, secret) = phases.time(Phase::Keygen, || keygen(group, backend, encryptions))?;
    Ok(exchange(factors, &public, secret, phases, |block, _, terms| {
        progress.decrypted(group.kappa(), block.row_of.len() as u64);
        terms
    }))
}

/// Runs the protocol. `channel` carries a block's terms for one entry of the gain from the server to the client.
pub(super) fn exchange(
    factors: &Factors,
    public: &PublicKey,
    secret: SecretKey,
    phases: &Phases,
    channel: impl Fn(&Block, usize, Ciphertexts) -> Ciphertexts + Sync,
) -> Vec<BigInt> {
    let (problem, order) = (factors.problem, factors.problem.order());
    let expansion = &Expansion::new(order);
    let client = Client { factors, expansion, public, secret };
    let constants = phases.time(Phase::Encrypt, || client.encrypt_constants());
    let server = Server { public, circuit: factors.circuit, expansion, constants };

    let sums: Vec<_> = (0..order).map(|_| Mutex::new(BigInt::ZERO)).collect();
    let add_block = |block: Block, pairs: &Ciphertexts| {
        let parts = phases.time(Phase::Multiply, || server.parts(&block, pairs));
        sums.par_iter().enumerate().with_max_len(1).for_each(|(entry, sum)| {
            let terms = phases.time(Phase::Multiply, || server.terms(&block, entry, &parts));
            let terms = channel(&block, entry, terms);
            let terms = phases.time(Phase::Decrypt, || client.decrypt(terms));
            let part = phases.time(Phase::Decode, || client.sum(&block, entry, terms));
            *sum.lock().expect("adding does not panic") += part;
        });
    };

    // Threads take whole blocks of rows while there are any, and then help inside the others'.
    factors.row_blocks(ROWS).collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(|rows| {
        let encrypt = |column: &[f64]| phases.time(Phase::Encrypt, || client.encrypt_rows(column, rows.clone()));
        let (e, w): (_, Vec<_>) =
            rayon::join(|| encrypt(problem.e()), || problem.w().par_iter().map(|column| encrypt(column)).collect());
        let pairs: Vec<_> = phases.time(Phase::Multiply, || w.into_iter().map(|w| server.pairs(&e, w)).collect());

        let count = rows.len() * expansion.permutations.len();
        (0..order * count.div_ceil(TERMS)).into_par_iter().with_max_len(1).for_each(|index| {
            let (column, start) = (index % order, index / order * TERMS);
            add_block(Block::new(column, rows.len(), start..count.min(start + TERMS)), &pairs[column]);
        });
    });
    sums.into_iter().map(|sum| sum.into_inner().expect("adding does not panic")).collect()
}
