//! The values of γ that are tried in one go.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use sha2::{Digest, Sha256};

use super::bins::Span;
use crate::crypto::Gamma;

/// start, start + stride, and so on. There are fewer than 2³³ of them.
pub(super) struct Progression {
    pub start: BigUint,
    pub stride: BigUint,
    pub count: u64,
}

impl Progression {
    /// All of a span if that has no more than `count`, or else between that many and three times as many, spread evenly.
    ///
    /// Neighbours would not do, as a small value's rounding hardly moves between them. The start and the stride are
    /// seeded by the span. The stride shares no factor with 10, so that short decimals go through all their roundings.
    pub fn over(span: &Span, count: u64) -> Self {
        let width = span.width();
        let seed = BigUint::from_bytes_le(&Sha256::digest(span.from.value().to_bytes_le()));
        let up_to = |limit: &BigUint, seed: &BigUint| (limit * (seed % (1u128 << 96))) >> 96u8;
        let most = (&width / count).max(BigUint::one());
        let mut stride = &most - up_to(&(&most >> 4u8), &seed);
        while !stride.bit(0) || (&stride % 5u8).bits() == 0 {
            stride -= 1u8;
        }
        let offset = up_to(&stride, &(seed >> 96u8));
        let count = ((width - &offset + &stride - 1u8) / &stride).to_u64().unwrap_or(count);
        Self { start: span.from.value() + offset, stride, count }
    }

    pub fn at(&self, place: u64) -> BigUint {
        &self.start + &self.stride * place
    }

    pub fn gamma(&self, place: u64) -> Gamma {
        Gamma::at_least_one(self.at(place).into())
    }
}
