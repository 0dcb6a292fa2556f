//! Writing a finished sweep, whether it was run or merged.

use crate::cli::flags::Detail;
use crate::cli::report::{answer, files, summary};
use crate::cli::terminal::console;
use crate::error::Result;
use crate::plot::sweep_figures;
use crate::store::{Lock, Needs, Output, PlottedPoint, SweepManifest};
use crate::sweep::Point;

/// Makes sure that the output can be written, and that no other run is writing it.
pub fn claim(output: &Output, figures: bool) -> Result<Lock> {
    output.check_writable(Needs { results: true, figures })?;
    let lock = Lock::take(output)?;
    if !lock.is_held() {
        console::warn("this file system has no locks, so a second run on the same output would not be noticed");
    }
    output.remove_leftovers();
    Ok(lock)
}

/// Writes the results, the manifest and the figures, and returns the summary.
pub fn sweep(
    output: &Output,
    mut manifest: SweepManifest,
    points: Vec<Point>,
    advice: Option<String>,
    json: bool,
    detail: Detail,
) -> Result<String> {
    let csv = manifest.complete(&points);
    let count = points.len();
    let smallest = points.iter().find(|point| point.class.is_admissible()).cloned();
    let drawn = !manifest.settings.no_plots && manifest.settings.shard.is_none();
    let marks = PlottedPoint::of(points);
    let figures =
        if drawn { sweep_figures(&manifest, &marks, &summary::for_page(&manifest, &marks))? } else { Vec::new() };
    let written = output.write_sweep(&manifest, &csv, &figures)?;
    let listing = files::listing(&written);
    Ok(if json {
        if let Some(advice) = advice {
            console::note(advice);
        }
        format!("{:#}", answer::of_results(&manifest, count, smallest.as_ref(), output, &written))
    } else {
        format!("{}\n\n{listing}", summary::of_results(&manifest, count, smallest.as_ref(), advice, detail))
    })
}
