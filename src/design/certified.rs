//! The smallest pair that the proved bound vouches for, and the data scale that makes it smallest.

use num_bigint::BigInt;
use num_traits::One;

use super::{ErrorModel, Tolerance};
use crate::cfrit::elgamal::Factors;
use crate::cfrit::{Circuit, DataScale};
use crate::crypto::{Gamma, Kappa};
use crate::error::{Error, Result};
use crate::exact::Dyadic;

/// A γ, and the key size that goes with it.
#[derive(Clone, Debug)]
pub struct Pair {
    pub gamma: Gamma,
    /// κ, even if it is beyond the largest that can be run.
    pub bits: u64,
}

impl Pair {
    /// Takes the smallest κ that serves, or else how many bits it would take.
    pub fn new(kappa: std::result::Result<Kappa, u64>, gamma: Gamma) -> Self {
        Self { gamma, bits: kappa.map_or_else(|bits| bits, |kappa| kappa.bits().into()) }
    }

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
    let (mut failing, mut holding) = (BigInt::ZERO, BigInt::one());
    while !holds(&holding) {
        (holding, failing) = (&holding * &holding * 2u8, holding);
    }
    // The bound is evaluated to 128 bits, so it cannot tell apart values closer than this.
    while &holding - &failing > (&holding >> 120u8) + 1u8 {
        let middle = match holding.bits() - failing.bits() {
            apart @ 4.. => &holding >> (apart / 2),
            _ => (&holding + &failing) >> 1u8,
        };
        *if holds(&middle) { &mut holding } else { &mut failing } = middle.clone();
    }
    Gamma::at_least_one(holding)
}

/// For ElGamal, the scale with the smallest certified κ; among equals, the one nearest to 1.
pub fn best_scale(model: &ErrorModel, tolerance: Tolerance, circuit: Circuit) -> DataScale {
    /// Small data lose digits of E, W and Ψ, and large data those of 1 / det Ψ, so κ has one valley,
    /// with a floor made uneven by rounding. A walk ends this many bits up its side.
    const CLIMB: u64 = 24;
    let problem = model.problem;
    let bits_at = |scale: DataScale| {
        Factors::new(
            problem,
            circuit,
            scale,
            &certified_gamma(|gamma| Some(model.worst_square(scale, gamma)), tolerance),
        )
        .largest_term()
        .bits()
    };
    let rank = |(bits, scale): (u64, DataScale)| (Kappa::MIN.bits().max(bits as u32), scale.exponent().abs());

    // The valley is near the scale at which det Ψ is 1.
    let start = (-problem.determinant.binade() / (2 * problem.order() as i64)).clamp(-1000, 1000) as i32;
    let mut best = (bits_at(DataScale::default()), DataScale::default());
    for (first, direction) in [(start, 1), (start - 1, -1)] {
        let mut floor = u64::MAX - CLIMB;
        for scale in (0..).map_while(|step| DataScale::from_exponent(first + direction * step).ok()) {
            let bits = bits_at(scale);
            best = std::cmp::min_by_key(best, (bits, scale), |&candidate| rank(candidate));
            floor = floor.min(bits);
            if bits > floor + CLIMB {
                break;
            }
        }
    }
    best.1
}
