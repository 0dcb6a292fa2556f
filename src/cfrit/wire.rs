//! Client and server as two parties, who have nothing of each other but bytes.

use std::ops::Range;

use num_bigint::BigInt;
use serde_json::Value;
use zeroize::Zeroizing;

use super::{DataScale, Gain};
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::error::Result;

pub trait Sink {
    fn send(&mut self, bytes: &[u8]) -> Result<()>;
}

pub trait Source {
    /// The next bytes. A caller asks only for lengths that the scheme fixes.
    fn receive(&mut self, length: usize) -> Result<Vec<u8>>;
}

/// The bytes in a job, in its reply, and in its secret key.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub job: u64,
    pub reply: u64,
    pub key: u64,
}

/// The three steps, for a problem of one shape in one scheme. A value of this type holds only what both parties know.
pub trait Parties {
    /// What fixes the scheme beside κ.
    fn parameters(&self) -> Value;

    fn lengths(&self) -> Lengths;

    /// The client sends a job under a fresh key, and returns that key.
    fn encrypt(
        &self,
        problem: &Problem,
        scale: DataScale,
        gamma: &Gamma,
        job: &mut dyn Sink,
    ) -> Result<Zeroizing<Vec<u8>>>;

    /// The server.
    fn evaluate(&self, job: &mut dyn Source, reply: &mut dyn Sink) -> Result<()>;

    /// Refuses a key that is malformed, so that the fault is not put down to the reply.
    fn check_key(&self, secret: &[u8]) -> Result<()>;

    /// The client decrypts the sums.
    fn decrypt(&self, secret: &[u8], reply: &mut dyn Source) -> Result<Vec<BigInt>>;

    /// `None` if the sums determine no gain.
    fn gain(&self, sums: &[BigInt], gamma: &Gamma) -> Option<Gain>;
}

/// The items in runs that give every thread a few, so that a stream is worked on in parallel and is never held whole.
pub(super) fn in_runs<T>(mut items: impl Iterator<Item = T>) -> impl Iterator<Item = Vec<T>> {
    std::iter::from_fn(move || {
        Some(items.by_ref().take(4 * rayon::current_num_threads()).collect::<Vec<_>>()).filter(|run| !run.is_empty())
    })
}

/// So many rows of E and W, in blocks of at most `size`.
pub(super) fn row_blocks(rows: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(size).map(move |start| start..rows.min(start + size))
}
