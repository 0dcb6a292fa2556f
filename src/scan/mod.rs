//! A scan: sweep files with some keys replaced, a row for each such case, and what its records have in common.

mod cases;
mod common;
mod remarks;
mod row;
mod shares;

pub use cases::Scan;
pub use common::{Common, Records};
pub use remarks::{Remark, of_rows};
