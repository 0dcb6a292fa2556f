//! How long a run will take, from a moment of timing on this machine.

use std::time::Instant;

use super::{Engine, Grid, Plan};
use crate::cfrit::{Phase, Phases};
use crate::error::Result;

/// At most so many values of each axis are timed; the others count as their nearest.
const PROBES: usize = 6;

/// A long run has about this share of its points tried, for at most so many seconds.
const TRIAL_SHARE: f64 = 0.04;
const TRIAL_SECONDS: f64 = 2.5;

impl Plan<'_> {
    /// Wall-clock seconds for the given points, on the current thread pool.
    ///
    /// A model of the work weighs the points. Where they are short enough, a few are run to find what the model leaves out.
    pub fn estimate_seconds(&self, grid: &Grid, points: &[usize]) -> Result<f64> {
        let (scale, encrypted, threads) =
            (self.setup.data_scale, self.setup.engine == Engine::Encrypted, rayon::current_num_threads());
        let costs = probe(&grid.kappas, if encrypted { PROBES } else { 2 }, |&kappa| {
            Ok((self.method.cost(kappa)?, self.method.work(kappa)))
        })?;
        let plain = probe(&grid.gammas, if self.problem.e().len() > 100_000 { 1 } else { PROBES }, |gamma| {
            let start = Instant::now();
            std::hint::black_box((self.method.unwrapped_sums(scale, gamma), self.method.roughly_largest(scale, gamma)));
            Ok(start.elapsed().as_secs_f64())
        })?;
        let term_bits = probe(&grid.gammas, 64, |gamma| Ok(self.term_bits(gamma)))?;
        // The seconds of a point on one thread, and those of its κ.
        let model = |index: usize| {
            let (row, column) = (index / grid.gammas.len(), index % grid.gammas.len());
            let (kappa, (cost, probed_work)) = (grid.kappas[row], costs(row));
            let (overflows, size) =
                (term_bits(column) > kappa.bits().into(), self.method.work(kappa) as f64 / probed_work as f64);
            let own = f64::from(encrypted) * cost.encrypted + f64::from(overflows) * cost.wrapped;
            (plain(column) + own * size, f64::from(encrypted || overflows) * cost.preparation)
        };
        let own: f64 = points.iter().map(|&index| model(index).0).sum();
        let rows = points.chunk_by(|a, b| a / grid.gammas.len() == b / grid.gammas.len());
        let preparation: f64 = rows.map(|row| model(row[row.len() - 1]).1).sum();

        let budget = (TRIAL_SHARE * own).min(TRIAL_SECONDS * threads as f64);
        let count = (budget / own * points.len() as f64) as usize;
        if own < 10.0 * threads as f64 || count < 2 * threads {
            return Ok((own + preparation) / threads as f64);
        }
        // Steps of the golden ratio spread over both axes. Few values of κ are tried, as each must be prepared first.
        let is_tried = |index: &usize| (index / grid.gammas.len()).is_multiple_of(grid.kappas.len().div_ceil(PROBES));
        let pool: Vec<_> = points
            .iter()
            .copied()
            .filter(|index| is_tried(index) && model(*index).1 < TRIAL_SECONDS / PROBES as f64)
            .collect();
        let mut trial: Vec<_> = (0..count.min(pool.len()))
            .map(|k| pool[((k as f64 * 0.618_033_988_749_895).fract() * pool.len() as f64) as usize])
            .collect();
        trial.sort_unstable();
        let (phases, start) = (Phases::default(), Instant::now());
        self.run_points((grid, &trial), &phases, &(), |_, _| Ok(()))?;
        let taken = start.elapsed().as_secs_f64() * threads as f64 - phases.seconds_in(Phase::Group);
        let factor = if trial.len() < 2 * threads {
            1.0
        } else {
            (taken / trial.iter().map(|&index| model(index).0).sum::<f64>()).clamp(0.2, 20.0)
        };
        Ok((own * factor + preparation) / threads as f64)
    }
}

/// Measures a few evenly spread values, and looks up the nearest of them by position.
fn probe<T, R: Copy>(values: &[T], most: usize, measure: impl Fn(&T) -> Result<R>) -> Result<impl Fn(usize) -> R> {
    let stride = values.len().div_ceil(most);
    let results = values.chunks(stride).map(|run| measure(&run[run.len() / 2])).collect::<Result<Vec<_>>>()?;
    Ok(move |position: usize| results[position / stride])
}
