//! An envelope under a setup: the pair that holds for all its problems, chosen with no data.

use num_bigint::BigUint;

use super::scheme::Bounds;
use super::{Point, Setup};
use crate::cfrit::DataScale;
use crate::crypto::Gamma;
use crate::design::{Envelope, Pair, certified_gamma};

/// The pair that is proved neither to overflow nor to miss ε on any problem of an envelope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Guarantee {
    /// κ, even if it is beyond the largest that can be run.
    pub kappa: u64,
    /// γ.
    pub gamma: Gamma,
    /// The proved bound on the error at that γ.
    pub bound: f64,
    /// The data scale that the pair goes with.
    pub data_scale: DataScale,
    /// The envelope.
    pub norms: Envelope,
    /// What the plain engine predicts there, if there are data and κ is not too large to run.
    pub point: Option<Point>,
}

impl Guarantee {
    pub(crate) fn pair(&self) -> Pair {
        Pair { gamma: self.gamma.clone(), bits: self.kappa }
    }
}

pub struct EnvelopePlan {
    envelope: Envelope,
    /// Its tolerance and data scale may be changed.
    pub setup: Setup,
    bounds: Box<dyn Bounds>,
}

impl EnvelopePlan {
    pub fn new(envelope: Envelope, setup: Setup) -> Self {
        Self { envelope, setup, bounds: setup.scheme.bounds(envelope, setup.circuit) }
    }

    /// The smallest pair that the bounds vouch for.
    pub fn pair(&self) -> Pair {
        let Setup { data_scale, tolerance, .. } = self.setup;
        self.least_pair_at(certified_gamma(|gamma| self.bounds.worst_square(data_scale, gamma), tolerance))
    }

    /// With the smallest κ at which nothing can overflow.
    pub fn least_pair_at(&self, gamma: Gamma) -> Pair {
        Pair::new(self.bounds.smallest_above(&self.largest(&gamma)), gamma)
    }

    /// What the modulus must exceed.
    pub fn largest(&self, gamma: &Gamma) -> BigUint {
        self.bounds.largest(self.setup.data_scale, gamma)
    }

    /// The smallest pair in Q and Γ.
    pub fn theoretical(&self) -> Pair {
        self.bounds.theoretical(self.setup.tolerance, self.setup.data_scale)
    }

    pub fn best_scale(&self) -> DataScale {
        self.bounds.best_scale(self.setup.tolerance)
    }

    pub fn guarantee(&self) -> Guarantee {
        let Pair { gamma, bits } = self.pair();
        let data_scale = self.setup.data_scale;
        let square = self.bounds.worst_square(data_scale, &gamma);
        // The bound is within ε, and a rounded logarithm must not say otherwise.
        let bound = square.map_or(0.0, |square| 10f64.powf(square.log10() / 2.0)).min(self.setup.tolerance.value());
        Guarantee { kappa: bits, gamma, bound, data_scale, norms: self.envelope, point: None }
    }
}
