//! An envelope: all the problems whose norms are within limits, and the bounds that hold for each of them.

mod bfv;
mod breach;
mod elgamal;
mod limits;
mod margin;

pub use bfv::BfvBounds;
pub use breach::Breach;
pub use elgamal::ElGamalBounds;
pub use limits::{Envelope, Limits};
pub use margin::Margin;
