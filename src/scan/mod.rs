//! A scan: sweep files with some keys replaced, a row for each such case, and what its records have in common.

mod cases;
mod common;
mod row;
mod shares;
mod tables;

pub use cases::{Axis, Scan};
pub use common::{Common, Records};
pub use row::{Outcome, Row};
pub use shares::Shares;
pub use tables::{Columns, shares_csv};
