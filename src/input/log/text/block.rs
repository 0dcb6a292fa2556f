//! The block of samples, found by its shape among settings, headers and footers.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::shape::{Likeness, Shape};
use super::wanted::Wanted;
use crate::error::{Error, Result, input, require};
use crate::input::table::{Row, Table, header_names, quantity};

/// The shape is taken from so many rows, or cells, at the start.
const SHAPE_ROWS: usize = 10_000;
const SHAPE_CELLS: usize = 4_000_000;
/// So many rows above the samples may name their columns.
const HEADER_ROWS: usize = 1000;
/// Signals that are saved in rows are no more than this.
const TURNED_ROWS: usize = 64;

pub(super) struct Block {
    pub shape: Shape,
    pub lines: RangeInclusive<usize>,
    /// The rows above that are no samples, in order.
    pub above: Vec<Row>,
    /// A row just above that numbers the columns.
    pub numbering: Option<Row>,
    run: Run,
    /// The runs before and after this one.
    rivals: [Option<Run>; 2],
}

/// Rows that look like samples, with nothing but comments and labelled rows between them.
#[derive(Clone, Default)]
struct Run {
    rows: usize,
    whole_rows: usize,
    /// The row before it, if that is labelled or else a row of names, and its first two rows.
    before: Option<(Row, Likeness)>,
    first: Vec<Row>,
    /// Its last two rows, and the row after it.
    last: VecDeque<Row>,
    after: Option<(Row, Likeness)>,
}

impl Run {
    fn lines(&self) -> RangeInclusive<usize> {
        self.first[0].line..=self.last[self.last.len() - 1].line
    }

    fn push(&mut self, row: Row, likeness: Likeness) {
        self.rows += 1;
        self.whole_rows += usize::from(likeness == Likeness::Sample);
        self.first.extend((self.first.len() < 3).then(|| row.clone()));
        self.last.push_back(row);
        self.last.drain(..self.last.len().saturating_sub(2));
        self.after = None;
    }
}

impl Block {
    pub fn find(table: &Table, wanted: &Wanted) -> Result<Self> {
        let bounds = wanted.rows.clone().unwrap_or(wanted.header.map_or(1, |line| line.saturating_add(1))..=usize::MAX);
        let within = || table.rows().filter(|row| row.as_ref().map_or(true, |row| bounds.contains(&row.line)));
        let mut cells = 0;
        let has_room = |row: &Result<Row>| {
            cells += row.as_ref().map_or(0, Row::width);
            cells - row.as_ref().map_or(0, Row::width) < SHAPE_CELLS
        };
        let head = within().take(SHAPE_ROWS).take_while(has_room).collect::<Result<Vec<_>>>()?;
        require!(
            !head.is_empty(),
            "{}",
            if *bounds.start() > 1 {
                "there is nothing where the header and rows keys point"
            } else {
                "the file is empty"
            }
        );
        let shape = Shape::of(&head).ok_or_else(|| input!("the file holds no rows of numbers"))?;
        drop(head);
        let (run, rivals) = runs(within(), &shape, wanted.rows.is_some() || table.is_arrays())?;
        let mut block = Self { lines: run.lines(), shape, above: Vec::new(), numbering: None, run, rivals };
        let mut above = VecDeque::new();
        for row in table.rows() {
            let row = row?;
            if row.line >= *block.lines.start() {
                break;
            }
            if block.shape.compare(&row) != Likeness::Sample || Some(row.line) == wanted.header {
                above.push_back(row);
                above.drain(..above.len().saturating_sub(HEADER_ROWS));
            }
        }
        block.above = above.into();
        if wanted.rows.is_none() && wanted.header.is_none() && !table.is_arrays() {
            block.take_numbering();
        }
        Ok(block)
    }

    /// A first row of 0, 1, 2 is a header, unless a row of names stands over it.
    fn take_numbering(&mut self) {
        let is_named =
            self.above.last().is_some_and(|row| !row.is_comment() && self.shape.is_covered_by(&header_names(row)));
        if let ([first, second, ..], false) = (&self.run.first[..], is_named)
            && self.shape.is_numbered_by(first, second)
        {
            self.lines = second.line..=*self.lines.end();
            self.numbering = Some(self.run.first.remove(0));
            self.run.before = None;
        }
    }

    /// The rows that would be columns, if the signals are saved in rows.
    pub fn signals_in_rows(&self, table: &Table) -> Result<Option<Vec<Row>>> {
        let (width, height) = (self.shape.values.len(), self.run.rows);
        let is_named = self.above.iter().any(|row| self.shape.is_covered_by(&header_names(row)));
        if width <= height || height > TURNED_ROWS || is_named || table.is_arrays() {
            return Ok(None);
        }
        let is_signal = |row: &Row| {
            row.line <= *self.lines.end()
                && matches!(self.shape.compare(row), Likeness::Sample | Likeness::Partial | Likeness::Labelled)
        };
        let rows: Vec<_> = table
            .rows()
            .filter(|row| row.as_ref().map_or(true, is_signal))
            .take(2 * TURNED_ROWS)
            .collect::<Result<_>>()?;
        let ticks = |cells: Vec<&str>| {
            let values: Option<Vec<_>> = cells.into_iter().map(|cell| table.number(cell)).collect();
            values.is_some_and(|values| {
                values.len() > 2 && values.windows(3).all(|run| continues(run[0], run[1], run[2]))
            })
        };
        let runs_down = ticks(rows.iter().map(|row| row.cell(self.shape.values[0])).collect());
        let runs_across =
            || rows.iter().any(|row| ticks(self.shape.values.iter().map(|&column| row.cell(column)).collect()));
        Ok((!runs_down && (width >= 2 * height || runs_across())).then_some(rows))
    }

