//! One row of a table, and what kind of row it looks like.

use super::number::{is_missing, loose_number};
use crate::error::{Result, require};

pub(super) const COMMENT_MARKS: [char; 2] = ['#', '%'];

/// The place of a serial monitor's time stamp. It stands before the row, and is no numbered column.
pub const STAMP: usize = usize::MAX;

pub type Rows<'a> = Box<dyn Iterator<Item = Result<Row>> + 'a>;

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: usize,
    /// Whether spaces separated the cells.
    pub spaced: bool,
    pub(super) stamp: String,
    /// The cells end to end, without surrounding spaces or quotes, and where each one ends.
    text: String,
    ends: Vec<u32>,
}

impl Row {
    pub fn new(line: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self { line, ..Self::default() };
        cells.into_iter().for_each(|cell| row.push(cell.as_ref()));
        row
    }

    /// With room for so many cells and bytes, and none yet.
    pub(super) fn with_capacity(line: usize, cells: usize, bytes: usize) -> Self {
        Self { line, text: String::with_capacity(bytes), ends: Vec::with_capacity(cells), ..Self::default() }
    }

    pub fn push(&mut self, cell: &str) {
        let blank = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '\u{200b}' | '\u{feff}');
        self.text.push_str(cell.trim_matches(blank));
        self.ends.push(self.text.len() as u32);
    }

    /// Adds empty cells up to this width.
    pub fn widen(&mut self, width: usize) {
        self.ends.resize(self.width().max(width), self.text.len() as u32);
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    pub fn cell(&self, column: usize) -> &str {
        match self.ends.get(column) {
            Some(&end) => &self.text[column.checked_sub(1).map_or(0, |left| self.ends[left] as usize)..end as usize],
            None if column == STAMP => &self.stamp,
            None => "",
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The number of cells, less the empty ones that trailing separators make.
    pub fn filled(&self) -> usize {
        (0..self.width()).rposition(|column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn count_numbers(&self) -> usize {
        self.cells().filter(|cell| loose_number(cell).is_some()).count()
    }

    /// A spreadsheet's `#N/A` is a gap, not a comment.
    pub fn is_comment(&self) -> bool {
        (self.cell(0).starts_with(COMMENT_MARKS) || self.cell(0).starts_with("//")) && !is_missing(self.cell(0))
    }

    /// Whether this is a row of numbers, even a damaged one, and not a title or a header.
    pub fn is_numeric(&self) -> bool {
        let values = || self.cells().filter(|cell| !cell.is_empty());
        let numeric = |cell: &&str| loose_number(cell).is_some() || is_missing(cell);
        !self.is_comment()
            && (values().next().is_some_and(|first| numeric(&first))
                || 2 * values().filter(numeric).count() > values().count())
    }

    /// Whether this row, in a body `width` numbers wide, is a comment. A sample put behind a mark is an error.
    pub fn is_remark(&self, width: usize) -> Result<bool> {
        if !self.is_comment() {
            return Ok(false);
        }
        let marked = usize::from(loose_number(self.cell(0).trim_start_matches(['#', '%', '/', ' '])).is_some());
        let numbers = self.count_numbers() + marked;
        require!(
            numbers < width || numbers + 1 < self.filled(),
            "line {}: a sample is commented out, which would shift all later ones in time; restore it or delete the line",
            self.line
        );
        Ok(true)
    }
}
