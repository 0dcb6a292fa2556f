//! The rows of an .xlsx sheet.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::Row;
use crate::error::{Error, Result, input, require};
use crate::input::text::MAX_INPUT_BYTES;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A workbook is compressed, so the limit on files applies to its cells, at the size of a double each.
const MAX_CELLS: usize = MAX_INPUT_BYTES as usize / 8;

fn damaged(error: calamine::XlsxError) -> Error {
    input!("cannot read it as an .xlsx workbook ({error}); save it again as .xlsx or CSV")
}

/// The named sheet, or else the only one that holds a table of numbers.
pub(super) fn rows(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<Row>> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(sheet) = sheet {
        require!(names.iter().any(|name| name == sheet), "there is no sheet {sheet:?}; the sheets are {names:?}");
        return sheet_rows(&mut workbook, sheet);
    }
    let mut found: Option<(&str, Vec<Row>)> = None;
    for name in &names {
        let rows = sheet_rows(&mut workbook, name)?;
        if names.len() == 1 || rows.iter().filter(|row| row.is_sample()).nth(1).is_some() {
            if let Some((first, _)) = found {
                return Err(input!(
                    "the sheets {first:?} and {name:?} both hold numbers; choose one with the sheet key"
                ));
            }
            found = Some((name, rows));
        }
    }
    found.map(|(_, rows)| rows).ok_or_else(|| input!("none of the sheets {names:?} holds a table of numbers"))
}

fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut rows, mut held, mut width): (Vec<Row>, usize, usize) = (Vec::new(), 0, 0);
    let too_many = || input!("the sheet {name:?} is over the limit of {MAX_CELLS} cells");
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let text = match Data::from(cell.get_value().clone()) {
            Data::Empty => continue,
            Data::Float(value) => format!("{value:e}"),
            Data::DateTime(moment) => format!("(date) {moment}"),
            other => other.to_string(),
        };
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if rows.last().is_none_or(|row| row.line != line) {
            rows.push(Row::new(line, std::iter::empty()));
            held += 1;
        }
        width = width.max(column + 1);
        if held.saturating_mul(width) > MAX_CELLS {
            return Err(too_many());
        }
        let row = &mut rows[held - 1].cells;
        row.resize(row.len().max(column + 1), String::new());
        text.trim().clone_into(&mut row[column]);
    }
    // A sheet stores no empty cells, so none of its rows is short.
    rows.iter_mut().for_each(|row| row.cells.resize(width, String::new()));
    Ok(rows)
}
