//! The forms that a process model may have, and the numbers that a search moves within one.
//!
//! The pair of poles is s² + eᵖs + e^q, and a third pole's time constant goes with eʳ. So no step of a search changes
//! which of them are stable. Time is in points of the window.

use super::lags::Lags;

/// No pole is slower than this over the window's length, where it is an integrator in all but name.
const SLOWEST: f64 = 0.01;
/// Nor is one faster than about this, where it is over within a point.
const FASTEST: f64 = 3.0;
/// An unstable pole takes at least so many points to grow by e. A faster one is followed from so near a future that it
/// would fit the noise that a controller feeds back.
const FASTEST_GROWTH: f64 = 3.0;

/// p, q and r.
pub(super) type Exponents = [f64; 3];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Third {
    None,
    Stable,
    Unstable,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zero {
    None,
    /// One that is too fast to stand in for drift.
    Fast,
    Any,
}

#[derive(Clone, Copy)]
pub(super) struct Form {
    pub third: Third,
    pub zero: Zero,
}

impl Form {
    /// How many of the exponents have an effect.
    pub fn exponents(self) -> usize {
        if self.third == Third::None { 2 } else { 3 }
    }

    pub fn lags(self, [p, q, r]: Exponents) -> Lags {
        let third = match self.third {
            Third::None => 0.0,
            Third::Stable => libm::exp(r),
            Third::Unstable => -FASTEST_GROWTH - libm::exp(r),
        };
        Lags { damping: libm::exp(p), frequency: libm::exp(q / 2.0), third }
    }

    /// Starts for a search: pairs from a resonance to two lags that lie far apart, each with some third poles.
    pub fn grid(self, points: usize) -> Vec<Exponents> {
        let points = points as f64;
        let thirds = match self.third {
            Third::None => vec![1.0],
            Third::Stable | Third::Unstable => vec![points / 200.0, points / 40.0, points / 8.0],
        };
        let frequencies = std::iter::successors(Some(FASTEST / 2.0), |frequency| Some(frequency / 2.0));
        let mut grid = Vec::new();
        for frequency in frequencies.take_while(|&frequency| frequency > 2.0 / points) {
            for damping_ratio in [0.2, 1.0, 5.0] {
                let damping = 2.0 * damping_ratio * frequency;
                grid.extend(thirds.iter().map(|&third| [damping, frequency * frequency, third].map(libm::log)));
            }
        }
        grid
    }
}

pub(super) fn within_bounds([p, q, r]: Exponents, points: usize) -> Exponents {
    let slowest = libm::log(SLOWEST / points as f64);
    let fastest = libm::log(FASTEST);
    let p = p.clamp(slowest, libm::log(2.0 * FASTEST));
    // Where the two poles lie far apart, the slow one is e^q/eᵖ.
    [p, q.clamp(p + slowest, 2.0 * fastest), r.clamp(-FASTEST, -slowest)]
}