    /// Settles the edges once the columns are known, and refuses a second block.
    pub fn settle(&mut self, table: &Table, used: &[usize], header: Option<usize>, wanted: &Wanted) -> Result<()> {
        let (Run { before, first, last, after, .. }, shape) = (&self.run, &self.shape);
        let labelled = |edge: &Option<(Row, Likeness)>| {
            edge.clone().filter(|edge| edge.1 == Likeness::Labelled).map(|edge| edge.0)
        };
        let value = |row: &Row, column: usize| quantity(row.cell(column)).and_then(|(number, _)| table.number(number));
        // A labelled row at an edge is a sample if a time column says so. A label in place of a signal is damage.
        let belongs = |rows: [&Row; 3]| {
            let keeps_time = |&column: &usize| matches!(rows.map(|row| value(row, column)), [Some(a), Some(b), Some(c)] if continues(a, b, c));
            let is_damaged = used.iter().any(|&column| rows.iter().any(|row| value(row, column).is_none()));
            is_damaged || shape.values.iter().filter(|column| !used.contains(column)).any(keeps_time)
        };
        let (mut start, mut end) = self.lines.clone().into_inner();
        if let (Some(row), [first, second, ..]) = (labelled(before), &first[..]) {
            let is_at_rest = || shape.values.iter().all(|&column| row.cell(column) == first.cell(column));
            if header.is_none_or(|header| header < row.line) && (belongs([&row, first, second]) || is_at_rest()) {
                start = row.line;
            }
        }
        if let (Some(row), 2) = (labelled(after), last.len()) {
            end = if belongs([&last[0], &last[1], &row]) { row.line } else { end };
        }
        self.lines = start..=end;
        if let Some(earlier) = &self.rivals[0] {
            // A short table of settings may be as wide as the samples by chance. It has names of its own.
            let names = earlier.before.as_ref().map(|(row, _)| header_names(row)).unwrap_or_default();
            let is_settings = shape.is_covered_by(&names) && !wanted.names_any(&names);
            match header.filter(|header| header > earlier.lines().end()) {
                Some(_) if is_settings && earlier.rows < 3 => {}
                Some(header) if earlier.rows == 1 => {
                    return Err(input!(
                        "line {}: this looks like a sample, but lies above the header on line {header}; if it is none, set header = {header} under [data]",
                        earlier.first[0].line
                    ));
                }
                _ => return Err(interrupted(earlier, &self.run)),
            }
        }
        self.rivals[1].as_ref().map_or(Ok(()), |later| Err(interrupted(&self.run, later)))
    }
}

/// Whether three values rise in steps of about one size.
fn continues(a: f64, b: f64, c: f64) -> bool {
    b > a && ((c - b) - (b - a)).abs() <= 0.25 * (b - a)
}

fn interrupted(earlier: &Run, later: &Run) -> Error {
    let [first, second] = [earlier, later].map(|run| format!("{}..{}", run.lines().start(), run.lines().end()));
    let (line, text) = earlier
        .after
        .as_ref()
        .map_or((0, String::new()), |(row, _)| (row.line, row.cells().take(8).collect::<Vec<_>>().join(" ")));
    input!(
        "line {line}: {} is no sample, and a second block of samples starts below it, on line {}; mend the line, \
         or choose one block with rows = \"{first}\" or rows = \"{second}\" under [data]",
        crate::input::text::excerpt(&text),
        later.first[0].line
    )
}

/// The longest run, and the nearest ones before and after it that hold samples too.
fn runs(
    rows: impl Iterator<Item = Result<Row>>,
    shape: &Shape,
    all_are_samples: bool,
) -> Result<(Run, [Option<Run>; 2])> {
    let (mut best, mut rivals, mut latest): (Run, [Option<Run>; 2], Option<Run>) = Default::default();
    let mut close = |run: Run| {
        let holds_samples = run.whole_rows > 0;
        if run.whole_rows > best.whole_rows || best.rows == 0 {
            (best, rivals) = (run.clone(), [latest.clone(), None]);
        } else if rivals[1].is_none() && (holds_samples || (run.rows > 2 && run.first[0].filled() > 1)) {
            rivals[1] = Some(run.clone());
        }
        latest = holds_samples.then_some(run).or(latest.take());
    };
    let (mut run, mut previous) = (Run::default(), None);
    for row in rows {
        let row = row?;
        match shape.compare(&row) {
            Likeness::Comment => {}
            likeness if all_are_samples || matches!(likeness, Likeness::Sample | Likeness::Partial) => {
                run.before = if run.rows == 0 { previous.take() } else { run.before };
                run.push(row, likeness);
            }
            likeness => {
                if run.rows > 0 && run.after.is_none() {
                    run.after = Some((row.clone(), likeness));
                }
                if run.rows > 0 && likeness == Likeness::Other {
                    close(std::mem::take(&mut run));
                }
                previous = Some((row, likeness));
            }
        }
    }
    if run.rows > 0 {
        close(run);
    }
    require!(best.rows > 0, "the file holds no rows of numbers");
    Ok((best, rivals))
}
