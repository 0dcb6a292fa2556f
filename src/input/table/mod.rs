//! Tables as people save them: delimited text or a workbook, as rows of cells.

mod delimiter;
mod header;
mod number;
mod row;
mod workbook;

use std::path::Path;

pub use header::{ColumnKey, find_column, header_names, plain_name};
pub use number::{Decimal, Numbers, loose_number};
pub use row::Row;

use super::text::{decode, read_bytes};
use crate::error::{Result, input, require};
use delimiter::Delimiter;

pub type Rows<'a> = Box<dyn Iterator<Item = Result<Row>> + 'a>;

/// What a sweep file may say to settle an ambiguous table.
#[derive(Clone, Default)]
pub struct TableOptions {
    pub decimal: Option<Decimal>,
    pub sheet: Option<String>,
}

pub struct Table {
    content: Content,
    decimal: Option<Decimal>,
}

enum Content {
    Text(String, Delimiter),
    Sheet(Vec<Row>),
}

impl Table {
    pub fn open(path: &Path, limit: u64, options: &TableOptions) -> Result<Self> {
        Self::from_bytes(&read_bytes(path, limit)?, options)
    }

    pub fn from_bytes(bytes: &[u8], options: &TableOptions) -> Result<Self> {
        for (signature, kind) in
            [(&b"\xd0\xcf\x11\xe0"[..], "an .xls workbook"), (b"MATLAB ", "a MAT-file"), (b"\x93NUMPY", "an .npy file")]
        {
            let binary = bytes.starts_with(signature) && bytes.iter().take(256).any(|&byte| byte == 0);
            require!(!binary, "this is {kind}; save the table as CSV or .xlsx");
        }
        let content = if bytes.starts_with(b"PK\x03\x04") {
            Content::Sheet(workbook::rows(bytes, options.sheet.as_deref())?)
        } else {
            let text = decode(bytes)?;
            let delimiter = Delimiter::detect(&text, options.decimal);
            Content::Text(text, delimiter)
        };
        Ok(Self { content, decimal: options.decimal })
    }

    /// Reads a comma-separated table as one column of numbers with decimal commas.
    pub fn with_decimal_commas(self) -> Self {
        let content = match self.content {
            Content::Text(text, Delimiter::Byte(b',')) => Content::Text(text, Delimiter::Spaces),
            other => other,
        };
        Self { content, decimal: Some(Decimal::Comma) }
    }

    pub fn is_comma_separated(&self) -> bool {
        matches!(self.content, Content::Text(_, Delimiter::Byte(b',')))
    }

    /// The rows that are not empty.
    pub fn rows(&self) -> Rows<'_> {
        let rows: Rows = match &self.content {
            Content::Text(text, delimiter) => delimiter.split(text),
            Content::Sheet(rows) => Box::new(rows.iter().cloned().map(Ok)),
        };
        Box::new(rows.filter(|row| !row.as_ref().is_ok_and(|row| row.filled() == 0)))
    }

    /// The first rows, among which a header must lie.
    pub fn head(&self) -> Result<Vec<Row>> {
        let head: Vec<_> = self.rows().take(1000).collect::<Result<_>>()?;
        if head.is_empty() { Err(input!("the file is empty")) } else { Ok(head) }
    }

    /// A reader for this table's numbers.
    pub fn numbers(&self) -> Numbers {
        // Which mark could be a thousands separator, going by the locales that write such files.
        let doubtful = match self.content {
            Content::Text(_, Delimiter::Byte(b';')) => Decimal::Point,
            _ => Decimal::Comma,
        };
        Numbers::new(self.decimal, doubtful)
    }
}
