//! One (κ, γ): run it, and classify what comes out.

use super::Class;
use crate::cfrit::{Circuit, DataScale, Factors, Phase, Phases, predict, run_encrypted};
use crate::control::Problem;
use crate::crypto::{Gamma, Group, Kappa, Progress};
use crate::design::{Deviation, ErrorModel, Pair, Tolerance, certified_pair, paper};
use crate::error::Result;
use crate::exact::{Dyadic, quotient};
use crate::keyword::keywords;
use crate::modular::Backend;

/// How a point's integers are obtained. Both engines give the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Encrypts the factors under a fresh key, decrypts every term, and checks the sums against `Plain`.
    #[default]
    Encrypted,
    /// Predicts the sums, wrap-around included, with no encryption.
    Plain,
}

keywords!(Engine, "engine": Encrypted = "encrypted", Plain = "plain");

/// All that a run needs beside the data, the group and γ. Start from `Setup::default()`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// ε.
    pub tolerance: Tolerance,
    /// Which factors are encrypted.
    pub circuit: Circuit,
    /// The power of two that multiplies E and W.
    pub data_scale: DataScale,
    /// Whether to encrypt or to predict.
    pub engine: Engine,
    /// The modular arithmetic.
    pub backend: Backend,
}

/// The outcome at one (κ, γ): a row of the results file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The bit length of q.
    pub kappa: Kappa,
    /// The quantization gain.
    pub gamma: Gamma,
    /// What happened.
    pub class: Class,
    /// ‖F_E − F*‖₂.
    pub error: f64,
    /// Whether the point is in the paper's set Q.
    pub in_q: bool,
    /// Whether γ is in the paper's set Γ.
    pub in_gamma: bool,
    /// How many terms reach q, over all entries of the gain.
    pub overflowed_terms: u64,
    /// The bit length of the largest unreduced term.
    pub term_bits: u64,
    /// F_E.
    pub gain: Vec<f64>,
}

impl Point {
    /// Whether a point in Q overflows, or a point in Q and Γ misses ε.
    pub fn guarantee_broken(&self) -> bool {
        self.in_q && (self.class == Class::Overflow || (self.in_gamma && self.class == Class::OverTolerance))
    }
}

impl Setup {
    /// Runs one point on the current rayon thread pool. `group` is a [`Kappa`] or a standard group.
    pub fn run(&self, problem: &Problem, group: impl Into<Group>, gamma: &Gamma) -> Result<Point> {
        self.run_observed(problem, group.into(), gamma, &Phases::default(), &())
    }

    /// The smallest pair that provably neither overflows nor misses ε.
    pub fn certify(&self, problem: &Problem) -> Result<(Kappa, Gamma)> {
        let pair = self.certified(&ErrorModel::new(problem));
        Ok((pair.kappa()?, pair.gamma))
    }

    pub(crate) fn certified(&self, model: &ErrorModel) -> Pair {
        certified_pair(model, self.tolerance, self.circuit, self.data_scale)
    }

    pub(crate) fn factors<'a>(&self, problem: &'a Problem, gamma: &'a Gamma) -> Factors<'a> {
        Factors::new(problem, self.circuit, self.data_scale, gamma)
    }

    pub(crate) fn run_observed(
        &self,
        problem: &Problem,
        group: Group,
        gamma: &Gamma,
        phases: &Phases,
        progress: &dyn Progress,
    ) -> Result<Point> {
        let factors = self.factors(problem, gamma);
        let encrypted =
            (self.engine == Engine::Encrypted).then(|| run_encrypted(&factors, group, self.backend, phases, progress));
        let decrypted = encrypted.transpose()?;
        let plain = phases.time(Phase::Predict, || predict(&factors, group, progress))?;
        if let Some(sums) = &decrypted {
            plain.confirm(sums)?;
        }

        let (sums, denominator) = (decrypted.unwrap_or(plain.sums), factors.denominator());
        let deviation = Deviation::new(problem, &sums, &denominator);
        let in_q = paper::in_q(problem, group, gamma);
        Ok(Point {
            kappa: group.kappa(),
            gamma: gamma.clone(),
            class: Class::of(plain.overflowed_terms > 0, deviation.is_within(self.tolerance), in_q),
            error: deviation.norm(),
            in_q,
            in_gamma: *gamma >= paper::least_gamma(problem, self.tolerance),
            overflowed_terms: plain.overflowed_terms,
            term_bits: plain.term_bits,
            gain: sums.into_iter().map(|sum| quotient(&Dyadic::whole(sum), &(&denominator).into())).collect(),
        })
    }
}
