//! The inner loop of the sieve: the first-order error of 64 values of γ, side by side.

use crate::control::MAX_ORDER;
use crate::design::Slope;
use crate::vector_unit::{Lanes, Vectorized};

/// So many γ make a batch, a bit of a word for each.
pub(super) const BATCH: usize = 64;
/// So many terms are added in single precision. Their sum then goes into doubles, and each γ is looked at.
pub(super) const CHUNK: usize = 32;
/// Values share a term if their products with γ are within this of the smallest one's. That is 512 units of a phase.
pub(super) const ALIKE: f64 = 1.0 / (1 << 23) as f64;
/// A phase in 32 bits is below a value's true one by less than 66 + 512. So above this, the value may round either way.
const NEAR_A_HALF: i32 = i32::MAX - 1024;

/// The fractional part of γ·|x| at the start of a progression, and how far it moves with each stride.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    pub start: u64,
    pub step: u64,
}

/// A bit for each γ of a batch. One that has neither is open.
#[derive(Clone, Copy, Default, PartialEq)]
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
    /// For each term, n numbers that turn its phase into its part of the error, and then the sum of the lengths of its
    /// values' slopes.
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

/// The terms of one chunk, with their phases in 32 bits from the batch's first γ on. With its sign, such a phase is how
/// far the product lies above the nearest whole number.
struct Chunk<'a> {
    starts: [i32; CHUNK],
    steps: [i32; CHUNK],
    slopes: &'a [f32],
}

/// 0, 1, 2 and so on.
const PLACES: [i32; BATCH] = {
    let mut places = [0; BATCH];
    let mut place = 0;
    while place < BATCH {
        places[place] = place as i32;
        place += 1;
    }
    places
};

impl Vectorized for &Batch<'_> {
    type Output = Decided;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Decided {
        match self.order {
            1 => self.sift::<1>(lanes),
            2 => self.sift::<2>(lanes),
            3 => self.sift::<3>(lanes),
            4 => self.sift::<4>(lanes),
            5 => self.sift::<5>(lanes),
            6 => self.sift::<6>(lanes),
            7 => self.sift::<7>(lanes),
            _ => self.sift::<MAX_ORDER>(lanes),
        }
    }
}

impl Batch<'_> {
    /// Adds terms from the largest down, until the others can change the answer for none of these γ.
    #[inline(always)]
    fn sift<const N: usize>(&self, lanes: impl Lanes) -> Decided {
        let mut errors = self.biases::<N>();
        let mut inner = self.inner.from(self.first);
        let mut outer = self.outer.from(self.first);
        let mut sums = [[0.0; BATCH]; N];
        let mut decided = Decided::default();
        let mut chunks = self.phases.chunks(CHUNK).zip(self.slopes.chunks(CHUNK * (N + 1)));
        for &slack in self.slacks {
            let (phases, slopes) = chunks.next().unwrap_or_default();
            let chunk = Chunk::new(phases, slopes, self.first);
            if chunk.add_up(lanes, &mut sums) > NEAR_A_HALF {
                for (lane, tie) in chunk.ties::<N>().into_iter().enumerate() {
                    inner[lane] -= f64::from(tie);
                    outer[lane] += f64::from(tie);
                }
            }
            let mut now = Decided::default();
            for lane in 0..BATCH {
                let mut square = 0.0;
                for (errors, sums) in errors.iter_mut().zip(&sums) {
                    errors[lane] += f64::from(sums[lane]);
                    square += errors[lane] * errors[lane];
                }
                let [within, beyond] = [inner[lane] - slack, outer[lane] + slack];
                now.met |= u64::from(square < within * within.abs()) << lane;
                now.missed |= u64::from(square > beyond * beyond) << lane;
            }
            decided.met |= now.met & self.present;
            decided.missed |= now.missed & self.present;
            if decided.met | decided.missed == self.present {
                break;
            }
        }
        decided
    }

    #[inline(always)]
    fn biases<const N: usize>(&self) -> [[f64; BATCH]; N] {
        let holding = self.biases.partition_point(|(place, _)| *place <= self.first) - 1;
        let mut biases = std::array::from_fn(|entry| [self.biases[holding].1[entry]; BATCH]);
        for (place, bias) in
            self.biases[holding + 1..].iter().take_while(|(place, _)| place - self.first < BATCH as u64)
        {
            for (lanes, &bias) in biases.iter_mut().zip(bias) {
                lanes[(place - self.first) as usize..].fill(bias);
            }
        }
        biases
    }
}

