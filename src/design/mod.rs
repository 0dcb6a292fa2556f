//! Choosing κ and γ: the paper's sets Q and Γ, and bounds that hold. The proof is in `docs/bound.md`.

mod accuracy;
mod certified;
mod measured;
mod model;
pub mod paper;
mod profile;
mod tolerance;

pub use accuracy::Deviation;
pub use certified::{Pair, best_scale, certified_pair};
pub use measured::measured_pair;
pub use model::ErrorModel;
pub use tolerance::Tolerance;
