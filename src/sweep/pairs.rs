//! The pairs that a plan recommends.

use super::{EnvelopePlan, Plan};
use crate::cfrit::DataScale;
use crate::crypto::{Gamma, Group, Kappa, Progress};
use crate::design::{Deviation, Pair, certified_gamma};
use crate::exact::Dyadic;

impl Plan<'_> {
    pub fn prepare(&self, progress: &dyn Progress) {
        self.method.prepare(progress);
    }

    /// With the smallest κ at which nothing overflows.
    pub fn least_pair_at(&self, gamma: Gamma) -> Pair {
        Pair::new(self.method.smallest_above(&self.method.largest(self.setup.data_scale, &gamma)), gamma)
    }

    /// The smallest pair that the proved bound vouches for.
    pub fn certified(&self) -> Pair {
        self.least_pair_at(certified_gamma(|gamma| self.worst_square(gamma), self.setup.tolerance))
    }

    pub fn of_envelope(&self) -> Option<EnvelopePlan> {
        self.envelope.map(|envelope| EnvelopePlan::new(envelope, self.setup))
    }

    /// The pair to run, at a given γ if there is one: the envelope's, or with no envelope the certified one.
    pub fn recommended(&self, gamma: Option<Gamma>) -> Pair {
        match (self.of_envelope(), gamma) {
            (Some(envelope), Some(gamma)) => envelope.least_pair_at(gamma),
            (Some(envelope), None) => envelope.pair(),
            (None, Some(gamma)) => self.least_pair_at(gamma),
            (None, None) => self.certified(),
        }
    }

    /// The smallest pair in Q and Γ.
    pub fn theoretical(&self) -> Pair {
        self.method.theoretical(self.setup.tolerance, self.setup.data_scale)
    }

    /// Whether γ meets ε when κ is large enough.
    pub fn is_accurate(&self, gamma: &Gamma) -> bool {
        self.deviation(gamma).is_some_and(|deviation| deviation.is_within(self.setup.tolerance))
    }

    /// The error that a point with a large enough κ would report, and whether it meets ε.
    pub fn unwrapped_error(&self, gamma: &Gamma) -> (f64, bool) {
        match self.deviation(gamma) {
            Some(deviation) => (deviation.norm(), deviation.is_within(self.setup.tolerance)),
            None => (Deviation::new(self.problem, &self.no_gain()).norm(), false),
        }
    }

    /// The error that γ gives when κ is large enough.
    pub(super) fn deviation(&self, gamma: &Gamma) -> Option<Deviation> {
        let gain = self.method.gain(self.method.unwrapped_sums(self.setup.data_scale, gamma), gamma)?;
        Some(Deviation::new(self.problem, &gain))
    }

    pub fn worst_square(&self, gamma: &Gamma) -> Option<Dyadic> {
        self.method.worst_square(self.setup.data_scale, gamma)
    }

    pub fn expected_square(&self, gamma: &Gamma) -> Dyadic {
        self.method.expected_square(self.setup.data_scale, gamma)
    }

    /// With an envelope it follows from that alone, so that it tells nothing of the record.
    pub fn best_scale(&self) -> DataScale {
        match self.of_envelope() {
            Some(envelope) => envelope.best_scale(),
            None => self.method.best_scale(self.setup.tolerance),
        }
    }

    /// A setting that keeps the data secret from a server, given the κ that they need.
    pub fn secure(&self, needed: Kappa) -> Group {
        self.method.secure(needed)
    }
}
