//! Each scheme, applied to an envelope.

use num_bigint::BigUint;

use super::bfv;
use super::method::Bounds;
use crate::cfrit::{Circuit, DataScale};
use crate::crypto::bfv::PlainModulus;
use crate::crypto::{Gamma, Group, Kappa};
use crate::design::{
    BfvBounds, ElGamalBounds, Envelope, Pair, Tolerance, certified_gamma, paper, scale_of_fewest_bits,
};
use crate::exact::Dyadic;

pub struct UnderElGamal {
    pub envelope: Envelope,
    pub circuit: Circuit,
}

impl Bounds for UnderElGamal {
    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        ElGamalBounds::new(&self.envelope, scale).largest_term(self.circuit, gamma)
    }

    fn smallest_above(&self, value: &BigUint) -> Result<Kappa, u64> {
        Group::smallest_above(value)
    }

    fn theoretical(&self, tolerance: Tolerance, _: DataScale) -> Pair {
        paper::pair(self.envelope.size(), &self.envelope.norms(), tolerance)
    }

    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        ElGamalBounds::new(&self.envelope, scale).worst_square(gamma)
    }

    fn best_scale(&self, tolerance: Tolerance) -> DataScale {
        // The valley is near the scale at which Λⁿ, which bounds det Ψ, is as large as 1/λ.
        let limits = self.envelope.limits();
        let order = self.envelope.order() as i64;
        let binades = order * Dyadic::from(limits.lambda_max).binade() + Dyadic::from(limits.lambda_min).binade();
        scale_of_fewest_bits(-binades / (2 * order + 2), |scale| {
            let bounds = ElGamalBounds::new(&self.envelope, scale);
            let gamma = certified_gamma(|gamma| bounds.worst_square(gamma), tolerance);
            bounds.largest_term(self.circuit, &gamma).bits()
        })
    }
}

pub struct UnderBfv {
    envelope: Envelope,
    bounds: BfvBounds,
}

impl UnderBfv {
    pub fn new(envelope: Envelope) -> Self {
        Self { bounds: BfvBounds::new(&envelope), envelope }
    }
}

impl Bounds for UnderBfv {
    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        self.bounds.largest_sum(scale, gamma)
    }

    fn smallest_above(&self, value: &BigUint) -> Result<Kappa, u64> {
        PlainModulus::smallest_above(value)
    }

    fn theoretical(&self, tolerance: Tolerance, scale: DataScale) -> Pair {
        let gamma = certified_gamma(|gamma| self.worst_square(scale, gamma), tolerance);
        let q_bound = bfv::q_bound(self.envelope.size(), &self.envelope.norms(), scale, &gamma);
        Pair::new(self.smallest_above(&q_bound), gamma)
    }

    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        self.bounds.error.worst_square(scale, gamma)
    }

    fn best_scale(&self, _: Tolerance) -> DataScale {
        bfv::best_scale(&self.envelope.norms())
    }
}
