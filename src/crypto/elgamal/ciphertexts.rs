//! Batches of ciphertexts. One is four elements: (gʳ, m·hʳ) for ζ and again for z.

use num_bigint::BigUint;

use super::Group;
use crate::error::{Result, require};
use crate::modular::{Batch, Field};

/// Encrypted values, with nothing kept of their plaintexts or of their r.
#[derive(Clone)]
pub struct Ciphertexts {
    /// c₁ = gʳ, for the sign half and the magnitude half.
    pub(crate) masks: [Batch; 2],
    /// c₂ = m·hʳ, likewise.
    pub(crate) bodies: [Batch; 2],
}

/// The length of an element in a file.
pub fn element_bytes(group: Group) -> usize {
    group.kappa().bits() as usize / 8 + 1
}

/// Lowest byte first.
pub(super) fn element_to_bytes(element: &BigUint, group: Group) -> Vec<u8> {
    let mut bytes = element.to_bytes_le();
    bytes.resize(element_bytes(group), 0);
    bytes
}

impl Ciphertexts {
    /// The ciphertexts at the given positions, which may repeat.
    pub fn select(&self, positions: &[usize]) -> Self {
        let select = |halves: &[Batch; 2]| halves.each_ref().map(|half| half.select(positions));
        Self { masks: select(&self.masks), bodies: select(&self.bodies) }
    }

    /// The homomorphic product, position by position.
    pub fn mult(mut self, factors: &Self, field: &Field) -> Self {
        for half in 0..2 {
            field.mul(&mut self.masks[half], &factors.masks[half]);
            field.mul(&mut self.bodies[half], &factors.bodies[half]);
        }
        self
    }

    /// The masks of the sign halves and of the magnitude halves, and then the bodies likewise.
    pub fn to_bytes(&self, group: Group, field: &Field) -> Vec<u8> {
        let elements = self.masks.iter().chain(&self.bodies).flat_map(|batch| field.values(batch));
        elements.map(|element| element_to_bytes(&element, group)).collect::<Vec<_>>().concat()
    }

    /// Takes the bytes of a whole number of ciphertexts.
    pub fn from_bytes(bytes: &[u8], group: Group, field: &Field) -> Result<Self> {
        let elements: Vec<_> = bytes.chunks_exact(element_bytes(group)).map(BigUint::from_bytes_le).collect();
        let p = group.modulus();
        let count = elements.len() / 4;
        require!(elements.iter().all(|element| *element < p && element.bits() > 0), "a ciphertext is out of range");
        let batch = |part: usize| field.batch(&elements[part * count..][..count]);
        Ok(Self { masks: [batch(0), batch(1)], bodies: [batch(2), batch(3)] })
    }
}
