//! The four classes of a grid point.

use crate::keyword::keywords;

/// What happened at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Class {
    /// The error is within ε, and the point is in the paper's set Q.
    Feasible,
    /// The error is within ε, although the point is not in Q.
    TheoreticalInfeasibleButOk,
    /// Nothing overflows, but the error exceeds ε.
    OverTolerance,
    /// Some term reaches q.
    Overflow,
}

keywords!(Class, "class":
    Feasible = "feasible",
    TheoreticalInfeasibleButOk = "theoretical-infeasible-but-ok",
    OverTolerance = "over-tolerance",
    Overflow = "overflow",
);

impl Class {
    pub(super) fn of(overflows: bool, within_tolerance: bool, in_q: bool) -> Self {
        match (overflows, within_tolerance, in_q) {
            (true, _, _) => Self::Overflow,
            (_, false, _) => Self::OverTolerance,
            (_, _, true) => Self::Feasible,
            (_, _, false) => Self::TheoreticalInfeasibleButOk,
        }
    }

    /// Whether nothing overflowed and the error is within ε.
    pub fn is_admissible(self) -> bool {
        matches!(self, Self::Feasible | Self::TheoreticalInfeasibleButOk)
    }
}
