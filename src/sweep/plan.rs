//! A problem under a setup: running its points, and classifying what comes out.

use num_bigint::{BigInt, BigUint};
use rayon::prelude::*;

use super::scheme::Method;
use super::{Class, Engine, Grid, Point, Setup};
use crate::cfrit::{Gain, Phase, Phases};
use crate::control::Problem;
use crate::crypto::{Gamma, Group, Kappa, Progress};
use crate::design::{Deviation, Envelope};
use crate::error::Result;

/// In all entries of the gain. So many take about a twentieth of a second.
const MOST_WRAPPED_TERMS: u64 = 200_000;

pub struct Plan<'a> {
    pub problem: &'a Problem,
    /// Its tolerance, data scale and engine may be changed.
    pub setup: Setup,
    /// The one that the user has fixed in advance, if any.
    pub envelope: Option<Envelope>,
    pub(super) method: Box<dyn Method + 'a>,
}

impl Setup {
    /// Runs one point on the current rayon thread pool. `group` is a [`Kappa`] or, for ElGamal, a standard group.
    pub fn run(&self, problem: &Problem, group: impl Into<Group>, gamma: &Gamma) -> Result<Point> {
        Plan::new(problem, *self).run(group.into(), gamma, &Phases::default(), &())
    }

    /// The smallest pair that provably neither overflows nor misses ε.
    pub fn certify(&self, problem: &Problem) -> Result<(Kappa, Gamma)> {
        let pair = Plan::new(problem, *self).certified();
        Ok((pair.kappa()?, pair.gamma))
    }
}

impl<'a> Plan<'a> {
    pub fn new(problem: &'a Problem, setup: Setup) -> Self {
        Self { problem, setup, envelope: None, method: setup.scheme.method(problem, setup.circuit, setup.backend) }
    }

    pub fn run(&self, group: Group, gamma: &Gamma, phases: &Phases, progress: &dyn Progress) -> Result<Point> {
        self.run_on(self.setup.engine, group, gamma, phases, progress).map(|(point, _)| point)
    }

    /// The point, and its decoded sums.
    pub fn run_on(
        &self,
        engine: Engine,
        group: Group,
        gamma: &Gamma,
        phases: &Phases,
        progress: &dyn Progress,
    ) -> Result<(Point, Vec<BigInt>)> {
        let Setup { tolerance, data_scale: scale, .. } = self.setup;
        let decrypted = match engine {
            Engine::Encrypted => Some(self.method.encrypt(group, scale, gamma, phases, progress)?),
            Engine::Plain => None,
        };
        let plain = phases.time(Phase::Predict, || self.method.predict(group, scale, gamma, progress))?;
        if let Some(sums) = &decrypted {
            plain.confirm(sums)?;
        }
        let sums = decrypted.unwrap_or(plain.sums);
        let solved = self.method.gain(sums.clone(), gamma);
        let is_solved = solved.is_some();
        let gain = solved.unwrap_or_else(|| self.no_gain());
        let deviation = Deviation::new(self.problem, &gain);
        let in_q = self.method.exceeds(group, &self.method.q_bound(scale, gamma));
        let point = Point {
            kappa: group.kappa(),
            gamma: gamma.clone(),
            class: Class::of(plain.overflowed_terms > 0, is_solved && deviation.is_within(tolerance), in_q),
            error: deviation.norm(),
            in_q,
            in_gamma: self.method.in_gamma(tolerance, scale, gamma),
            overflowed_terms: plain.overflowed_terms,
            term_bits: plain.term_bits,
            gain: gain.rounded(),
        };
        Ok((point, sums))
    }

    /// The plain engine's point. Where terms wrap, it works them out one by one, and that is left out if they are many.
    pub(super) fn predict_briefly(&self, group: Group, gamma: &Gamma, progress: &dyn Progress) -> Result<Point> {
        let Setup { tolerance, data_scale: scale, .. } = self.setup;
        if self.terms() * self.problem.order() as u64 > MOST_WRAPPED_TERMS {
            let largest = self.method.largest(scale, gamma);
            if !self.method.exceeds(group, &largest) {
                return Ok(Point {
                    kappa: group.kappa(),
                    gamma: gamma.clone(),
                    class: Class::Overflow,
                    error: f64::NAN,
                    in_q: self.method.exceeds(group, &self.method.q_bound(scale, gamma)),
                    in_gamma: self.method.in_gamma(tolerance, scale, gamma),
                    overflowed_terms: 1,
                    term_bits: largest.bits(),
                    gain: Vec::new(),
                });
            }
        }
        self.run_on(Engine::Plain, group, gamma, &Phases::default(), progress).map(|(point, _)| point)
    }

    /// What stands for F_E where the sums determine none.
    pub(super) fn no_gain(&self) -> Gain {
        Gain { numerators: vec![BigInt::ZERO; self.problem.order()], denominator: BigUint::from(1u8) }
    }

    /// Runs the points with the given numbers, and hands over each as soon as it is done.
    ///
    /// Threads take points in order, one at a time; a thread with none left helps inside the others'.
    pub fn run_points(
        &self,
        grid: &Grid,
        points: &[usize],
        phases: &Phases,
        progress: &dyn Progress,
        finished: impl Fn(usize, Point) -> Result<()> + Sync,
    ) -> Result<()> {
        points.iter().par_bridge().try_for_each(|&index| {
            let point = self.run(grid.kappa_of(index).into(), grid.gamma_of(index), phases, progress)?;
            finished(index, point)
        })
    }

    /// The progress that an encrypted point reports in all.
    pub fn work(&self, kappa: Kappa) -> u64 {
        self.method.work(kappa)
    }

    /// M for ElGamal, and the number of sums for BFV.
    pub fn terms(&self) -> u64 {
        self.method.terms()
    }

    /// About how many bits the largest term has.
    pub(super) fn term_bits(&self, gamma: &Gamma) -> u64 {
        self.method.roughly_largest(self.setup.data_scale, gamma).bits()
    }
}
