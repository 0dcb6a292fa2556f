//! Which columns of the block are the input and the states.

use super::block::Block;
use super::shape::is_value;
use super::track::is_called_time;
use super::wanted::{TimeKey, Wanted};
use crate::error::{Error, Result, input, require};
use crate::input::table::{ColumnKey, Row, Table, find_column, header_names, is_named, plain_name, quantity};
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
    /// The names of pairs and of arrays stand on no line.
    fn place(&self) -> String {
        if self.line == 0 { String::new() } else { format!("line {}: ", self.line) }
    }
}

pub(super) struct Columns {
    /// The input's, then the states'.
    pub used: Vec<usize>,
    /// The one that the `time` key names.
    pub time: Option<usize>,
    /// Whether `used` is a guess from the number of columns, which the samples must still bear out.
    pub is_guess: bool,
    pub warnings: Vec<Doubt>,
    /// The row that names the columns best.
    header: Option<Names>,
    /// The rows with something to say of most columns: names, types, units or paths.
    rows: Vec<Names>,
}

impl Columns {
    pub fn find(table: &Table, block: &Block, wanted: &Wanted) -> Result<Self> {
        let shape = &block.shape;
        let names = |row: &Row| {
            let is_comment = row.is_comment();
            Names { line: row.line, is_comment, is_prose: is_comment && row.spaced, cells: header_names(row) }
        };
        let above =
            block.above.iter().chain(&block.numbering).filter(|row| wanted.header.is_none_or(|line| line == row.line));
        let all: Vec<_> = above.map(names).collect();
        if let Some(line) = wanted.header {
            require!(!all.is_empty(), "line {line}, which the header key names, is empty or lies among the samples");
        }
        let is_wide = |row: &&Names| {
            let named =
                shape.values.iter().filter(|&&column| row.cells.get(column).is_some_and(|cell| !cell.is_empty()));
            !row.is_prose && 2 * named.count() > shape.values.len()
        };
        let rows: Vec<_> = all.iter().filter(is_wide).cloned().collect();
        let mut columns =
            Self { used: Vec::new(), time: None, is_guess: false, warnings: Vec::new(), header: None, rows };
        if wanted.names().is_empty() {
            columns.used = locate(wanted, &[], false)?.into_iter().flatten().collect();
            columns.header = all.iter().rfind(|row| !row.is_comment && shape.is_covered_by(&row.cells)).cloned();
        } else if !columns.take_from_one_row(&all, wanted)? && !columns.take_from_several_rows(wanted)? {
            columns.guess(&all, block, wanted)?;
        }
        columns.align(block, wanted);
        columns.check(table, block, wanted)?;
        if let Some(TimeKey::Column(key)) = &wanted.time {
            let found = columns.column_of(key, true)?.filter(|&column| column < shape.model.width());
            columns.time = Some(found.ok_or_else(|| input!("there is no column {key}, which the time key names"))?);
        }
        Ok(columns)
    }

    pub fn header_line(&self) -> Option<usize> {
        self.header.as_ref().map(|header| header.line)
    }

