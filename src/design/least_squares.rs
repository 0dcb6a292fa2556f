//! The error of a gain that is solved exactly from rounded E and W, as under BFV. The names follow `docs/bfv.md`.

use super::Sensitivities;
use crate::cfrit::DataScale;
use crate::control::{Problem, Size};
use crate::crypto::Gamma;
use crate::exact::{Dyadic, Minors};

/// The proved bound. Each field but σ is rounded up.
pub struct LeastSquaresBound {
    /// σ, which is at most the smallest singular value of W.
    sigma: Dyadic,
    /// ‖r‖₂.
    residual: Dyadic,
    /// √(n²N), and √(nN)·(1 + ‖F*‖₁).
    entries: Dyadic,
    weight: Dyadic,
}

impl LeastSquaresBound {
    /// `gain_sum` is ‖F*‖₁.
    pub(super) fn new(size: Size, sigma: Dyadic, residual: Dyadic, gain_sum: Dyadic) -> Self {
        Self {
            sigma,
            residual,
            entries: Dyadic::whole(size.order * size.rows).root_above(),
            weight: &Dyadic::whole(size.rows).root_above() * &(gain_sum + Dyadic::whole(1)),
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

    /// The same for what the first order leaves of F_E − F*. There is none while β ≥ 1.
    pub fn remainder_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        let one = Dyadic::whole(1);
        let h = step(scale, gamma).shifted(-1);
        let per_sigma = (!self.sigma.is_zero()).then(|| self.sigma.reciprocal_above())?;
        let eta = (&(&h * &self.entries) * &per_sigma).rounded_outwards();
        let beta = eta.shifted(1) + eta.squared();
        let growth = one.exceeds(&beta).then(|| &beta * &(&one - &beta).reciprocal_above())?;
        let moved = &h * &self.weight;
        let whitened = &eta * &self.residual + &(one + eta.clone()) * &moved;
        Some((&(&growth * &whitened + &eta * &moved) * &per_sigma).rounded_outwards().squared())
    }
}

pub struct LeastSquaresModel {
    pub bound: LeastSquaresBound,
    /// The mean of the squared error, for a step of 1.
    variance: Dyadic,
    /// Ψ⁻¹·det Ψ, row by row.
    adjugate: Vec<Dyadic>,
}

impl LeastSquaresModel {
    pub fn new(problem: &Problem) -> Self {
        let order = problem.order();
        let over_determinant = |value: &Dyadic| (value * &problem.determinant.reciprocal_above()).rounded_outwards();
        let gain: Vec<_> = problem.gain_numerators.iter().map(|numerator| over_determinant(&numerator.abs())).collect();
        let residual_square = over_determinant(&problem.residual_numerator);
        let mut gram = Minors::new(order, problem.gram.clone());
        let adjugate: Vec<_> = (0..order * order).map(|at| gram.cofactor(at / order, at % order)).collect();
        let inverse: Vec<_> = adjugate.iter().map(over_determinant).collect();
        // To first order the error is Ψ⁻¹(δWᵀr + Wᵀ(δE + δW·F*ᵀ)), and its two parts are uncorrelated since Wᵀr = 0.
        let trace: Dyadic = inverse.iter().step_by(order + 1).cloned().sum();
        let through_residual = &residual_square * &inverse.iter().map(Dyadic::squared).sum();
        let through_data = &trace * &(gain.iter().map(Dyadic::squared).sum::<Dyadic>() + Dyadic::whole(1));
        Self {
            bound: LeastSquaresBound::new(
                problem.size(),
                sigma(problem),
                residual_square.root_above(),
                gain.into_iter().sum(),
            ),
            variance: &(through_residual + through_data) * &(1.0 / 12.0).into(),
            adjugate,
        }
    }

    /// The same first order, value by value.
    pub fn sensitivities<'a>(&self, problem: &'a Problem, scale: DataScale) -> Sensitivities<'a> {
        Sensitivities::new(problem, scale, &self.adjugate, Vec::new())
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
    let is_below = |sigma: Dyadic| Minors::less_diagonal(order, &problem.gram, &sigma.squared()).is_positive_definite();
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
