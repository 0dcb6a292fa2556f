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
mod saved_scan;
mod scan_manifest;
mod scan_merge;
mod scan_row;
mod scan_table;
mod shares;
mod sheet;
#[cfg(test)]
mod tests;
mod ticket;

pub use container::Kind;
pub use exchange::{Opened, check_apart, check_unused, file_of, write_job};
pub use journal::{Journal, Recovered};
pub use lock::Lock;
pub use manifest::{Manifest, StoredSettings, Timings};
pub use merge::merge;
pub use output::{Figure, Needs, Output, ScanOutput, Written, abandon_writes, create_new};
pub use results::CsvStyle;
pub use saved_results::{Mark, read_marks};
pub use saved_scan::{SavedCase, SavedOutcome, SavedScan};
pub use scan_manifest::{ScanManifest, ShardOfScan, Source, Wishes};
pub use scan_merge::merge_scan;
pub use scan_row::{CaseOutcome, Label, Real, ScanRow, TriedPair};
pub use scan_table::ScanTable;
pub use shares::{ForShare, PointShare, Shares};
pub use ticket::{FileSizes, Receipt, Ticket};
