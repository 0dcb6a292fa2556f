//! The smallest pair that the proved bound vouches for, and the data scale that makes it smallest.

use num_bigint::BigInt;
use num_traits::One;
use serde::{Deserialize, Serialize};

use super::{ErrorModel, Tolerance};
use crate::cfrit::elgamal::Factors;
use crate::cfrit::{Circuit, DataScale};
use crate::crypto::{Gamma, Kappa};
use crate::error::{Error, Result};
use crate::exact::Dyadic;

/// A γ, and the key size that goes with it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// γ.
    pub gamma: Gamma,
    /// κ, even if it is beyond the largest that can be run.
    #[serde(rename = "kappa")]
    pub bits: u64,
}

impl Pair {
    /// Takes the smallest κ that serves, or else how many bits it would take.
    pub(crate) fn new(kappa: std::result::Result<Kappa, u64>, gamma: Gamma) -> Self {
        Self { gamma, bits: kappa.map_or_else(|bits| bits, |kappa| kappa.bits().into()) }
    }

    /// Whether its κ can be run.
    pub(crate) fn is_within_reach(&self) -> bool {
        Kappa::new(self.bits).is_ok()
    }

    /// κ, if it can be run.
    pub fn kappa(&self) -> Result<Kappa> {
        Kappa::new(self.bits).map_err(|_| {
            Error::Failed(format!(
                "no κ up to {} can serve: the terms need {} bits at γ ≈ 1e{:.0}. Try --data-scale auto, \
                 --circuit lean or a larger --tolerance, or record data that excite the states more evenly",
                Kappa::MAX,
                self.bits,
                self.gamma.log10()
            ))
        })
    }
}

/// The least γ at which a bound on the error's square is within ε. Bisection is sound, because a bound never grows with γ and tends to zero.
pub fn certified_gamma(worst_square: impl Fn(&Gamma) -> Option<Dyadic>, tolerance: Tolerance) -> Gamma {
    let holds = |gamma: &BigInt| {
        worst_square(&Gamma::at_least_one(gamma.clone()))
            .is_some_and(|square| tolerance.covers(&square, &Dyadic::whole(1)))
    };
    let mut failing = BigInt::ZERO;
    let mut holding = BigInt::one();
    while !holds(&holding) {
        failing = holding;
        holding = &failing * &failing * 2u8;
    }
    // The bound is evaluated to 128 bits, so it cannot tell apart values closer than this.
    while &holding - &failing > (&holding >> 120u8) + 1u8 {
        let middle = match holding.bits() - failing.bits() {
            apart @ 4.. => &holding >> (apart / 2),
            _ => (&holding + &failing) >> 1u8,
        };
        if holds(&middle) {
            holding = middle;
        } else {
            failing = middle;
        }
    }
    Gamma::at_least_one(holding)
}

/// A data scale, and the bits of the largest term at its certified γ.
#[derive(Clone, Copy)]
struct Candidate {
    scale: DataScale,
    bits: u64,
}

impl Candidate {
    /// It is better if it needs a smaller κ or, among equals, if it is nearer to 1.
    fn is_better_than(self, other: Self) -> bool {
        let rank = |candidate: Self| (Kappa::MIN.bits().max(candidate.bits as u32), candidate.scale.exponent().abs());
        rank(self) < rank(other)
    }
}

/// For ElGamal, the scale with the smallest certified κ.
pub fn best_scale(model: &ErrorModel, tolerance: Tolerance, circuit: Circuit) -> DataScale {
    let problem = model.problem;
    // The valley is near the scale at which det Ψ is 1.
    scale_of_fewest_bits(-problem.determinant.binade() / (2 * problem.order() as i64), |scale| {
        let gamma = certified_gamma(|gamma| Some(model.worst_square(scale, gamma)), tolerance);
        Factors::new(problem, circuit, scale, &gamma).largest_term().bits()
    })
}

/// The floor of the valley of `bits`, from an exponent near it. One walk goes up from there, and one goes down.
pub fn scale_of_fewest_bits(start: i64, bits: impl Fn(DataScale) -> u64) -> DataScale {
    /// Small data lose digits of E, W and Ψ, and large data those of 1 / det Ψ, so κ has one valley,
    /// with a floor made uneven by rounding. A walk ends this many bits up its side.
    const CLIMB: u64 = 24;
    let candidate_at = |scale: DataScale| Candidate { scale, bits: bits(scale) };
    let start = start.clamp(-1000, 1000) as i32;
    let mut best = candidate_at(DataScale::default());
    for (first, direction) in [(start, 1), (start - 1, -1)] {
        let mut floor = u64::MAX - CLIMB;
        for scale in (0..).map_while(|step| DataScale::from_exponent(first + direction * step).ok()) {
            let candidate = candidate_at(scale);
            if candidate.is_better_than(best) {
                best = candidate;
            }
            floor = floor.min(candidate.bits);
            if candidate.bits > floor + CLIMB {
                break;
            }
        }
    }
    best.scale
}
