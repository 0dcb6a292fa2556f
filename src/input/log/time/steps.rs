//! The steps of a time column: their usual size, and those that are not of it.

use crate::control::median;

/// How far a step may be from the usual one, as a share of it.
pub(super) const JITTER: f64 = 0.05;

pub(super) struct Steps {
    /// From each sample to the next.
    all: Vec<f64>,
    /// The median.
    pub usual: f64,
}

/// A step that is not the usual one.
pub(super) struct Uneven {
    /// The sample that it leads to.
    pub sample: usize,
    pub step: f64,
    /// How many there are in all.
    pub count: usize,
}

impl Steps {
    pub fn of(times: &[f64]) -> Self {
        let mut all: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let usual = median(all.iter().copied().filter(|step| !step.is_nan()).collect());
        // A counter of ticks starts over at a power of two.
        for (step, from) in all.iter_mut().zip(times).filter(|(step, _)| **step < 0.0 && usual > 0.0) {
            let cycles = [8, 16, 32].map(|bits| libm::ldexp(1.0, bits)).into_iter();
            *step += cycles
                .filter(|cycle| from < cycle)
                .find(|cycle| (0.0..8.0 * usual).contains(&(*step + cycle)))
                .unwrap_or(0.0);
        }
        Self { all, usual }
    }

    /// The share of the steps that are within a tenth of the usual one.
    pub fn regularity(&self) -> f64 {
        self.all.iter().filter(|&&step| self.usual != 0.0 && self.is_usual(step, 0.1)).count() as f64
            / self.all.len().max(1) as f64
    }

    fn is_usual(&self, step: f64, tolerance: f64) -> bool {
        (step - self.usual).abs() <= tolerance * self.usual.abs()
    }

    fn mean(&self) -> f64 {
        self.all.iter().sum::<f64>() / self.all.len() as f64
    }

    /// Of the line that fits the times best, in the sense of least squares.
    fn slope(&self) -> f64 {
        let weight = |at: usize| (at + 1) as f64 * (self.all.len() - at) as f64;
        let excess: f64 = self.all.iter().enumerate().map(|(at, step)| weight(at) * (step - self.usual)).sum();
        self.usual + excess / (0..self.all.len()).map(weight).sum::<f64>()
    }

    /// The furthest that a time lies from the straight line through the first and the last.
    fn wander(&self) -> f64 {
        let mean = self.mean();
        let drifts = self.all.iter().scan(0.0, |drift, step| {
            *drift += step - mean;
            Some(f64::abs(*drift))
        });
        drifts.fold(0.0, f64::max)
    }

    /// The first step that is further than `tolerance` from the usual one, unless rounding explains them all.
    pub fn uneven(&self, tolerance: f64) -> Option<Uneven> {
        if self.usual == 0.0
            && let Some(ticks) = self.ticks()
        {
            return ticks;
        }
        let mut odd = (1..)
            .zip(&self.all)
            .filter(|&(_, &step)| step <= 0.0 || (!step.is_nan() && !self.is_usual(step, tolerance)));
        let (sample, &step) = odd.next().filter(|_| !self.is_rounded())?;
        Some(Uneven { sample, step, count: odd.count() + 1 })
    }

    /// Even times that are rounded, such as 0, 3, 7, 10, step by two sizes and stay close to a line.
    fn is_rounded(&self) -> bool {
        let (least, most) =
            self.all.iter().fold((f64::INFINITY, 0.0), |(least, most), &step| (step.min(least), step.max(most)));
        let grain = most - least;
        let is_either = |step: &f64| (step - least).min(most - step) <= 0.01 * grain;
        grain <= 0.51 * least
            && self.all.iter().all(is_either)
            && self.wander() <= 1.01 * grain
            && self.all.len() > 4
            && {
                let longer = self.all.iter().filter(|&&step| step - least > grain / 2.0).count();
                longer.min(self.all.len() - longer) > 1
            }
    }

    /// A clock that is slower than the sampling ticks evenly, after as many samples each time. `None` if it is not such.
    fn ticks(&self) -> Option<Option<Uneven>> {
        let ticks: Vec<_> = (1..).zip(self.all.iter().copied()).filter(|&(_, step)| step != 0.0).collect();
        let size = Some(median(ticks.iter().map(|tick| tick.1).collect())).filter(|&size| size > 0.0)?;
        let holds = || ticks.windows(2).map(|pair| (pair[1], (pair[1].0 - pair[0].0) as f64));
        let hold = median(holds().map(|(_, hold)| hold).collect());
        // A rate that is no multiple of the clock's gives holds of two lengths, both of them common.
        let slack = f64::from(4 * holds().filter(|(_, other)| *other != hold).count() > ticks.len());
        let is_odd = |&((_, step), other): &((usize, f64), f64)| {
            (step - size).abs() > JITTER * size || (other - hold).abs() > slack
        };
        let mut odd = holds().filter(is_odd);
        Some(odd.next().map(|((sample, step), _)| Uneven { sample, step, count: odd.count() + 1 }))
    }

    /// The shortest decimal that the times allow as their period. `None` for a clock that is slower than the sampling.
    pub fn period(&self) -> Option<f64> {
        let is_even = self.uneven(0.5).is_none();
        let (period, doubt) = if is_even {
            (self.slope(), 1.5 * self.wander() / self.all.len() as f64)
        } else {
            (self.usual, 1e-6 * self.usual)
        };
        let mut decimals = (0..12).filter_map(|digits| format!("{period:.digits$e}").parse::<f64>().ok());
        let shortest = decimals.find(|decimal| (decimal - period).abs() <= doubt + 1e-11 * period);
        Some(shortest.unwrap_or(period)).filter(|&period| period > 0.0 && self.usual > 0.0)
    }
}
