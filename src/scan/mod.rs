//! A scan: sweep files with some keys replaced, a row for each such case, and what its records have in common.

mod cases;
mod common;
mod data_files;
mod remarks;
mod row;
mod shares;
mod sources;

pub use cases::Scan;
pub use common::{Common, Records};
pub use remarks::{of_rows, of_unused_grid};
