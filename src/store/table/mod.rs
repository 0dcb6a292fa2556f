//! Tables of results, whatever their rows.

mod read;
mod write;

pub use read::{SavedTable, is_true, is_word, wrong};
pub use write::{BYTE_ORDER_MARK, Cell, CsvStyle, without_guards};
