//! The headers of the two parties' files.

use num_bigint::BigInt;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::container::{Kind, file_length};
use crate::cfrit::{Circuit, DataScale, Parties};
use crate::control::{Size, check_order, check_samples};
use crate::crypto::{Gamma, Group, Kappa, StandardGroup};
use crate::design::Tolerance;
use crate::digest::digest;
use crate::error::{Result, require};
use crate::modular::Backend;
use crate::review::Review;
use crate::sweep::{Plan, Scheme};

/// ElGamal's reply grows as n!, so a small job could ask a server to fill its disk.
const MAX_FILE_BYTES: u64 = 1_000_000_000_000;

/// All that a job and its reply say in the clear.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Ticket {
    pub id: String,
    pub scheme: Scheme,
    pub order: usize,
    pub samples: usize,
    /// Of E and W, if they are not n·N.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rows: Option<usize>,
    pub kappa: Kappa,
    pub group: Option<StandardGroup>,
    circuit: Option<Circuit>,
    parameters: Value,
}

impl Ticket {
    /// With a random id.
    pub fn new(plan: &Plan, group: Group) -> Result<Self> {
        let mut ticket = Self {
            id: format!("{:032x}", rand::rng().random::<u128>()),
            scheme: plan.setup.scheme,
            order: plan.problem.order(),
            samples: plan.problem.samples(),
            rows: plan.problem.size().odd_rows(),
            kappa: group.kappa(),
            group: if let Group::Standard(standard) = group { Some(standard) } else { None },
            circuit: plan.setup.scheme.facts().is_papers.then_some(plan.setup.circuit),
            parameters: Value::Null,
        };
        ticket.parameters = ticket.unchecked_parties(Backend::Auto)?.parameters();
        Ok(ticket)
    }

    pub fn size(&self) -> Size {
        Size::stored(self.order, self.samples, self.rows)
    }

    fn unchecked_parties(&self, backend: Backend) -> Result<Box<dyn Parties>> {
        let group = self.group.map_or(self.kappa.into(), Group::from);
        require!(group.kappa() == self.kappa, "its κ is not that of its group");
        self.scheme.parties(self.size(), group, self.circuit.unwrap_or_default(), backend)
    }

    /// Every size is checked here, before anything is done with it.
    pub fn parties(&self, backend: Backend) -> Result<Box<dyn Parties>> {
        check_order(self.order).and(check_samples(self.samples))?;
        require!(
            self.samples > 0
                && self.size().samples() == self.samples
                && self.id.len() == 32
                && self.id.bytes().all(|byte| byte.is_ascii_hexdigit()),
            "its header is malformed"
        );
        let parties = self.unchecked_parties(backend)?;
        require!(
            parties.parameters() == self.parameters,
            "its parameters are not those of {} at κ = {}",
            self.scheme,
            self.kappa
        );
        let largest = parties.lengths().into_iter().max().unwrap_or(0);
        require!(
            largest <= MAX_FILE_BYTES,
            "the job or its reply would take {largest} bytes, over the limit of 1 TB; use --scheme bfv, or fewer samples"
        );
        Ok(parties)
    }

    /// The sizes of the job's file and of the reply's.
    pub fn file_lengths(&self, parties: &dyn Parties) -> [u64; 2] {
        let [job, reply, _] = parties.lengths();
        [file_length(Kind::Job, self, job), file_length(Kind::Reply, self, reply)]
    }
}

/// The header of a key file: all that `decrypt` needs beside the secret key.
#[derive(Serialize, Deserialize)]
pub struct Receipt {
    pub ticket: Ticket,
    pub gamma: Gamma,
    pub data_scale: DataScale,
    pub tolerance: Tolerance,
    #[serde(flatten)]
    pub review: Review,
    /// Of the sums that the plain engine predicts.
    pub sums_sha256: String,
}

impl Receipt {
    pub fn digest(sums: &[BigInt]) -> String {
        digest(sums.iter().map(BigInt::to_string).collect::<Vec<_>>().join(","))
    }
}
