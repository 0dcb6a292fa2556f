//! The rows above the samples that name their columns, and the columns that the sweep file asks for.

use super::block::Block;
use super::shape::is_value;
use crate::error::{Error, Result, input, require};
use crate::input::log::choice;
use crate::input::log::readings::Guess;
use crate::input::log::time::is_called_time;
use crate::input::log::wanted::Wanted;
use crate::input::table::{ColumnKey, Row, Table, header_names, is_named, quantity, why_no_column};
use crate::review::Doubt;

/// A row above the samples, as names for their columns.
#[derive(Clone)]
struct Names {
    line: usize,
    is_comment: bool,
    /// Whether it is a comment in prose, which may well repeat a word.
    is_prose: bool,
    cells: Vec<String>,
}

impl Names {
    fn of(row: &Row) -> Self {
        let is_comment = row.is_comment();
        Self { line: row.line, is_comment, is_prose: is_comment && row.spaced, cells: header_names(row) }
    }

    /// The names of pairs stand on no line.
    fn blame(&self, error: Error) -> Error {
        if self.line == 0 { error } else { error.at(format_args!("line {}", self.line)) }
    }

    fn has(&self, name: &str) -> bool {
        self.cells.iter().any(|cell| is_named(cell, name))
    }

    fn is_of_settings(&self) -> bool {
        self.cells.iter().skip(1).filter(|cell| is_value(cell)).count() * 2 >= self.cells.len()
    }
}

#[derive(Default)]
pub(super) struct Header {
    /// The input's column, and then the states'.
    pub used: Vec<usize>,
    /// The one that the `time` key names.
    pub time: Option<usize>,
    pub guess: Option<Guess>,
    pub doubt: Option<Doubt>,
    /// The row that names the columns best.
    names: Option<Names>,
    /// The rows with something to say of most columns: names, types, units or paths.
    wide_rows: Vec<Names>,
}

impl Header {
    pub fn find(table: &Table, block: &Block, wanted: &Wanted) -> Result<Self> {
        let shape = &block.shape;
        let above = block.above.iter().chain(&block.numbering);
        let all: Vec<_> =
            above.filter(|row| wanted.header.is_none_or(|line| line == row.line)).map(Names::of).collect();
        if let Some(line) = wanted.header {
            require!(!all.is_empty(), "line {line}, which the header key names, is empty or lies among the samples");
        }
        let is_wide = |row: &&Names| {
            let is_filled = |column: &&usize| row.cells.get(**column).is_some_and(|cell| !cell.is_empty());
            !row.is_prose && 2 * shape.values.iter().filter(is_filled).count() > shape.values.len()
        };
        let mut header = Self { wide_rows: all.iter().filter(is_wide).cloned().collect(), ..Self::default() };
        if wanted.names().is_empty() {
            header.used = choice::by_names(wanted, &[], |_| true)?.unwrap_or_default();
            header.names = all.iter().rfind(|row| !row.is_comment && shape.is_covered_by(&row.cells)).cloned();
        } else if !header.take_from_one_row(&all, block, wanted)? && !header.take_from_several_rows(wanted)? {
            header.guess(&all, block, wanted)?;
        }
        header.align(block, wanted);
        header.check(table, block)?;
        if let Some(key) = wanted.time_key() {
            let found = header.column_of(key)?.filter(|&column| column < header.width(block));
            let hint = key.name().map_or("", why_no_column);
            header.time =
                Some(found.ok_or_else(|| input!("there is no column {key}, which the time key names{hint}"))?);
        }
        Ok(header)
    }

    pub fn line(&self) -> Option<usize> {
        self.names.as_ref().map(|names| names.line)
    }

