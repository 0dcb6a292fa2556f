//! The exchange as bytes.
//!
//! A job is the public key, the constants, and for each block of rows its E and then its columns of W.
//! A reply is, for each block of rows and each block of their terms, the terms of each entry of the gain.

use num_bigint::BigInt;
use rayon::prelude::*;
use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::client::{Decryptor, Encryptor};
use super::server::{EncryptedConstants, Server};
use super::terms::{Block, Expansion, ROWS};
use super::{Circuit, Factors};
use crate::cfrit::{DataScale, Gain, Lengths, Parties, Sink, Source, in_runs, row_blocks};
use crate::control::Problem;
use crate::crypto::elgamal::{Ciphertexts, SecretKey, element_bytes, keygen};
use crate::crypto::{Gamma, Group};
use crate::error::Result;
use crate::modular::Backend;

pub struct ElGamalParties {
    pub order: usize,
    pub rows: usize,
    pub group: Group,
    pub circuit: Circuit,
    pub backend: Backend,
}

/// One message of a reply: the terms that a block has in one entry of the gain.
struct Piece {
    block: Block,
    entry: usize,
}

impl ElGamalParties {
    /// The bytes of so many ciphertexts, each of which is four elements.
    fn length(&self, ciphertexts: usize) -> usize {
        4 * ciphertexts * element_bytes(self.group)
    }
}

impl Parties for ElGamalParties {
    fn parameters(&self) -> Value {
        json!({ "generator": Group::GENERATOR })
    }

    fn lengths(&self) -> Lengths {
        let order = self.order as u64;
        let rows = self.rows as u64;
        let each = self.length(1) as u64;
        let sent = EncryptedConstants::count(self.order, self.circuit) as u64 + rows * (order + 1);
        let terms = (1..=order).product::<u64>() * order * rows;
        Lengths {
            job: element_bytes(self.group) as u64 + sent * each,
            reply: terms * each,
            key: 8 * u64::from(self.group.kappa().bits().div_ceil(64)),
        }
    }

    fn encrypt(
        &self,
        problem: &Problem,
        scale: DataScale,
        gamma: &Gamma,
        job: &mut dyn Sink,
    ) -> Result<Zeroizing<Vec<u8>>> {
        let (public, secret) = keygen(self.group, self.backend, self.rows * (self.order + 1))?;
        let client = Encryptor { factors: &Factors::new(problem, self.circuit, scale, gamma), public: &public };
        let bytes = |ciphertexts: Ciphertexts| ciphertexts.to_bytes(self.group, public.field());
        job.send(&public.to_bytes())?;
        job.send(&bytes(client.encrypt_constants()))?;
        let columns: Vec<_> = std::iter::once(problem.e()).chain(problem.w().iter().map(Vec::as_slice)).collect();
        let pieces =
            row_blocks(self.rows, ROWS).flat_map(|rows| columns.iter().map(move |column| (column, rows.clone())));
        for run in in_runs(pieces) {
            let messages: Vec<_> =
                run.into_par_iter().map(|(column, rows)| bytes(client.encrypt_rows(column, rows))).collect();
            messages.iter().try_for_each(|message| job.send(message))?;
        }
        Ok(secret.to_bytes())
    }

    fn evaluate(&self, job: &mut dyn Source, reply: &mut dyn Sink) -> Result<()> {
        let group = self.group;
        let field = &group.field(self.backend)?;
        let expansion = &Expansion::new(self.order);
        // Multiplying takes no key.
        job.receive(element_bytes(group))?;
        let mut receive = |count: usize| Ciphertexts::from_bytes(&job.receive(self.length(count))?, group, field);
        let constants = receive(EncryptedConstants::count(self.order, self.circuit))?;
        let server = Server {
            field,
            circuit: self.circuit,
            expansion,
            constants: EncryptedConstants::new(constants, self.order.pow(2)),
        };
        for rows in row_blocks(self.rows, ROWS).map(|rows| rows.len()) {
            let e = receive(rows)?;
            let pairs = (0..self.order).map(|_| Ok(server.pairs(&e, receive(rows)?))).collect::<Result<Vec<_>>>()?;
            let answer = |index: usize| {
                let block = expansion.block(rows, index);
                let parts = server.parts(&block, &pairs[block.column]);
                (0..self.order)
                    .map(|entry| server.terms(&block, entry, &parts).to_bytes(group, field))
                    .collect::<Vec<_>>()
            };
            for run in in_runs(0..expansion.blocks(rows)) {
                let messages: Vec<_> = run.into_par_iter().flat_map_iter(answer).collect();
                messages.iter().try_for_each(|message| reply.send(message))?;
            }
        }
        Ok(())
    }

    fn check_key(&self, secret: &[u8]) -> Result<()> {
        SecretKey::from_bytes(secret).map(drop)
    }

    fn decrypt(&self, secret: &[u8], reply: &mut dyn Source) -> Result<Vec<BigInt>> {
        let field = &self.group.field(self.backend)?;
        let expansion = &Expansion::new(self.order);
        let client = Decryptor { circuit: self.circuit, expansion, field, secret: SecretKey::from_bytes(secret)? };
        let pieces_of = |rows: usize| {
            (0..expansion.blocks(rows) * self.order)
                .map(move |at| Piece { block: expansion.block(rows, at / self.order), entry: at % self.order })
        };
        let sum_of = |(piece, bytes): (&Piece, Vec<u8>)| {
            let terms = client.decrypt(Ciphertexts::from_bytes(&bytes, self.group, field)?);
            Ok(client.sum(&piece.block, piece.entry, terms))
        };

        let mut sums = vec![BigInt::ZERO; self.order];
        for run in in_runs(row_blocks(self.rows, ROWS).flat_map(|rows| pieces_of(rows.len()))) {
            let receive = |piece: &Piece| reply.receive(self.length(piece.block.row_of.len()));
            let messages: Vec<_> = run.iter().map(receive).collect::<Result<_>>()?;
            let parts: Vec<_> = run.par_iter().zip(messages).map(sum_of).collect::<Result<_>>()?;
            for (piece, part) in run.iter().zip(parts) {
                sums[piece.entry] += part;
            }
        }
        Ok(sums)
    }

    fn gain(&self, sums: &[BigInt], gamma: &Gamma) -> Option<Gain> {
        Some(self.circuit.gain(sums.to_vec(), self.order, gamma.value()))
    }
}
