//! The tolerance ε.

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, input, require};
use crate::exact::{Dyadic, parse_decimal};

/// The largest acceptable ‖F_E − F*‖₂. It counts as the decimal that was typed, not the nearest double.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Tolerance(f64);

impl Tolerance {
    /// Checks that the value is positive and finite.
    pub fn new(value: f64) -> Result<Self> {
        require!(value > 0.0 && value.is_finite(), "the tolerance ε must be a positive number, not {value}");
        Ok(Self(value))
    }

    /// The value.
    pub fn value(self) -> f64 {
        self.0
    }

    /// The shortest decimal that reads back as this double: up to 15 digits, the one typed.
    pub(crate) fn exact(self) -> BigRational {
        parse_decimal(&self.to_string()).expect("a finite double prints as a decimal")
    }

    /// The same to 128 bits.
    pub(crate) fn nearly(self) -> Dyadic {
        let (top, bottom) = self.exact().into_raw();
        &Dyadic::whole(top) * &Dyadic::whole(bottom).reciprocal_above()
    }

    /// Whether √(`square` / `divisor`) ≤ ε.
    pub(crate) fn covers(self, square: &Dyadic, divisor: &Dyadic) -> bool {
        let (top, bottom) = self.exact().pow(2).into_raw();
        !(square * &Dyadic::whole(bottom)).exceeds(&(divisor * &Dyadic::whole(top)))
    }
}

impl Default for Tolerance {
    /// The paper's 1e-5.
    fn default() -> Self {
        Self(1e-5)
    }
}

impl TryFrom<f64> for Tolerance {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        Self::new(value)
    }
}

impl FromStr for Tolerance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(
            text.trim().parse().map_err(|_| input!("the tolerance ε must be a number such as 1e-5, not {text:?}"))?,
        )
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:e}", self.0)
    }
}
