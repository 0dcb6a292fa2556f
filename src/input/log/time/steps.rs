//! The steps of a time column: the period that they show, and the places where samples are lost.

use crate::control::median;

/// A stamp that is late is made up for within so many samples. A sample that is lost never is.
const CATCH_UP: usize = 8;

/// A step that is further than this share from the period is looked into.
const ODD: f64 = 0.55;

/// A stretch of the log whose period is further than this share from the whole log's runs at another rate.
const DRIFT: f64 = 0.12;

pub struct Steps {
    /// From each sample to the next.
    all: Vec<f64>,
    /// The median.
    pub usual: f64,
}

/// A step that neither rounding nor a late stamp explains.
pub struct Uneven {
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
        for (step, &from) in all.iter_mut().zip(times) {
            if step.is_nan() {
                *step = usual;
            } else if *step < 0.0 && usual > 0.0 {
                // A counter of ticks starts over at a power of two.
                let mut cycles = [8, 16, 32].map(|bits| libm::ldexp(1.0, bits)).into_iter();
                *step +=
                    cycles.find(|&cycle| from < cycle && (0.0..8.0 * usual).contains(&(*step + cycle))).unwrap_or(0.0);
            }
        }
        Self { all, usual }
    }

    /// The share of the steps that are within a tenth of the usual one.
    pub fn regularity(&self) -> f64 {
        let is_usual = |step: &&f64| self.usual != 0.0 && (*step - self.usual).abs() <= 0.1 * self.usual.abs();
        self.all.iter().filter(is_usual).count() as f64 / self.all.len().max(1) as f64
    }

    pub fn uneven(&self) -> Option<Uneven> {
        let odd = self.odd_steps();
        odd.first().map(|&at| Uneven { sample: at + 1, step: self.all[at], count: odd.len() })
    }

    /// The slope of the stamps, as the shortest decimal that they allow. `None` if they are too coarse to show it.
    pub fn period(&self) -> Option<f64> {
        // Where samples are lost, the line goes on as if they were not.
        let mut steps = self.all.clone();
        if self.usual != 0.0 {
            let pace = self.pace();
            let lateness = Lateness::of(&self.all, pace);
            // A stamp that is out of order is odd too, but its neighbours make up for it.
            for at in self.odd_steps().into_iter().filter(|&at| self.all[at] >= 0.0 || lateness.shift(at) < -0.5 * pace)
            {
                steps[at] = pace;
            }
        }
        let slope = self.slope(&steps);
        let doubt = 1.5 * wander(&steps) / steps.len() as f64;
        if !(slope > 0.0 && slope.is_finite()) || (self.usual == 0.0 && doubt > 0.01 * slope) {
            return self.period_of_ticks();
        }
        let mut decimals = (0..12).filter_map(|digits| format!("{slope:.digits$e}").parse::<f64>().ok());
        Some(
            decimals
                .find(|decimal| (decimal - slope).abs() <= doubt.min(0.005 * slope) + 1e-11 * slope)
                .unwrap_or(slope),
        )
    }

    /// A coarse clock shows the period if it ticks after as many rows each time, through enough rows to tell it to 1%.
    fn period_of_ticks(&self) -> Option<f64> {
        let ticks = self.ticks();
        let hold = ticks.get(1)? - ticks[0];
        let is_alike = |pair: &[usize]| pair[1] - pair[0] == hold && self.all[pair[0]] > 0.0;
        let is_even = ticks.windows(2).all(is_alike) && self.odd_steps().is_empty();
        (is_even && ticks.len() > 2 && hold * (ticks.len() - 1) >= 100).then(|| self.all[ticks[0]] / hold as f64)
    }

    /// The steps at which the time moves.
    fn ticks(&self) -> Vec<usize> {
        (0..self.all.len()).filter(|&at| self.all[at] != 0.0).collect()
    }

    /// Of the line that fits the times best, in the sense of least squares.
    fn slope(&self, steps: &[f64]) -> f64 {
        let weight = |at: usize| (at + 1) as f64 * (steps.len() - at) as f64;
        let excess: f64 = steps.iter().enumerate().map(|(at, step)| weight(at) * (step - self.usual)).sum();
        self.usual + excess / (0..steps.len()).map(weight).sum::<f64>()
    }

    /// A first value of the period, which a few lost samples do not move.
    fn pace(&self) -> f64 {
        if self.regularity() >= 0.7 {
            return self.usual;
        }
        let span = (self.all.len() / 4).clamp(1, 4 * CATCH_UP);
        median(self.all.windows(span).map(|steps| steps.iter().sum::<f64>() / span as f64).collect())
    }

    fn odd_steps(&self) -> Vec<usize> {
        if self.is_rounded() {
            return Vec::new();
        }
        if let Some(odd) = self.odd_ticks() {
            return odd;
        }
        let pace = self.pace();
        let lateness = Lateness::of(&self.all, pace);
        let is_odd = |&at: &usize| {
            let excess = self.all[at] - pace;
            self.all[at] < 0.0 || (excess.abs() > ODD * pace && lateness.shift(at) * excess.signum() > 0.5 * pace)
        };
        let odd: Vec<_> = (0..self.all.len()).filter(is_odd).collect();
        if !odd.is_empty() {
            return odd;
        }
        let stretch = (self.all.len() / 20).max(2 * CATCH_UP);
        let drifts = |&at: &usize| {
            (lateness.clock_from(at + stretch) - lateness.clock_from(at)).abs() > DRIFT * pace * stretch as f64
        };
        (0..self.all.len().saturating_sub(stretch)).step_by(stretch).filter(drifts).map(|at| at + stretch / 2).collect()
    }

    /// Whether these are even times, written with few digits: 0.00, 0.02, 0.03, 0.05, 0.06 for a period of 0.015.
    ///
    /// They step by two sizes, a power of ten apart. Unlike lost samples, the rarer size comes at even intervals.
    fn is_rounded(&self) -> bool {
        let least = self.all.iter().copied().fold(f64::INFINITY, f64::min);
        let most = self.all.iter().copied().fold(0.0, f64::max);
        let grain = most - least;
        let digits = libm::log10(grain);
        let is_either = |step: &f64| (step - least).min(most - step) <= 0.01 * grain;
        if !(self.usual > 0.0
            && least >= 0.0
            && (digits - digits.round()).abs() < 0.01
            && self.all.iter().all(is_either))
        {
            return false;
        }
        let rare: Vec<_> = (0..self.all.len()).filter(|&at| (self.all[at] - self.usual).abs() > grain / 2.0).collect();
        let gaps = || rare.windows(2).map(|pair| pair[1] - pair[0]);
        let (Some(shortest), Some(longest)) = (gaps().min(), gaps().max()) else { return false };
        let at_the_ends = rare[0].max(self.all.len() - rare[rare.len() - 1]);
        rare.len() >= 4 && longest.max(at_the_ends) <= shortest + 2
    }

    /// A clock that is slower than the sampling ticks evenly, after as many samples each time. `None` if it is not such.
    fn odd_ticks(&self) -> Option<Vec<usize>> {
        if self.usual != 0.0 {
            return None;
        }
        let ticks = self.ticks();
        let size = Some(median(ticks.iter().map(|&at| self.all[at]).collect())).filter(|&size| size > 0.0)?;
        let holds: Vec<_> = ticks.windows(2).map(|pair| (pair[1] - pair[0]) as f64).collect();
        let usual_hold = median(holds.clone());
        // A rate that is no multiple of the clock's gives holds of two lengths, both of them common.
        let slack = f64::from(4 * holds.iter().filter(|&&hold| hold != usual_hold).count() > ticks.len());
        let is_odd =
            |at: usize, hold: f64| (self.all[at] - size).abs() > 0.1 * size || (hold - usual_hold).abs() > slack;
        Some(ticks[1..].iter().zip(holds).filter(|&(&at, hold)| is_odd(at, hold)).map(|(&at, _)| at).collect())
    }
}

/// How late each stamp is. Stamps come late and never early, so the least of a few shows where the clock stands.
struct Lateness(Vec<f64>);

impl Lateness {
    fn of(steps: &[f64], pace: f64) -> Self {
        let mut lateness = vec![0.0];
        for step in steps {
            lateness.push(lateness[lateness.len() - 1] + step - pace);
        }
        Self(lateness)
    }

    fn clock_from(&self, sample: usize) -> f64 {
        self.0[sample..].iter().take(CATCH_UP).copied().fold(f64::INFINITY, f64::min)
    }

    /// How far the clock moves for good at this step.
    fn shift(&self, step: usize) -> f64 {
        let before = self.0[..=step].iter().rev().take(CATCH_UP).copied().fold(f64::INFINITY, f64::min);
        self.clock_from(step + 1) - before
    }
}

/// The furthest that a time lies from the straight line through the first and the last.
fn wander(steps: &[f64]) -> f64 {
    let mean = steps.iter().sum::<f64>() / steps.len() as f64;
    let mut drift = 0.0;
    let mut furthest = 0.0;
    for step in steps {
        drift += step - mean;
        furthest = f64::max(furthest, f64::abs(drift));
    }
    furthest
}