    /// How many columns it names.
    pub fn named(&self) -> Option<usize> {
        let cells = &self.names.as_ref()?.cells;
        Some(cells.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1))
    }

    fn width(&self, block: &Block) -> usize {
        block.shape.model.width().max(block.run.first[0].width()).max(self.named().unwrap_or(0))
    }

    /// Empty if the column has no name.
    pub fn name(&self, column: usize) -> &str {
        self.names.as_ref().and_then(|names| names.cells.get(column)).map_or("", String::as_str)
    }

    /// What the other header rows say of a column. The label of a row of settings says nothing of it.
    pub fn labels(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.other_wide_rows().filter(|row| !row.is_of_settings());
        rows.filter_map(move |row| row.cells.get(column).map(String::as_str))
    }

    fn other_wide_rows(&self) -> impl Iterator<Item = &Names> {
        self.wide_rows.iter().filter(|row| Some(row.line) != self.line())
    }

    /// A title may mention the columns too, so the last row with every name wins; but no comment beats a plain header.
    fn take_from_one_row(&mut self, all: &[Names], block: &Block, wanted: &Wanted) -> Result<bool> {
        let (plain, comments): (Vec<_>, Vec<_>) = all.iter().rev().partition(|row| !row.is_comment);
        for row in plain.into_iter().chain(comments) {
            match choice::by_names(wanted, &row.cells, |column| block.shape.values.contains(&column)) {
                Ok(Some(used)) => {
                    self.doubt =
                        choice::check_spare_states(wanted, &row.cells, &used).map_err(|error| row.blame(error))?;
                    self.used = used;
                    self.names = Some(row.clone());
                    return Ok(true);
                }
                Err(error) if !row.is_prose => return Err(row.blame(error)),
                _ => {}
            }
        }
        Ok(false)
    }

    fn take_from_several_rows(&mut self, wanted: &Wanted) -> Result<bool> {
        let found: Result<Option<_>> = wanted.keys.iter().map(|key| self.column_of(key)).collect();
        let Some(used) = found? else { return Ok(false) };
        self.used = used;
        self.names = self.wide_rows.iter().rfind(|row| wanted.names_any(&row.cells)).cloned();
        Ok(true)
    }

    /// Any header row may name the column, but all that do must agree.
    fn column_of(&self, key: &ColumnKey) -> Result<Option<usize>> {
        if key.name().is_none() {
            return choice::by_key(key, &[]);
        }
        let mut found = None;
        for row in self.names.iter().chain(self.other_wide_rows()) {
            let Some(column) = choice::by_key(key, &row.cells).map_err(|error| row.blame(error))? else { continue };
            let (first_column, first_line) = *found.get_or_insert((column, row.line));
            require!(
                first_column == column,
                "lines {first_line} and {} put {key} over different columns; choose one with the header key",
                row.line
            );
        }
        Ok(found.map(|(column, _)| column))
    }

    /// Takes the columns in the usual order, unless there is a header, which then lacks a name.
    fn guess(&mut self, all: &[Names], block: &Block, wanted: &Wanted) -> Result<()> {
        let names = wanted.names();
        let hits = |row: &Names| names.iter().filter(|name| row.has(name)).count();
        let is_header = |row: &&Names| hits(row) > 0 || block.shape.is_covered_by(&row.cells);
        // Among equals the first, since names stand above units.
        if let Some(row) = all.iter().rev().filter(is_header).max_by_key(|row| hits(row)) {
            let missing: Vec<_> = names.iter().filter(|name| !row.has(name)).collect();
            let hint = missing.first().map_or("", |name| why_no_column(name));
            return Err(row.blame(input!(
                "the header has no column {}{hint}; it has {:?}. The reference model has {} states; \
                 name their columns with the input and states keys under [data]",
                missing.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", "),
                &row.cells[..row.cells.len().min(20)],
                wanted.order()
            )));
        }
        let mut numbers = block.shape.numbers();
        // pandas leaves the cell over its index empty.
        numbers.retain(|&column| block.numbering.as_ref().is_none_or(|row| !row.cell(column).is_empty()));
        let (used, guess) = choice::by_order(wanted, numbers)?;
        self.used = used;
        self.guess = Some(guess);
        Ok(())
    }

    /// A header may have no name for a leading label, date or stamp, or just one for a date and its clock:
    ///
    /// ```text
    /// time,u,x1
    /// DATA,0.1,1,0.3
    /// ```
    fn align(&mut self, block: &Block, wanted: &Wanted) {
        let shape = &block.shape;
        let numbers = shape.numbers();
        let shortfall = shape.end().saturating_sub(self.named().unwrap_or(usize::MAX));
        let time_is_over_label = is_called_time(self.name(0)) && !shape.model.cell(0).contains(char::is_numeric);
        let is_misplaced = time_is_over_label || self.used.iter().any(|column| !numbers.contains(column));
        let has_room = numbers.first().is_some_and(|&first| shortfall <= first);
        if is_misplaced && has_room && wanted.names().len() == self.used.len() {
            self.used.iter_mut().for_each(|column| *column += shortfall);
            for row in self.names.iter_mut().chain(&mut self.wide_rows) {
                row.cells.splice(..0, vec![String::new(); shortfall]);
            }
        }
    }

    fn check(&self, table: &Table, block: &Block) -> Result<()> {
        choice::check_positions(&self.used, self.width(block))?;
        let leaves_first_unnamed = |row: &Names| row.cells.len() > 1 && row.cells[0].is_empty();
        let first_is_index = !self.wide_rows.is_empty()
            && self.wide_rows.iter().all(leaves_first_unnamed)
            && quantity(block.shape.model.cell(0)).is_some();
        require!(
            !(first_is_index && self.used.contains(&0)),
            "{} has an empty name, so it is an index and no signal; count the columns from it, as 1",
            table.column_place(0)
        );
        Ok(())
    }
}
