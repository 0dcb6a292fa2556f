//! What this program writes and promises to read: results, manifests, journals, jobs, replies and keys.

mod container;
mod exchange;
mod journal;
mod lock;
mod manifest;
mod merge;
mod output;
mod results;
mod saved_results;
mod scan_manifest;
mod scan_results;
#[cfg(test)]
mod tests;
mod ticket;

pub use container::Kind;
pub use exchange::{Opened, check_unused, file_of, write_job};
pub use journal::Journal;
pub use lock::Lock;
pub use manifest::{Manifest, Settings, Timings};
pub use merge::merge;
pub use output::{Figure, Needs, Output, Written, abandon_writes, create_new};
pub use results::CsvStyle;
pub use saved_results::{Mark, read_marks};
pub use scan_manifest::{ScanFiles, ScanManifest};
pub use scan_results::{Cell, Sheet};
pub use ticket::{FileSizes, Receipt, Ticket};
