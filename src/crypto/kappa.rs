//! The key size κ.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, input, require};

/// The bit length of the group order q, from 16 to 4096.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u64")]
pub struct Kappa(u32);

impl Kappa {
    /// The smallest key size. It still holds a term's sign half, which is at most 2¹³.
    pub const MIN: Self = Self(16);
    /// The largest key size.
    pub const MAX: Self = Self(4096);

    /// Checks the range.
    pub fn new(bits: u64) -> Result<Self> {
        let least = Self::MIN.0.into();
        let most = Self::MAX.0.into();
        require!((least..=most).contains(&bits), "κ = {bits} is out of range; it must be from {least} to {most}");
        Ok(Self(bits as u32))
    }

    /// The key size in range that is nearest to `bits`.
    pub(crate) fn nearest(bits: u64) -> Self {
        Self(bits.clamp(Self::MIN.0.into(), Self::MAX.0.into()) as u32)
    }

    /// The number of bits.
    pub fn bits(self) -> u32 {
        self.0
    }
}

impl TryFrom<u64> for Kappa {
    type Error = Error;

    fn try_from(bits: u64) -> Result<Self> {
        Self::new(bits)
    }
}

impl FromStr for Kappa {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || input!("κ must be a whole number from {} to {}, not {:?}", Self::MIN, Self::MAX, text.trim());
        let number = crate::exact::parse_decimal(text).filter(|number| number.is_integer()).ok_or_else(wrong)?;
        Self::new(number.to_integer().try_into().map_err(|_| wrong())?)
    }
}

impl fmt::Display for Kappa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
