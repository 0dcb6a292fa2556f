//! The inner loop of the sieve: the first-order error of 64 values of γ, side by side.

use crate::control::MAX_ORDER;
use crate::design::Slope;
use crate::vector_unit::Vectorized;

/// So many γ make a batch, a bit of a word for each.
pub(super) const BATCH: usize = 64;
/// So many terms are added in single precision. Their sum then goes into doubles, and each γ is looked at.
pub(super) const CHUNK: usize = 32;
/// A phase in 32 bits is below the true one by less than this. So within it of a half, a value may round either way.
const PHASE_ERROR: i32 = BATCH as i32 + 2;

/// The fractional part of γ·|x| at the start of a progression, and how far it moves with each stride.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    pub start: u64,
    pub step: u64,
}

/// A bit for each γ of a batch. One that has neither is open.
#[derive(Clone, Copy, Default)]
pub(super) struct Decided {
    pub met: u64,
    pub missed: u64,
}

/// A length that grows evenly along a progression.
#[derive(Clone, Copy)]
pub(super) struct Radius {
    pub start: f64,
    pub step: f64,
}

pub(super) struct Batch<'a> {
    pub order: usize,
    /// For each term, n numbers that turn its phase into its part of the error, and then the length of its slope.
    pub slopes: &'a [f32],
    pub phases: &'a [Phase],
    /// After each chunk, the most that the other terms and the arithmetic can add.
    pub slacks: &'a [f64],
    /// The place of the first γ in its progression, and a bit for each γ that is there.
    pub first: u64,
    pub present: u64,
    /// What is added to the error from each of these places on. The first is 0.
    pub biases: &'a [(u64, Slope<f64>)],
    /// A first-order error within the one meets ε, and one beyond the other misses it.
    pub inner: Radius,
    pub outer: Radius,
}

impl Vectorized for &Batch<'_> {
    type Output = Decided;

    #[inline(always)]
    fn run<const LANES: usize>(self) -> Decided {
        // The sums of a high order would not fit the registers at the full width.
        match self.order {
            1 => self.sift::<1, LANES>(),
            2 => self.sift::<2, LANES>(),
            3 => self.sift::<3, LANES>(),
            4 => self.sift::<4, LANES>(),
            5 => self.sift::<5, 16>(),
            6 => self.sift::<6, 16>(),
            7 => self.sift::<7, 16>(),
            _ => self.sift::<MAX_ORDER, 16>(),
        }
    }
}

impl Batch<'_> {
    #[inline(always)]
    fn sift<const N: usize, const LANES: usize>(&self) -> Decided {
        let mut all = Decided::default();
        for offset in (0..BATCH).step_by(LANES).filter(|offset| self.present >> offset != 0) {
            let Decided { met, missed } = self.sift_lanes::<N, LANES>(offset);
            all.met |= (met << offset) & self.present;
            all.missed |= (missed << offset) & self.present;
        }
        all
    }

    /// Adds terms from the largest down, until the others can change the answer for none of these γ.
    #[inline(always)]
    fn sift_lanes<const N: usize, const LANES: usize>(&self, offset: usize) -> Decided {
        let wanted = (self.present >> offset) & (u64::MAX >> (BATCH - LANES));
        let first = self.first + offset as u64;
        let mut errors = self.biases_from::<N, LANES>(first);
        let mut doubts = [0.0; LANES];
        let mut decided = Decided::default();
        let mut chunks = self.phases.chunks(CHUNK).zip(self.slopes.chunks(CHUNK * (N + 1)));
        for &slack in self.slacks {
            let (phases, slopes) = chunks.next().unwrap_or_default();
            let (sums, ties) = self.add_up::<N, LANES>(offset, phases, slopes);
            let mut squares = [0.0; LANES];
            for entry in 0..N {
                for lane in 0..LANES {
                    errors[entry][lane] += f64::from(sums[entry][lane]);
                    squares[lane] += errors[entry][lane] * errors[entry][lane];
                }
            }
            for lane in 0..LANES {
                doubts[lane] += f64::from(ties[lane]);
                let place = first as f64 + lane as f64;
                let inner = self.inner.start + place * self.inner.step - (slack + doubts[lane]);
                let outer = self.outer.start + place * self.outer.step + (slack + doubts[lane]);
                decided.met |= u64::from((inner > 0.0) & (squares[lane] < inner * inner)) << lane;
                decided.missed |= u64::from(squares[lane] > outer * outer) << lane;
            }
            if (decided.met | decided.missed) & wanted == wanted {
                break;
            }
        }
        decided
    }

    /// The sum of some terms, and the length of the slopes of those that may round the other way.
    #[inline(always)]
    fn add_up<const N: usize, const LANES: usize>(
        &self,
        offset: usize,
        phases: &[Phase],
        slopes: &[f32],
    ) -> ([[f32; LANES]; N], [f32; LANES]) {
        let mut sums = [[0.0; LANES]; N];
        let mut ties = [0.0; LANES];
        for (phase, slope) in phases.iter().zip(slopes.chunks_exact(N + 1)) {
            let step = (phase.step >> 32) as i32;
            let of_batch = (phase.start.wrapping_add(self.first.wrapping_mul(phase.step)) >> 32) as i32;
            let start = of_batch.wrapping_add(step.wrapping_mul(offset as i32));
            for lane in 0..LANES {
                // With a sign, the fraction is how far the product lies above the nearest whole number.
                let phase = start.wrapping_add(step.wrapping_mul(lane as i32));
                ties[lane] += if phase > i32::MAX - PHASE_ERROR { slope[N] } else { 0.0 };
                for entry in 0..N {
                    sums[entry][lane] += slope[entry] * phase as f32;
                }
            }
        }
        (sums, ties)
    }

    #[inline(always)]
    fn biases_from<const N: usize, const LANES: usize>(&self, first: u64) -> [[f64; LANES]; N] {
        let mut biases = [[0.0; LANES]; N];
        let holding = self.biases.partition_point(|(place, _)| *place <= first) - 1;
        for (entry, lanes) in biases.iter_mut().enumerate() {
            *lanes = [self.biases[holding].1[entry]; LANES];
        }
        for (place, bias) in self.biases[holding + 1..].iter().take_while(|(place, _)| place - first < LANES as u64) {
            for (lanes, &bias) in biases.iter_mut().zip(bias) {
                lanes[(place - first) as usize..].fill(bias);
            }
        }
        biases
    }
}
