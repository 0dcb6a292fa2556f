//! One row of a table, and what kind of row it looks like.

use super::number::{is_missing, loose_number};
use crate::error::{Result, require};

pub(super) const COMMENT_MARKS: [char; 2] = ['#', '%'];

#[derive(Clone, Debug)]
pub struct Row {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: usize,
    /// Without surrounding spaces or quotes.
    pub cells: Vec<String>,
    /// Whether spaces separated the cells.
    pub spaced: bool,
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Self {
        let blank = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '\u{200b}' | '\u{feff}');
        Self { line, cells: cells.map(|cell| cell.trim_matches(blank).to_owned()).collect(), spaced: false }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells, less the empty ones that trailing separators make.
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn count_numbers(&self) -> usize {
        self.cells.iter().filter(|cell| loose_number(cell).is_some()).count()
    }

    /// A spreadsheet's `#N/A` is a gap, not a comment.
    pub fn is_comment(&self) -> bool {
        (self.cell(0).starts_with(COMMENT_MARKS) || self.cell(0).starts_with("//")) && !is_missing(self.cell(0))
    }

    /// Whether this is a sample, even a damaged one, and not a title or a header.
    pub fn is_sample(&self) -> bool {
        let values: Vec<_> = self.cells.iter().filter(|cell| !cell.is_empty()).collect();
        let numeric = |cell: &&&String| loose_number(cell).is_some() || is_missing(cell);
        !self.is_comment()
            && (values.first().is_some_and(|first| numeric(&first))
                || 2 * values.iter().filter(numeric).count() > values.len())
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
