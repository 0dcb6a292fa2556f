//! The paper's sets Q and Γ, and the pair that its procedure picks from them.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::{Pair, Tolerance};
use crate::control::Problem;
use crate::crypto::{Gamma, Group};
use crate::exact::Dyadic;

/// round(γ^(n+5)·‖E‖max·‖W‖max / λ_min(Ψ)), which no data scale changes. A point is in Q if q exceeds it.
pub fn claimed_largest_term(problem: &Problem, gamma: &Gamma) -> BigUint {
    let norms = &problem.norms;
    let power = gamma.value().pow(problem.order() as u32 + 5);
    let product = &(&Dyadic::from(norms.e_max) * &norms.w_max.into()) * &Dyadic::from(&power);
    let (numerator, denominator) = product.over(&norms.lambda_min.into()).into_raw();
    ((numerator * 2u8 + &denominator) / (denominator * 2u8)).magnitude().clone()
}

/// ⌈Mn/ε⌉, the least γ in Γ.
pub fn least_gamma(problem: &Problem, tolerance: Tolerance) -> Gamma {
    let terms = BigRational::from(BigInt::from(problem.terms()) * problem.order());
    Gamma::at_least_one((terms / tolerance.exact()).ceil().to_integer())
}

/// Steps 6 and 7 of the procedure.
pub fn pair(problem: &Problem, tolerance: Tolerance) -> Pair {
    let gamma = least_gamma(problem, tolerance);
    Pair::new(Group::smallest_above(&claimed_largest_term(problem, &gamma)), gamma)
}
