//! BFV as a method.

use num_bigint::{BigInt, BigUint};

use super::method::{Cost, Method};
use crate::cfrit::bfv::{Data, Packing, exact_sums, largest_sum, predict, run_encrypted, solve};
use crate::cfrit::{DataScale, Gain, Phases, Prediction};
use crate::control::Problem;
use crate::crypto::bfv::{CHANNEL_BITS, Channel, DEGREE, PlainModulus};
use crate::crypto::{Gamma, Group, Kappa, Progress};
use crate::design::{LeastSquaresModel, Pair, Tolerance, certified_gamma};
use crate::error::{Result, input};
use crate::exact::Dyadic;
use crate::sweep::stopwatch::seconds_when_busy;

pub struct Bfv<'a> {
    problem: &'a Problem,
    packing: Packing,
    model: LeastSquaresModel,
}

pub fn kappa_of(group: Group) -> Result<Kappa> {
    match group {
        Group::Sized(kappa) => Ok(kappa),
        Group::Standard(group) => {
            Err(input!("{group} is a group for ElGamal; BFV needs none, and is secret at every κ"))
        }
    }
}

impl<'a> Bfv<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            packing: Packing { order: problem.order(), length: problem.size().rows },
            model: LeastSquaresModel::new(problem),
        }
    }
}

impl Method for Bfv<'_> {
    fn encrypt(
        &self,
        group: Group,
        scale: DataScale,
        gamma: &Gamma,
        phases: &Phases,
        progress: &dyn Progress,
    ) -> Result<Vec<BigInt>> {
        run_encrypted(&Data::new(self.problem, scale, gamma), kappa_of(group)?, phases, progress)
    }

    fn predict(&self, group: Group, scale: DataScale, gamma: &Gamma, _: &dyn Progress) -> Result<Prediction> {
        Ok(predict(&Data::new(self.problem, scale, gamma), kappa_of(group)?))
    }

    fn unwrapped_sums(&self, scale: DataScale, gamma: &Gamma) -> Vec<BigInt> {
        exact_sums(&Data::new(self.problem, scale, gamma))
    }

    fn gain(&self, sums: Vec<BigInt>, _: &Gamma) -> Option<Gain> {
        solve(self.packing, &sums)
    }

    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        largest_sum(&self.unwrapped_sums(scale, gamma))
    }

    fn roughly_largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        let largest = self
            .problem
            .gram
            .iter()
            .chain(&self.problem.correlation)
            .map(Dyadic::abs)
            .fold(Dyadic::default(), Dyadic::max);
        (&largest * &Dyadic::from(gamma.value()).shifted(scale.exponent().into()).squared())
            .shifted(1)
            .floor()
            .into_parts()
            .1
    }

    fn q_bound(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        let (data, norms) = (Data::new(self.problem, scale, gamma), &self.problem.norms);
        let [w, e] = [norms.w_max, norms.e_max].map(|norm| data.quantized(norm).into_parts().1);
        2 * self.problem.e().len() * &w * w.clone().max(e)
    }

    fn exceeds(&self, group: Group, value: &BigUint) -> bool {
        PlainModulus::new(group.kappa()).product > *value
    }

    fn smallest_above(&self, value: &BigUint) -> std::result::Result<Kappa, u64> {
        PlainModulus::smallest_above(value)
    }

    fn in_gamma(&self, tolerance: Tolerance, scale: DataScale, gamma: &Gamma) -> bool {
        self.worst_square(scale, gamma).is_some_and(|square| tolerance.covers(&square, &Dyadic::whole(1)))
    }

    fn theoretical(&self, tolerance: Tolerance, scale: DataScale) -> Pair {
        let gamma = certified_gamma(|gamma| self.worst_square(scale, gamma), tolerance);
        Pair::new(self.smallest_above(&self.q_bound(scale, &gamma)), gamma)
    }

    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        self.model.worst_square(scale, gamma)
    }

    fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        self.model.expected_square(scale, gamma)
    }

    /// A scale does what γ does, so it saves bits only where γ would have to be below 1. It brings ‖W‖max just under 1.
    fn best_scale(&self, _: Tolerance) -> DataScale {
        DataScale::from_exponent((-1 - libm::ilogb(self.problem.norms.w_max)).clamp(-1000, 1000)).unwrap_or_default()
    }

    /// Whole channels cost the same, and tell the server less about the data's size.
    fn secure(&self, needed: Kappa) -> Group {
        Kappa::nearest(needed.bits().next_multiple_of(CHANNEL_BITS).into()).into()
    }

    fn terms(&self) -> u64 {
        self.packing.sums().count() as u64
    }

    fn work(&self, kappa: Kappa) -> u64 {
        self.packing.block_count() as u64 * u64::from(kappa.bits().div_ceil(CHANNEL_BITS))
    }

    fn cost(&self, kappa: Kappa) -> Result<Cost> {
        let key = Channel::new(PlainModulus::new(Kappa::MIN).primes[0])?.keygen();
        let block = seconds_when_busy(|| {
            drop(key.encrypt(&[1; DEGREE]).and_then(|left| Ok(left.mult(&key.encrypt(&[2; DEGREE])?))))
        });
        // A key and a decryption take about a fifth of a block, and the parameters a whole one.
        let channels = f64::from(kappa.bits().div_ceil(CHANNEL_BITS));
        Ok(Cost {
            encrypted: block * (self.work(kappa) as f64 + 0.2 * channels),
            wrapped: 0.0,
            preparation: block * channels,
        })
    }
}
