//! Where the samples begin and end, once the columns are known. A row at an edge may be a sample with other text on it.

use std::ops::RangeInclusive;

use super::block::{Block, Run};
use super::header::Header;
use super::shape::{Likeness, is_value};
use crate::error::{Error, Result, input};
use crate::input::log::wanted::Wanted;
use crate::input::table::{Row, Table, header_names, quantity};
use crate::input::text::excerpt;

/// The lines of the samples. A second block of them is an error.
pub(super) fn settle(table: &Table, block: &Block, header: &Header, wanted: &Wanted) -> Result<RangeInclusive<usize>> {
    let edges = Edges { table, block, header };
    let lines = match wanted.rows {
        Some(_) => block.run.lines(),
        None => edges.first_line()?..=edges.last_line()?,
    };
    if let Some(earlier) = block.earlier.as_ref().filter(|earlier| earlier.lines().start() < lines.start()) {
        check_earlier(earlier, block, header, wanted)?;
    }
    match block.later.as_ref().filter(|later| !edges.goes_on_without_signals(later, *lines.end())) {
        Some(later) => Err(interrupted(&block.run, later)),
        None => Ok(lines),
    }
}

/// Whether three values rise in steps of about one size.
pub(super) fn continues(a: f64, b: f64, c: f64) -> bool {
    b > a && ((c - b) - (b - a)).abs() <= 0.25 * (b - a)
}

struct Edges<'a> {
    table: &'a Table,
    block: &'a Block,
    header: &'a Header,
}

