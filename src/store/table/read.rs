//! Reading a table that a spreadsheet, R or pandas may have saved again: sorted, filtered, rounded or extended.

use std::borrow::Cow;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result, input, require};
use crate::input::table::{Decimal, Row, Table, TableOptions, find_column, header_names, is_missing, loose_number};
use crate::input::text::{MAX_RESULT_BYTES, excerpt, read_bytes};

/// Every table of results has this column, so it tells the header from a title.
const KNOWN_COLUMN: &str = "kappa";

pub struct SavedTable {
    table: Table,
    header_line: usize,
    /// One for each cell of a row.
    pub names: Vec<String>,
    decimal: Decimal,
}

impl SavedTable {
    /// Opens a file and hands it to `parse`. Any error names the file.
    pub fn read<T>(path: &Path, sheet: Option<String>, parse: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let table = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| Self::from_bytes(&bytes, sheet));
        table.and_then(|table| parse(&table)).map_err(|error| error.at(path.display()))
    }

    pub fn from_bytes(bytes: &[u8], sheet: Option<String>) -> Result<Self> {
        let options = TableOptions { sheet, known_column: Some(KNOWN_COLUMN), as_shown: true, ..Default::default() };
        let table = Table::from_bytes(bytes, &options)?;
        let head = table.head()?;
        let header = header_among(&head)
            .ok_or_else(|| input!("no header has a column {KNOWN_COLUMN}; is this a results file?"))?;
        let below: Vec<_> = head.iter().filter(|row| row.line > header.line).collect();
        let mut names = header_names(header);
        if have_row_names(&below, names.len()) {
            names.insert(0, String::new());
        }
        Ok(Self { header_line: header.line, names, decimal: decimal_mark(&below), table })
    }

    pub fn is_workbook(&self) -> bool {
        self.table.sheet().is_some()
    }

    pub fn optional(&self, name: &str) -> Result<Option<usize>> {
        find_column(&self.names, name).map_err(|error| error.at(format_args!("line {}", self.header_line)))
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.optional(name)?.ok_or_else(|| input!("line {}: the header has no column {name}", self.header_line))
    }

    /// What `parse` makes of the rows below the header. It gives `None` for a row of the user's own, such as a total,
    /// which lacks the `essential` value.
    pub fn rows<T>(&self, essential: &str, mut parse: impl FnMut(&Row) -> Result<Option<T>>) -> Result<Vec<T>> {
        let mut parsed = Vec::new();
        for row in self.table.rows() {
            let row = row?;
            if row.line > self.header_line {
                parsed.extend(parse(&row)?);
            }
        }
        require!(!parsed.is_empty(), "no row below the header has {essential}");
        Ok(parsed)
    }

    /// A number has a decimal point and no marks of thousands. R's `NA` is empty.
    pub fn text<'a>(&self, row: &'a Row, column: usize) -> Cow<'a, str> {
        match row.cell(column) {
            "NA" => "".into(),
            // Nearly every cell of a large table is plain already.
            cell if self.decimal == Decimal::Point && cell.bytes().all(is_of_a_plain_number) => cell.into(),
            cell if self.decimal.parse(cell).is_some() => self.decimal.plain(cell).into(),
            // A spreadsheet leaves as text what it does not take for a number, so one file may have both marks.
            cell if loose_number(cell).is_some() => cell.replace(',', ".").into(),
            cell => cell.into(),
        }
    }

    /// `what` completes "this is not …".
    pub fn value<T: FromStr>(&self, row: &Row, column: usize, what: &str) -> Result<T> {
        self.text(row, column).parse().map_err(|_| wrong(row, column, what))
    }
}

fn is_of_a_plain_number(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'-')
}

pub fn wrong(row: &Row, column: usize, what: &str) -> Error {
    input!("line {}, column {}: {} is not {what}", row.line, column + 1, excerpt(row.cell(column)))
}

/// Whether a cell holds text. Under a column of text, a row of totals has nothing, or a count.
pub fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_missing(cell) && (cell.starts_with(char::is_alphabetic) || loose_number(cell).is_none())
}

/// A spreadsheet, R and pandas each spell it in their own way.
pub fn is_true(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("true") || cell == "1"
}

/// A title may have the known name too, so it is the last such row before the numbers begin.
fn header_among(head: &[Row]) -> Option<&Row> {
    let is_text = |row: &&Row| row.count_numbers() < 3;
    let has_the_name = |row: &&Row| !matches!(find_column(&header_names(row), KNOWN_COLUMN), Ok(None));
    let from_the_first = head.iter().skip_while(|row| !(is_text(row) && has_the_name(row)));
    from_the_first.take_while(is_text).filter(has_the_name).last()
}

/// R's `write.table` starts each row with a name, and gives that column none:
///
/// ```text
/// "kappa" "gamma"
/// "1" 100 1000
/// ```
fn have_row_names(rows: &[&Row], named: usize) -> bool {
    rows.iter().all(|row| row.width() > named) && rows.iter().any(|row| !row.cell(named).is_empty())
}

/// The one under which more of the cells are numbers.
fn decimal_mark(rows: &[&Row]) -> Decimal {
    let numbers = |mark: Decimal| rows.iter().flat_map(|row| row.cells()).filter_map(|cell| mark.parse(cell)).count();
    if numbers(Decimal::Comma) > numbers(Decimal::Point) { Decimal::Comma } else { Decimal::Point }
}
