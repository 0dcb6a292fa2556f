//! The rows of an .xlsx sheet.

use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, Xlsx};

use super::number::UNCALCULATED;
use super::package::{Package, damaged};
use super::{Row, TableOptions};
use crate::control::{MAX_ORDER, MAX_SAMPLES};
use crate::error::{Result, input, require};
use crate::input::archive::with_times_agreeing;
use crate::input::text::MAX_INPUT_BYTES;

/// A workbook is compressed, so the limit on files applies to its cells, at the size of a double each.
const MAX_CELLS: usize = MAX_INPUT_BYTES as usize / 8;

struct Workbook<'a> {
    sheets: Xlsx<Cursor<&'a [u8]>>,
    asks_for_calculation: bool,
}

/// The cells of a sheet, as they were read.
struct Cells {
    rows: Vec<Row>,
    /// Whether there are formulas, all with the result 0.
    results_are_zero: bool,
}

/// What to make of the result that is stored with a formula.
#[derive(Clone, Copy, PartialEq)]
enum Results {
    Trusted,
    Uncalculated,
}

/// The rows and the name of the sheet that the options name, or else of the only one that holds a table of numbers.
pub(super) fn sheet(bytes: &[u8], options: &TableOptions) -> Result<(Vec<Row>, String)> {
    let bytes = &*with_times_agreeing(bytes);
    let mut package = Package::open(bytes)?;
    let sheets = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let mut workbook = Workbook { sheets, asks_for_calculation: package.asks_for_calculation() };
    let usual =
        names.iter().find(|name| options.usual_sheet.is_some_and(|usual| usual.eq_ignore_ascii_case(name.trim())));
    let (mut rows, name) = match (options.sheet.as_ref().or(usual), &names[..]) {
        (Some(name), _) | (None, [name]) => {
            require!(names.contains(name), "there is no sheet {name:?}; the sheets are {names:?}");
            (workbook.rows(name)?, name.clone())
        }
        (None, _) => workbook.only_table(&names)?,
    };
    if options.as_shown {
        for merged in workbook.sheets.merge_cells_by_sheet_name(&name).map_err(damaged)? {
            fill_down(&mut rows, merged);
        }
        let hidden = package.hidden_lines(&name);
        rows.retain(|row| !hidden.contains(&row.line));
    }
    Ok((rows, name))
}

/// pandas merges the equal cells of an index, and only the first of them then holds the value.
fn fill_down(rows: &mut [Row], Dimensions { start: (top, column), end: (bottom, _) }: Dimensions) {
    let Ok(first) = rows.binary_search_by_key(&(top as usize + 1), |row| row.line) else { return };
    let value = rows[first].cell(column as usize).to_owned();
    for row in rows[first + 1..].iter_mut().take_while(|row| row.line <= bottom as usize + 1) {
        let cells = row.cells().enumerate().map(|(at, cell)| if at == column as usize { &value } else { cell });
        *row = Row::new(row.line, cells);
    }
}

impl Workbook<'_> {
    /// A sheet with a single row of numbers counts only if no other has more.
    fn only_table(&mut self, names: &[String]) -> Result<(Vec<Row>, String)> {
        let mut best = None;
        let mut rival = None;
        let mut most_rows = 0;
        for name in names {
            let rows = self.rows(name)?;
            let numeric_rows = rows.iter().filter(|row| row.is_numeric()).take(2).count();
            if numeric_rows > most_rows {
                most_rows = numeric_rows;
                best = Some((rows, name));
                rival = None;
            } else if numeric_rows == most_rows {
                rival = rival.or(Some(name));
            }
        }
        match (best, rival) {
            (None, _) => Err(input!("none of the sheets {names:?} holds a table of numbers")),
            (Some((rows, name)), None) => Ok((rows, name.clone())),
            (Some((_, first)), Some(second)) => Err(input!(
                "the sheets {first:?} and {second:?} both hold numbers; choose one with the sheet key (e_sheet and w_sheet for E and W)"
            )),
        }
    }

    /// Some writers store 0 as the result of every formula, for a spreadsheet to work out when it opens the file.
    fn rows(&mut self, name: &str) -> Result<Vec<Row>> {
        let cells = self.read(name, Results::Trusted)?;
        if cells.results_are_zero && self.asks_for_calculation {
            return Ok(self.read(name, Results::Uncalculated)?.rows);
        }
        Ok(cells.rows)
    }

    fn read(&mut self, name: &str, results: Results) -> Result<Cells> {
        let mut cells = self.sheets.worksheet_cells_reader(name).map_err(damaged)?;
        let mut rows: Vec<Row> = Vec::new();
        let mut width = 0;
        let mut bytes = 0;
        let mut has_results = false;
        let mut has_other_than_zero = false;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row_index, column_index) = cell.pos;
            let line = row_index as usize + 1;
            let column = column_index as usize;
            let text = match (cell.formula, cell.value) {
                (None, DataRef::Empty) => continue,
                (None, value) => text_of(value.into()),
                (Some(_), DataRef::Empty) => UNCALCULATED.into(),
                (Some(_), _) if results == Results::Uncalculated => UNCALCULATED.into(),
                (Some(_), value) => {
                    has_results = true;
                    has_other_than_zero |= value != DataRef::Float(0.0);
                    text_of(value.into())
                }
            };
            if rows.last().is_none_or(|row| row.line != line) {
                rows.push(Row::new(line, [""; 0]));
            }
            width = width.max(column + 1);
            bytes += text.len().saturating_sub(32);
            let held = rows.len();
            require!(
                held.saturating_mul(width) <= MAX_CELLS
                    && held <= MAX_ORDER * MAX_SAMPLES
                    && bytes as u64 <= MAX_INPUT_BYTES,
                "the sheet {name:?} is over the limit of 32,000,000 cells, 8,000,000 rows or 256 MB of text"
            );
            let row = &mut rows[held - 1];
            require!(row.width() <= column, "{}", damaged(format_args!("the cells of line {line} are out of order")));
            row.widen(column);
            row.push(&text);
        }
        // A sheet stores no empty cells, so none of its rows is short.
        rows.iter_mut().for_each(|row| row.widen(width));
        Ok(Cells { rows, results_are_zero: has_results && !has_other_than_zero })
    }
}

fn text_of(value: Data) -> String {
    match value {
        Data::Float(value) => format!("{value:e}"),
        Data::DateTime(moment) => clock_text(moment.as_f64()),
        other => other.to_string(),
    }
}

/// A date or a duration as whole days, which may be negative, and a clock time.
fn clock_text(days: f64) -> String {
    // The fifteen digits that a workbook keeps resolve ten microseconds of a date, and a nanosecond of a duration.
    let digits = if days.abs() < 10.0 { 9 } else { 5 };
    let in_a_second = 10i64.pow(digits);
    let ticks = (days * 86_400.0 * in_a_second as f64).round() as i64;
    let fraction = ticks.rem_euclid(in_a_second);
    let days = ticks.div_euclid(in_a_second).div_euclid(86_400);
    let seconds = ticks.div_euclid(in_a_second).rem_euclid(86_400);
    let width = digits as usize;
    format!("{days} days {}:{:02}:{:02}.{fraction:0width$}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
