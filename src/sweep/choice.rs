//! A design: three ways to choose κ and γ, side by side.

use super::{Engine, Plan, Point};
use crate::cfrit::Phases;
use crate::crypto::{Gamma, Progress};
use crate::design::Pair;
use crate::error::Result;
use crate::exact::Dyadic;

/// A pair, and what comes of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// κ, even if it is beyond the largest that can be run.
    pub kappa: u64,
    /// γ.
    pub gamma: Gamma,
    /// What the plain engine predicts there, unless κ is too large to run.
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
    /// The smallest pair that happens to meet ε on these data.
    pub measured: Choice,
    /// The proved bound on the error at the certified γ.
    pub bound: f64,
    /// The root mean square of the error there.
    pub expected_error: f64,
    pub(crate) expected_error_times_gamma: f64,
}

impl Plan<'_> {
    pub fn design(&self, progress: &dyn Progress) -> Result<Design> {
        let choose = |pair: Pair| -> Result<Choice> {
            let run = |kappa: crate::Kappa| {
                self.run_on(Engine::Plain, kappa.into(), &pair.gamma, &Phases::default(), progress)
            };
            let point = pair.kappa().ok().map(run).transpose()?.map(|(point, _)| point);
            progress.advanced(1);
            Ok(Choice { kappa: pair.bits, gamma: pair.gamma, point })
        };
        let (paper, certified) = (choose(self.theoretical())?, choose(self.certified())?);
        let (gamma, root) = (&certified.gamma, |square: Dyadic, times: f64| 10f64.powf(square.log10() / 2.0 + times));
        Ok(Design {
            measured: choose(self.measured(gamma))?,
            bound: self.worst_square(gamma).map_or(f64::INFINITY, |square| root(square, 0.0)),
            expected_error: root(self.expected_square(gamma), 0.0),
            expected_error_times_gamma: root(self.expected_square(gamma), gamma.log10()),
            paper,
            certified,
        })
    }
}
