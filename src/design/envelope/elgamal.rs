//! What holds under ElGamal for every problem of an envelope. The names follow `docs/bound.md`.

use num_bigint::BigUint;

use super::limits::Envelope;
use crate::cfrit::{Circuit, DataScale};
use crate::crypto::Gamma;
use crate::exact::Dyadic;

/// An envelope under one data scale.
pub struct ElGamalBounds {
    /// n and R.
    order: usize,
    rows: usize,
    /// e, w, λ, Λ and f.
    e_max: Dyadic,
    w_max: Dyadic,
    lambda_min: Dyadic,
    lambda_max: Dyadic,
    gain_max: Dyadic,
}

impl ElGamalBounds {
    pub fn new(envelope: &Envelope, scale: DataScale) -> Self {
        let limits = envelope.limits();
        let shift = i64::from(scale.exponent());
        let lambda_max = Dyadic::from(limits.lambda_max).shifted(2 * shift);
        Self {
            order: envelope.order(),
            rows: envelope.rows(),
            e_max: Dyadic::from(limits.e_max).shifted(shift),
            w_max: Dyadic::from(limits.w_max).shifted(shift).min(lambda_max.root_above()),
            lambda_min: Dyadic::from(limits.lambda_min).shifted(2 * shift),
            lambda_max,
            gain_max: envelope.largest_gain(),
        }
    }

    /// No term is larger.
    pub fn largest_term(&self, circuit: Circuit, gamma: &Gamma) -> BigUint {
        let h = Dyadic::from(gamma.value()).reciprocal_above();
        let quantized = |limit: &Dyadic| (limit.clone() + h.clone()).rounded_outwards();
        let entry = quantized(&self.lambda_max);
        let inverse = self.lambda_min.reciprocal_above();
        // P, which bounds the n − 1 entries of Ψ in a term over det Ψ.
        let over_determinant = match self.order {
            1 => inverse,
            order => {
                let first = &quantized(&self.lambda_min) * &inverse;
                &(&first * &entry.power_above(order - 2)) * &inverse.power_above(order - 1)
            }
        };
        let with_inverse = over_determinant + &h * &entry.power_above(self.order - 1);
        let product = (&(&quantized(&self.e_max) * &quantized(&self.w_max)) * &with_inverse).rounded_outwards();
        let power = gamma.value().pow(circuit.factors(self.order));
        (&product * &Dyadic::from(&power)).floor().magnitude().clone()
    }

    /// A bound on ‖F_E − F*‖₂² when nothing overflows. It never grows with γ, and there is none while nh ≥ λ.
    pub fn worst_square(&self, gamma: &Gamma) -> Option<Dyadic> {
        let h = Dyadic::from(gamma.value()).reciprocal_above();
        let gram_error = &Dyadic::whole(self.order) * &h;
        if !self.lambda_min.exceeds(&gram_error) {
            return None;
        }
        let r = self.error_of_determinant(&h, &gram_error);
        let g = self.error_of_solution(&h, &gram_error);
        Some((&r * &(self.gain_max.clone() + g.clone()) + g).rounded_outwards().squared())
    }

    /// r = (1 + d)(1 + nh/λ)ⁿ − 1. It is built up without the 1, which would round away a small r.
    fn error_of_determinant(&self, h: &Dyadic, gram_error: &Dyadic) -> Dyadic {
        let x = h * &self.lambda_max.power_above(self.order);
        let d = x.shifted(-1).max(&x - &Dyadic::whole(1));
        let share = gram_error * &self.lambda_min.reciprocal_above();
        (0..self.order).fold(d, |r, _| (&r * &share + share.clone() + r).rounded_outwards())
    }

    /// g.
    fn error_of_solution(&self, h: &Dyadic, gram_error: &Dyadic) -> Dyadic {
        let rows = Dyadic::whole(self.rows);
        let through_e = (&self.lambda_min * &rows).root_above();
        let through_w = &(&Dyadic::whole(self.order).root_above() * &rows) * &(self.e_max.clone() + h.clone());
        let moved = h * &(through_e + through_w) + gram_error * &self.gain_max;
        (&moved * &(&self.lambda_min - gram_error).reciprocal_above()).rounded_outwards()
    }
}
