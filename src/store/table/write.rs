//! Writing a table as CSV.

use serde_json::Value;

use crate::keyword::keywords;

pub const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CsvStyle {
    #[default]
    Comma,
    /// Semicolons between cells, and decimal commas.
    Semicolon,
}

keywords!(CsvStyle, "CSV style": Comma = "comma", Semicolon = "semicolon");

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

    pub fn written(self, style: CsvStyle) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Number(digits) if style == CsvStyle::Semicolon => digits.replace('.', ","),
            Self::Number(digits) => digits,
            Self::Text(text) => {
                let text = text.replace(char::is_control, " ");
                // A spreadsheet would run such a cell as a formula, quoted or not.
                if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
            }
        }
    }
}

impl CsvStyle {
    /// The whole file. A row's cells beyond the last name are left out.
    ///
    /// A table in ASCII has no byte-order mark. Excel needs one to read any other as UTF-8.
    pub(in crate::store) fn table(self, names: &[impl ToString], rows: impl Iterator<Item = Vec<Cell>>) -> String {
        let delimiter = if self == Self::Semicolon { b';' } else { b',' };
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
        let header = names.iter().map(|name| Cell::Text(name.to_string())).collect();
        for row in std::iter::once(header).chain(rows) {
            let cells = row.into_iter().take(names.len()).map(|cell| cell.written(self));
            writer.write_record(cells).expect("a write to memory cannot fail");
        }
        let bytes = writer.into_inner().expect("a write to memory cannot fail");
        let mut text = String::from_utf8(bytes).expect("every cell is a string");
        if !text.is_ascii() {
            text.insert(0, BYTE_ORDER_MARK);
        }
        text
    }
}
