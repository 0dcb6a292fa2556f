//! A scan's results: a row for each case, and the share table of its records.

mod manifest;
mod row;
mod saved;
mod shard;
mod share_table;
mod table;

pub use manifest::ScanManifest;
pub use row::{CaseOutcome, Label, Real, ScanRow, Times, TriedPair};
pub use saved::{SavedCase, SavedOutcome, SavedScan};
pub use shard::{CaseKeys, Outline, Remark, ScanSettings, ShardOfScan, Source};
pub use share_table::{ForShare, ShareTable, Tally};
pub use table::ScanTable;
