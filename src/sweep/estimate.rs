//! How long a run will take, from a moment of timing on this machine.

use std::time::Instant;

use super::scheme::Cost;
use super::{Engine, Grid, Plan};
use crate::cfrit::{Phase, Phases};
use crate::crypto::{Gamma, Kappa};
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
        let model = Model::new(self, grid)?;
        let own = model.own_seconds(points);
        let rows = points.chunk_by(|&a, &b| grid.row_of(a) == grid.row_of(b));
        let preparation: f64 = rows.map(|row| model.seconds(row[row.len() - 1]).preparation).sum();
        let correction = model.correction(&model.trial_points(points))?;
        Ok((own * correction + preparation) / rayon::current_num_threads() as f64)
    }
}

/// What a point is expected to take, on one thread.
struct Seconds {
    own: f64,
    /// This is needed once for each κ.
    preparation: f64,
}

/// The cost of a κ that was timed, and the work that it is for.
#[derive(Clone, Copy)]
struct TimedKappa {
    cost: Cost,
    work: u64,
}

/// The seconds of each point of a grid, from a few timings along each axis.
struct Model<'a> {
    plan: &'a Plan<'a>,
    grid: &'a Grid,
    kappas: Probed<TimedKappa>,
    /// For each γ.
    plain_seconds: Probed<f64>,
    term_bits: Probed<u64>,
}

impl<'a> Model<'a> {
    fn new(plan: &'a Plan, grid: &'a Grid) -> Result<Self> {
        let method = &plan.method;
        let scale = plan.setup.data_scale;
        let time_kappa = |&kappa: &Kappa| Ok(TimedKappa { cost: method.cost(kappa)?, work: method.work(kappa) });
        let time_gamma = |gamma: &Gamma| {
            let start = Instant::now();
            std::hint::black_box((method.unwrapped_sums(scale, gamma), method.roughly_largest(scale, gamma)));
            let shared_by = if method.remembers(grid.gammas.len()) { grid.kappas.len() } else { 1 };
            Ok(start.elapsed().as_secs_f64() / shared_by as f64)
        };
        let kappa_probes = if plan.setup.engine == Engine::Encrypted { PROBES } else { 2 };
        let gamma_probes = if plan.problem.e().len() > 100_000 { 1 } else { PROBES };
        Ok(Self {
            plan,
            grid,
            kappas: Probed::new(&grid.kappas, kappa_probes, time_kappa)?,
            plain_seconds: Probed::new(&grid.gammas, gamma_probes, time_gamma)?,
            term_bits: Probed::new(&grid.gammas, 64, |gamma| Ok(plan.term_bits(gamma)))?,
        })
    }

    fn seconds(&self, point: usize) -> Seconds {
        let row = self.grid.row_of(point);
        let column = self.grid.column_of(point);
        let kappa = self.grid.kappas[row];
        let TimedKappa { cost, work } = self.kappas.nearest(row);
        let is_encrypted = self.plan.setup.engine == Engine::Encrypted;
        let overflows = self.term_bits.nearest(column) > kappa.bits().into();

        let at_timed_kappa = f64::from(is_encrypted) * cost.encrypted + f64::from(overflows) * cost.wrapped;
        let relative_work = self.plan.work(kappa) as f64 / work as f64;
        Seconds {
            own: self.plain_seconds.nearest(column) + at_timed_kappa * relative_work,
            preparation: if is_encrypted || overflows { cost.preparation } else { 0.0 },
        }
    }

    fn own_seconds(&self, points: &[usize]) -> f64 {
        points.iter().map(|&point| self.seconds(point).own).sum()
    }

    /// The points to run as a trial. A short run needs none, and one of long points cannot afford them.
    fn trial_points(&self, points: &[usize]) -> Vec<usize> {
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let threads = rayon::current_num_threads();
        let own = self.own_seconds(points);
        let budget = (TRIAL_SHARE * own).min(TRIAL_SECONDS * threads as f64);
        let count = (budget / own * points.len() as f64) as usize;
        // The first κ of each γ would then stand for all the others, which take no time.
        let is_uneven = self.plan.setup.engine == Engine::Plain && self.plan.method.remembers(self.grid.gammas.len());
        if own < 10.0 * threads as f64 || count < 2 * threads || is_uneven {
            return Vec::new();
        }
        // Few values of κ are tried, as each must be prepared first.
        let is_eligible = |&point: &usize| {
            self.grid.row_of(point).is_multiple_of(self.grid.kappas.len().div_ceil(PROBES))
                && self.seconds(point).preparation < TRIAL_SECONDS / PROBES as f64
        };
        let pool: Vec<_> = points.iter().copied().filter(is_eligible).collect();
        // Steps of the golden ratio spread over both axes.
        let pick = |k: usize| pool[((k as f64 * GOLDEN_RATIO).fract() * pool.len() as f64) as usize];
        let mut trial: Vec<_> = (0..count.min(pool.len())).map(pick).collect();
        trial.sort_unstable();
        trial
    }

    /// How many times longer these points really take than the model says.
    fn correction(&self, trial: &[usize]) -> Result<f64> {
        let threads = rayon::current_num_threads();
        if trial.len() < 2 * threads {
            return Ok(1.0);
        }
        let phases = Phases::default();
        let start = Instant::now();
        self.plan.run_points(self.grid, trial, &phases, &(), |_, _| Ok(()))?;
        let taken = start.elapsed().as_secs_f64() * threads as f64 - phases.seconds_in(Phase::Group);
        Ok((taken / self.own_seconds(trial)).clamp(0.2, 20.0))
    }
}

/// Measurements of a few evenly spread values of an axis.
struct Probed<T> {
    stride: usize,
    results: Vec<T>,
}

impl<T: Copy> Probed<T> {
    fn new<V>(axis: &[V], most: usize, measure: impl Fn(&V) -> Result<T>) -> Result<Self> {
        let stride = axis.len().div_ceil(most);
        let results = axis.chunks(stride).map(|run| measure(&run[run.len() / 2])).collect::<Result<_>>()?;
        Ok(Self { stride, results })
    }

    fn nearest(&self, position: usize) -> T {
        self.results[position / self.stride]
    }
}
