//! Tables that are nothing but numbers: E, W, and a log with no header.

use std::path::Path;

use super::table::{Decimal, Table, TableOptions};
use super::text::MAX_INPUT_BYTES;
use crate::control::{MAX_ORDER, MAX_SAMPLES, Problem, check_order, check_samples};
use crate::error::{Result, input, require};

/// A rectangle of numbers.
pub struct Block {
    /// Row by row.
    values: Vec<f64>,
    pub width: usize,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// Whether the first row has a trailing separator, which may be a column that was lost.
    ends_empty: bool,
}

impl Block {
    /// Skips titles above the numbers, and comments. `check` sees the width and the rows so far.
    pub fn read(table: &Table, check: impl Fn(usize, usize) -> Result<()>) -> Result<Self> {
        let mut rows = table.rows().skip_while(|row| row.as_ref().is_ok_and(|row| !row.is_sample())).peekable();
        let Some(Ok(first)) = rows.peek() else {
            return Err(rows
                .next()
                .and_then(Result::err)
                .unwrap_or_else(|| input!("the file holds no rows of numbers")));
        };
        // A table need not start in a sheet's first column.
        let (first_line, columns) =
            (first.line, first.cells.iter().take_while(|cell| cell.is_empty()).count()..first.filled());
        let (mut block, mut numbers) = (
            Self {
                values: Vec::new(),
                width: columns.len(),
                lines: Vec::new(),
                ends_empty: first.filled() < first.cells.len(),
            },
            table.numbers(),
        );
        for row in rows {
            let row = row?;
            if row.is_remark(block.width)? {
                continue;
            }
            check(block.width, block.lines.len() + 1)?;
            if let Some(extra) =
                (0..row.filled()).find(|column| !columns.contains(column) && !row.cell(*column).is_empty())
            {
                return Err(input!(
                    "line {first_line}, column {}: the value is missing, though line {} has one",
                    extra + 1,
                    row.line
                ));
            }
            for column in columns.clone() {
                block.values.push(numbers.read(&row, column, "")?);
            }
            block.lines.push(row.line);
        }
        numbers.finish()?;
        Ok(block)
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        self.values.iter().skip(column).step_by(self.width).copied().collect()
    }
}

/// Reads the problem from a file with E and a file with W, and says what the user should know about them.
pub fn read_matrices(e_path: &Path, w_path: &Path, options: &TableOptions) -> Result<(Problem, Vec<String>)> {
    let mut options = options.clone();
    let e = read_e(e_path, &mut options).map_err(|error| error.at(e_path.display()))?;
    let w = read_w(w_path, &options).map_err(|error| error.at(w_path.display()))?;
    let (e_name, w_name) = (e_path.display(), w_path.display());

    // In a single column, a gap looks like an empty row, and only the count gives it away.
    let skipped = (1..).zip(&e.lines).find(|(expected, line)| expected != *line).map(|(line, _)| line);
    if let Some(line) = skipped.filter(|_| e.values.len() < w.lines.len()) {
        let (values, rows) = (e.values.len(), w.lines.len());
        return Err(input!(
            "{e_name}: E has {values} values but {w_name} has {rows} rows; line {line} is the first with no number"
        ));
    }
    let warning = format!("{w_name}: the rows end in an empty cell, which is taken as no column, so n = {}", w.width);
    let problem = Problem::from_columns(e.values, (0..w.width).map(|column| w.column(column)).collect());
    Ok((
        problem.map_err(|error| error.at(format_args!("{e_name} and {w_name}")))?,
        Vec::from_iter(w.ends_empty.then_some(warning)),
    ))
}

/// E may be a column or a row. If it shows decimal commas, then W has them too.
fn read_e(path: &Path, options: &mut TableOptions) -> Result<Block> {
    let mut table = Table::open(path, MAX_INPUT_BYTES, options)?;
    // E has one column, so rows like "0,25" can only be numbers with decimal commas.
    let samples: Vec<_> = table.head()?.into_iter().filter(|row| row.is_sample()).collect();
    let is_split = |cells: &[String]| {
        cells.len() <= 2
            && !cells.concat().contains(['.', ','])
            && !cells.get(1).is_some_and(|cell| cell.starts_with('-'))
    };
    let split = samples.iter().all(|row| is_split(&row.cells)) && samples.iter().any(|row| row.filled() == 2);
    if options.decimal.is_none() && table.is_comma_separated() && samples.len() > 1 && split {
        (table, options.decimal) = (table.with_decimal_commas(), Some(Decimal::Comma));
    }
    Block::read(&table, |width, rows| {
        require!(width == 1 || rows == 1, "E must be one column or one row, but this table has {width} columns");
        require!(width * rows <= MAX_ORDER * MAX_SAMPLES, "E is too long: the limit is N = 1,000,000 samples");
        Ok(())
    })
}

fn read_w(path: &Path, options: &TableOptions) -> Result<Block> {
    Block::read(&Table::open(path, MAX_INPUT_BYTES, options)?, |width, rows| {
        check_order(width).map_err(|error| {
            error.at(format_args!("W has {width} columns and needs one for each state (is it transposed?)"))
        })?;
        check_samples(rows.div_ceil(width))
    })
}
