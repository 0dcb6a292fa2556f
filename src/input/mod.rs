//! What users bring: sweep files, typed mathematics, tables, logs and arrays.

mod log;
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
pub use sweep_file::{Count, Experiment, GridKeys, ScaleChoice, SweepFile, TEMPLATE};
