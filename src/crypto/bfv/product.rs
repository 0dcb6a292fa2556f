//! Sums of products of fresh ciphertexts, with no key and no second basis.
//!
//! A fresh ciphertext has t·(c₀ + c₁s) = μ (mod q) for a small μ. So t·(x₀y₀, x₀y₁ + x₁y₀, x₁y₁) is a ciphertext of
//! −q·m·m′ mod t, as long as μμ′ stays within q/2. `docs/bfv.md` proves that it does.

use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Poly, Representation};
use fhe_math::zq::Modulus;

use super::channel::{Channel, Ciphertext, DEGREE, SUITE, SecretKey, internal};
use super::encryption::residues;
use crate::error::Result;

/// The proof holds for a sum of so many products.
pub const MAX_PRODUCTS: usize = 32;

/// So many coefficients are taken of every ciphertext at a time, and laid side by side for all their products.
const STRETCH: usize = 128;

/// Of a polynomial's residues, end to end.
const LENGTH: usize = SUITE.moduli.len() * DEGREE;

/// One coefficient of a ciphertext's two polynomials.
type Coefficient = [u64; 2];

/// A sum of products, before the factor t: three polynomials in NTT form, each as its residues end to end.
pub struct Products([Vec<u64>; 3]);

impl Products {
    pub fn zero() -> Self {
        Self([(); 3].map(|()| vec![0; LENGTH]))
    }

    /// Adds to each total the products of its pair of places in a block, over up to `MAX_PRODUCTS` blocks. All of this is
    /// public, so its time may vary.
    pub fn add_to_each(totals: &mut [Self], pairs: &[(usize, usize)], blocks: &[Vec<Ciphertext>]) {
        assert!((1..=MAX_PRODUCTS).contains(&blocks.len()));
        let mut stretches = vec![vec![[0; 2]; STRETCH * blocks.len()]; blocks[0].len()];
        for start in (0..LENGTH).step_by(STRETCH) {
            for (place, stretch) in stretches.iter_mut().enumerate() {
                gather(blocks, place, start, stretch);
            }
            for (total, &(left, right)) in totals.iter_mut().zip(pairs) {
                // With the prime as a constant, its shifts and masks are constants too.
                match start / DEGREE {
                    0 => total.add_stretch::<{ SUITE.moduli[0] }>(start, &stretches[left], &stretches[right]),
                    _ => total.add_stretch::<{ SUITE.moduli[1] }>(start, &stretches[left], &stretches[right]),
                }
            }
        }
    }

    fn add_stretch<const PRIME: u64>(&mut self, start: usize, left: &[Coefficient], right: &[Coefficient]) {
        let blocks = left.len() / STRETCH;
        let [first, second, third] = self.0.each_mut().map(|total| &mut total[start..][..STRETCH]);
        for (k, (left, right)) in (0..STRETCH).zip(left.chunks_exact(blocks).zip(right.chunks_exact(blocks))) {
            // Karatsuba's three products.
            let [mut low, mut mixed, mut high] = [0u128; 3];
            for (&[x0, x1], &[y0, y1]) in left.iter().zip(right) {
                low += u128::from(x0) * u128::from(y0);
                mixed += u128::from(x0 + x1) * u128::from(y0 + y1);
                high += u128::from(x1) * u128::from(y1);
            }
            first[k] = reduced(low + u128::from(first[k]), PRIME);
            second[k] = reduced(mixed - low - high + u128::from(second[k]), PRIME);
            third[k] = reduced(high + u128::from(third[k]), PRIME);
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (sum, part) in self.0.iter_mut().zip(&other.0) {
            for ((sum, part), prime) in sum.chunks_mut(DEGREE).zip(part.chunks(DEGREE)).zip(SUITE.moduli) {
                sum.iter_mut().zip(part).for_each(|(sum, part)| *sum = below(*sum + part, prime));
            }
        }
    }

    pub fn finish(self, channel: &Channel) -> Result<Ciphertext> {
        let context = channel.parameters.context_at_level(0).map_err(internal)?;
        let mut polynomials = Vec::new();
        for mut residues in self.0 {
            for (residues, modulus) in residues.chunks_mut(DEGREE).zip(context.moduli_operators()) {
                modulus.scalar_mul_vec(residues, channel.prime());
            }
            let may_take_variable_time = false;
            let polynomial = Poly::try_convert_from(residues, context, may_take_variable_time, Representation::Ntt);
            polynomials.push(polynomial.map_err(internal)?);
        }
        Ok(Ciphertext { polynomials, seed: None })
    }
}

/// Fills in the coefficients from `start` on of the ciphertexts at one place, with the blocks running fastest.
fn gather(blocks: &[Vec<Ciphertext>], place: usize, start: usize, stretch: &mut [Coefficient]) {
    for (at, block) in blocks.iter().enumerate() {
        let [first, second] = [0, 1].map(|part| &residues(&block[place].polynomials[part])[start..]);
        for (of_blocks, (&x0, &x1)) in stretch.chunks_exact_mut(blocks.len()).zip(first.iter().zip(second)) {
            of_blocks[at] = [x0, x1];
        }
    }
}

/// A residue and up to 64 products of numbers below 2^k, modulo a prime 2^k − c of q. As 2^k ≡ c, two folds do it.
///
/// With k ≤ 42 and c < 2¹⁶, the first leaves under 2^k·(64c + 2) ≤ 2⁶⁴, and the second under 2^k + 2³⁸.
fn reduced(sum: u128, prime: u64) -> u64 {
    let bits = u64::BITS - prime.leading_zeros();
    let mask = (1 << bits) - 1;
    let c = mask + 1 - prime;
    let once = (sum >> bits) as u64 * c + (sum as u64 & mask);
    below((once >> bits) * c + (once & mask), prime)
}

/// For a value under twice the prime.
fn below(value: u64, prime: u64) -> u64 {
    value.min(value.wrapping_sub(prime))
}

impl SecretKey {
    /// The coefficients of Σ m·m′ at these degrees, from what [`Products::finish`] gave.
    pub fn decrypt_products(&self, total: &Ciphertext, degrees: impl Iterator<Item = usize>) -> Result<Vec<u64>> {
        let prime = self.channel().prime();
        let field = Modulus::new(prime).map_err(internal)?;
        let q = field.mul(SUITE.moduli[0] % prime, SUITE.moduli[1] % prime);
        // By Fermat's little theorem.
        let factor = field.pow(field.neg(q), prime - 2);
        Ok(self.decrypt_at(total, degrees)?.iter().map(|&coefficient| field.mul(coefficient, factor)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_folds_reduce_the_largest_sums() {
        for prime in SUITE.moduli {
            // A stranger's job may hold any residues that fit their bits.
            let largest = 2 * MAX_PRODUCTS as u128 * u128::from(prime.next_power_of_two() - 1).pow(2);
            let prime_wide = u128::from(prime);
            for sum in [0, prime_wide - 1, prime_wide, prime_wide.pow(2), largest / 3, largest, largest + prime_wide] {
                assert_eq!(u128::from(reduced(sum, prime)), sum % prime_wide);
            }
        }
    }
}
