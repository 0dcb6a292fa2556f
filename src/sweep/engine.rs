//! The two ways to a point.

use crate::keyword::keywords;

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
