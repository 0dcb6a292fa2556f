//! Tables of results, whatever their rows.

mod write;

pub use write::{BYTE_ORDER_MARK, Cell, CsvStyle};
