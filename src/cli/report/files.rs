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
    // A space at the start of a path would pass for the table's own.
    let path = output.result("csv").display().to_string();
    lines.push(("results", if path.starts_with(char::is_whitespace) { format!("./{path}") } else { path }));
    lines
}

/// A warning for a table with a row for each of so many points.
pub fn beyond_excel(points: usize) -> Option<String> {
    const ROWS_IN_EXCEL: usize = 1 << 20;
    (points >= ROWS_IN_EXCEL).then(|| {
        format!(
            "the grid has {points} points, and Excel opens only the first 1,048,576 rows of a table; to see all of \
             them there, give κ a step or use fewer values of γ"
        )
    })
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
