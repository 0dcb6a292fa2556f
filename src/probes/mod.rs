//! What this crate's own benchmark and fuzzer need from inside it. None of it is part of the public interface.

mod benchmark;
mod parsers;

pub use benchmark::*;
pub use parsers::*;
