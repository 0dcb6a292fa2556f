//! A design: the ways to choose κ and γ, side by side.

use super::{EnvelopePlan, Guarantee, Plan, Point, Setup};
use crate::control::Problem;
use crate::crypto::{Gamma, Progress};
use crate::design::{Envelope, Pair};
use crate::error::Result;

/// A pair, and what comes of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// κ, even if it is beyond the largest that can be run.
    pub kappa: u64,
    /// γ.
    pub gamma: Gamma,
    /// What the plain engine predicts there, unless κ is too large to run. If it overflows among more than 200,000
    /// terms, the wrapped gain is not worked out: `gain` is empty, `error` is NaN, and `overflowed_terms` is just 1.
    pub point: Option<Point>,
}

/// Which κ and γ to use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The smallest pair in the sets Q and Γ, as the paper chooses it.
    pub paper: Choice,
    /// The smallest pair that is proved neither to overflow nor to miss ε.
    pub certified: Choice,
    /// The least pair that a short search finds to meet ε on these data: a boundary's `first`, with less work allowed.
    pub measured: Choice,
    /// The pair for every record of an envelope. It is `None` only where a margin takes the norms beyond a double.
    pub envelope: Option<Guarantee>,
    /// The proved bound on the error at the certified γ.
    pub bound: f64,
    /// The root mean square of the error there.
    pub expected_error: f64,
    pub(crate) expected_error_times_gamma: f64,
}

/// Which κ and γ to use, before there are any data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// The smallest pair in the sets Q and Γ, with the envelope's limits for the norms.
    pub paper: Choice,
    /// The pair that is proved to hold.
    pub envelope: Guarantee,
}

impl Choice {
    pub(crate) fn pair(&self) -> Pair {
        Pair { gamma: self.gamma.clone(), bits: self.kappa }
    }
}

impl Setup {
    /// A given envelope, or else that of the records within the margin of this one. An automatic data scale is chosen
    /// anew for it, so that it tells nothing of the record.
    pub(crate) fn envelope_plan(&self, problem: &Problem, given: Option<Envelope>) -> Option<EnvelopePlan> {
        given.or_else(|| Envelope::around(problem, self.margin).ok()).map(|envelope| self.plan_for(envelope))
    }

    pub(crate) fn plan_for(&self, envelope: Envelope) -> EnvelopePlan {
        EnvelopePlan::new(envelope, if self.is_scale_automatic() { self.scaled_for(&envelope) } else { *self })
    }

    /// Chooses κ and γ from an envelope alone, as `cfrit-sweep design` does with no data.
    pub fn forecast(&self, envelope: &Envelope) -> Forecast {
        let plan = EnvelopePlan::new(*envelope, *self);
        let Pair { gamma, bits } = plan.theoretical();
        Forecast { paper: Choice { kappa: bits, gamma, point: None }, envelope: plan.guarantee() }
    }

    /// These settings with the data scale that gives an envelope its smallest κ, as `data_scale = "auto"` does.
    pub fn scaled_for(self, envelope: &Envelope) -> Self {
        Self { data_scale: EnvelopePlan::new(*envelope, self).best_scale(), ..self }
    }
}

impl Plan<'_> {
    /// It reports a unit of progress for each of the three choices that rest on the data.
    pub fn design(&self, envelope: Option<EnvelopePlan>, progress: &dyn Progress) -> Result<Design> {
        let paper = self.try_pair(self.theoretical(), progress)?;
        let certified = self.try_pair(self.certified(), progress)?;
        let gamma = &certified.gamma;
        let measured = self.try_pair(self.measured(gamma), progress)?;

        // A square may be beyond a double even where its root is not, so roots are taken as logarithms.
        let log10_bound = self.worst_square(gamma).map_or(f64::INFINITY, |square| square.log10() / 2.0);
        let log10_expected = self.expected_square(gamma).log10() / 2.0;
        Ok(Design {
            bound: 10f64.powf(log10_bound),
            expected_error: 10f64.powf(log10_expected),
            expected_error_times_gamma: 10f64.powf(log10_expected + gamma.log10()),
            paper,
            certified,
            measured,
            envelope: envelope.map(|envelope| self.try_envelope(&envelope)).transpose()?,
        })
    }

    /// An envelope's pair, and what comes of it on these data.
    pub fn try_envelope(&self, envelope: &EnvelopePlan) -> Result<Guarantee> {
        let guarantee = envelope.guarantee();
        let tried = Plan::new(self.problem, envelope.setup).try_pair(guarantee.pair(), &())?;
        Ok(Guarantee { point: tried.point, ..guarantee })
    }

    pub fn try_pair(&self, pair: Pair, progress: &dyn Progress) -> Result<Choice> {
        let mut point = None;
        if let Ok(kappa) = pair.kappa() {
            point = Some(self.predict_briefly(kappa.into(), &pair.gamma, progress)?);
        }
        progress.advanced(1);
        Ok(Choice { kappa: pair.bits, gamma: pair.gamma, point })
    }
}
