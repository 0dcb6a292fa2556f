//! Batches of numbers modulo p. `docs/arithmetic.md` derives the kernels and their bounds.

mod backend;
mod batch;
mod exponent;
mod family;
mod field;
mod fixed_base;
mod fma;
mod gather;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod ifma;
mod kernel;
mod magnitude;
mod reference;
mod scalar;
mod shape;
#[cfg(test)]
pub(crate) mod tests;

pub use backend::Backend;
pub use batch::{Batch, MAX_LANES};
pub use exponent::Exponent;
pub use family::{FAMILY_SIZE, powers_of_two};
pub use field::Field;
pub use fixed_base::FixedBase;
