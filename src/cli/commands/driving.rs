//! The steps of a long run, with what is said at each.

use crate::cli::report::wording::counted;
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::progress_lines::ProgressLines;
use crate::cli::terminal::{console, interrupt, waiting};
use crate::error::{Error, Result};
use crate::run::{self, Run, Work};
use crate::store::{Lock, Manifest, Needs, Output, ResultKind};
use crate::sweep::MemoryNeed;

pub fn claim(output: &Output, kind: ResultKind, needs: Needs, is_dry: bool) -> Result<Option<Lock>> {
    let lock = run::claim(output, kind, needs, is_dry)?;
    if lock.as_ref().is_some_and(|lock| !lock.is_held()) {
        console::warn("this file system has no locks, so a second run on the same output would not be noticed");
    }
    Ok(lock)
}

pub fn check_memory(need: MemoryNeed) -> Result<()> {
    need.check()?;
    if need.is_large() {
        console::note(format_args!("{need}."));
    }
    Ok(())
}

pub fn resume<W: Work>(work: W, output: &Output, fresh: bool) -> Result<Run<'_, W>> {
    let run = Run::open(work, output, fresh)?;
    for other in run.journal.others() {
        console::note(format_args!("{} is from other data or settings; it is left alone.", other.display()));
    }
    if run.dropped_lines > 0 {
        console::note(format_args!("Dropped {} of the journal.", counted(run.dropped_lines, "torn or damaged line")));
    }
    if let done @ 1.. = run.resumed {
        let total = done + run.missing.len();
        let rows = W::Manifest::KIND.facts().rows;
        console::note(format_args!("Resuming: {done} of {total} {rows} are done already (--fresh starts over)."));
    }
    interrupt::set_resumable(true);
    Ok(run)
}

/// Computes the missing rows, and writes the whole.
pub fn finish<W: Work>(mut run: Run<W>, has_progress_lines: bool) -> Result<W::Finished> {
    let unit = W::Manifest::KIND.facts().rows;
    let total = run.resumed + run.missing.len();
    let steps = run.missing.iter().map(|&number| run.work.steps(number)).fold(0, u64::saturating_add);
    let bar = Bar::new(steps).with_rows(run.resumed, total, unit);
    let lines = has_progress_lines.then(|| ProgressLines::new(run.resumed as u64, total as u64, unit));
    let row_done = || {
        bar.row_done();
        lines.iter().for_each(|lines| lines.advance(1));
    };
    run.compute(&bar, row_done).map_err(with_resume_hint)?;
    drop(bar);

    let finished = writing(|| run.publish()).map_err(with_resume_hint)?;
    interrupt::set_resumable(false);
    Ok(finished)
}

pub fn writing<T>(publish: impl FnOnce() -> T) -> T {
    waiting::stage("Making the tables and figures", 0, |_| publish())
}

pub fn estimating<T>(estimate: impl FnOnce() -> T) -> T {
    waiting::stage("Estimating the time", 0, |_| estimate())
}

/// A file that cannot be written loses nothing, since the journal has what is done.
fn with_resume_hint(error: Error) -> Error {
    match error {
        Error::Write { .. } => Error::Failed(format!("{error}. {}", interrupt::RESUME)),
        other => other,
    }
}
