//! The quantization gain γ.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::One;

use crate::error::{Error, Result, input, require};
use crate::exact::{log10, parse_decimal};
use crate::keyword::serde_as_text;

/// A whole number of at least 1, of any size. It parses from digits or from text like `1.92e9` or `2^40`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gamma(BigUint);

serde_as_text!(Gamma);

impl Gamma {
    /// Checks that the value is at least 1.
    pub fn new(value: u128) -> Result<Self> {
        require!(value >= 1, "γ must be at least 1");
        Ok(Self(value.into()))
    }

    /// Refuses a γ that would take minutes to work with. Far smaller ones overflow every κ.
    pub(crate) fn check_digits(log10: f64) -> Result<()> {
        require!(log10 < 10_001.0, "γ ≈ 1e{} is over the limit of 1e10000", log10.round());
        Ok(())
    }

    /// The value, or 1 if it is less.
    pub(crate) fn at_least_one(value: BigInt) -> Self {
        Self(value.max(BigInt::one()).magnitude().clone())
    }

    /// `scale` × 10^`exponent`, rounded to 6 significant digits and then to a whole number.
    pub(crate) fn on_log_axis(scale: f64, exponent: f64) -> Result<Self> {
        let decades = exponent.floor();
        let digits = format!("{:.5e}", scale * libm::pow(10.0, exponent - decades));
        let value = digits.split_once('e').and_then(|(mantissa, power)| {
            parse_decimal(&format!("{mantissa}e{}", power.parse::<f64>().ok()? + decades))
        });
        let value = value.ok_or_else(|| input!("γ = {scale} × 10^{exponent} is out of range"))?;
        require!(value >= BigRational::one(), "γ = {scale} × 10^{exponent} is below 1; γ must be at least 1");
        Ok(Self::at_least_one(value.round().to_integer()))
    }

    pub(crate) fn value(&self) -> &BigUint {
        &self.0
    }

    /// log₁₀ γ.
    pub fn log10(&self) -> f64 {
        log10(&self.0)
    }

    /// Exact if that is short, and otherwise marked as rounded.
    pub(crate) fn brief(&self) -> String {
        let exact = self.short();
        let log = self.log10();
        if exact.len() <= 24 { exact } else { format!("≈{:.3}e{}", 10f64.powf(log.fract()), log.trunc()) }
    }

    /// The exact value in the shorter of two spellings: `42917` or `1.92e9`.
    pub(crate) fn short(&self) -> String {
        let digits = self.0.to_string();
        let (first, rest) = digits.trim_end_matches('0').split_at(1);
        let scientific = format!("{first}{}{rest}e{}", if rest.is_empty() { "" } else { "." }, digits.len() - 1);
        if digits.len() > 4 && scientific.len() <= digits.len() { scientific } else { digits }
    }
}

impl FromStr for Gamma {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let no_number = || input!("γ must be a number such as 1.92e9 or 2^40, not {text:?}");
        if let Some((base, exponent)) = text.split_once('^') {
            let base: u32 = base.trim().parse().ok().filter(|&base| base > 0).ok_or_else(no_number)?;
            let exponent: u32 = exponent.trim().parse().map_err(|_| no_number())?;
            Self::check_digits(f64::from(base).log10() * f64::from(exponent))?;
            return Ok(Self(BigUint::from(base).pow(exponent)));
        }
        let value = parse_decimal(text).ok_or_else(no_number)?;
        require!(value >= BigRational::one(), "γ must be at least 1, not {text}");
        require!(value.is_integer(), "γ must be a whole number, not {text}");
        Ok(Self::at_least_one(value.to_integer()))
    }
}

impl fmt::Display for Gamma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
