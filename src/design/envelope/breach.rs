//! Whether a record lies within an envelope. The test is exact, though the values that it reports are rounded.

use std::fmt;

use super::limits::{Envelope, Limits};
use crate::control::Problem;
use crate::error::{Result, input};
use crate::exact::{Dyadic, Minors, root_of_quotient};

/// A limit that a record does not keep.
#[derive(Clone, Debug)]
pub struct Breach {
    pub key: &'static str,
    pub limit: f64,
    pub value: f64,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { key, limit, value } = self;
        match *key {
            "order" | "rows" | "samples" => write!(f, "{key} is {limit}, but the record has {value}"),
            _ if limit == value => write!(f, "{key} is {limit:?}, but the record has {value:?}, to the nearest double"),
            _ => write!(f, "{key} is {limit:?}, but the record has {value:?}"),
        }
    }
}

impl Limits {
    /// A record's own norms, as doubles.
    pub(super) fn of(problem: &Problem) -> Self {
        let norms = &problem.norms;
        Self {
            e_max: norms.e_max,
            w_max: norms.w_max,
            lambda_min: norms.lambda_min,
            lambda_max: norms.lambda_min * norms.condition,
            gain_max: Some(root_of_quotient(&gain_square(problem), &problem.determinant.squared())),
        }
    }
}

/// ‖F*‖₂² · (det Ψ)².
fn gain_square(problem: &Problem) -> Dyadic {
    problem.gain_numerators.iter().map(Dyadic::squared).sum()
}

impl Envelope {
    /// Fails, naming each limit that is not kept, unless the problem lies within this envelope.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let breaches: Vec<_> = self.breaches(problem).iter().map(Breach::to_string).collect();
        if breaches.is_empty() {
            return Ok(());
        }
        Err(input!("the record lies outside the envelope: {}", breaches.join("; ")))
    }

    pub(crate) fn breaches(&self, problem: &Problem) -> Vec<Breach> {
        let limits = self.limits();
        let own = Limits::of(problem);
        let size = problem.size();
        let gram_less = |limit: f64| Minors::less_diagonal(size.order, &problem.gram, &limit.into());

        let mut breaches = Vec::new();
        let mut hold = |key, limit, value, is_kept: bool| {
            if !is_kept {
                breaches.push(Breach { key, limit, value });
            }
        };
        hold("order", self.order() as f64, size.order as f64, size.order == self.order());
        hold("rows", self.rows() as f64, size.rows as f64, size.rows <= self.rows());
        hold("e_max", limits.e_max, own.e_max, own.e_max <= limits.e_max);
        hold("w_max", limits.w_max, own.w_max, own.w_max <= limits.w_max);
        let is_above = gram_less(limits.lambda_min).is_positive_semidefinite();
        hold("lambda_min", limits.lambda_min, own.lambda_min, is_above);
        let is_below = gram_less(limits.lambda_max).negated().is_positive_semidefinite();
        hold("lambda_max", limits.lambda_max, own.lambda_max, is_below);
        if let Some((limit, value)) = limits.gain_max.zip(own.gain_max) {
            let allowed = (&Dyadic::from(limit) * &problem.determinant).squared();
            hold("gain_max", limit, value, !gain_square(problem).exceeds(&allowed));
        }
        breaches
    }
}
