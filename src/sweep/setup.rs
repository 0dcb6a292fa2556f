//! The settings of a run.

use super::{Engine, Scheme};
use crate::cfrit::{Circuit, DataScale};
use crate::design::Tolerance;
use crate::modular::Backend;

/// All that a run needs beside the data, the group and γ. Start from `Setup::default()`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// ε.
    pub tolerance: Tolerance,
    /// The encryption.
    pub scheme: Scheme,
    /// Which factors ElGamal encrypts.
    pub circuit: Circuit,
    /// The power of two that multiplies E and W.
    pub data_scale: DataScale,
    /// Whether to encrypt or to predict.
    pub engine: Engine,
    /// ElGamal's modular arithmetic.
    pub backend: Backend,
}

impl Setup {
    /// The name of what does the arithmetic.
    pub(crate) fn arithmetic(&self) -> &'static str {
        self.scheme.arithmetic(self.engine, self.backend)
    }

    /// The circuit, if the scheme has one.
    pub(crate) fn circuit_in_use(&self) -> Option<Circuit> {
        self.scheme.facts().has_circuit_and_backend.then_some(self.circuit)
    }
}
