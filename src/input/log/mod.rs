//! A measured log: the input and the states, a row a sample.

mod columns;
mod timing;

use super::matrices::Block;
use super::table::{Row, Table, loose_number};
use crate::control::{Signals, check_samples};
use crate::error::{Result, input, require};
use columns::Header;
pub use columns::Wanted;

/// What was read, and what the user should know about it.
pub struct Log {
    pub signals: Signals,
    pub warnings: Vec<String>,
}

pub fn read_log(table: &Table, wanted: &Wanted) -> Result<Log> {
    let mut warnings = Vec::new();
    let mut columns = match wanted.find_header(&table.head()?)? {
        Some(header) => read_under(&header, table, &mut warnings)?,
        None => read_bare(table, wanted, &mut warnings)?,
    };
    let signals = Signals { input: columns.remove(0), states: columns };
    let moving: Vec<_> =
        signals.states_not_at_rest().iter().map(|&j| format!("x{} = {}", j + 1, signals.states[j][0])).collect();
    if !moving.is_empty() {
        warnings.push(format!(
            "the log does not start at rest ({}), but FRIT assumes x(0) = 0; \
             subtract the operating point, or start the record before the excitation",
            moving.join(", ")
        ));
    }
    Ok(Log { signals, warnings })
}

fn read_under(header: &Header, table: &Table, warnings: &mut Vec<String>) -> Result<Vec<Vec<f64>>> {
    let (mut columns, mut numbers) = (vec![Vec::new(); header.used.len()], table.numbers());
    let (mut times, mut time_column) = (Vec::new(), header.time);
    let mut units_allowed = true;
    for row in table.rows() {
        let row = row?;
        if row.line <= header.line || row.is_remark(header.used.len())? {
            continue;
        }
        if std::mem::take(&mut units_allowed) && is_units(&row) {
            warnings.push(format!("line {} holds no number and is taken as units", row.line));
            continue;
        }
        check_width(&row, header)?;
        for (values, &column) in columns.iter_mut().zip(&header.used) {
            values.push(numbers.read(&row, column, &header.names[column])?);
        }
        check_samples(columns[0].len())?;

        // A time column of some unknown form is ignored, like any other. One that stops being times is not.
        time_column = time_column.filter(|&column| !times.is_empty() || timing::seconds(row.cell(column)).is_some());
        if let Some(column) = time_column {
            let wrong = || {
                input!(
                    "line {}, column {}: {:?} is no time; is this row a sample?",
                    row.line,
                    column + 1,
                    row.cell(column)
                )
            };
            times.push((row.line, timing::seconds(row.cell(column)).ok_or_else(wrong)?));
        }
    }
    numbers.finish()?;
    warnings.extend(timing::unevenness(&times));
    Ok(columns)
}

/// Units such as `V` and `m/s`, or a rule of dashes.
fn is_units(row: &Row) -> bool {
    let unit = |cell: &String| !cell.starts_with(|c: char| c.is_ascii_digit()) || cell.starts_with("1/");
    !row.is_sample() && row.count_numbers() == 0 && row.cells.iter().all(unit)
}

fn check_width(row: &Row, header: &Header) -> Result<()> {
    let (line, cells) = (row.line, row.cells.len());
    let named = header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    require!(
        cells >= named,
        "line {line}, column {} ({}): the row is short: it has {cells} cells, but the header on line {} has {named}",
        cells + 1,
        header.names[cells].escape_debug(),
        header.line
    );
    match (named..cells).find(|&column| loose_number(row.cell(column)).is_some()) {
        Some(extra) => Err(input!(
            "line {line}, column {}: there is a number beyond the {named} columns that line {} names; \
             with decimal commas, separate the cells by semicolons or tabs",
            extra + 1,
            header.line
        )),
        None => Ok(()),
    }
}

/// With no header, the columns are those that the sweep file numbers, or else [time,] u, x1..xn.
fn read_bare(table: &Table, wanted: &Wanted, warnings: &mut Vec<String>) -> Result<Vec<Vec<f64>>> {
    let block = Block::read(table, |_, rows| check_samples(rows))?;
    let (width, order) = (block.width, wanted.order());
    if let Some(numbered) = wanted.numbered() {
        require!(
            numbered.iter().all(|&column| column < width),
            "input and states name a column beyond the {width} there are"
        );
        return Ok(numbered.into_iter().map(|column| block.column(column)).collect());
    }
    let times: Vec<_> = block.lines.iter().copied().zip(block.column(0)).collect();
    let timed = times.is_sorted_by(|a, b| a.1 < b.1);
    require!(
        width == order + 1 + usize::from(timed),
        "there is no header, and the columns are ambiguous: there are {width}, of which the first {} like time, \
         and u and {order} states are needed; add a header, or give input and states as column numbers",
        if timed { "rises" } else { "does not rise" }
    );
    let columns: Vec<_> = (usize::from(timed)..width).map(|column| block.column(column)).collect();
    let guess = format!("{}u, x1..x{order}", if timed { "time, " } else { "" });
    // From rest, only the input can be far from zero in the first row.
    let moving = Signals { input: Vec::new(), states: columns.clone() }.states_not_at_rest();
    require!(
        !matches!(moving[..], [only] if only > 0),
        "there is no header, and the columns are ambiguous: they should be {guess}, but only column {} starts \
         away from zero, as an input does; add a header, or give input and states as column numbers",
        moving[0] + 1 + usize::from(timed)
    );
    warnings.push(format!("there is no header, so the columns are taken as {guess}"));
    warnings.extend(timing::unevenness(&times).filter(|_| timed));
    Ok(columns)
}