impl Edges<'_> {
    fn first_line(&self) -> Result<usize> {
        let Block { shape, run, numbering, .. } = self.block;
        let mut start = *run.lines().start();
        let [first, second, ..] = &run.first[..] else { return Ok(start) };
        let is_below_header = |row: &Row| numbering.is_none() && self.header.line().is_none_or(|line| line < row.line);

        if let Some(row) =
            run.before.as_ref().filter(|row| shape.compare(row) == Likeness::Labelled && is_below_header(row))
        {
            let is_at_rest = shape.values.iter().all(|&column| row.cell(column) == first.cell(column));
            if is_at_rest || !self.has_signals(row) || self.keeps_time([row, first, second]) {
                start = row.line;
            }
        }
        // The rows that have all the signals, and reach down to the run with no other row between.
        let mut beside = Vec::new();
        for row in self.table.rows() {
            let row = row?;
            if row.line >= *run.lines().start() {
                break;
            } else if is_below_header(&row) && self.has_signals(&row) {
                beside.push(row);
            } else if !row.is_comment() {
                beside.clear();
            }
        }
        let mut below = [first, second];
        for row in beside.iter().rev() {
            if !self.keeps_time([row, below[0], below[1]]) && !self.has_a_setting_beside(row, below[0]) {
                break;
            }
            start = start.min(row.line);
            below = [row, below[0]];
        }
        Ok(start)
    }

    fn last_line(&self) -> Result<usize> {
        let Block { shape, run, .. } = self.block;
        let mut end = *run.lines().end();
        let Some(after) = &run.after else { return Ok(end) };
        // A label in place of a signal is damage, which the reading of the row will report.
        if shape.compare(after) == Likeness::Labelled && run.last.len() == 2 && !self.has_signals(after) {
            return Ok(after.line);
        }
        let mut last = run.last.clone();
        for row in self.table.rows() {
            let row = row?;
            if row.line <= end || row.is_comment() {
                continue;
            }
            // Where unused channels have ended, a row has little but its signals.
            let is_bare = row.cells().all(|cell| cell.is_empty() || is_value(cell));
            let keeps_time = last.len() == 2 && self.keeps_time([&last[0], &last[1], &row]);
            if !self.has_signals(&row) || !(is_bare || keeps_time) {
                break;
            }
            end = row.line;
            last.pop_front();
            last.push_back(row);
        }
        Ok(end)
    }

    fn value(&self, row: &Row, column: usize) -> Option<f64> {
        let (number, _unit) = quantity(row.cell(column))?;
        self.table.number(number)
    }

    /// A cell's value, also if it has text around it, as in `about 0.0` or `0.0*`.
    fn value_among_text(&self, row: &Row, column: usize) -> Option<f64> {
        let bare = row.cell(column).trim_start_matches(|c: char| !c.is_ascii_digit() && c != '-');
        self.value(row, column).or_else(|| self.table.number(bare.trim_end_matches(|c: char| !c.is_ascii_digit())))
    }

    fn has_signals(&self, row: &Row) -> bool {
        self.header.used.iter().all(|&column| self.value(row, column).is_some())
    }

    fn unused_columns(&self) -> impl Iterator<Item = usize> {
        self.block.shape.values.iter().copied().filter(|column| !self.header.used.contains(column))
    }

    /// Whether some column that is no signal steps evenly through these rows.
    fn keeps_time(&self, rows: [&Row; 3]) -> bool {
        self.unused_columns().any(|column| match rows.map(|row| self.value_among_text(row, column)) {
            [Some(a), Some(b), Some(c)] => continues(a, b, c),
            _ => false,
        })
    }

    /// Whether this is a sample with a setting and its value in columns of their own, as a scope writes it:
    ///
    /// ```text
    /// Record Length,2500,,-0.0010,0.04
    /// ,,,-0.0009,0.08
    /// ```
    ///
    /// A row of settings for the channels has a label alone, as in `Scale,1,1`.
    fn has_a_setting_beside(&self, row: &Row, next: &Row) -> bool {
        let shape = &self.block.shape;
        let is_spare = |column: &usize| shape.model.cell(*column).is_empty() && !row.cell(*column).is_empty();
        let spare: Vec<_> = (0..row.width()).filter(is_spare).collect();
        let stands_apart = spare.len() > 1 || spare.iter().any(|&column| row.cell(column + 1).is_empty());
        let has_all_values = shape.values.iter().all(|&column| is_value(row.cell(column)));
        // Times that rise through the run must not fall into it.
        let run = &self.block.run;
        let goes_back = |column: usize| {
            let rises = |a: &Row, b: &Row| self.value(a, column) < self.value(b, column);
            rises(&run.first[0], &run.first[1]) && rises(&run.first[1], &shape.model) && rises(next, row)
        };
        stands_apart && has_all_values && !self.unused_columns().next().is_some_and(goes_back)
    }

    /// Whether a later run is only the rest of the samples, or of channels that are not used.
    fn goes_on_without_signals(&self, later: &Run, end: usize) -> bool {
        let lacks_signals = |row: &Row| self.header.used.iter().all(|&column| row.cell(column).is_empty());
        *later.lines().end() <= end || later.first.iter().chain(&later.last).all(lacks_signals)
    }
}

/// A short table of settings may be as wide as the samples by chance. It has names of its own.
fn check_earlier(earlier: &Run, block: &Block, header: &Header, wanted: &Wanted) -> Result<()> {
    let names = earlier.before.as_ref().map(header_names).unwrap_or_default();
    let is_settings = block.shape.is_covered_by(&names) && !wanted.names_any(&names);
    match header.line().filter(|line| line > earlier.lines().end()) {
        Some(_) if is_settings && earlier.rows < 3 => Ok(()),
        Some(line) if earlier.rows == 1 => Err(input!(
            "line {}: this looks like a sample, but lies above the header on line {line}; if it is none, set header = {line} under [data]",
            earlier.first[0].line
        )),
        _ => Err(interrupted(earlier, &block.run)),
    }
}

fn interrupted(earlier: &Run, later: &Run) -> Error {
    let [first, second] = [earlier, later].map(|run| format!("{}..{}", run.lines().start(), run.lines().end()));
    let between = earlier.after.clone().unwrap_or_default();
    input!(
        "line {}: {} is no sample, and a second block of samples starts below it, on line {}; mend the line, \
         or choose one block with rows = \"{first}\" or rows = \"{second}\" under [data]",
        between.line,
        excerpt(&between.cells().take(8).collect::<Vec<_>>().join(" ")),
        later.first[0].line
    )
}
