//! The reference backend: every product and remainder is num-bigint's.

use num_bigint::BigUint;

use super::batch::Layout;
use super::kernel::{Direct, Kernel, Multiplier};

pub(super) fn kernel(modulus: &BigUint) -> Box<dyn Kernel> {
    Box::new(Direct(Reference(modulus.clone())))
}

struct Reference(BigUint);

impl Multiplier for Reference {
    type Pack = BigUint;

    fn layout(&self) -> Layout {
        Layout { lanes: 1, limbs: self.0.bits() as usize / 60 + 1, radix: 60 }
    }

    fn blank(&self) -> BigUint {
        BigUint::ZERO
    }

    fn load(&self, pack: &mut BigUint, words: &[u64]) {
        *pack = self.layout().join(words.iter().copied());
    }

    fn store(&self, pack: &BigUint, words: &mut [u64]) {
        for (word, limb) in words.iter_mut().zip(self.layout().split(pack)) {
            *word = limb;
        }
    }

    fn mul(&self, pack: &mut BigUint, factor: &BigUint) {
        *pack = &*pack * factor % &self.0;
    }

    fn square(&self, pack: &mut BigUint) {
        *pack = &*pack * &*pack % &self.0;
    }
}
