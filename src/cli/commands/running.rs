//! Running a sweep's points, with their journal and their progress.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::cfrit::Phases;
use crate::cli::report::wording;
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::progress_lines::ProgressLines;
use crate::cli::terminal::{console, interrupt, waiting};
use crate::error::{Error, Result, require};
use crate::store::{Journal, Recovered, SweepManifest, Timings};
use crate::sweep::{Engine, Grid, Plan, Point};

/// A run that is expected to take more seconds than this says so first, and so does one that needs more bytes.
const LONG_RUN: f64 = 10.0;
const LARGE_RUN: u64 = 1_000_000_000;

/// The rows are all held until they are written. Refuses at once if the system will not give that much.
pub fn check_memory(manifest: &SweepManifest, points: usize) -> Result<()> {
    let digits = manifest.settings.grid.gammas.last().map_or(0.0, |gamma| gamma.log10()) as u64;
    let bytes = points as u64 * (300 + 40 * manifest.order as u64 + 2 * digits);
    if bytes > LARGE_RUN {
        let need = format!("{points} points need about {} of memory", wording::bytes(bytes));
        let mut trial = Vec::<u8>::new();
        require!(
            trial.try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX)).is_ok(),
            "{need}, which is over this process's limit; use a coarser grid, or --shard"
        );
        std::hint::black_box(trial);
        console::note(format_args!("{need}."));
    }
    Ok(())
}

pub fn estimate(plan: &Plan, grid: &Grid, points: &[usize]) -> Result<f64> {
    waiting::stage("Estimating the time", 0, |_| plan.estimate_seconds(grid, points))
}

/// Says what a journal holds, of so many points or cases.
pub fn tell_of_journal<T>(journal: &Journal, recovered: &Recovered<T>, total: usize, unit: &str) {
    for other in journal.others() {
        console::note(format_args!("{} is from other data or settings; it is left alone.", other.display()));
    }
    if recovered.dropped_lines > 0 {
        console::note(format_args!(
            "Dropped {} of the journal.",
            wording::counted(recovered.dropped_lines, "torn or damaged line")
        ));
    }
    if let done @ 1.. = recovered.done.len() {
        console::note(format_args!("Resuming: {done} of {total} {unit} are done already (--fresh starts over)."));
    }
}

/// Runs the points of the share that are not done, and returns them all in order.
pub fn compute(
    plan: &Plan,
    manifest: &mut SweepManifest,
    share: &[usize],
    done: BTreeMap<usize, Point>,
    journal: &Journal,
    progress_lines: bool,
) -> Result<Vec<Point>> {
    let grid = &manifest.settings.grid;
    let resumed_points = done.len();
    let missing: Vec<_> = share.iter().copied().filter(|index| !done.contains_key(index)).collect();
    let encrypted = plan.setup.engine == Engine::Encrypted;
    let seconds = estimate(plan, grid, &missing)?;
    if seconds > LONG_RUN {
        let hint = if encrypted { " --engine plain predicts the same rows far sooner." } else { "" };
        let points = wording::counted(missing.len(), "point");
        let time = wording::duration(seconds);
        console::note(format_args!("Estimated time for {points}: about {time}.{hint}"));
    }

    let work = |&index: &usize| if encrypted { plan.work(grid.kappa_of(index)) } else { 1 };
    let bar = Bar::new(missing.iter().map(work).fold(0, u64::saturating_add)).with_points(resumed_points, share.len());
    let lines = progress_lines.then(|| ProgressLines::new(resumed_points as u64, share.len() as u64, "points"));
    let done = Mutex::new(done);
    let phases = Phases::default();
    let start = Instant::now();
    plan.run_points(grid, &missing, &phases, &bar, |index, point| {
        journal.append_point(&point)?;
        done.lock().unwrap_or_else(PoisonError::into_inner).insert(index, point);
        if let Some(lines) = &lines {
            lines.advance(1);
        }
        bar.point_done(u64::from(!encrypted));
        Ok(())
    })?;

    let phase_seconds = phases.seconds().into_iter().map(|(phase, seconds)| (phase.to_owned(), seconds)).collect();
    manifest.timings = Timings { wall_seconds: start.elapsed().as_secs_f64(), resumed_points, phase_seconds };
    Ok(done.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect())
}

/// A file that cannot be written loses nothing, since the journal has what is done.
pub fn with_resume_hint(error: Error) -> Error {
    match error {
        Error::Write { .. } => Error::Failed(format!("{error}. {}", interrupt::RESUME)),
        other => other,
    }
}