    /// How many columns the header names.
    pub fn named(&self) -> Option<usize> {
        self.header
            .as_ref()
            .map(|header| header.cells.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1))
    }

    /// Empty if the column has no name.
    pub fn name(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|header| header.cells.get(column)).map_or("", String::as_str)
    }

    /// What the header rows say of a column. The label of a row of settings says nothing of it.
    pub fn labels(&self, column: usize) -> impl Iterator<Item = &str> {
        let is_setting =
            |row: &Names| row.cells.iter().skip(1).filter(|cell| is_value(cell)).count() * 2 >= row.cells.len();
        let rows = self.rows.iter().filter(move |row| Some(row.line) != self.header_line() && !is_setting(row));
        rows.filter_map(move |row| row.cells.get(column).map(String::as_str)).chain([self.name(column)])
    }

    /// A title may mention the columns too, so the last row with every name wins; but no comment beats a plain header.
    fn take_from_one_row(&mut self, all: &[Names], wanted: &Wanted) -> Result<bool> {
        let (plain, comments): (Vec<_>, Vec<_>) = all.iter().rev().partition(|row| !row.is_comment);
        for row in plain.into_iter().chain(comments) {
            let from_zero = counts_from_zero(&row.cells, wanted);
            let found = match locate(wanted, &row.cells, from_zero) {
                Ok(found) => found,
                Err(_) if row.is_prose => continue,
                Err(error) => return Err(ambiguous(error, row)),
            };
            if let Some(used) = found.into_iter().collect() {
                let next = format!("x{}", wanted.order() + usize::from(!from_zero));
                require!(
                    (wanted.keys[1].1 && !from_zero) || !row.cells.iter().any(|name| is_named(name, &next)),
                    "{}the log has a column {next}{}, but the reference model has only {} numerators or poles; \
                     give it one for each state, or list the columns to use with the states key",
                    row.place(),
                    if from_zero { " and counts from x0" } else { "" },
                    wanted.order()
                );
                (self.used, self.header) = (used, Some(row.clone()));
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_from_several_rows(&mut self, wanted: &Wanted) -> Result<bool> {
        let found: Result<Option<_>> = wanted.keys.iter().map(|(key, given)| self.column_of(key, *given)).collect();
        self.used = found?.unwrap_or_default();
        self.header = self.rows.iter().rfind(|row| !self.used.is_empty() && wanted.names_any(&row.cells)).cloned();
        Ok(!self.used.is_empty())
    }

    /// Any header row may name the column, but all that do must agree.
    fn column_of(&self, key: &ColumnKey, given: bool) -> Result<Option<usize>> {
        let name = match key {
            ColumnKey::Number(number) => return Ok(Some(number.get() - 1)),
            ColumnKey::Name(name) => name,
        };
        let mut found: Option<(usize, usize)> = None;
        for row in self.header.iter().chain(self.rows.iter().filter(|row| Some(row.line) != self.header_line())) {
            let Some(column) = find_column(&row.cells, name, given).map_err(|error| ambiguous(error, row))? else {
                continue;
            };
            let (first, line) = *found.get_or_insert((column, row.line));
            require!(
                first == column,
                "lines {line} and {} put {key} over different columns; choose one with the header key",
                row.line
            );
        }
        Ok(found.map(|(column, _)| column))
    }

    /// With no header, the columns of numbers are [time,] u, x1..xn.
    fn guess(&mut self, all: &[Names], block: &Block, wanted: &Wanted) -> Result<()> {
        let hits = |row: &Names| {
            wanted.names().iter().filter(|name| row.cells.iter().any(|cell| is_named(cell, name))).count()
        };
        let is_header = |row: &&Names| hits(row) > 0 || block.shape.is_covered_by(&row.cells);
        // Among equals the first, since names stand above units.
        if let Some(row) = all.iter().rev().filter(is_header).max_by_key(|row| hits(row)) {
            let is_missing = |name: &String| !row.cells.iter().any(|cell| is_named(cell, name));
            let missing: Vec<_> =
                wanted.names().into_iter().filter(is_missing).map(|name| format!("{name:?}")).collect();
            return Err(input!(
                "{}the header has no column {}; it has {:?}. The reference model has {} states; \
                 name their columns with the input and states keys under [data]",
                row.place(),
                missing.join(", "),
                &row.cells[..row.cells.len().min(20)],
                wanted.order()
            ));
        }
        require!(
            wanted.keys.iter().all(|key| !key.1),
            "there is no header to find the named columns in; give both input and states as column numbers"
        );
        let mut numbers = block.shape.numbers();
        // pandas leaves the cell over its index empty.
        numbers.retain(|&column| block.numbering.as_ref().is_none_or(|row| !row.cell(column).is_empty()));
        if let Some(TimeKey::Column(ColumnKey::Number(time))) = wanted.time {
            numbers.retain(|&column| column + 1 != time.get());
        }
        let extra = numbers.len().checked_sub(wanted.order() + 1).filter(|&extra| extra <= 1);
        self.used = numbers.split_off(extra.ok_or_else(|| {
            headerless(format_args!("there are {}, and u and {} states are needed", numbers.len(), wanted.order()))
        })?);
        self.is_guess = true;
        Ok(())
    }

    /// A header may have no name for a leading label, date or stamp, or just one for a date and its clock.
    fn align(&mut self, block: &Block, wanted: &Wanted) {
        let (shape, numbers) = (&block.shape, block.shape.numbers());
        let shortfall = shape.end().saturating_sub(self.named().unwrap_or(usize::MAX));
        let is_over_label =
            |column: usize| is_called_time(self.name(column)) && !shape.model.cell(column).contains(char::is_numeric);
        let is_misplaced = is_over_label(0) || self.used.iter().any(|column| !numbers.contains(column));
        if is_misplaced
            && numbers.first().is_some_and(|&first| shortfall <= first)
            && wanted.names().len() == self.used.len()
        {
            self.used.iter_mut().for_each(|column| *column += shortfall);
            for row in self.header.iter_mut().chain(&mut self.rows) {
                row.cells.splice(..0, vec![String::new(); shortfall]);
            }
        }
    }

    fn check(&mut self, table: &Table, block: &Block, wanted: &Wanted) -> Result<()> {
        let (used, model) = (&self.used, &block.shape.model);
        if let Some(at) = (1..used.len()).find(|&at| used[..at].contains(&used[at])) {
            return Err(input!("input and states name column {} twice", used[at] + 1));
        }
        let width = model.width().max(self.named().unwrap_or(0));
        require!(
            used.iter().all(|&column| column < width),
            "input and states name a column beyond the {width} there are"
        );
        let unnamed = |row: &Names| row.cells.len() > 1 && row.cells[0].is_empty() && quantity(model.cell(0)).is_some();
        require!(
            !used.contains(&0) || self.rows.is_empty() || !self.rows.iter().all(unnamed),
            "{} has an empty name, so it is an index and no signal; count the columns from it, as 1",
            table.column_place(0)
        );
        let is_spare_zero = |name: &String| plain_name(name) == "x0";
        let header = self.header.as_ref().map_or(&[][..], |header| &header.cells);
        if !wanted.keys[1].1 && header.iter().position(is_spare_zero).is_some_and(|column| !used.contains(&column)) {
            self.warnings.push(Doubt::UnusedStateZero);
        }
        Ok(())
    }
}

/// Whether the states x1..xn are to be found as `x[0]`, `x[1]` and so on. A plain `x0` may be something else.
fn counts_from_zero(names: &[String], wanted: &Wanted) -> bool {
    let is_usual =
        |(j, (key, _)): (usize, &(ColumnKey, bool))| matches!(key, ColumnKey::Name(name) if *name == format!("x{j}"));
    let zero = names.iter().find(|name| is_named(name, "x0"));
    let is_index = |name: &String| name.contains("[0]") || name.contains("(0)");
    let lacks_last = || !wanted.keys[1].1 && !names.iter().any(|name| is_named(name, &format!("x{}", wanted.order())));
    wanted.keys.iter().enumerate().skip(1).all(is_usual) && zero.is_some_and(|name| is_index(name) || lacks_last())
}

fn locate(wanted: &Wanted, names: &[String], from_zero: bool) -> Result<Vec<Option<usize>>> {
    let find = |(j, (key, given)): (usize, &(ColumnKey, bool))| match key {
        ColumnKey::Number(number) => Ok(Some(number.get() - 1)),
        ColumnKey::Name(_) if from_zero && j > 0 => find_column(names, &format!("x{}", j - 1), false),
        ColumnKey::Name(name) => find_column(names, name, *given),
    };
    wanted.keys.iter().enumerate().map(find).collect()
}

fn ambiguous(error: Error, row: &Names) -> Error {
    input!("{}{error}; choose with the input and states keys, by full name or by number", row.place())
}

pub(super) fn headerless(cause: std::fmt::Arguments) -> Error {
    input!(
        "there is no header, and the columns are ambiguous: {cause}; add a header, or give input and states as column numbers"
    )
}
