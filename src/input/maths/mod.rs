//! Mathematics as people type it or paste it: numbers, matrices, poles and transfer functions.

mod display;
mod expression;
mod layout;
mod matrix;
mod poles;
mod ratio;
#[cfg(test)]
mod tests;

pub use expression::{Function, Plane, constant, transfer_function};
pub use matrix::Matrix;
pub use poles::Poles;
