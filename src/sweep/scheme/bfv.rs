//! BFV as a method.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use num_bigint::{BigInt, BigUint};

use super::method::{Cost, Method};
use crate::cfrit::bfv::{Data, Layout, exact_sums, largest_sum, predict, rehearse, run_encrypted, solve, sums};
use crate::cfrit::{DataScale, Gain, Phase, Phases, Prediction};
use crate::control::{Norms, Problem, Size};
use crate::crypto::bfv::{CHANNEL_BITS, Channel, PlainModulus, SUITE};
use crate::crypto::{Gamma, Group, Kappa, Progress, Quantizer};
use crate::design::{LeastSquaresModel, Pair, Sensitivities, Tolerance, certified_gamma};
use crate::error::{Result, input};
use crate::exact::Dyadic;

/// From so many rows on, the exact sums are most of a plain point. Those of so many γ are then kept for the next κ.
const LONG_RECORD: usize = 4096;
const MOST_REMEMBERED: usize = 2000;

pub struct Bfv<'a> {
    problem: &'a Problem,
    layout: Layout,
    model: LeastSquaresModel,
    /// Of one channel, once that has been timed.
    cost: OnceLock<Cost>,
    /// By the exponent of the data scale, and γ.
    remembered: Mutex<HashMap<(i32, Gamma), Vec<BigInt>>>,
}

pub fn kappa_of(group: Group) -> Result<Kappa> {
    match group {
        Group::Sized(kappa) => Ok(kappa),
        Group::Standard(group) => {
            Err(input!("{group} is a group for ElGamal; BFV needs none, and is secret at every κ"))
        }
    }
}

/// What T must exceed for a point to be in Q.
pub fn q_bound(size: Size, norms: &Norms, scale: DataScale, gamma: &Gamma) -> BigUint {
    let quantized = |value| Quantizer::keeping_zero(gamma).double(value, scale.exponent().into()).magnitude().clone();
    let w = quantized(norms.w_max);
    2 * size.rows * &w * quantized(norms.e_max).max(w)
}

/// A scale does what γ does, so it saves bits only where γ would have to be below 1. It brings ‖W‖max just under 1.
pub fn best_scale(norms: &Norms) -> DataScale {
    DataScale::from_exponent((-1 - libm::ilogb(norms.w_max)).clamp(-1000, 1000)).unwrap_or_default()
}

impl<'a> Bfv<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            layout: Layout::smallest(problem.size()),
            model: LeastSquaresModel::new(problem),
            cost: OnceLock::new(),
            remembered: Mutex::default(),
        }
    }

    /// They are worked out outside the lock, because a thread that waited inside could be given work that needs it.
    fn remembered_sums(&self, scale: DataScale, gamma: &Gamma) -> Vec<BigInt> {
        if !self.remembers(1) {
            return self.unwrapped_sums(scale, gamma);
        }
        let remembered = || self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (scale.exponent(), gamma.clone());
        if let Some(sums) = remembered().get(&key) {
            return sums.clone();
        }
        let sums = self.unwrapped_sums(scale, gamma);
        let mut remembered = remembered();
        if remembered.len() < MOST_REMEMBERED {
            remembered.insert(key, sums.clone());
        }
        sums
    }

    /// Times one batch on every thread at once, since two threads may share a core.
    fn cost_of_a_channel(&self) -> Result<Cost> {
        let start = Instant::now();
        let channel = Channel::new(PlainModulus::new(Kappa::MIN).primes[0], &SUITE)?;
        let preparation = start.elapsed().as_secs_f64();

        let gamma = Gamma::new(1)?;
        let data = Data::new(self.problem, self.best_scale(Tolerance::default()), &gamma);
        let rehearse_all = |phases: &Phases| -> Result<Vec<_>> {
            rayon::broadcast(|_| rehearse(&data, self.layout, &channel, phases)).into_iter().collect()
        };
        // The first time, the memory is new and slow.
        rehearse_all(&Phases::default())?;
        let phases = Phases::default();
        let batches = rehearse_all(&phases)?;

        let seconds = |phase| phases.seconds_in(phase) / batches.len() as f64;
        let of_blocks =
            (seconds(Phase::Encrypt) + seconds(Phase::Multiply)) * self.layout.blocks() as f64 / batches[0] as f64;
        let of_runs = seconds(Phase::Decrypt) * self.layout.runs().count() as f64;
        Ok(Cost { encrypted: seconds(Phase::Keygen) + of_blocks + of_runs, wrapped: 0.0, preparation })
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
        run_encrypted(&Data::new(self.problem, scale, gamma), self.layout, kappa_of(group)?, phases, progress)
    }

    fn predict(&self, group: Group, scale: DataScale, gamma: &Gamma, _: &dyn Progress) -> Result<Prediction> {
        Ok(predict(&self.remembered_sums(scale, gamma), kappa_of(group)?))
    }

    fn remembers(&self, gammas: usize) -> bool {
        self.problem.size().rows >= LONG_RECORD && gammas <= MOST_REMEMBERED
    }

    fn unwrapped_sums(&self, scale: DataScale, gamma: &Gamma) -> Vec<BigInt> {
        exact_sums(&Data::new(self.problem, scale, gamma))
    }

    fn gain(&self, sums: Vec<BigInt>, _: &Gamma) -> Option<Gain> {
        solve(self.problem.order(), &sums)
    }

    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        largest_sum(&self.unwrapped_sums(scale, gamma))
    }

    fn roughly_largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        let sums = self.problem.gram.iter().chain(&self.problem.correlation);
        let largest = sums.map(Dyadic::abs).fold(Dyadic::default(), Dyadic::max);
        let factor = Dyadic::from(gamma.value()).shifted(scale.exponent().into());
        (&largest * &factor.squared()).shifted(1).floor().magnitude().clone()
    }

    fn q_bound(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        q_bound(self.problem.size(), &self.problem.norms, scale, gamma)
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
        self.model.bound.worst_square(scale, gamma)
    }

    fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        self.model.expected_square(scale, gamma)
    }

    fn sensitivities(&self, scale: DataScale) -> Sensitivities<'_> {
        self.model.sensitivities(self.problem, scale)
    }

    fn remainder_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        self.model.bound.remainder_square(scale, gamma)
    }

    fn best_scale(&self, _: Tolerance) -> DataScale {
        best_scale(&self.problem.norms)
    }

    /// Whole channels cost the same, and tell the server less about the data's size.
    fn secure(&self, needed: Kappa) -> Group {
        Kappa::nearest(needed.bits().next_multiple_of(CHANNEL_BITS).into()).into()
    }

    fn terms(&self) -> u64 {
        sums(self.problem.order()).count() as u64
    }

    fn work(&self, kappa: Kappa) -> u64 {
        self.layout.blocks() as u64 * u64::from(kappa.bits().div_ceil(CHANNEL_BITS))
    }

    fn is_quick(&self, kappa: Kappa) -> bool {
        self.work(kappa) <= 1000
    }

    fn cost(&self, kappa: Kappa) -> Result<Cost> {
        let each = match self.cost.get() {
            Some(&cost) => cost,
            None => self.cost_of_a_channel().map(|cost| *self.cost.get_or_init(|| cost))?,
        };
        let channels = f64::from(kappa.bits().div_ceil(CHANNEL_BITS));
        Ok(Cost { encrypted: each.encrypted * channels, wrapped: 0.0, preparation: each.preparation * channels })
    }
}
