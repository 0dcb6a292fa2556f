//! Confidential FRIT over a grid of key sizes and quantization gains.
#![allow(missing_docs)]
pub mod error;
mod keyword;
pub mod modular;
