//! A long run: claim the output, journal each row, and publish the whole. A sweep and a scan differ only in their rows.

mod boundary;
mod driver;
mod scan;
mod sweep;

pub use boundary::publish_boundary;
pub use driver::{Run, Work, claim, finished_shards};
pub use scan::{FinishedScan, ScanWork};
pub use sweep::{FinishedSweep, SweepPublisher, SweepWork};
