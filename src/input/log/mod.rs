//! A measured log, read in stages: a table's cells, the block of samples, its named columns, and the signals.

mod block;
mod columns;
mod shape;
mod steps;
#[cfg(test)]
mod tests;
mod timing;
mod track;
mod wanted;

use super::table::{Row, STAMP, Table, loose_number, quantity};
use crate::control::{Signals, check_samples};
use crate::error::{Result, input, require};
use crate::review::{Doubt, Labels, unrest};
use block::Block;
use columns::{Columns, headerless};
use steps::Steps;
pub use timing::Period;
use timing::Timing;
use track::{Track, is_called_time};
pub use wanted::{TimeKey, Wanted};

/// No more columns than this are watched for time.
const MAX_TRACKS: usize = 256;

pub struct Log {
    pub signals: Signals,
    pub labels: Labels,
    pub period: Period,
    /// Which lines and columns were read.
    pub account: String,
    pub warnings: Vec<Doubt>,
}

/// The values of the block.
struct Samples {
    signals: Vec<Vec<f64>>,
    tracks: Vec<Track>,
    lines: Vec<u32>,
    /// How many rows lie below.
    footer: usize,
}

pub fn read_log(table: &Table, wanted: &Wanted) -> Result<Log> {
    let block = Block::find(table, wanted)?;
    let Some(rows) = block.signals_in_rows(table)? else { return read_block(table, block, wanted) };
    let (turned, mut plain) = (table.turned(rows), Wanted::default());
    (plain.keys, plain.time) = (wanted.keys.clone(), wanted.time.clone());
    let log = Block::find(&turned, &plain).and_then(|block| read_block(&turned, block, &plain));
    let mut log = log.map_err(|error| error.at("the signals seem to be saved in rows, so the table is transposed"))?;
    log.account += ", transposed, as the signals are in rows";
    Ok(log)
}

fn read_block(table: &Table, mut block: Block, wanted: &Wanted) -> Result<Log> {
    let mut columns = Columns::find(table, &block, wanted)?;
    block.settle(table, &columns.used, columns.header_line(), wanted)?;
    let Samples { mut signals, tracks, lines, footer } = read_samples(table, &block, &columns, wanted)?;
    let timing = Timing::of(table, &tracks, &columns, &lines, block.shape.values[0])?;
    let mut warnings = std::mem::take(&mut columns.warnings);
    if columns.is_guess {
        warnings.push(check_guess(&block, &columns, &signals, &timing)?);
    } else if wanted.names().is_empty() && timing.columns.is_empty() && wanted.time.is_none() {
        let timed = columns.used.iter().zip(&signals).find(|(_, values)| looks_like_time(values));
        warnings.extend(timed.map(|(&column, _)| Doubt::SignalLikeTime { column: table.column_place(column) }));
    }
    let account = account(table, &block, &columns, &timing, (lines.len(), footer));
    warnings.extend(timing.warnings);
    let mut labels = Labels { row_word: table.row_word(), lines, ..Labels::usual(wanted.order()) };
    for (label, &column) in labels.names.iter_mut().zip(&columns.used) {
        if !columns.name(column).is_empty() {
            columns.name(column).clone_into(label);
        }
    }
    Ok(Log {
        signals: Signals { input: signals.remove(0), states: signals },
        labels,
        period: timing.period,
        account,
        warnings,
    })
}

fn read_samples(table: &Table, block: &Block, columns: &Columns, wanted: &Wanted) -> Result<Samples> {
    let (model, used) = (&block.shape.model, &columns.used);
    let stamp = Some(STAMP).filter(|_| !model.cell(STAMP).is_empty());
    let watched: Vec<_> = match wanted.time {
        Some(TimeKey::Column(_) | TimeKey::Sought(false)) => columns.time.into_iter().collect(),
        _ => stamp
            .into_iter()
            .chain(block.shape.values.iter().copied().filter(|column| !used.contains(column)))
            .collect(),
    };
    let tracks = watched.into_iter().take(MAX_TRACKS).map(|column| Track::new(column, model)).collect();
    let mut samples = Samples { signals: vec![Vec::new(); used.len()], tracks, lines: Vec::new(), footer: 0 };
    let units: Vec<_> = used.iter().map(|&column| quantity(model.cell(column)).map_or("", |(_, unit)| unit)).collect();
    let mut numbers = table.numbers();
    for row in table.rows() {
        let row = row?;
        if !block.lines.contains(&row.line) {
            samples.footer += usize::from(row.line > *block.lines.end() && !row.is_comment() && wanted.rows.is_none());
            continue;
        }
        if row.is_remark(used.len())? {
            continue;
        }
        check_width(table, &row, block, columns)?;
        for ((values, &column), unit) in samples.signals.iter_mut().zip(used).zip(&units) {
            let cell = row.cell(column).strip_suffix(unit).unwrap_or(row.cell(column)).trim_end();
            values.push(numbers.read(cell, || table.place(row.line, column, columns.name(column)))?);
        }
        samples.lines.push(row.line as u32);
        check_samples(samples.lines.len())?;
        samples.tracks.iter_mut().for_each(|track| track.push(table, &row));
        if samples.lines.len().is_multiple_of(64) {
            let is_declared = |column| Some(column) == columns.time || is_called_time(columns.name(column));
            samples.tracks.retain(|track| track.may_be_time() || is_declared(track.column));
        }
    }
    numbers.finish()?;
    Ok(samples)
}

