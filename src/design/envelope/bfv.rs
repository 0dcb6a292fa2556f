//! What holds under BFV for every problem of an envelope. The names follow `docs/bfv.md`.

use num_bigint::BigUint;

use super::limits::Envelope;
use crate::cfrit::DataScale;
use crate::crypto::Gamma;
use crate::design::least_squares::LeastSquaresBound;
use crate::exact::Dyadic;

pub struct BfvBounds {
    pub error: LeastSquaresBound,
    /// The greatest lengths of E and of a column of W.
    e_length: Dyadic,
    w_length: Dyadic,
    /// √R/2, the most that rounding adds to a length.
    rounding: Dyadic,
}

impl BfvBounds {
    pub fn new(envelope: &Envelope) -> Self {
        let limits = envelope.limits();
        let root_of_rows = Dyadic::whole(envelope.rows()).root_above();
        let e_length = &root_of_rows * &limits.e_max.into();
        let sigma = Dyadic::from(limits.lambda_min).root_below();
        let gain_sum = &Dyadic::whole(envelope.order()).root_above() * &envelope.largest_gain();
        Self {
            error: LeastSquaresBound::new(envelope.size(), sigma, e_length.clone(), gain_sum),
            e_length,
            w_length: (&root_of_rows * &limits.w_max.into()).min(Dyadic::from(limits.lambda_max).root_above()),
            rounding: root_of_rows.shifted(-1),
        }
    }

    /// Twice any sum is no larger.
    pub fn largest_sum(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        let factor = Dyadic::from(gamma.value()).shifted(scale.exponent().into());
        let quantized = |length: &Dyadic| &factor * length + self.rounding.clone();
        let column = quantized(&self.w_length);
        (&column * &quantized(&self.e_length).max(column.clone())).shifted(1).floor().magnitude().clone()
    }
}
