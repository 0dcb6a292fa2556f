//! ElGamal over G, on batches. A ciphertext is four elements: (gʳ, m·hʳ) for ζ and again for z.

use num_bigint::{BigInt, BigUint};
use rand::Rng;
use zeroize::Zeroizing;

use super::{Group, Plaintexts};
use crate::error::Result;
use crate::modular::{Backend, Batch, Exponent, Field, FixedBase};

/// The group, and tables of the powers of g and of h = gˢ.
pub struct PublicKey {
    order: &'static BigUint,
    field: Field,
    generator: FixedBase,
    shared: FixedBase,
}

/// Holds q − s, because c₁^(q−s) = c₁^(−s) in G. It is wiped when dropped and cannot be printed.
pub struct SecretKey(Exponent);

/// Encrypted values, with nothing kept of their plaintexts or of their r.
#[derive(Clone)]
pub struct Ciphertexts {
    /// c₁ = gʳ, for the sign half and the magnitude half.
    pub(crate) masks: [Batch; 2],
    /// c₂ = m·hʳ, likewise.
    pub(crate) bodies: [Batch; 2],
}

/// A fresh key pair, with tables sized for about so many encryptions.
pub fn keygen(group: Group, backend: Backend, encryptions: usize) -> Result<(PublicKey, SecretKey)> {
    let (order, field) = (group.order(&()), group.field(backend)?);
    let secret = random_exponents(order, 1);
    let table = |base: &BigUint| FixedBase::new(&field, base, order.bits() as usize, 2 * encryptions);
    let g = BigUint::from(Group::GENERATOR);
    let (generator, shared) = rayon::join(
        || table(&g),
        || {
            let mut h = field.batch(std::slice::from_ref(&g));
            field.pow(&mut h, &Exponent::new(&secret));
            table(&field.values(&h)[0])
        },
    );

    let (mut negated, mut borrow) = (Zeroizing::new(order.to_u64_digits()), false);
    for (digit, &taken) in negated.iter_mut().zip(secret.iter()) {
        (*digit, borrow) = digit.borrowing_sub(taken, borrow);
    }
    Ok((PublicKey { order, field, generator, shared }, SecretKey(Exponent::new(&negated))))
}

/// Exponents uniform on 1..q, end to end, from a CSPRNG that the operating system seeds.
fn random_exponents(q: &BigUint, count: usize) -> Zeroizing<Vec<u64>> {
    let (bound, mut rng) = (q.to_u64_digits(), rand::rng());
    let top = bound.len() - 1;
    let mut exponents = Zeroizing::new(vec![0; count * bound.len()]);
    for exponent in exponents.chunks_exact_mut(bound.len()) {
        while exponent.iter().all(|&digit| digit == 0) || exponent.iter().rev().ge(bound.iter().rev()) {
            exponent.fill_with(|| rng.next_u64());
            exponent[top] >>= bound[top].leading_zeros();
        }
    }
    exponents
}

impl PublicKey {
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Encodes and encrypts quantized values, each half of each with its own fresh r.
    pub fn encrypt(&self, values: &[BigInt]) -> Ciphertexts {
        let [mut sign, mut magnitude] = Plaintexts::encode(values, self.order, &self.field).0;
        let masks = [&mut sign, &mut magnitude].map(|message| {
            let r = random_exponents(self.order, values.len());
            let pads = self.shared.powers(&self.field, &r);
            self.field.mul(message, &pads);
            pads.wipe();
            self.generator.powers(&self.field, &r)
        });
        Ciphertexts { masks, bodies: [sign, magnitude] }
    }

    /// The homomorphic product, position by position.
    pub fn mult(&self, mut product: Ciphertexts, factors: &Ciphertexts) -> Ciphertexts {
        for half in 0..2 {
            self.field.mul(&mut product.masks[half], &factors.masks[half]);
            self.field.mul(&mut product.bodies[half], &factors.bodies[half]);
        }
        product
    }
}

impl SecretKey {
    /// m = c₂·c₁^(−s), for both halves of every ciphertext.
    pub fn decrypt(&self, ciphertexts: Ciphertexts, field: &Field) -> Plaintexts {
        let Ciphertexts { mut masks, bodies } = ciphertexts;
        for (mask, body) in masks.iter_mut().zip(&bodies) {
            field.pow(mask, &self.0);
            field.mul(mask, body);
        }
        Plaintexts(masks)
    }
}

impl Ciphertexts {
    /// The ciphertexts at the given positions, which may repeat.
    pub fn select(&self, positions: &[usize]) -> Self {
        let select = |halves: &[Batch; 2]| halves.each_ref().map(|half| half.select(positions));
        Self { masks: select(&self.masks), bodies: select(&self.bodies) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_are_full_length_and_below_q() {
        // Only three quarters of the 130-bit numbers are below this q, so rejection is exercised.
        let q = BigUint::from(3u8) << 128u8;
        let exponents = random_exponents(&q, 3000);
        for top in 0..4 {
            let count = exponents.chunks(3).filter(|digits| digits[2] == top).count();
            assert!(if top < 3 { (800..1200).contains(&count) } else { count == 0 }, "{count} begin with {top}");
        }
    }
}
