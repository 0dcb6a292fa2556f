//! The block of samples, found by its shape among settings, headers and footers.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::shape::{Likeness, Shape};
use crate::error::{Result, input, require};
use crate::input::log::wanted::Wanted;
use crate::input::table::{Row, Table, header_names};

/// The shape is taken from so many rows, or cells, at the start.
const SHAPE_ROWS: usize = 10_000;
const SHAPE_CELLS: usize = 4_000_000;
/// So many rows above the samples may name their columns.
const HEADER_ROWS: usize = 1000;

pub(super) struct Block {
    pub shape: Shape,
    /// The longest run of samples.
    pub run: Run,
    /// The nearest runs that hold samples too.
    pub earlier: Option<Run>,
    pub later: Option<Run>,
    /// The rows above that are no samples, in order.
    pub above: Vec<Row>,
    /// A row just above that numbers the columns.
    pub numbering: Option<Row>,
}

/// Rows that look like samples, with nothing but comments and labelled rows between them.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub rows: usize,
    whole_rows: usize,
    /// Its first three rows, and its last two.
    pub first: Vec<Row>,
    pub last: VecDeque<Row>,
    /// The rows next to it.
    pub before: Option<Row>,
    pub after: Option<Row>,
}

impl Run {
    pub fn lines(&self) -> RangeInclusive<usize> {
        self.first[0].line..=self.last[self.last.len() - 1].line
    }

    fn push(&mut self, row: Row, likeness: Likeness) {
        self.rows += 1;
        self.whole_rows += usize::from(likeness == Likeness::Sample);
        if self.first.len() < 3 {
            self.first.push(row.clone());
        }
        if self.last.len() == 2 {
            self.last.pop_front();
        }
        self.last.push_back(row);
        self.after = None;
    }
}

impl Block {
    pub fn find(table: &Table, wanted: &Wanted) -> Result<Self> {
        let below_header = wanted.header.map_or(1, |line| line.saturating_add(1))..=usize::MAX;
        let bounds = wanted.rows.clone().unwrap_or(below_header);
        let within = || table.rows().filter(|row| row.as_ref().map_or(true, |row| bounds.contains(&row.line)));
        let head = first_rows(within())?;
        require!(!head.is_empty() || *bounds.start() <= 1, "there is nothing where the header and rows keys point");
        require!(!head.is_empty(), "the file is empty");
        let shape = Shape::of(&head).ok_or_else(|| input!("the file holds no rows of numbers"))?;
        drop(head);

        let Runs { best: run, earlier, later, .. } = Runs::find(within(), &shape, wanted.rows.is_some())?;
        let above = rows_above(table, *run.lines().start(), &shape, wanted.header)?;
        let mut block = Self { shape, run, earlier, later, above, numbering: None };
        if wanted.rows.is_none() && wanted.header.is_none() {
            block.take_numbering();
        }
        Ok(block)
    }

    /// A first row of 0, 1, 2 is a header, unless a row of names stands over it.
    fn take_numbering(&mut self) {
        let is_named =
            self.above.last().is_some_and(|row| !row.is_comment() && self.shape.is_covered_by(&header_names(row)));
        if let [first, second, ..] = &self.run.first[..]
            && !is_named
            && self.shape.is_numbered_by(first, second)
        {
            self.numbering = Some(self.run.first.remove(0));
            self.run.before = None;
        }
    }
}

fn first_rows(rows: impl Iterator<Item = Result<Row>>) -> Result<Vec<Row>> {
    let mut head = Vec::new();
    let mut cells = 0;
    for row in rows.take(SHAPE_ROWS) {
        let row = row?;
        cells += row.width();
        head.push(row);
        if cells >= SHAPE_CELLS {
            break;
        }
    }
    Ok(head)
}

fn rows_above(table: &Table, start: usize, shape: &Shape, header: Option<usize>) -> Result<Vec<Row>> {
    let mut above = VecDeque::new();
    for row in table.rows() {
        let row = row?;
        if row.line >= start {
            break;
        }
        if shape.compare(&row) != Likeness::Sample || Some(row.line) == header {
            above.push_back(row);
        }
        if above.len() > HEADER_ROWS {
            above.pop_front();
        }
    }
    Ok(above.into())
}

/// The longest run so far, and its neighbours.
#[derive(Default)]
struct Runs {
    best: Run,
    earlier: Option<Run>,
    later: Option<Run>,
    /// The last run that held a whole sample.
    latest: Option<Run>,
}

impl Runs {
    fn find(rows: impl Iterator<Item = Result<Row>>, shape: &Shape, all_are_samples: bool) -> Result<Self> {
        let mut runs = Self::default();
        let mut run = Run::default();
        for row in rows {
            let row = row?;
            match shape.compare(&row) {
                Likeness::Comment => {}
                likeness if all_are_samples || matches!(likeness, Likeness::Sample | Likeness::Partial) => {
                    run.push(row, likeness)
                }
                _ if run.rows == 0 => run.before = Some(row),
                likeness => {
                    run.after.get_or_insert_with(|| row.clone());
                    if likeness == Likeness::Other {
                        runs.add(std::mem::replace(&mut run, Run { before: Some(row), ..Run::default() }));
                    }
                }
            }
        }
        if run.rows > 0 {
            runs.add(run);
        }
        require!(runs.best.rows > 0, "the file holds no rows of numbers");
        Ok(runs)
    }

    fn add(&mut self, run: Run) {
        let holds_samples = run.whole_rows > 0;
        if run.whole_rows > self.best.whole_rows || self.best.rows == 0 {
            self.best = run.clone();
            self.earlier = self.latest.clone();
            self.later = None;
        } else if self.later.is_none() && (holds_samples || (run.rows > 2 && run.first[0].filled() > 1)) {
            self.later = Some(run.clone());
        }
        if holds_samples {
            self.latest = Some(run);
        }
    }
}
