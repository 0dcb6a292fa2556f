//! The error of a gain that is solved exactly from rounded E and W, as under BFV. The names follow `docs/bfv.md`.

use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::exact::{Dyadic, Minors};

/// Each field but σ is rounded up.
pub struct LeastSquaresModel {
    /// σ, which is below the smallest singular value of W.
    sigma: Dyadic,
    /// ‖r‖₂.
    residual: Dyadic,
    /// √(n²N), and √(nN)·(1 + ‖F*‖₁).
    entries: Dyadic,
    weight: Dyadic,
    /// The mean of the squared error, for a step of 1.
    variance: Dyadic,
}

impl LeastSquaresModel {
    pub fn new(problem: &Problem) -> Self {
        let order = problem.order();
        let rows = problem.e().len();
        let one = Dyadic::whole(1);
        let over_determinant = |value: &Dyadic| (value * &problem.determinant.reciprocal_above()).rounded_outwards();
        let gain: Vec<_> = problem.gain_numerators.iter().map(|numerator| over_determinant(&numerator.abs())).collect();
        let residual_square = over_determinant(&problem.residual_numerator);
        let mut gram = Minors::new(order, problem.gram.clone());
        let inverse: Vec<_> =
            (0..order * order).map(|at| over_determinant(&gram.cofactor(at / order, at % order))).collect();
        // To first order the error is Ψ⁻¹(δWᵀr + Wᵀ(δE + δW·F*ᵀ)), and its two parts are uncorrelated since Wᵀr = 0.
        let trace: Dyadic = inverse.iter().step_by(order + 1).cloned().sum();
        let through_residual = &residual_square * &inverse.iter().map(Dyadic::squared).sum();
        let through_data = &trace * &(gain.iter().map(Dyadic::squared).sum::<Dyadic>() + one.clone());
        Self {
            sigma: sigma(problem),
            residual: residual_square.root_above(),
            entries: Dyadic::whole(order * rows).root_above(),
            weight: &Dyadic::whole(rows).root_above() * &(gain.into_iter().sum::<Dyadic>() + one),
            variance: &(through_residual + through_data) * &(1.0 / 12.0).into(),
        }
    }

    /// A bound on ‖F_E − F*‖₂² when nothing overflows. It never grows with γ, and there is none while ω ≥ σ.
    pub fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        let h = step(scale, gamma).shifted(-1);
        let omega = &h * &self.entries;
        let inverse_gap = self.sigma.exceeds(&omega).then(|| (&self.sigma - &omega).reciprocal_above())?;
        let bound = &(&omega * &self.residual) * &inverse_gap.squared() + &(&h * &self.weight) * &inverse_gap;
        Some(bound.rounded_outwards().squared())
    }

    /// The mean of ‖F_E − F*‖₂² to first order, with roundings taken as independent and uniform.
    pub fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        &self.variance * &step(scale, gamma).squared()
    }
}

/// 1/γ in the units of the unscaled data, rounded up.
fn step(scale: DataScale, gamma: &Gamma) -> Dyadic {
    Dyadic::from(gamma.value()).reciprocal_above().shifted(-i64::from(scale.exponent()))
}

/// The largest double of 25 bits for which Ψ − σ²I is positive definite, by Sylvester's criterion on exact minors.
fn sigma(problem: &Problem) -> Dyadic {
    const DROPPED: u32 = 28;
    let order = problem.order();
    let candidate = |bits: u64| Dyadic::from(f64::from_bits(bits << DROPPED));
    let is_below = |sigma: Dyadic| {
        let shifted = |(at, entry): (usize, &Dyadic)| {
            if at % (order + 1) == 0 { entry - &sigma.squared() } else { entry.clone() }
        };
        let mut minors = Minors::new(order, problem.gram.iter().enumerate().map(shifted).collect());
        let mut leading_sets = (0..order).map(|last| u8::MAX >> (7 - last));
        leading_sets.all(|set| minors.minor(set, set).exceeds(&Dyadic::default()))
    };
    // Positive doubles are in the order of their bits.
    let mut below = 0;
    let mut above = f64::MAX.to_bits() >> DROPPED;
    while above - below > 1 {
        let middle = below.midpoint(above);
        if is_below(candidate(middle)) {
            below = middle;
        } else {
            above = middle;
        }
    }
    candidate(below)
}
