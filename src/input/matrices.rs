//! E and W, from tables that are nothing but numbers, or from arrays.

use super::arrays::Arrays;
use super::description::{Location, Matrices};
use super::table::{Decimal, Row, Table, TableOptions, loose_number};
use super::text::{MAX_INPUT_BYTES, read_bytes};
use crate::control::{MAX_ORDER, MAX_SAMPLES, check_order, check_samples};
use crate::error::{Result, input, require};
use crate::review::{Doubt, Warning};

/// A rectangle of numbers.
pub struct Rectangle {
    /// Row by row.
    values: Vec<f64>,
    pub width: usize,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// Whether the first row has a trailing separator, which may be a column that was lost.
    ends_empty: bool,
    /// Whether the first row is 0, 1, 2, as pandas heads columns that have no names.
    starts_numbered: bool,
}

impl Rectangle {
    /// Skips titles above the numbers, and comments. `check` sees the width and the rows so far.
    pub fn read(table: &Table, check: impl Fn(usize, usize) -> Result<()>) -> Result<Self> {
        let head = table.head()?;
        // pandas writes a header above the numbers, and an index to their left.
        let indexed = head.windows(2).find(|pair| pair[1].is_numeric()).filter(|pair| heads_index(&pair[0], &pair[1]));
        let top = indexed.map_or(0, |pair| pair[1].line);
        let left = usize::from(indexed.is_some());
        let is_above = |row: &Result<Row>| row.as_ref().is_ok_and(|row| row.line < top || !row.is_numeric());
        let mut rows = table.rows().skip_while(is_above).peekable();
        let Some(Ok(first)) = rows.peek() else {
            return Err(rows
                .next()
                .and_then(Result::err)
                .unwrap_or_else(|| input!("the file holds no rows of numbers")));
        };
        let first_line = first.line;
        // A table need not start in a sheet's first column.
        let first_column = first.cells().take_while(|cell| cell.is_empty()).count().max(left);
        let columns = first_column..first.filled();
        let has_own_number = |column: usize| loose_number(first.cell(column)) == Some((column - first_column) as f64);
        let mut block = Self {
            values: Vec::new(),
            width: columns.len(),
            lines: Vec::new(),
            ends_empty: first.filled() < first.width(),
            starts_numbered: columns.clone().all(has_own_number),
        };

        let mut numbers = table.numbers();
        for row in rows {
            let row = row?;
            if row.is_remark(block.width)? {
                continue;
            }
            check(block.width, block.lines.len() + 1)?;
            if let Some(extra) =
                (left..row.filled()).find(|column| !columns.contains(column) && !row.cell(*column).is_empty())
            {
                return Err(input!(
                    "line {first_line}, column {}: the value is missing, though line {} has one",
                    extra + 1,
                    row.line
                ));
            }
            for column in columns.clone() {
                block.values.push(numbers.read(row.cell(column), || table.place(row.line, column, ""))?);
            }
            block.lines.push(row.line);
        }
        numbers.finish()?;
        Ok(block)
    }

    fn drop_first_row(&mut self) {
        self.values.drain(..self.width);
        self.lines.remove(0);
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        self.values.iter().skip(column).step_by(self.width).copied().collect()
    }
}

/// Whether these are pandas' header, with an empty cell over the index, and the row of index 0.
fn heads_index(header: &Row, first: &Row) -> bool {
    header.cell(0).is_empty() && header.filled() == first.filled() && first.cell(0).parse() == Ok(0.0)
}

/// E or W as it was found.
struct Found {
    numbers: Rectangle,
    /// The sheet or variable, if the file can hold several.
    part: Option<String>,
}

/// E and W, with what the user should know about them.
pub struct EAndW {
    pub e: Vec<f64>,
    pub w: Vec<Vec<f64>>,
    pub warnings: Vec<Warning>,
}

pub fn read_matrices(matrices: &Matrices) -> Result<EAndW> {
    let Matrices { e, w, decimal } = matrices;
    let e_name = e.path.display();
    let w_name = w.path.display();
    let mut decimal = *decimal;
    let e_found = read(e, "E", &mut decimal).map_err(|error| error.at(&e_name))?;
    let w_found = read(w, "W", &mut decimal).map_err(|error| error.at(&w_name))?;
    let is_one_file = e.path.canonicalize().ok() == w.path.canonicalize().ok();
    require!(
        !is_one_file || e_found.part != w_found.part,
        "{e_name}: E and W would be the same numbers; put them on sheets or in variables named E and W, \
         or choose each with e_sheet and w_sheet, or with e_variable and w_variable"
    );
    let mut e = e_found.numbers;
    let mut w = w_found.numbers;
    let mut warnings = Vec::from_iter(drop_numbering(&mut e, &mut w).map(|doubt| doubt.at(&w_name)));
    // In a single column, a gap looks like an empty row, and only the count gives it away.
    let skipped = (1..).zip(&e.lines).find(|(expected, line)| expected != *line).map(|(line, _)| line);
    if let Some(line) = skipped.filter(|_| e.values.len() < w.lines.len()) {
        let values = e.values.len();
        let rows = w.lines.len();
        return Err(input!(
            "{e_name}: E has {values} values but {w_name} has {rows} rows; line {line} is the first with no number"
        ));
    }
    if w.ends_empty {
        warnings.push(Doubt::EmptyLastColumn { order: w.width }.at(&w_name));
    }
    Ok(EAndW { e: e.values, w: (0..w.width).map(|column| w.column(column)).collect(), warnings })
}

