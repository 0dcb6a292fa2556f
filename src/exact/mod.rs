//! Exact numbers: what doubles become once they are added and multiplied, and the way back.

mod decimal;
mod dot;
mod dyadic;
mod minors;
mod rounding;

pub use decimal::parse_decimal;
pub use dot::dot;
pub use dyadic::{Dyadic, Split};
pub use minors::Minors;
pub use rounding::{log10, quotient, root_of_quotient};
