//! The one place where a kernel is chosen.

use num_bigint::BigUint;

use super::kernel::Kernel;
use super::{fma, reference, scalar};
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
    /// For any CPU: vectors of doubles where there is a fused multiply-add (AVX2, AVX-512F or NEON), and else `Scalar`.
    Portable,
    /// Safe Rust on 64-bit words.
    Scalar,
    /// num-bigint, which the others are tested against.
    Reference,
    /// `Portable` as it runs on an x86 CPU without AVX-512.
    Avx2,
}

keywords!(Backend, "backend":
    Auto = "auto", Ifma = "ifma", Portable = "portable", Avx2 = "avx2", Scalar = "scalar", Reference = "reference");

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
            (Self::Avx2, _) if fma::kernel(&3u8.into(), true).is_none() => Err(input!(
                "this CPU lacks AVX2 with FMA, which the avx2 backend needs; use --backend auto or portable"
            )),
            (chosen, _) => Ok(chosen),
        }
    }

    pub(super) fn kernel(self, modulus: &BigUint) -> Result<Box<dyn Kernel>> {
        Ok(match self.resolve()? {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma => {
                // Below the sizes that IFMA folds, two or three doubles beat its Montgomery reduction several times over.
                let is_short = super::shape::FoldShape::of(modulus, 52).is_none() && fma::folds(modulus);
                is_short.then(|| fma::kernel(modulus, false)).flatten().unwrap_or_else(|| super::ifma::kernel(modulus))
            }
            Self::Reference => reference::kernel(modulus),
            Self::Scalar => scalar::kernel(modulus),
            other => fma::kernel(modulus, other == Self::Avx2).unwrap_or_else(|| scalar::kernel(modulus)),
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
