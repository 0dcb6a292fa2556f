//! The settings of a run.

use super::Scheme;
use crate::cfrit::{Circuit, DataScale};
use crate::design::Tolerance;
use crate::keyword::keywords;
use crate::modular::Backend;

/// How a point's integers are obtained. Both engines give the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Encrypts under fresh keys, evaluates, decrypts, and checks the sums against `Plain`.
    #[default]
    Encrypted,
    /// Predicts the sums, wrap-around included, with no encryption.
    Plain,
}

keywords!(Engine, "engine": Encrypted = "encrypted", Plain = "plain");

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
        match (self.scheme.facts().is_papers, self.engine) {
            (true, Engine::Encrypted) => self.backend.word(),
            (true, Engine::Plain) => Backend::Portable.word(),
            (false, Engine::Encrypted) => "fhe",
            (false, Engine::Plain) => Backend::Reference.word(),
        }
    }
}
