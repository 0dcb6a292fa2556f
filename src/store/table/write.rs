//! The cells of a scan's tables, as CSV. Unlike a sweep's, they hold users' text.

use serde_json::Value;

use crate::error::{Error, Result};
use crate::store::CsvStyle;

pub const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone)]
pub enum Cell {
    Empty,
    /// With a decimal point.
    Number(String),
    Text(String),
}

impl Cell {
    pub fn whole(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    /// In the fewest digits that read back the same.
    pub fn real(number: f64) -> Self {
        Self::Number(format!("{number:?}"))
    }

    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// A number that JSON does not have, such as `inf`, is text.
    pub fn as_json(&self) -> Value {
        match self {
            Self::Empty => Value::Null,
            Self::Number(digits) => digits.parse().map_or_else(|_| digits.clone().into(), Value::Number),
            Self::Text(text) => text.clone().into(),
        }
    }

    fn written(&self, style: CsvStyle) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Number(digits) if style == CsvStyle::Semicolon => digits.replace('.', ","),
            Self::Number(digits) => digits.clone(),
            Self::Text(text) => {
                let text = text.replace(char::is_control, " ");
                // A spreadsheet would run such a cell as a formula, quoted or not.
                if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
            }
        }
    }
}

/// A CSV file that is being written.
pub struct Sheet {
    writer: csv::Writer<Vec<u8>>,
    style: CsvStyle,
}

impl Sheet {
    pub fn new(style: CsvStyle) -> Self {
        let delimiter = if style == CsvStyle::Semicolon { b';' } else { b',' };
        Self { writer: csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new()), style }
    }

    pub fn add(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<()> {
        self.writer.write_record(cells.into_iter().map(|cell| cell.written(self.style))).map_err(internal)
    }

    /// Like a sweep's results, a table in ASCII has no byte-order mark. Excel needs one to read any other as UTF-8.
    pub fn finish(self) -> Result<String> {
        let text = String::from_utf8(self.writer.into_inner().map_err(internal)?).map_err(internal)?;
        Ok(if text.is_ascii() { text } else { format!("{BYTE_ORDER_MARK}{text}") })
    }
}

fn internal(error: impl std::fmt::Display) -> Error {
    Error::Internal(format!("a table could not be written: {error}"))
}
