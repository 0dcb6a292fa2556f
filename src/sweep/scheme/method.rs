//! What a sweep needs of a scheme.

use num_bigint::{BigInt, BigUint};

use crate::cfrit::{DataScale, Gain, Phases, Prediction};
use crate::crypto::{Gamma, Group, Kappa, Progress};
use crate::design::{Pair, Sensitivities, Tolerance};
use crate::error::Result;
use crate::exact::Dyadic;

/// Seconds on one thread, while the others are busy too.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// To encrypt, evaluate and decrypt a point.
    pub encrypted: f64,
    /// What the plain engine adds where there is overflow.
    pub wrapped: f64,
    /// Once for each κ.
    pub preparation: f64,
}

/// A scheme, applied to one problem.
pub trait Method: Sync {
    /// Does now what the bounds would do at their first use. If that is long, it reports a unit for each value of W.
    fn prepare(&self, _progress: &dyn Progress) {}

    /// The decoded sums, under fresh keys.
    fn encrypt(
        &self,
        group: Group,
        scale: DataScale,
        gamma: &Gamma,
        phases: &Phases,
        progress: &dyn Progress,
    ) -> Result<Vec<BigInt>>;

    fn predict(&self, group: Group, scale: DataScale, gamma: &Gamma, progress: &dyn Progress) -> Result<Prediction>;

    /// Whether `predict` goes through the record only once for each of so many γ, whatever the κ.
    fn remembers(&self, _gammas: usize) -> bool {
        false
    }

    /// The sums if κ is large enough.
    fn unwrapped_sums(&self, scale: DataScale, gamma: &Gamma) -> Vec<BigInt>;

    /// `None` if the sums determine no gain.
    fn gain(&self, sums: Vec<BigInt>, gamma: &Gamma) -> Option<Gain>;

    /// What the modulus must exceed for nothing to overflow.
    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint;

    /// Near enough to that for a figure, at a cost that does not grow with N.
    fn roughly_largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint;

    /// What the modulus must exceed for a point to be in Q.
    fn q_bound(&self, scale: DataScale, gamma: &Gamma) -> BigUint;

    fn exceeds(&self, group: Group, value: &BigUint) -> bool;

    /// The smallest κ whose modulus exceeds `value`, or else about how many bits that would take.
    fn smallest_above(&self, value: &BigUint) -> std::result::Result<Kappa, u64>;

    fn in_gamma(&self, tolerance: Tolerance, scale: DataScale, gamma: &Gamma) -> bool;

    /// The smallest pair in Q and Γ.
    fn theoretical(&self, tolerance: Tolerance, scale: DataScale) -> Pair;

    /// A proved bound on ‖F_E − F*‖₂² when nothing overflows, where there is one. It never grows with γ.
    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic>;

    /// The mean of ‖F_E − F*‖₂².
    fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic;

    /// The error to first order.
    fn sensitivities(&self, scale: DataScale) -> Sensitivities<'_>;

    /// A proved bound on the square of what that leaves out, where there is one. It never grows with γ.
    fn remainder_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic>;

    /// What `auto` means.
    fn best_scale(&self, tolerance: Tolerance) -> DataScale;

    /// A setting that keeps the data secret from a server, given the κ that they need.
    fn secure(&self, needed: Kappa) -> Group;

    /// The terms in an entry of the gain, or else the sums in all.
    fn terms(&self) -> u64;

    /// The progress that `encrypt` reports in all.
    fn work(&self, kappa: Kappa) -> u64;

    /// Whether `encrypt` takes about a second or less. That goes by the problem, and not by a clock.
    fn is_quick(&self, kappa: Kappa) -> bool;

    /// From a moment of timing on this machine.
    fn cost(&self, kappa: Kappa) -> Result<Cost>;
}

/// A scheme, applied to every problem of an envelope. Each method means what the one of [`Method`] does.
pub trait Bounds: Sync {
    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint;

    fn smallest_above(&self, value: &BigUint) -> std::result::Result<Kappa, u64>;

    fn theoretical(&self, tolerance: Tolerance, scale: DataScale) -> Pair;

    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic>;

    fn best_scale(&self, tolerance: Tolerance) -> DataScale;
}
