//! x
#![allow(missing_docs)]
pub mod cfrit;
pub mod control;
pub mod crypto;
mod digest;
pub mod error;
pub mod exact;
mod keyword;
pub mod modular;
pub mod progress;
#[cfg(test)]
mod testing;
