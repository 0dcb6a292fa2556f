//! A sweep file, for programs that use this crate.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::cfrit::Phases;
use crate::control::Problem;
use crate::design::Envelope;
use crate::error::Result;
use crate::experiment::{Experiment, Overrides, Purpose, Request, grid_for};
use crate::input::SweepFile;
use crate::review::Review;
use crate::sweep::{Boundary, Design, Grid, Plan, Point, Setup};
use crate::vector_unit::VectorUnit;

/// What a sweep file describes. Its keys about threads, files and figures are the program's, and are left out.
///
/// ```
/// use cfrit_sweep::{Grid, Kappa, Sweep};
///
/// let sweep = Sweep::load("sweeps/logged.toml")?;
/// assert!(sweep.review.warnings.is_empty() && sweep.review.figures.predicted_error.is_some_and(|error| error < 0.1));
///
/// let certified = sweep.setup.design(&sweep.problem)?.certified;
/// println!("use κ = {}, γ = {}", certified.kappa, certified.gamma);
///
/// // `&sweep.grid` would run the file's own grid.
/// let grid = Grid::new(vec![Kappa::new(32)?, Kappa::new(256)?], vec![certified.gamma]);
/// let points = sweep.setup.sweep(&sweep.problem, &grid, |done, total| eprintln!("{done} of {total}"))?;
/// assert!(!points[0].class.is_admissible() && points[1].class.is_admissible());
/// # Ok::<(), cfrit_sweep::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The data, simulated or read.
    pub problem: Problem,
    /// The settings, with `data_scale = "auto"` settled.
    pub setup: Setup,
    /// An axis that the file does not give is chosen to suit the problem.
    pub grid: Grid,
    /// That of the file's `[envelope]` table. A record outside it draws a warning.
    pub envelope: Option<Envelope>,
    /// The verdict on the gain, with its measures and warnings. Show it wherever the gain is shown.
    pub review: Review,
}

impl Sweep {
    /// Reads a sweep file, and the data that it names. With `strict = true` in it, a doubt about the gain is an error.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let file = SweepFile::open(Some(path.as_ref()))?;
        let request = Request::new(file, &Overrides { purpose: Purpose::Library, ..Overrides::default() })?;
        let experiment = request.load()?;
        if request.settings().is_strict {
            experiment.review.refuse_doubts_in_full()?;
        }
        let plan = request.plan(&experiment, &());
        let setup = plan.setup;
        let grid = grid_for(&request.settings().grid, &[&plan])?;
        drop(plan);
        let Experiment { problem, review, envelope, .. } = experiment;
        Ok(Self { problem, setup, grid, envelope, review })
    }
}

impl Setup {
    /// Chooses κ and γ as `cfrit-sweep design` does. Its envelope is that of the sweep file's `margin`, or else of
    /// the default [`Margin`](crate::Margin). Under `data_scale = "auto"`, the envelope's pair has a scale of its own.
    pub fn design(&self, problem: &Problem) -> Result<Design> {
        Plan::new(problem, *self).design(self.envelope_plan(problem, None), &())
    }

    /// The same with a given envelope. It fails if the problem lies outside that.
    pub fn design_within(&self, problem: &Problem, envelope: &Envelope) -> Result<Design> {
        envelope.check(problem)?;
        Plan::new(problem, *self).design(self.envelope_plan(problem, Some(*envelope)), &())
    }

    /// Finds where the boundary in γ lies, as `cfrit-sweep boundary` does, on the current rayon thread pool. It encrypts
    /// nothing; [`Setup::run`] confirms a pair.
    ///
    /// ```
    /// let sweep = cfrit_sweep::Sweep::load("sweeps/logged.toml")?;
    /// let boundary = sweep.setup.boundary(&sweep.problem)?;
    /// let first = &boundary.first;
    /// assert!(sweep.setup.run(&sweep.problem, first.kappa()?, &first.gamma)?.class.is_admissible());
    /// assert!(first.gamma < boundary.certified.gamma);
    /// # Ok::<(), cfrit_sweep::Error>(())
    /// ```
    pub fn boundary(&self, problem: &Problem) -> Result<Boundary> {
        Plan::new(problem, *self).boundary(VectorUnit::widest(), &())
    }

    /// Runs every point of a grid on the current rayon thread pool, and returns them by κ and then by γ.
    ///
    /// After each point, `progress` hears how many are done and how many there are.
    pub fn sweep(
        &self,
        problem: &Problem,
        grid: &Grid,
        progress: impl FnMut(usize, usize) + Send,
    ) -> Result<Vec<Point>> {
        let all: Vec<_> = (0..grid.size()).collect();
        let progress = Mutex::new(progress);
        let finished = Mutex::new(BTreeMap::new());
        Plan::new(problem, *self).run_points(grid, &all, &Phases::default(), &(), |index, point| {
            let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
            finished.insert(index, point);
            let mut report = progress.lock().unwrap_or_else(PoisonError::into_inner);
            report(finished.len(), all.len());
            Ok(())
        })?;
        Ok(finished.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect())
    }
}
