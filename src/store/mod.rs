//! What this program writes and promises to read: results, manifests and journals.

mod journal;
mod lock;
mod manifest;
mod merge;
mod output;
mod results;
mod saved_results;
#[cfg(test)]
mod tests;

pub use journal::Journal;
pub use lock::Lock;
pub use manifest::{Manifest, Settings, Timings};
pub use merge::merge;
pub use output::{Figure, Output, Written, between_writes, create_new};
pub use saved_results::{Mark, read_marks};
