//! The one place where a kernel is chosen.

use num_bigint::BigUint;

use super::kernel::Kernel;
use super::{portable, reference};
use crate::error::{Result, input};
use crate::keyword::keywords;

/// The arithmetic that does the modular work. All backends give the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest one that this CPU has.
    #[default]
    Auto,
    /// AVX-512 IFMA: eight numbers a vector, in 52-bit limbs.
    Ifma,
    /// Safe Rust for any CPU. Where there is AVX2, the compiler's vector code serves the common sizes.
    Portable,
    /// `Portable` as it runs without AVX2: 64-bit limbs at every size.
    Scalar,
    /// num-bigint, which the others are tested against.
    Reference,
}

keywords!(Backend, "backend":
    Auto = "auto", Ifma = "ifma", Portable = "portable", Scalar = "scalar", Reference = "reference");

impl Backend {
    /// The backend that will run here: never `Auto`, and an error if the CPU lacks it.
    pub fn resolve(self) -> Result<Self> {
        self.resolve_given(has_ifma())
    }

    pub(super) fn resolve_given(self, has_ifma: bool) -> Result<Self> {
        match (self, has_ifma) {
            (Self::Auto, true) => Ok(Self::Ifma),
            (Self::Auto, false) => Ok(Self::Portable),
            (Self::Ifma, false) => {
                Err(input!("this CPU lacks AVX-512 IFMA, which the ifma backend needs; use --backend auto or portable"))
            }
            (chosen, _) => Ok(chosen),
        }
    }

    pub(super) fn kernel(self, modulus: &BigUint) -> Result<Box<dyn Kernel>> {
        Ok(match self.resolve()? {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma => super::ifma::kernel(modulus),
            Self::Reference => reference::kernel(modulus),
            Self::Scalar => portable::scalar_kernel(modulus),
            _ => portable::kernel(modulus),
        })
    }

    /// A kernel with one of the moduli in each of its eight lanes, where this backend has one.
    pub(super) fn family_kernel(self, moduli: &[BigUint]) -> Option<Box<dyn Kernel>> {
        #[cfg(target_arch = "x86_64")]
        if matches!(self.resolve(), Ok(Self::Ifma)) {
            return super::ifma::family_kernel(moduli);
        }
        let _ = moduli;
        None
    }
}

fn has_ifma() -> bool {
    #[cfg(target_arch = "x86_64")]
    return super::ifma::is_available();
    #[cfg(not(target_arch = "x86_64"))]
    false
}
