//! The norms that the paper's set Q uses, and the test that Ψ can be inverted.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::error::{Result, input, require};
use crate::exact::{Minors, quotient};

/// Columns of W that agree to this relative accuracy differ by nothing but rounding.
const DEPENDENT_WITHIN: f64 = 1e-14;

/// A singular value further than this below the largest has lost too many digits.
const SVD_RANGE: f64 = 1e-8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Norms {
    pub e_max: f64,
    pub w_max: f64,
    /// λ_min(Ψ).
    pub lambda_min: f64,
    /// λ_max(Ψ) / λ_min(Ψ).
    pub condition: f64,
}

impl Norms {
    pub(super) fn of(e: &[f64], w: &[Vec<f64>], gram: &mut Minors) -> Result<Self> {
        check_excitation(w, gram)?;
        let w_max = w.iter().map(|column| largest(column)).fold(0.0, f64::max);
        let units = || input!("the values of W are too large or too small for Ψ's eigenvalues; change the units");
        let SingularValues { least, most } =
            SingularValues::of(DMatrix::from_fn(e.len(), w.len(), |i, l| w[l][i])).ok_or_else(units)?;
        let lambda_min = if least >= SVD_RANGE * most {
            least * least
        } else {
            // The same number, as the reciprocal of the largest singular value of the exact Ψ⁻¹.
            let determinant = gram.determinant();
            let inverse = DMatrix::from_fn(w.len(), w.len(), |a, b| quotient(&gram.cofactor(a, b), &determinant));
            SingularValues::of(inverse).ok_or_else(units)?.most.recip()
        };
        let condition = most * most / lambda_min;
        if !(lambda_min.is_normal() && condition.is_finite()) {
            return Err(units());
        }
        Ok(Self { e_max: largest(e), w_max, lambda_min, condition })
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The two extreme ones.
struct SingularValues {
    least: f64,
    most: f64,
}

impl SingularValues {
    fn of(matrix: DMatrix<f64>) -> Option<Self> {
        let size = Some(matrix.amax()).filter(|size| size.is_normal())?;
        let values = (matrix / size).try_svd(false, false, f64::EPSILON, 10_000)?.singular_values;
        Some(Self { least: values.min() * size, most: values.max() * size })
    }
}

/// Refuses a column that the earlier ones span, whatever the units of each.
fn check_excitation(w: &[Vec<f64>], gram: &mut Minors) -> Result<()> {
    const SINGULAR: &str = "the data do not excite every state (Ψ = WᵀW is singular)";
    const CURE: &str = "use a richer or longer excitation, such as a PRBS, or leave out a redundant state";
    for state in 0..w.len() {
        // Sets of columns, as bits.
        let this = 1u8 << state;
        let earlier = (1u8 << state) - 1;
        let length = gram.minor(this, this).clone();
        require!(!length.is_zero(), "{SINGULAR}: column {0} of W, from state x{0}, is all zero; {CURE}", state + 1);
        // The squared sine of the angle between this column and the span of the earlier ones.
        let spanned = &length * gram.minor(earlier, earlier);
        let sine = quotient(gram.minor(this | earlier, this | earlier), &spanned).sqrt();
        require!(
            sine > DEPENDENT_WITHIN,
            "{SINGULAR}: x{} is a combination of the states before it; {CURE}",
            state + 1
        );
    }
    Ok(())
}
