//! Keys, and encrypting and decrypting batches.

use num_bigint::{BigInt, BigUint};
use rand::Rng;
use zeroize::Zeroizing;

use super::ciphertexts::element_to_bytes;
use super::{Ciphertexts, Group, Plaintexts};
use crate::error::{Result, require};
use crate::modular::{Backend, Exponent, Field, FixedBase};

/// The group, and tables of the powers of g and of h = gˢ.
pub struct PublicKey {
    group: Group,
    h: BigUint,
    field: Field,
    generator: FixedBase,
    shared: FixedBase,
}

/// Holds q − s, because c₁^(q−s) = c₁^(−s) in G. It is wiped when dropped and cannot be printed.
pub struct SecretKey {
    digits: Zeroizing<Vec<u64>>,
    schedule: Exponent,
}

/// A fresh key pair, with tables sized for about so many encryptions.
pub fn keygen(group: Group, backend: Backend, encryptions: usize) -> Result<(PublicKey, SecretKey)> {
    let order = group.order(&());
    let field = group.field(backend)?;
    let secret = random_exponents(order, 1);
    let g = BigUint::from(Group::GENERATOR);
    let table = |base: &BigUint| FixedBase::new(&field, base, order.bits() as usize, 2 * encryptions);
    let h_with_its_table = || {
        let h = power(&field, &g, &secret);
        (table(&h), h)
    };
    let (generator, (shared, h)) = rayon::join(|| table(&g), h_with_its_table);

    let digits = difference(order, &secret);
    let public = PublicKey { group, h, field, generator, shared };
    Ok((public, SecretKey { schedule: Exponent::new(&digits), digits }))
}

fn power(field: &Field, base: &BigUint, exponent: &[u64]) -> BigUint {
    let mut batch = field.batch(std::slice::from_ref(base));
    field.pow(&mut batch, &Exponent::new(exponent));
    field.values(&batch).remove(0)
}

/// q − s, digit by digit, because a big integer could not be wiped.
fn difference(q: &BigUint, secret: &[u64]) -> Zeroizing<Vec<u64>> {
    let mut digits = Zeroizing::new(q.to_u64_digits());
    let mut borrow = false;
    for (digit, &taken) in digits.iter_mut().zip(secret) {
        (*digit, borrow) = digit.borrowing_sub(taken, borrow);
    }
    digits
}

/// Exponents uniform on 1..q, end to end, from a CSPRNG that the operating system seeds.
fn random_exponents(q: &BigUint, count: usize) -> Zeroizing<Vec<u64>> {
    let bound = q.to_u64_digits();
    let mut rng = rand::rng();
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

    /// h, as a file holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        element_to_bytes(&self.h, self.group)
    }

    /// Encodes and encrypts quantized values, each half of each with its own fresh r.
    pub fn encrypt(&self, values: &[BigInt]) -> Ciphertexts {
        let Plaintexts([mut sign, mut magnitude]) = Plaintexts::encode(values, self.group.order(&()), &self.field);
        let masks = [&mut sign, &mut magnitude].map(|message| {
            let r = random_exponents(self.group.order(&()), values.len());
            let pads = self.shared.powers(&self.field, &r);
            self.field.mul(message, &pads);
            pads.wipe();
            self.generator.powers(&self.field, &r)
        });
        Ciphertexts { masks, bodies: [sign, magnitude] }
    }
}

impl SecretKey {
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(8 * self.digits.len()));
        bytes.extend(self.digits.iter().flat_map(|digit| digit.to_le_bytes()));
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (words, _) = bytes.as_chunks();
        let digits = Zeroizing::new(words.iter().map(|&digit| u64::from_le_bytes(digit)).collect::<Vec<_>>());
        require!(digits.iter().any(|&digit| digit != 0), "the secret key is zero");
        Ok(Self { schedule: Exponent::new(&digits), digits })
    }

    /// m = c₂·c₁^(−s), for both halves of every ciphertext.
    pub fn decrypt(&self, ciphertexts: Ciphertexts, field: &Field) -> Plaintexts {
        let Ciphertexts { mut masks, bodies } = ciphertexts;
        for (mask, body) in masks.iter_mut().zip(&bodies) {
            field.pow(mask, &self.schedule);
            field.mul(mask, body);
        }
        Plaintexts(masks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_never_repeats, group};

    #[test]
    fn no_key_or_mask_repeats() {
        assert_never_repeats("crypto::elgamal::keys::tests::no_key_or_mask_repeats", || {
            let (public, _) = keygen(group(128), Backend::Scalar, 2).unwrap();
            // A mask is gʳ, as h is gˢ.
            let masks = public.encrypt(&[1.into(), 1.into()]).masks.map(|masks| public.field.values(&masks));
            masks.iter().flatten().chain([&public.h]).map(BigUint::to_string).collect()
        });
    }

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