impl Radius {
    #[inline(always)]
    fn from(self, first: u64) -> [f64; BATCH] {
        let start = self.start + first as f64 * self.step;
        let mut radii = [start; BATCH];
        radii.iter_mut().zip(PLACES).for_each(|(radius, place)| *radius += f64::from(place) * self.step);
        radii
    }
}

impl<'a> Chunk<'a> {
    #[inline(always)]
    fn new(phases: &[Phase], slopes: &'a [f32], first: u64) -> Self {
        let mut chunk = Self { starts: [0; CHUNK], steps: [0; CHUNK], slopes };
        for ((phase, start), step) in phases.iter().zip(&mut chunk.starts).zip(&mut chunk.steps) {
            *start = (phase.start.wrapping_add(first.wrapping_mul(phase.step)) >> 32) as i32;
            *step = (phase.step >> 32) as i32;
        }
        chunk
    }

    #[inline(always)]
    fn terms<const N: usize>(&self) -> impl Iterator<Item = (&[f32], i32, i32)> {
        let phases = self.starts.iter().zip(&self.steps);
        self.slopes.chunks_exact(N + 1).zip(phases).map(|(slope, (&start, &step))| (slope, start, step))
    }

    /// Sets the sum of the terms at each γ, and returns the highest phase of any.
    #[inline(always)]
    fn add_up<L: Lanes, const N: usize>(&self, lanes: L, sums: &mut [[f32; BATCH]; N]) -> i32 {
        // As many vectors go side by side as leave some registers free.
        match (L::REGISTERS - 6) / N {
            4.. => self.add_up_by::<L, N, 4>(lanes, sums),
            2.. => self.add_up_by::<L, N, 2>(lanes, sums),
            _ => self.add_up_by::<L, N, 1>(lanes, sums),
        }
    }

    #[inline(always)]
    fn add_up_by<L: Lanes, const N: usize, const VECTORS: usize>(&self, lanes: L, sums: &mut [[f32; BATCH]; N]) -> i32 {
        let mut highest = lanes.integers(i32::MIN);
        for first in (0..BATCH).step_by(VECTORS * L::WIDTH) {
            let places = lanes.load(&PLACES[first..]);
            let mut held = [[lanes.floats(0.0); N]; VECTORS];
            for (slope, start, step) in self.terms::<N>() {
                let step = lanes.integers(step);
                let leap = lanes.multiply(step, lanes.integers(L::WIDTH as i32));
                let mut phase = lanes.add(lanes.integers(start), lanes.multiply(step, places));
                let mut higher = phase;
                for held in &mut held {
                    higher = lanes.max(higher, phase);
                    let rounding = lanes.to_floats(phase);
                    for (sum, &entry) in held.iter_mut().zip(slope) {
                        *sum = lanes.multiply_add(lanes.floats(entry), rounding, *sum);
                    }
                    phase = lanes.add(phase, leap);
                }
                highest = lanes.max(highest, higher);
            }
            for (vector, held) in held.into_iter().enumerate() {
                for (sums, sum) in sums.iter_mut().zip(held) {
                    lanes.store(sum, &mut sums[first + vector * L::WIDTH..]);
                }
            }
        }
        let mut of_lanes = [i32::MIN; BATCH];
        lanes.store_integers(highest, &mut of_lanes);
        of_lanes[..L::WIDTH].iter().copied().fold(i32::MIN, i32::max)
    }

    /// For each γ, the lengths of the slopes of the values that may round the other way. Only short decimals have many.
    #[inline(always)]
    fn ties<const N: usize>(&self) -> [f32; BATCH] {
        let mut ties = [0.0; BATCH];
        // If the compiler knew these numbers, it would multiply by each in a way of its own, and not by all at once.
        let places = std::hint::black_box(&PLACES);
        for (slope, start, step) in self.terms::<N>() {
            let length = slope[N];
            for (tie, &place) in ties.iter_mut().zip(places) {
                *tie += if start.wrapping_add(step.wrapping_mul(place)) > NEAR_A_HALF { length } else { 0.0 };
            }
        }
        ties
    }
}
