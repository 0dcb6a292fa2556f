//! Confidential FRIT over ElGamal or BFV: run it at a key size κ and a quantization gain γ, and learn
//! whether that pair overflows, misses the tolerance, or serves.
//!
//! The method is that of "Quantization and Security Parameter Design for Overflow-Free
//! Confidential FRIT" (arXiv:2512.08464). A [`Setup`] runs a point or a [`Grid`] of a [`Problem`], and
//! designs κ and γ for it. [`Sweep::load`] reads all three from a sweep file. An [`Envelope`] gives a pair
//! before there are any data.
//!
//! ```
//! use cfrit_sweep::{Class, Kappa, Problem, Setup, Tolerance};
//!
//! // E and W for n = 2 states and N = 3 samples.
//! let e = [0.5, -0.25, 0.0, 1.125, -0.75, 0.0078125];
//! let w = [[1.0, 0.5], [-0.25, 2.0], [0.0, -1.5], [0.75, 0.125], [-2.0, -0.375], [0.625, 0.0]];
//! let problem = Problem::new(&e, &w)?;
//!
//! let mut setup = Setup::default();
//! setup.tolerance = Tolerance::new(1e-3)?;
//!
//! // Encrypt under a fresh key at the certified pair, and decrypt every term.
//! let (kappa, gamma) = setup.certify(&problem)?;
//! let point = setup.run(&problem, kappa, &gamma)?;
//! assert!(point.class.is_admissible() && point.error <= 1e-3);
//!
//! // The same γ does not fit in a 32-bit group.
//! assert_eq!(setup.run(&problem, Kappa::new(32)?, &gamma)?.class, Class::Overflow);
//! # Ok::<(), cfrit_sweep::Error>(())
//! ```
//!
//! The code is neither audited nor constant-time; see `docs/two-parties.md`.

// A module uses only those above it.
mod digest;

mod error;

mod keyword;

mod vector_unit;

mod exact;

mod modular;

mod crypto;

mod control;

mod review;

mod cfrit;

mod design;

mod sweep;

mod input;

mod experiment;

mod store;

mod scan;

mod plot;

mod run;

mod library;

#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub mod probes;

#[cfg(test)]
mod testing;

pub use cfrit::{Circuit, DataScale};
pub use control::Problem;
pub use crypto::{Gamma, Group, Kappa, StandardGroup};
pub use design::{Budget, Envelope, Limits, Margin, Pair, Tolerance};
pub use error::{Error, Result};
pub use library::Sweep;
pub use modular::Backend;
pub use review::{Figures, Review, Verdict};
pub use sweep::{
    Bin, Boundary, Chance, Choice, Class, Design, Engine, Forecast, Grid, Guarantee, Point, Scheme, Setup,
};
