//! The paper's sets Q and Γ, and the pair that its procedure picks from them.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::{Pair, Tolerance};
use crate::control::Problem;
use crate::crypto::{Gamma, Group};
use crate::exact::Dyadic;

/// round(γ^(n+5)·‖E‖max·‖W‖max / λ_min(Ψ)), which no data scale changes. A point is in Q if q exceeds it.
pub fn claimed_largest_term(problem: &Problem, gamma: &Gamma) -> BigUint {
    let (norms, power) = (&problem.norms, gamma.value().pow(problem.order() as u32 + 5));
    let product = &(&Dyadic::from(norms.e_max) * &norms.w_max.into()) * &Dyadic::from(&power);
    let (top, bottom) = product.over(&norms.lambda_min.into()).into_raw();
    ((top * 2u8 + &bottom) / (bottom * 2u8)).into_parts().1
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
