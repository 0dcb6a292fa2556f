//! Sums of products of fresh ciphertexts, with no key and no second basis.
//!
//! A fresh ciphertext has t·(c₀ + c₁s) = μ (mod q) for a small μ. So t·(x₀y₀, x₀y₁ + x₁y₀, x₁y₁) is a ciphertext of
//! −q·m·m′ mod t, as long as μμ′ stays within q/2. `docs/bfv.md` proves that it does.

use fhe::bfv;
use fhe_math::rq::{Poly, dot_product};
use fhe_math::zq::Modulus;
use num_bigint::BigUint;

use super::channel::{Channel, Ciphertext, SUITE, SecretKey, internal};
use crate::error::Result;

/// The proof holds for a sum of so many products.
pub const MAX_PRODUCTS: usize = 32;

/// A sum of products, before the factor t.
pub struct Products([Poly; 3]);

impl Products {
    /// Takes at least one pair.
    pub fn of<'a>(pairs: impl Iterator<Item = (&'a Ciphertext, &'a Ciphertext)> + Clone) -> Result<Self> {
        let left = |part: usize| pairs.clone().map(move |(left, _)| &left.0[part]);
        let right = |part: usize| pairs.clone().map(move |(_, right)| &right.0[part]);
        Ok(Self([
            dot_product(left(0), right(0)).map_err(internal)?,
            dot_product(left(0).chain(left(1)), right(1).chain(right(0))).map_err(internal)?,
            dot_product(left(1), right(1)).map_err(internal)?,
        ]))
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, part)| *sum += part);
    }

    pub fn finish(mut self, channel: &Channel) -> Result<Ciphertext> {
        for polynomial in &mut self.0 {
            *polynomial *= &BigUint::from(channel.prime());
            // The flag is stored, and a stranger's job is not to change the reply's length.
            polynomial.disallow_variable_time_computations();
        }
        bfv::Ciphertext::new(self.0.into(), &channel.parameters).map(Ciphertext).map_err(internal)
    }
}

impl SecretKey {
    /// The coefficients of Σ m·m′ at these degrees, from what [`Products::finish`] gave.
    pub fn decrypt_products(&self, total: &Ciphertext, degrees: impl Iterator<Item = usize>) -> Result<Vec<u64>> {
        let prime = self.channel().prime();
        let field = Modulus::new(prime).map_err(internal)?;
        let q = field.mul(SUITE.moduli[0] % prime, SUITE.moduli[1] % prime);
        // By Fermat's little theorem.
        let factor = field.pow(field.neg(q), prime - 2);
        let coefficients = self.decrypt(total)?;
        Ok(degrees.map(|degree| field.mul(coefficients[degree], factor)).collect())
    }
}
