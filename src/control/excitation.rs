//! The external signal v, and sensor noise.
//!
//! The generators are written out here, with no call to a library, because a seed in a stored
//! sweep file must give the same samples in every release and on every machine.

#[derive(Clone, Debug)]
pub enum Excitation {
    /// `amplitude` for `from` ≤ t ≤ `to`, and 0 elsewhere. A step has no end.
    Pulse { amplitude: f64, from: usize, to: usize },
    /// ±`amplitude` from the shift register x³¹ + x²⁸ + 1, each bit held for `hold` samples.
    Prbs { amplitude: f64, seed: u64, hold: usize },
}

impl Excitation {
    pub fn values(&self, samples: usize) -> Vec<f64> {
        match *self {
            Self::Pulse { amplitude, from, to } => {
                (0..samples).map(|t| if (from..=to).contains(&t) { amplitude } else { 0.0 }).collect()
            }
            Self::Prbs { amplitude, seed, hold } => {
                let start = mix(seed.wrapping_add(STRIDE)) >> 33 | 1;
                let next = |&state: &u64| Some((state << 1 | (state >> 30 ^ state >> 27) & 1) % (1 << 31));
                let level = |state: u64| if state >> 30 == 1 { amplitude } else { -amplitude };
                let states = std::iter::successors(Some(start), next);
                states.flat_map(|state| std::iter::repeat_n(level(state), hold)).take(samples).collect()
            }
        }
    }
}

/// White noise on every measured state.
#[derive(Clone, Debug)]
pub struct Noise {
    /// The standard deviation for each state.
    pub deviations: Vec<f64>,
    pub seed: u64,
}

impl Noise {
    /// State by state, then sample by sample. Each is a sum of twelve uniform draws: nearly Gaussian.
    pub(super) fn samples(&self) -> impl Iterator<Item = f64> + '_ {
        let mut draws = uniform(self.seed);
        self.deviations.iter().cycle().map(move |deviation| deviation * (draws.by_ref().take(12).sum::<f64>() - 6.0))
    }
}

const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Draws from [0, 1), by Steele, Lea and Flood's SplitMix64.
pub(super) fn uniform(seed: u64) -> impl Iterator<Item = f64> {
    (1u64..).map(move |i| (mix(seed.wrapping_add(i.wrapping_mul(STRIDE))) >> 11) as f64 / (1u64 << 53) as f64)
}

fn mix(state: u64) -> u64 {
    let scramble = |x: u64, (shift, factor): (u32, u64)| (x ^ x >> shift).wrapping_mul(factor);
    [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)].into_iter().fold(state, scramble)
}
