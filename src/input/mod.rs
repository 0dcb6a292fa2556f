//! What users bring, read and no more: sweep files, typed mathematics, tables, logs and arrays.

mod archive;
pub mod arrays;
mod counts;
mod description;
mod figure_keys;
pub mod log;
mod log_file;
pub mod maths;
mod matrices;
mod name;
mod sweep_file;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod time_units;
pub mod wildcard;

pub use description::{BuiltKeys, Description, Logged, Matrices, Model, Offset, Simulation, TypedPlant};
pub use figure_keys::FigureKeys;
pub use log::{Log, Period};
pub use log_file::read_log_file;
pub use maths::{Function, Matrix, Plane};
pub use matrices::{EAndW, read_matrices};
pub use name::Name;
pub use sweep_file::{
    Count, EnvelopeKeys, FILE_AXIS, GridKeys, MAX_CASES, Places, ScaleChoice, Setting, SettingKey, SweepFile, Varied,
    is_axis,
};
pub use table::ColumnKey;
