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

    /// A model gives no more than three decimals.
    pub fn chance(chance: f64) -> Self {
        Self::Number(format!("{chance:.3}"))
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
            Self::Text(text) => with_guards(&text.replace(char::is_control, " "), style),
        }
    }
}

/// Puts an apostrophe wherever a spreadsheet could start a formula. That is at the start of the cell, quoted or not, and
/// after the other style's separator: where a file is split at that, quotes do not hold `a;=1+1;.csv` together.
fn with_guards(text: &str, style: CsvStyle) -> String {
    let other = if style == CsvStyle::Comma { ";" } else { "," };
    let guarded = |(at, piece): (usize, &str)| {
        // The second pole of [-1, -2] is left as it is.
        let is_entry = at > 0 && piece.trim_matches([' ', ']']).split(' ').all(|word| word.parse::<f64>().is_ok());
        if is_formula(piece) && !is_entry { format!("'{piece}") } else { piece.to_owned() }
    };
    text.split(other).enumerate().map(guarded).collect::<Vec<_>>().join(other)
}

/// The reader has dropped the one at the start already.
pub fn without_guards(text: &str) -> String {
    let pieces = text.split_inclusive([',', ';']);
    pieces.map(|piece| piece.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(piece)).collect()
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(['=', '+', '-', '@'])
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
