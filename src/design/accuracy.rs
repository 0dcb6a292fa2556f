//! The exact distance between an encrypted gain and F*.

use num_bigint::BigInt;

use super::Tolerance;
use crate::cfrit::Gain;
use crate::control::Problem;
use crate::exact::{Dyadic, root_of_quotient};

/// ‖F_E − F*‖₂², as a fraction.
pub struct Deviation {
    square: Dyadic,
    divisor: Dyadic,
}

impl Deviation {
    pub fn new(problem: &Problem, gain: &Gain) -> Self {
        let denominator = Dyadic::from(&gain.denominator);
        let difference = |(sum, numerator): (&BigInt, &Dyadic)| {
            (&(&Dyadic::whole(sum.clone()) * &problem.determinant) - &(numerator * &denominator)).squared()
        };
        Self {
            square: gain.numerators.iter().zip(&problem.gain_numerators).map(difference).sum(),
            divisor: (&denominator * &problem.determinant).squared(),
        }
    }

    pub fn norm(&self) -> f64 {
        root_of_quotient(&self.square, &self.divisor)
    }

    #[cfg(test)]
    pub fn square_exceeds(&self, bound: &Dyadic) -> bool {
        self.square.exceeds(&(bound * &self.divisor))
    }

    pub fn is_within(&self, tolerance: Tolerance) -> bool {
        tolerance.covers(&self.square, &self.divisor)
    }
}
