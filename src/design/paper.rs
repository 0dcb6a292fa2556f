//! The paper's sets Q and Γ, and the pair that its procedure picks from them.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::{Pair, Tolerance};
use crate::control::{Norms, Size};
use crate::crypto::{Gamma, Group};
use crate::exact::Dyadic;

/// round(γ^(n+5)·‖E‖max·‖W‖max / λ_min(Ψ)), which no data scale changes. A point is in Q if q exceeds it.
pub fn claimed_largest_term(size: Size, norms: &Norms, gamma: &Gamma) -> BigUint {
    let power = gamma.value().pow(size.order as u32 + 5);
    let product = &(&Dyadic::from(norms.e_max) * &norms.w_max.into()) * &Dyadic::from(&power);
    let (numerator, denominator) = product.over(&norms.lambda_min.into()).into_raw();
    ((numerator * 2u8 + &denominator) / (denominator * 2u8)).magnitude().clone()
}

/// ⌈Mn/ε⌉, the least γ in Γ.
pub fn least_gamma(size: Size, tolerance: Tolerance) -> Gamma {
    let terms = BigRational::from(BigInt::from(size.terms()) * size.order);
    Gamma::at_least_one((terms / tolerance.exact()).ceil().to_integer())
}

/// Steps 6 and 7 of the procedure.
pub fn pair(size: Size, norms: &Norms, tolerance: Tolerance) -> Pair {
    let gamma = least_gamma(size, tolerance);
    Pair::new(Group::smallest_above(&claimed_largest_term(size, norms, &gamma)), gamma)
}