/// A cell too few or too many may have moved the others.
fn check_width(table: &Table, row: &Row, block: &Block, columns: &Columns) -> Result<()> {
    let (cells, named) = (row.width(), columns.named());
    let needed = named.unwrap_or(usize::MAX).min(block.shape.end());
    require!(
        cells >= needed,
        "{}: the row is short: it has {cells} cells, but the others have {needed}",
        table.place(row.line, cells, columns.name(cells))
    );
    let allowed = named.unwrap_or(block.shape.model.width());
    let Some(extra) = (allowed..cells).find(|&column| loose_number(row.cell(column)).is_some()) else { return Ok(()) };
    let source = columns.header_line().map_or("the other rows have".into(), |line| format!("line {line} names"));
    Err(input!(
        "{}: there is a number beyond the {allowed} columns that {source}; with decimal commas, separate the cells by semicolons or tabs",
        table.place(row.line, extra, "")
    ))
}

fn looks_like_time(values: &[f64]) -> bool {
    let steps = Steps::of(values);
    steps.usual > 0.0 && steps.regularity() >= 0.8
}

/// The warning that goes with columns that were guessed, unless the samples speak against the guess.
fn check_guess(block: &Block, columns: &Columns, signals: &[Vec<f64>], timing: &Timing) -> Result<Doubt> {
    let (order, numbers) = (signals.len() - 1, block.shape.numbers());
    let spare = numbers.iter().rfind(|column| !columns.used.contains(column));
    let rises = looks_like_time(&signals[0]) || signals[0].is_sorted_by(|a, b| a < b);
    if spare.map_or(rises && timing.columns.is_empty(), |column| !timing.columns.contains(column)) {
        let verb = if spare.is_some() { "does not rise" } else { "rises" };
        return Err(headerless(format_args!(
            "there are {}, of which the first {verb} like time, and u and {order} states are needed",
            numbers.len()
        )));
    }
    let guess = format!("{}u, x1..x{order}", if timing.columns.is_empty() { "" } else { "time, " });
    // From rest, only the input can be far from zero in the first row.
    let away: Vec<_> = (0..=order).filter(|&signal| unrest::starts_away(&signals[signal])).collect();
    if let [only @ (1..)] = away[..] {
        return Err(headerless(format_args!(
            "they should be {guess}, but only column {} starts away from zero, as an input does",
            columns.used[only] + 1
        )));
    }
    Ok(Doubt::NoHeader { order, has_time: !timing.columns.is_empty() })
}

fn account(
    table: &Table,
    block: &Block,
    columns: &Columns,
    timing: &Timing,
    (samples, footer): (usize, usize),
) -> String {
    let name = |&column: &usize| match columns.name(column) {
        "" => table.column_place(column),
        name => format!("{name:?}"),
    };
    let list = |columns: &[usize]| columns.iter().map(name).collect::<Vec<_>>().join(", ");
    let sheet = table.sheet().map(|sheet| format!(" of sheet {sheet:?}")).unwrap_or_default();
    let lines = format!(" on {}s {} to {}{sheet}", table.row_word(), block.lines.start(), block.lines.end());
    let footer = if footer > 0 { format!(", above a footer of {footer}") } else { String::new() };
    let time = timing.columns.first().map(|column| format!("; time = {}", name(column))).unwrap_or_default();
    let lines = if table.is_arrays() { "" } else { &lines };
    format!(
        "{samples} samples{lines}{footer}; u = {}; x = {}{time}",
        list(&columns.used[..1]),
        list(&columns.used[1..])
    )
}
