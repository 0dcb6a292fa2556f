//! Tables as people save them: delimited text or a workbook, as rows of cells.

mod clock;
mod date;
mod delimiter;
mod foreign;
mod names;
mod number;
mod options;
mod package;
mod pairs;
mod row;
mod workbook;

pub use clock::Moment;
pub use date::{days_of, is_date};
pub use names::{ColumnKey, find_column, header_names, is_named, plain_name, why_no_column, why_no_name};
pub use number::{Decimal, Numbers, is_missing, loose_number, quantity};
pub use options::TableOptions;
pub use row::{Row, Rows, STAMP};

use super::text::decode;
use crate::error::{Result, input};
use delimiter::Delimiter;

pub struct Table {
    content: Content,
    decimal: Option<Decimal>,
    /// The mark that could be a thousands separator, going by the locales that write such files.
    doubtful: Decimal,
}

enum Content {
    Text(String, Delimiter),
    /// With its name.
    Sheet(Vec<Row>, String),
    /// Each of these rows is a column.
    Turned(Vec<Row>),
}

impl Table {
    pub fn from_bytes(bytes: &[u8], options: &TableOptions) -> Result<Self> {
        foreign::refuse_binary(bytes)?;
        let content = if bytes.starts_with(b"PK\x03\x04") {
            let (rows, name) = workbook::sheet(bytes, options)?;
            Content::Sheet(rows, name)
        } else {
            let text = decode(bytes)?;
            let of_header =
                options.known_column.and_then(|name| Delimiter::of_header(&text, |cell| is_named(cell, name)));
            let delimiter = of_header.unwrap_or_else(|| Delimiter::detect(&text, options.decimal));
            if !matches!(delimiter, Delimiter::Pairs(_)) {
                foreign::refuse_json(&text)?;
            }
            delimiter.check_widths(&text)?;
            Content::Text(text, delimiter)
        };
        let doubtful =
            if matches!(content, Content::Text(_, Delimiter::Byte(b';'))) { Decimal::Point } else { Decimal::Comma };
        Ok(Self { content, decimal: options.decimal, doubtful })
    }

    /// A table whose columns are these rows of this one.
    pub fn turned(&self, rows: Vec<Row>) -> Self {
        Self { content: Content::Turned(rows), ..*self }
    }

    /// Reads a comma-separated table as one column of numbers with decimal commas.
    pub fn with_decimal_commas(self) -> Self {
        let content = match self.content {
            Content::Text(text, Delimiter::Byte(b',')) => {
                Content::Text(text, Delimiter::Spaces { has_signs_apart: false })
            }
            other => other,
        };
        Self { content, decimal: Some(Decimal::Comma), ..self }
    }

    pub fn is_comma_separated(&self) -> bool {
        matches!(self.content, Content::Text(_, Delimiter::Byte(b',')))
    }

    pub fn sheet(&self) -> Option<&str> {
        if let Content::Sheet(_, name) = &self.content { Some(name) } else { None }
    }

    /// The rows that are not empty.
    pub fn rows(&self) -> Rows<'_> {
        let rows: Rows = match &self.content {
            Content::Text(text, delimiter) => delimiter.split(text),
            Content::Sheet(rows, _) => Box::new(rows.iter().cloned().map(Ok)),
            Content::Turned(rows) => {
                let width = rows.iter().map(Row::width).max().unwrap_or(0);
                Box::new((0..width).map(|at| Ok(Row::new(at + 1, rows.iter().map(|row| row.cell(at))))))
            }
        };
        Box::new(rows.filter(|row| !row.as_ref().is_ok_and(|row| row.filled() == 0)))
    }

    /// The first rows, among which a header must lie.
    pub fn head(&self) -> Result<Vec<Row>> {
        let head: Vec<_> = self.rows().take(1000).collect::<Result<_>>()?;
        if head.is_empty() { Err(input!("the file is empty")) } else { Ok(head) }
    }

    /// What the user would call a row of this table.
    pub fn row_word(&self) -> &'static str {
        match self.content {
            Content::Turned(_) => "column",
            _ => "line",
        }
    }

    /// Where a column lies in the user's file.
    pub fn column_place(&self, column: usize) -> String {
        match &self.content {
            _ if column == STAMP => "the stamp".into(),
            Content::Turned(rows) if column < rows.len() => format!("line {}", rows[column].line),
            _ => format!("column {}", column + 1),
        }
    }

    /// Where a cell lies in the user's file. `name` is the column's, or empty if it has none.
    pub fn place(&self, line: usize, column: usize, name: &str) -> String {
        let name = if name.is_empty() { String::new() } else { format!(" ({})", name.escape_debug()) };
        format!("{} {line}, {}{name}", self.row_word(), self.column_place(column))
    }

    /// A number in this table, with no check that it can be read in only one way.
    pub fn number(&self, cell: &str) -> Option<f64> {
        self.decimal.map_or_else(|| loose_number(cell), |decimal| decimal.parse(cell))
    }

    /// A reader for this table's numbers.
    pub fn numbers(&self) -> Numbers {
        Numbers::new(self.decimal, self.doubtful)
    }
}
