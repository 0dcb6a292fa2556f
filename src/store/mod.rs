//! What this program writes and promises to read: results, manifests, journals, jobs, replies and keys.

mod journal;
mod lock;
mod merge;
mod output;
mod parties;
mod scan;
mod scan_merge;
mod sweep;
mod table;

pub use journal::{Journal, Recovered};
pub use lock::Lock;
pub use merge::merge;
pub use output::{Figure, Needs, Output, ScanOutput, Written, abandon_writes, create_new};
pub use parties::{FileSizes, JobHeader, KeyHeader, Kind, Opened, check_apart, check_unused, file_of, write_job};
pub use scan::*;
pub use scan_merge::merge_scan;
pub use sweep::{PlottedPoint, SweepManifest, SweepSettings, Timings, read_points};
pub use table::CsvStyle;
