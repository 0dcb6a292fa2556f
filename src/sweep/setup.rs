//! The settings of a run.

use super::{Engine, Scheme};
use crate::cfrit::{Circuit, DataScale};
use crate::design::{Margin, Tolerance};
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
    /// That of a design's envelope.
    pub(crate) margin: Margin,
    /// What `auto` came to, if that was asked for. It counts for as long as `data_scale` is left at it.
    pub(crate) automatic_scale: Option<DataScale>,
}

impl Setup {
    pub(crate) fn with_automatic_scale(self, scale: DataScale) -> Self {
        Self { data_scale: scale, automatic_scale: Some(scale), ..self }
    }

    /// The paper's own recipe has no data scale.
    pub(crate) fn is_scaled(&self) -> bool {
        self.data_scale != DataScale::default()
    }

    pub(crate) fn is_scale_automatic(&self) -> bool {
        self.automatic_scale == Some(self.data_scale)
    }

    /// The name of what does the arithmetic.
    pub(crate) fn arithmetic(&self) -> &'static str {
        self.scheme.arithmetic(self.engine, self.backend)
    }

    /// The circuit, if the scheme has one.
    pub(crate) fn circuit_in_use(&self) -> Option<Circuit> {
        self.scheme.facts().has_circuit_and_backend.then_some(self.circuit)
    }
}
