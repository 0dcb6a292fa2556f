//! The parallel run over the points of a grid.

use rayon::prelude::*;

use super::{Grid, Point, Setup};
use crate::cfrit::Phases;
use crate::control::Problem;
use crate::crypto::Progress;
use crate::error::Result;

/// Runs the points with the given numbers, and hands over each as soon as it is done.
///
/// Threads take points in order, one at a time; a thread with none left helps inside the others'.
pub fn run_points(
    problem: &Problem,
    setup: &Setup,
    (grid, points): (&Grid, &[usize]),
    phases: &Phases,
    progress: &dyn Progress,
    finished: impl Fn(usize, Point) -> Result<()> + Sync,
) -> Result<()> {
    points.iter().par_bridge().try_for_each(|&index| {
        let (kappa, gamma) = grid.point(index);
        finished(index, setup.run_observed(problem, kappa.into(), gamma, phases, progress)?)
    })
}
