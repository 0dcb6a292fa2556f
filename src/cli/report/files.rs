//! What is said about the files that a command wrote.

use crate::cli::terminal::console;
use crate::store::Written;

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
