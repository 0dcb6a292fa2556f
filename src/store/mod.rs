//! What this program writes and promises to read: results, manifests, journals, jobs, replies and keys.
//!
//! `sweep/`, `scan/` and `boundary.rs` each describe a kind of result. The other modules serve any kind, through [`Manifest`].

mod boundary;
mod journal;
mod kind;
mod lock;
mod manifest;
mod merge;
mod output;
mod parties;
mod scan;
mod sweep;
mod table;

pub use boundary::{BoundaryManifest, PlottedBin};
pub use journal::{Journal, Recovered};
pub use kind::{FileSet, ResultKind};
pub use lock::Lock;
pub use manifest::{Manifest, RowByRow};
pub use merge::{Merged, merge};
pub use output::{Figure, Needs, Output, Written, abandon_writes, create_new};
pub use parties::{FileSizes, JobHeader, KeyHeader, Kind, Opened, check_apart, check_unused, file_of, write_job};
pub use scan::*;
pub use sweep::{PlottedPoint, SweepManifest, SweepSettings, Timings, read_points};
pub use table::CsvStyle;
