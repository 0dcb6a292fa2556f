//! The search of the whole numbers up to the certified γ, for those that meet ε.
//!
//! It tries them all if it can. The work is set by the problem and never by a clock, so every machine gives the same.

mod bins;
mod kernel;
mod progression;
mod sieve;
#[cfg(test)]
mod tests;
mod trial;

use num_traits::ToPrimitive;

pub use bins::Span;
use bins::bins;
use progression::Progression;
use sieve::Sieve;
use trial::{Costs, Judges};

use super::Plan;
use crate::crypto::{Gamma, Progress};
use crate::design::Sensitivities;
use crate::vector_unit::VectorUnit;

/// Every γ is tried if the last one times the number of rounded values is at most this.
const EVERY_GAMMA: u64 = 100_000_000_000;
/// Beyond so many values the sieve takes much memory, and a sample has too few γ to gain from it.
const MOST_SIFTED: usize = 250_000;
/// Its terms take up to 60 bytes for each value.
const MOST_SIFTED_FOR_EVERY_GAMMA: usize = 4_000_000;
/// What [`Search::count`] reports in all.
pub const STEPS: u64 = 1000;

/// How much a search may do. Costs are in the units of [`Costs`].
struct Effort {
    /// Bins are tried whole, from the first on, while their γ times the values add up to no more than this.
    whole: u64,
    /// What the γ that the sieve leaves open there may cost.
    open: u64,
    /// The cost of sampling one of the other bins.
    of_a_sample: u64,
}

/// What was found in one bin.
pub struct Count {
    pub span: Span,
    pub tried: u64,
    pub met: u64,
    pub first_met: Option<Gamma>,
    pub last_missed: Option<Gamma>,
}

pub struct Search<'a> {
    judges: Judges<'a>,
    last: &'a Gamma,
    has_room_for_every_gamma: bool,
}

impl Count {
    pub fn is_whole(&self) -> bool {
        self.span.width() == self.tried.into()
    }
}

impl<'a> Search<'a> {
    /// `last` is the certified γ.
    pub fn new(plan: &'a Plan<'a>, values: &'a Sensitivities<'a>, last: &'a Gamma, unit: VectorUnit) -> Self {
        let has_room_for_every_gamma = last.value() * values.count() <= EVERY_GAMMA.into();
        let most = if has_room_for_every_gamma { MOST_SIFTED_FOR_EVERY_GAMMA } else { MOST_SIFTED };
        let sieve = (values.count() <= most).then(|| Sieve::new(values, last.value().bits())).flatten();
        let judges = Judges { plan, values, sieve, unit, tolerance: plan.setup.tolerance.nearly() };
        Self { judges, last, has_room_for_every_gamma }
    }

    /// The least γ that a short search finds to meet ε. It samples only from `likely` on.
    pub fn first(&self, likely: &Gamma) -> Gamma {
        let costs = self.judges.costs(likely.value());
        let mut effort = Effort { whole: 400_000_000, open: 200_000_000, of_a_sample: 2_000_000.max(4 * costs.balls) };
        let first_in = |span: Span| {
            let whole = self.whole(&span, &mut effort);
            whole.or_else(|| (span.to >= *likely).then(|| self.sample(span, effort.of_a_sample)))?.first_met
        };
        bins(self.last).find_map(first_in).unwrap_or_else(|| self.last.clone())
    }

    /// For each bin. If not every γ can be tried, the least are, until one meets ε or the work is spent.
    pub fn count(&self, progress: &dyn Progress) -> Vec<Count> {
        let spans: Vec<_> = bins(self.last).collect();
        let in_all = spans.len() as u64;
        // A sample that the sieve takes may have to be taken twice more.
        let of_samples = if self.judges.sieve.is_some() { 2_000_000_000 } else { 10_000_000_000 };
        let mut effort = match self.has_room_for_every_gamma {
            true => Effort { whole: EVERY_GAMMA, open: 12_000_000_000, of_a_sample: of_samples / in_all },
            false => Effort { whole: EVERY_GAMMA / 5, open: 3_000_000_000, of_a_sample: of_samples / in_all },
        };
        let mut counts = Vec::new();
        let mut reported = 0;
        for (span, bin) in spans.into_iter().zip(1..) {
            let count = self.whole(&span, &mut effort).unwrap_or_else(|| {
                // A very long record has a try in only every few bins.
                let every = self.judges.costs(span.to.value()).balls.div_ceil(effort.of_a_sample);
                self.sample(span, if bin % every == 0 { every * effort.of_a_sample } else { 0 })
            });
            if count.met > 0 && !self.has_room_for_every_gamma {
                effort.whole = 0;
            }
            let done = match self.has_room_for_every_gamma {
                true => (count.span.to.value() * STEPS / self.last.value()).to_u64().unwrap_or(STEPS),
                false => bin * STEPS / in_all,
            };
            progress.advanced(done - std::mem::replace(&mut reported, done));
            counts.push(count);
        }
        counts
    }

    /// `None` if that would be too much work, as it then is for all later bins.
    fn whole(&self, span: &Span, effort: &mut Effort) -> Option<Count> {
        let allowed = std::mem::take(&mut effort.whole);
        let width = span.width().to_u64()?;
        let left = allowed.checked_sub(width.checked_mul(self.judges.values.count() as u64)?)?;
        let (count, spent) = self.try_in(span, width, effort.open)?;
        effort.whole = left;
        effort.open -= spent;
        Some(count)
    }

    /// As many γ as the sieve can take for this cost. If it leaves too many open, as many as the next judge can take.
    fn sample(&self, span: Span, allowed: u64) -> Count {
        let Costs { sieve, balls, plain } = self.judges.costs(span.to.value());
        let costs = self.judges.sieve.iter().map(|_| 2 * sieve).chain([balls, balls + plain]);
        // A progression may be longer than was asked for.
        let sampled =
            costs.filter(|&cost| cost <= allowed).find_map(|cost| self.try_in(&span, allowed / cost, 3 * allowed / 2));
        sampled.map_or(Count { span, tried: 0, met: 0, first_met: None, last_missed: None }, |(count, _)| count)
    }

    /// With what that has cost.
    fn try_in(&self, span: &Span, count: u64, allowed: u64) -> Option<(Count, u64)> {
        let gammas = Progression::over(span, count);
        let tally = self.judges.tally(&gammas, allowed)?;
        let [first_met, last_missed] = [tally.first_met, tally.last_missed].map(|place| Some(gammas.gamma(place?)));
        Some((Count { span: span.clone(), tried: gammas.count, met: tally.met, first_met, last_missed }, tally.spent))
    }
}
