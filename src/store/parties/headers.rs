//! The headers of the two parties' files.

use num_bigint::BigInt;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::container::{Kind, file_length, opening};
use crate::cfrit::{Circuit, DataScale, Parties};
use crate::control::{Controller, Size, check_order, check_samples};
use crate::crypto::{Gamma, Group, Kappa, StandardGroup};
use crate::design::Tolerance;
use crate::digest::digest;
use crate::error::{Result, require};
use crate::modular::Backend;
use crate::review::Review;
use crate::sweep::{Plan, Scheme, Setup, first_bfv_parties};

/// ElGamal's reply grows as n!, so a small job could ask a server to fill its disk.
const MAX_FILE_BYTES: u64 = 1_000_000_000_000;

fn version_written_under(scheme: Scheme) -> u64 {
    match scheme {
        Scheme::ElGamal => 1,
        Scheme::Bfv => 2,
    }
}

/// All that a job and its reply say in the clear.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct JobHeader {
    #[serde(skip)]
    pub(super) version: u64,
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

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct FileSizes {
    pub job_bytes: u64,
    pub reply_bytes: u64,
}

impl JobHeader {
    /// With a random id.
    pub fn new(plan: &Plan, group: Group) -> Result<Self> {
        let mut header = Self {
            version: version_written_under(plan.setup.scheme),
            id: format!("{:032x}", rand::rng().random::<u128>()),
            scheme: plan.setup.scheme,
            order: plan.problem.order(),
            // Not the record's length, which would tell the server how many of the states are built.
            samples: plan.problem.size().samples(),
            rows: plan.problem.size().odd_rows(),
            kappa: group.kappa(),
            group: if let Group::Standard(standard) = group { Some(standard) } else { None },
            circuit: plan.setup.circuit_in_use(),
            parameters: Value::Null,
        };
        header.parameters = header.unchecked_parties(Backend::Auto)?.parameters();
        Ok(header)
    }

    pub(super) fn opening(&self, kind: Kind) -> String {
        opening(kind, self.version, self)
    }

    pub fn size(&self) -> Size {
        Size::stored(self.order, self.samples, self.rows)
    }

    fn unchecked_parties(&self, backend: Backend) -> Result<Box<dyn Parties>> {
        let group = self.group.map_or(self.kappa.into(), Group::from);
        require!(group.kappa() == self.kappa, "its κ is not that of its group");
        let Self { version, scheme, .. } = *self;
        if (scheme, version) == (Scheme::Bfv, 1) {
            return first_bfv_parties(self.size(), group);
        }
        require!(
            version == version_written_under(scheme),
            "it has format version {version}, which this release does not read under {scheme}; upgrade cfrit-sweep"
        );
        scheme.parties(self.size(), group, self.circuit.unwrap_or_default(), backend)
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
        let largest = parties.lengths().job.max(parties.lengths().reply);
        require!(
            largest <= MAX_FILE_BYTES,
            "the job or its reply would take {largest} bytes, over the limit of 1 TB; use --scheme bfv, or fewer samples"
        );
        Ok(parties)
    }

    /// They are known even where they are over the limit.
    pub fn file_sizes(&self) -> Result<FileSizes> {
        let lengths = self.unchecked_parties(Backend::Auto)?.lengths();
        Ok(FileSizes {
            job_bytes: file_length(&self.opening(Kind::Job), lengths.job),
            reply_bytes: file_length(&self.opening(Kind::Reply), lengths.reply),
        })
    }
}

/// The header of a key file: all that `decrypt` needs beside the secret key.
#[derive(Serialize, Deserialize)]
pub struct KeyHeader {
    #[serde(rename = "ticket")]
    pub job: JobHeader,
    pub gamma: Gamma,
    pub data_scale: DataScale,
    pub tolerance: Tolerance,
    #[serde(flatten)]
    pub review: Review,
    /// What the entries of the gain act on, if some states are built.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub controller: Option<Controller>,
    /// Of the sums that the plain engine predicts.
    sums_sha256: String,
    /// Of all else that the gain and its promise depend on. A key of format 1 may have none.
    key_sha256: Option<String>,
}

impl KeyHeader {
    /// It is still to be sealed, once there is a secret key.
    pub fn new(
        job: JobHeader,
        plan: &Plan,
        gamma: Gamma,
        review: Review,
        controller: Option<Controller>,
        sums: &[BigInt],
    ) -> Self {
        let Setup { data_scale, tolerance, .. } = plan.setup;
        Self {
            job,
            gamma,
            data_scale,
            tolerance,
            review,
            controller,
            sums_sha256: digest_of_sums(sums),
            key_sha256: None,
        }
    }

    pub(super) fn seal(&mut self, secret: &[u8]) {
        self.key_sha256 = Some(self.digest_with(secret));
    }

    fn digest_with(&self, secret: &[u8]) -> String {
        let Self { job, gamma, data_scale, tolerance, controller, sums_sha256, .. } = self;
        let sealed = json!([job, gamma, data_scale, tolerance, sums_sha256, digest(secret)]);
        match controller {
            None => digest(sealed.to_string()),
            Some(controller) => digest(json!([sealed, controller]).to_string()),
        }
    }

    pub(super) fn check_seal(&self, secret: &[u8]) -> Result<()> {
        let is_sound = self.key_sha256.as_ref().map_or(self.job.version == 1, |seal| *seal == self.digest_with(secret));
        require!(
            is_sound,
            "the key or its γ has changed since encrypt wrote it, so it does not decrypt to the gain; use a sound copy"
        );
        require!(
            self.controller.as_ref().is_none_or(|controller| controller.is_of_order(self.job.order)),
            "its header is malformed"
        );
        Ok(())
    }

    pub(super) fn predicts(&self, sums: &[BigInt]) -> bool {
        digest_of_sums(sums) == self.sums_sha256
    }
}

fn digest_of_sums(sums: &[BigInt]) -> String {
    digest(sums.iter().map(BigInt::to_string).collect::<Vec<_>>().join(","))
}
