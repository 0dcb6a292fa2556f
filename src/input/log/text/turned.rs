//! Signals that are saved in rows, and not in columns.

use super::block::Block;
use super::edges::continues;
use super::shape::Likeness;
use crate::error::Result;
use crate::input::table::{Row, Table, header_names};

/// No more signals than this are saved so.
const MAX_ROWS: usize = 64;

/// The rows that would be columns, if the block is wide and flat, and no time runs down it.
pub(super) fn signals_in_rows(block: &Block, table: &Table) -> Result<Option<Vec<Row>>> {
    let Block { shape, run, above, .. } = block;
    let width = shape.values.len();
    let is_named = above.iter().any(|row| shape.is_covered_by(&header_names(row)));
    if width <= run.rows || run.rows > MAX_ROWS || is_named {
        return Ok(None);
    }
    let is_signal = |row: &Row| {
        row.line <= *run.lines().end() && !matches!(shape.compare(row), Likeness::Comment | Likeness::Other)
    };
    let rows = table.rows().filter(|row| row.as_ref().map_or(true, is_signal)).take(2 * MAX_ROWS);
    let rows = rows.collect::<Result<Vec<_>>>()?;

    let runs_down = is_time(table, rows.iter().map(|row| row.cell(shape.values[0])));
    let runs_across = || rows.iter().any(|row| is_time(table, shape.values.iter().map(|&column| row.cell(column))));
    Ok((!runs_down && (width >= 2 * run.rows || runs_across())).then_some(rows))
}

fn is_time<'a>(table: &Table, cells: impl Iterator<Item = &'a str>) -> bool {
    let values: Option<Vec<_>> = cells.map(|cell| table.number(cell)).collect();
    values.is_some_and(|values| values.len() > 2 && values.windows(3).all(|run| continues(run[0], run[1], run[2])))
}
