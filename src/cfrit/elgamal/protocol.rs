//! One encrypted run: the exchange between client and server, streamed in blocks.

use std::sync::Mutex;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::Factors;
use super::client::{Decryptor, Encryptor};
use super::server::{EncryptedConstants, Server};
use super::terms::{Block, Expansion, ROWS};
use crate::cfrit::{Phase, Phases, row_blocks};
use crate::crypto::elgamal::{Ciphertexts, PublicKey, SecretKey, keygen};
use crate::crypto::{Group, Kappa, Progress};
use crate::error::Result;
use crate::modular::Backend;

/// The work in a term, for progress: it grows about as κ³, and time left would be far out if all counted alike.
pub fn term_cost(kappa: Kappa) -> u64 {
    u64::from(kappa.bits() / 32 + 2).pow(3) / 8
}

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
        progress.advanced(term_cost(group.kappa()) * block.row_of.len() as u64);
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
    let problem = factors.problem;
    let order = problem.order();
    let expansion = &Expansion::new(order);
    let circuit = factors.circuit;
    let field = public.field();
    let sender = Encryptor { factors, public };
    let client = Decryptor { circuit, expansion, field, secret };
    let constants = EncryptedConstants::new(phases.time(Phase::Encrypt, || sender.encrypt_constants()), order * order);
    let server = Server { field, circuit, expansion, constants };

    let sums: Vec<_> = (0..order).map(|_| Mutex::new(BigInt::ZERO)).collect();
    let add_block = |block: &Block, pairs: &Ciphertexts| {
        let parts = phases.time(Phase::Multiply, || server.parts(block, pairs));
        sums.par_iter().enumerate().with_max_len(1).for_each(|(entry, sum)| {
            let terms = phases.time(Phase::Multiply, || server.terms(block, entry, &parts));
            let terms = channel(block, entry, terms);
            let terms = phases.time(Phase::Decrypt, || client.decrypt(terms));
            let part = phases.time(Phase::Decode, || client.sum(block, entry, terms));
            *sum.lock().expect("adding does not panic") += part;
        });
    };

    // Threads take whole blocks of rows while there are any, and then help inside the others'.
    row_blocks(problem.e().len(), ROWS).collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(|rows| {
        let encrypt = |column: &[f64]| phases.time(Phase::Encrypt, || sender.encrypt_rows(column, rows.clone()));
        let (e, w): (_, Vec<_>) =
            rayon::join(|| encrypt(problem.e()), || problem.w().par_iter().map(|column| encrypt(column)).collect());
        let pairs: Vec<_> = phases.time(Phase::Multiply, || w.into_iter().map(|w| server.pairs(&e, w)).collect());

        (0..expansion.blocks(rows.len())).into_par_iter().with_max_len(1).for_each(|index| {
            let block = expansion.block(rows.len(), index);
            add_block(&block, &pairs[block.column]);
        });
    });
    sums.into_iter().map(|sum| sum.into_inner().expect("adding does not panic")).collect()
}
