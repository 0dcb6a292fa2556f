//! The group G: the squares modulo a safe prime p = 2q + 1.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::One;

use super::StandardGroup;
use super::search::{OFFSET_BITS, largest_order};
use crate::crypto::{Kappa, Progress};
use crate::error::Result;
use crate::modular::{Backend, Field};

/// Which group to compute in. Its prime is found when first needed, once for the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// q is the largest κ-bit prime for which 2q + 1 is prime too.
    Sized(Kappa),
    /// A group of RFC 7919.
    Standard(StandardGroup),
}

impl From<Kappa> for Group {
    fn from(kappa: Kappa) -> Self {
        Self::Sized(kappa)
    }
}

impl From<StandardGroup> for Group {
    fn from(group: StandardGroup) -> Self {
        Self::Standard(group)
    }
}

impl Group {
    /// A square other than 1, so it generates G.
    pub(crate) const GENERATOR: u8 = 4;

    /// The bit length of q.
    pub fn kappa(self) -> Kappa {
        match self {
            Self::Sized(kappa) => kappa,
            Self::Standard(group) => Kappa::nearest((group.bits() - 1).into()),
        }
    }

    /// q, the number of elements.
    pub(crate) fn order(self, progress: &dyn Progress) -> &'static BigUint {
        static SIZED: [OnceLock<BigUint>; 4097] = [const { OnceLock::new() }; 4097];
        static STANDARD: [OnceLock<BigUint>; 3] = [const { OnceLock::new() }; 3];
        match self {
            Self::Sized(kappa) => SIZED[kappa.bits() as usize].get_or_init(|| largest_order(kappa, progress)),
            Self::Standard(group) => STANDARD[group as usize].get_or_init(|| group.modulus() >> 1u8),
        }
    }

    /// p.
    pub(crate) fn modulus(self) -> BigUint {
        self.order(&()) * 2u8 + 1u8
    }

    pub(crate) fn field(self, backend: Backend) -> Result<Field> {
        Field::new(&self.modulus(), backend)
    }

    /// Whether q > `value`. Only a value just below 2^κ needs the search for q.
    pub(crate) fn exceeds(self, value: &BigUint) -> bool {
        let bits = u64::from(self.kappa().bits());
        let clear_of_q = || (value + (BigUint::one() << OFFSET_BITS)).bits() <= bits;
        match self {
            _ if value.bits() != bits => value.bits() < bits,
            Self::Sized(_) if clear_of_q() => true,
            _ => self.order(&()) > value,
        }
    }

    /// The smallest κ whose q exceeds `value`, or else about how many bits that would take.
    pub(crate) fn smallest_above(value: &BigUint) -> std::result::Result<Kappa, u64> {
        let candidates = [value.bits(), value.bits() + 1].map(Kappa::nearest);
        let beyond = value.bits().max(u64::from(Kappa::MAX.bits()) + 1);
        candidates.into_iter().find(|&kappa| Self::Sized(kappa).exceeds(value)).ok_or(beyond)
    }
}
