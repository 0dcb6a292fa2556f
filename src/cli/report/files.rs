//! What is said about the files that a command writes.

use crate::cli::terminal::console;
use crate::plot::Fact;
use crate::store::{Output, Written};

/// The last lines of a dry run's report. slurm/submit.sh reads them.
pub fn planned(output: &Output, finished_shards: &[usize]) -> Vec<Fact> {
    let mut lines = Vec::new();
    if !finished_shards.is_empty() {
        lines.push(("finished shards", finished_shards.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")));
    }
    lines.push(("results", output.result("csv").display().to_string()));
    lines
}

/// The paths written, a line each. Where earlier files were kept, stderr hears of it too.
pub fn listing(written: &Written) -> String {
    if let Some(first) = written.kept.first() {
        console::note(format_args!(
            "Different files of this name were there already; they are kept as {}.",
            first.with_extension("*").display()
        ));
    }
    let kept = written.kept.iter().map(|path| format!("kept {}", path.display()));
    let new = written.new.iter().map(|path| format!("wrote {}", path.display()));
    kept.chain(new).collect::<Vec<_>>().join("\n")
}
