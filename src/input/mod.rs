//! What users bring: sweep files, typed mathematics, tables, logs and arrays.

mod archive;
mod arrays;
mod encoding;
mod log;
mod maths;
mod matrices;
mod name;
mod style;
mod sweep_file;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;

pub use name::Name;
pub use style::{CsvStyle, FigureKeys};
pub use sweep_file::{Before, Count, Experiment, GridKeys, ScaleChoice, Source, SweepFile, example_log, template};
