//! The envelope of all the records near a given one.

use std::fmt;
use std::str::FromStr;

use super::limits::{Envelope, Limits};
use crate::control::Problem;
use crate::error::{Error, Result, input, require};

/// How far another record may be from a given one: a factor on E, W and the gain, and its square on Ψ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margin(f64);

impl Margin {
    /// For the least envelope that holds a record.
    pub(crate) const NONE: Self = Self(1.0);

    /// Checks that the factor is at least 1.
    pub fn new(factor: f64) -> Result<Self> {
        require!(
            factor >= 1.0 && factor.is_finite(),
            "the margin is a factor of at least 1, such as 1.25, not {factor}"
        );
        Ok(Self(factor))
    }
}

impl Default for Margin {
    fn default() -> Self {
        Self(1.25)
    }
}

impl FromStr for Margin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text.trim().parse().map_err(|_| input!("the margin must be a number such as 1.25, not {text:?}"))?)
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl Envelope {
    /// The envelope of a record's size that leaves this margin on each norm, rounded outwards to four digits.
    pub fn around(problem: &Problem, Margin(factor): Margin) -> Result<Self> {
        let own = Limits::of(problem);
        // The eigenvalues are doubles from an SVD, so a limit may fall just inside the true one. It then moves out.
        for slack in [1.0, 1.000_001, 1.001, 1.1] {
            let square = factor * factor * slack;
            let limits = Limits {
                // A limit must be positive, also where E is zero.
                e_max: rounded_up(factor * if own.e_max > 0.0 { own.e_max } else { own.w_max * 1e-12 }),
                w_max: rounded_up(factor * own.w_max),
                lambda_min: rounded_down(own.lambda_min / square),
                lambda_max: rounded_up(own.lambda_max * square),
                gain_max: own.gain_max.filter(|&gain| gain > 0.0).map(|gain| rounded_up(gain * factor * slack)),
            };
            let envelope = Self::new(problem.order(), problem.size().rows, limits);
            if let Some(envelope) = envelope.ok().filter(|envelope| envelope.breaches(problem).is_empty()) {
                return Ok(envelope);
            }
        }
        Err(input!(
            "a margin of {factor:?} takes this record's norms beyond a double; use a smaller one, or other units"
        ))
    }
}

fn rounded_up(value: f64) -> f64 {
    let nearest = four_digits(value, 0);
    if nearest >= value { nearest } else { four_digits(value, 1) }
}

fn rounded_down(value: f64) -> f64 {
    let nearest = four_digits(value, 0);
    if nearest <= value { nearest } else { four_digits(value, -1) }
}

/// The nearest decimal of four digits, moved by `units` in its last place.
fn four_digits(value: f64, units: i32) -> f64 {
    let moved = || {
        let text = format!("{value:.3e}").replace('.', "");
        let (digits, exponent) = text.split_once('e')?;
        format!("{}e{}", digits.parse::<i32>().ok()? + units, exponent.parse::<i32>().ok()? - 3).parse().ok()
    };
    moved().unwrap_or(value)
}
