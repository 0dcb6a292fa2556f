//! Trying the γ of a progression. Each goes to three judges in turn, until one is sure: the sieve, ball arithmetic, and the
//! plain engine. So each decision is the plain engine's.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::kernel::{BATCH, Decided};
use super::progression::Progression;
use super::sieve::{Pass, Sieve};
use crate::design::Sensitivities;
use crate::exact::{Ball, Dyadic};
use crate::sweep::Plan;
use crate::vector_unit::VectorUnit;

/// Setting the sieve costs about as much as judging so many γ without it.
const WORTH_SIFTING: u64 = 8;

pub(super) struct Judges<'a> {
    pub plan: &'a Plan<'a>,
    pub values: &'a Sensitivities<'a>,
    pub sieve: Option<Sieve<'a>>,
    pub unit: VectorUnit,
    pub tolerance: Dyadic,
}

/// What each judge takes for one γ, in about nanoseconds. They depend on the problem alone, so no result depends on a clock.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    pub sieve: u64,
    pub balls: u64,
    pub plain: u64,
}

/// By the places in a progression.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    pub met: u64,
    pub first_met: Option<u64>,
    pub last_missed: Option<u64>,
    /// The cost of all but the sieve.
    pub spent: u64,
}

impl Judges<'_> {
    /// For γ up to this one.
    pub fn costs(&self, gamma: &BigUint) -> Costs {
        let order = self.values.order() as u64;
        let values = self.values.count() as u64;
        let words = 1 + gamma.bits() / 64;
        let is_beyond_a_word = u64::from(words > 1);
        let is_beyond_doubles = u64::from(self.values.as_double(&gamma.clone().into()).is_none());
        let of_a_value = 1 + order / 4 + is_beyond_doubles * (2 + 3 * words * is_beyond_a_word);
        Costs {
            sieve: 1 + values * (order + 2) / 80,
            balls: values * of_a_value + 10 * order.pow(3) + 200 * order * order * words * is_beyond_a_word + 500,
            plain: values * (25 + 150 * words * is_beyond_a_word) + ((100 * order * order * words) << order) + 10_000,
        }
    }

    /// `None` if those that the sieve leaves open would cost more than is allowed.
    pub fn tally(&self, gammas: &Progression, allowed: u64) -> Option<Tally> {
        let pass = self.pass(gammas);
        let costs = self.costs(&gammas.start);
        let tolerance = Ball::of(&self.tolerance);
        // The total does not depend on the order of the work, and so neither does whether it is too much.
        let spent = AtomicU64::new(0);
        let spend = |cost: u64| (spent.fetch_add(cost, Relaxed) + cost <= allowed).then_some(());
        let meets = |place: u64| {
            spend(costs.balls)?;
            let by_plain_engine = || spend(costs.plain).map(|()| self.plan.is_accurate(&gammas.gamma(place)));
            self.values.meets(&gammas.at(place).into(), tolerance, self.unit).or_else(by_plain_engine)
        };

        let length = if pass.is_some() { BATCH as u64 } else { 1 };
        let of_batch = |batch: u64| {
            let first = batch * length;
            let mut decided = pass.as_ref().map(|pass| pass.sift(first, self.unit)).unwrap_or_default();
            let mut open = !(decided.met | decided.missed) & (u64::MAX >> (64 - length.min(gammas.count - first)));
            while open != 0 {
                let lane = open.trailing_zeros();
                let answers = if meets(first + u64::from(lane))? { &mut decided.met } else { &mut decided.missed };
                *answers |= 1 << lane;
                open &= open - 1;
            }
            Some(Tally::of(first, decided))
        };
        let batches = (0..gammas.count.div_ceil(length)).into_par_iter();
        let tally = batches.map(of_batch).try_reduce(Tally::default, |before, after| Some(before.joined(after)))?;
        Some(Tally { spent: spent.into_inner(), ..tally })
    }

    pub fn pass(&self, gammas: &Progression) -> Option<Pass<'_>> {
        let sieve = self.sieve.as_ref().filter(|_| gammas.count >= WORTH_SIFTING)?;
        let remainder = self.plan.method.remainder_square(self.plan.setup.data_scale, &gammas.gamma(0))?;
        Some(sieve.pass(gammas, &self.tolerance, &remainder.root_above()))
    }
}

impl Tally {
    fn of(first: u64, Decided { met, missed }: Decided) -> Self {
        Self {
            met: met.count_ones().into(),
            first_met: (met != 0).then(|| first + u64::from(met.trailing_zeros())),
            last_missed: missed.checked_ilog2().map(|lane| first + u64::from(lane)),
            spent: 0,
        }
    }

    fn joined(self, later: Self) -> Self {
        let first_met = self.first_met.or(later.first_met);
        Self { met: self.met + later.met, first_met, last_missed: later.last_missed.or(self.last_missed), spent: 0 }
    }
}
