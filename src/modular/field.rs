//! Arithmetic modulo one odd number, on whichever backend was chosen.

use num_bigint::BigUint;
use num_traits::One;

use super::batch::{Batch, Layout};
use super::kernel::Kernel;
use super::magnitude::{Magnitudes, Quarters};
use super::{Backend, Exponent};
use crate::error::Result;

/// The residues modulo p. A batch belongs to the field that made it.
pub struct Field {
    modulus: BigUint,
    kernel: Box<dyn Kernel>,
    /// R² mod p, where the kernel holds x as x·R.
    montgomery_square: Option<BigUint>,
    quarters: Quarters,
}

impl Field {
    /// The modulus is odd and at least 3.
    pub fn new(modulus: &BigUint, backend: Backend) -> Result<Self> {
        let kernel = backend.kernel(modulus)?;
        let layout = kernel.layout();
        let square = || (BigUint::one() << (2 * layout.limbs * layout.radix as usize)) % modulus;
        Ok(Self {
            modulus: modulus.clone(),
            montgomery_square: kernel.is_montgomery().then(square),
            quarters: Quarters::new(modulus, layout),
            kernel,
        })
    }

    pub(super) fn layout(&self) -> Layout {
        self.kernel.layout()
    }

    /// A batch of the given values, each below p.
    pub fn batch(&self, values: &[BigUint]) -> Batch {
        let mut batch = Batch::raw(self.layout(), values);
        if let Some(square) = &self.montgomery_square {
            self.mul_by_raw(&mut batch, square);
        }
        batch
    }

    /// The numbers of a batch, each below p.
    pub fn values(&self, batch: &Batch) -> Vec<BigUint> {
        let batch = self.ordinary(batch.clone());
        (0..batch.len()).map(|index| batch.value(index) % &self.modulus).collect()
    }

    /// min(m, p − m) for each number m.
    pub fn magnitudes(&self, batch: Batch) -> Magnitudes<'_> {
        Magnitudes::new(self.ordinary(batch), &self.quarters)
    }

    /// Multiplies each number by the factor in the same position.
    pub fn mul(&self, numbers: &mut Batch, factors: &Batch) {
        assert_eq!((numbers.layout, numbers.len()), (factors.layout, factors.len()));
        self.kernel.mul(&mut numbers.words, &factors.words);
    }

    /// Raises every number to one exponent.
    pub fn pow(&self, numbers: &mut Batch, exponent: &Exponent) {
        self.kernel.pow(&mut numbers.words, exponent);
    }

    /// Leaves Montgomery form, if the kernel uses it.
    fn ordinary(&self, mut batch: Batch) -> Batch {
        if self.montgomery_square.is_some() {
            self.mul_by_raw(&mut batch, &BigUint::one());
        }
        batch
    }

    fn mul_by_raw(&self, numbers: &mut Batch, factor: &BigUint) {
        let factor = Batch::raw(self.layout(), std::slice::from_ref(factor));
        self.mul(numbers, &factor.select(&vec![0; numbers.len()]));
    }
}
