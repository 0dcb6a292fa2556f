//! Which factors of a term are encrypted.

use num_bigint::{BigInt, BigUint};

use crate::cfrit::Gain;
use crate::keyword::keywords;

/// The three ways to treat a term's signs. They give the same gain unless a term overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Circuit {
    /// n + 4 factors: (−1)^(l+ι+1) and sgn σ are encrypted, as in the paper's homomorphic product.
    #[default]
    Published,
    /// n + 5 factors: the leading −1 is encrypted on its own too, as Theorem 1 counts.
    Theorem,
    /// n + 2 factors: the signs are public, and the client applies them after decoding.
    Lean,
}

keywords!(Circuit, "circuit": Published = "published", Theorem = "theorem", Lean = "lean");

impl Circuit {
    /// How many factors are ±1, each of which quantizes to ±γ.
    pub(crate) fn encrypted_signs(self) -> u32 {
        match self {
            Self::Published => 2,
            Self::Theorem => 3,
            Self::Lean => 0,
        }
    }

    /// A sum of terms is a gain times γ to the number of factors.
    pub(crate) fn gain(self, sums: Vec<BigInt>, order: usize, gamma: &BigUint) -> Gain {
        Gain { numerators: sums, denominator: gamma.pow(self.factors(order)) }
    }

    /// The number of factors in a term, for a plant of the given order.
    pub fn factors(self, order: usize) -> u32 {
        order as u32 + 2 + self.encrypted_signs()
    }
}
