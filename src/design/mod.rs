//! Choosing κ and γ: the paper's sets Q and Γ, and bounds that hold. The proofs are in `docs/bound.md`
//! and `docs/bfv.md`.

mod accuracy;
mod certified;
mod chance;
mod enclosure;
mod envelope;
mod least_squares;
mod model;
pub mod paper;
mod profile;
mod sensitivities;
mod tolerance;

pub use accuracy::Deviation;
pub use certified::{Pair, best_scale, certified_gamma, scale_of_fewest_bits};
pub use chance::{Budget, ChanceModel};
pub use envelope::{BfvBounds, Breach, ElGamalBounds, Envelope, Limits, Margin};
pub use least_squares::LeastSquaresModel;
pub use model::ErrorModel;
pub use sensitivities::{Sensitivities, Slope};
pub use tolerance::Tolerance;
