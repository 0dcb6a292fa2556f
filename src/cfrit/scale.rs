//! The power of two that multiplies E and W.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, input, require};

/// Scales E and W before they are quantized. That is exact, and leaves F* unchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct DataScale(i32);

impl DataScale {
    /// The scale 2^`exponent`, for an exponent from −1000 to 1000.
    pub fn from_exponent(exponent: i32) -> Result<Self> {
        require!((-1000..=1000).contains(&exponent), "the data scale must be from 2^-1000 to 2^1000");
        Ok(Self(exponent))
    }

    /// log₂ of the scale.
    pub fn exponent(self) -> i32 {
        self.0
    }
}

impl From<DataScale> for f64 {
    fn from(scale: DataScale) -> Self {
        libm::ldexp(1.0, scale.0)
    }
}

impl TryFrom<f64> for DataScale {
    type Error = Error;

    fn try_from(factor: f64) -> Result<Self> {
        require!(factor.is_normal() && factor > 0.0, "the data scale must be a positive power of two, not {factor}");
        let nearest = Self::from_exponent(factor.log2().round() as i32)?;
        require!(
            f64::from(nearest) == factor,
            "the data scale must be a power of two; the nearest to {factor} is {nearest}"
        );
        Ok(nearest)
    }
}

impl FromStr for DataScale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || input!("the data scale must be auto or a power of two, such as 4, 0.25 or 2^-10, not {text:?}");
        match text.trim().strip_prefix("2^") {
            Some(exponent) => Self::from_exponent(exponent.parse().map_err(|_| wrong())?),
            None => text.trim().parse::<f64>().map_err(|_| wrong())?.try_into(),
        }
    }
}

impl fmt::Display for DataScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if (-4..=12).contains(&self.0) { f64::from(*self).fmt(f) } else { write!(f, "2^{}", self.0) }
    }
}
