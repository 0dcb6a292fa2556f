//! Exact numbers: what doubles become once they are added and multiplied, and the way back.

mod ball;
mod decimal;
mod dot;
mod dyadic;
mod elimination;
mod logarithm;
mod minors;
mod product;
mod rounding;

pub use ball::Ball;
pub use decimal::parse_decimal;
pub use dot::dot;
pub use dyadic::{Dyadic, Split};
pub use elimination::solve_whole;
pub use logarithm::log10;
pub use minors::Minors;
pub use product::{Multiplier, Product, Ratio, rounding_of_product};
pub use rounding::{quotient, root_of_quotient};
