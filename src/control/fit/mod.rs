//! Plants that are fitted to a record.

mod allowance;
mod fitted;
mod instrumental;
mod least_squares;
mod regression;
mod wider;
mod wider_loop;

pub use allowance::Allowance;
pub use fitted::{Fitted, Simulated};
pub use instrumental::InstrumentalFit;
pub use regression::{Regression, solve};
pub use wider::WiderFit;
pub use wider_loop::WiderLoop;