/// Leaves out a first row of 0, 1, 2 that is pandas' header. Where both tables start so, their sizes cannot tell: then
/// the row stays, with a warning, only if that makes n·N rows.
fn drop_numbering(e: &mut Rectangle, w: &mut Rectangle) -> Option<Doubt> {
    let is_numbered = |table: &Rectangle| table.starts_numbered && table.lines.len() > 1;
    let rows = w.lines.len();
    let is_either = is_numbered(e) && is_numbered(w) && e.values.len() == rows;
    let is_dropped = is_either && !rows.is_multiple_of(w.width);
    let drops_e = is_dropped || (is_numbered(e) && e.values.len() == rows + 1);
    let drops_w = is_dropped || (is_numbered(w) && e.values.len() + 1 == rows);
    if drops_e {
        e.drop_first_row();
    }
    if drops_w {
        w.drop_first_row();
    }
    let is_in_doubt = is_either && !is_dropped && w.width > 1;
    is_in_doubt.then(|| Doubt::NumberedRow { line: w.lines[0] })
}

/// E may be a column or a row. If it shows decimal commas, then W has them too.
fn read(location: &Location, name: &'static str, decimal: &mut Option<Decimal>) -> Result<Found> {
    let bytes = read_bytes(&location.path, MAX_INPUT_BYTES)?;
    let check = if name == "E" { check_e } else { check_w };
    if let Some(arrays) = Arrays::from_bytes(&bytes, location.part.as_slice())? {
        let variable = arrays.choose(location.part.as_deref(), name, &format!("{}_variable", name.to_lowercase()))?;
        let array = variable.array()?;
        let width = array.breadth();
        let rows = array.length();
        check(width, rows)?;
        let stored = variable.read()?;
        let columns: Vec<_> = (0..width).map(|column| stored.signal(column, 0..rows)).collect();
        let values = (0..rows).flat_map(|row| columns.iter().map(move |column| column[row])).collect();
        let numbers =
            Rectangle { values, width, lines: (1..=rows).collect(), ends_empty: false, starts_numbered: false };
        return Ok(Found { numbers, part: Some(variable.name.clone()) });
    }
    let options = TableOptions {
        decimal: *decimal,
        sheet: location.part.clone(),
        usual_sheet: Some(name),
        ..TableOptions::default()
    };
    let mut table = Table::from_bytes(&bytes, &options)?;
    drop(bytes);
    if name == "E" && decimal.is_none() && table.is_comma_separated() && is_split_at_commas(&table.head()?) {
        table = table.with_decimal_commas();
        *decimal = Some(Decimal::Comma);
    }
    Ok(Found { numbers: Rectangle::read(&table, check)?, part: table.sheet().map(Into::into) })
}

/// E has one column, so rows like "0,25" can only be numbers with decimal commas.
fn is_split_at_commas(head: &[Row]) -> bool {
    let rows = || head.iter().filter(|row| row.is_numeric());
    let is_split = |row: &Row| {
        row.width() <= 2 && !row.cells().any(|cell| cell.contains(['.', ','])) && !row.cell(1).starts_with('-')
    };
    let is_indexed = head.len() > 1 && heads_index(&head[0], &head[1]);
    !is_indexed && rows().count() > 1 && rows().all(is_split) && rows().any(|row| row.filled() == 2)
}

fn check_e(width: usize, rows: usize) -> Result<()> {
    require!(width == 1 || rows == 1, "E must be one column or one row, but this table has {width} columns");
    require!(width * rows <= MAX_ORDER * MAX_SAMPLES, "E is too long: the limit is N = 1,000,000 samples");
    Ok(())
}

fn check_w(width: usize, rows: usize) -> Result<()> {
    check_order(width).map_err(|error| {
        error.at(format_args!("W has {width} columns and needs one for each state (is it transposed?)"))
    })?;
    check_samples(rows.div_ceil(width))
}
