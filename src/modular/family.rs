//! One power modulo several numbers at once, which is what a search for primes needs.

use num_bigint::BigUint;

use super::batch::Batch;
use super::{Backend, Exponent, Field};
use crate::error::Result;

/// So many moduli cost `ifma` no more than one.
pub const FAMILY_SIZE: usize = 8;

/// 2^`exponent` modulo each of 1 to `FAMILY_SIZE` odd numbers.
pub fn powers_of_two(moduli: &[BigUint], exponent: &Exponent, backend: Backend) -> Result<Vec<BigUint>> {
    assert!((1..=FAMILY_SIZE).contains(&moduli.len()));
    let twos = vec![BigUint::from(2u8); moduli.len()];
    if let Some(kernel) = backend.family_kernel(moduli) {
        let mut powers = Batch::raw(kernel.layout(), &twos);
        kernel.pow(&mut powers.words, exponent);
        return Ok(moduli.iter().enumerate().map(|(lane, modulus)| powers.value(lane) % modulus).collect());
    }
    // One number would leave all the other lanes of a vector idle.
    let backend =
        if matches!(backend.resolve()?, Backend::Portable | Backend::Avx2) { Backend::Scalar } else { backend };
    let power = |modulus| {
        let field = Field::new(modulus, backend)?;
        let mut power = field.batch(&twos[..1]);
        field.pow(&mut power, exponent);
        Ok(field.values(&power).remove(0))
    };
    moduli.iter().map(power).collect()
}
