//! Sweep files, data tables, results and manifests.

mod figure_options;
mod journal;
mod lock;
mod log;
mod manifest;
mod matrices;
mod merge;
mod output;
mod results;
mod saved_results;
mod sweep_file;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use figure_options::{FigureOptions, Format, Formats, Size, View};
pub use journal::Journal;
pub use lock::Lock;
pub use manifest::{Manifest, Settings, Timings};
pub use merge::merge;
pub use output::{Figure, Name, Output, Written, between_writes, create_new};
pub use results::CsvStyle;
pub use saved_results::{Mark, read_marks};
pub use sweep_file::{Count, Experiment, GridKeys, ScaleChoice, SweepFile, TEMPLATE};
