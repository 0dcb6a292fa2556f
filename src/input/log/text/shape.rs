//! What the rows of samples look like: which of their columns hold values.

use std::collections::HashMap;

use crate::input::table::{Moment, Row, is_missing, quantity};

/// Whether a cell is a number, with or without a unit, a gap for one, or a clock time.
pub(super) fn is_value(cell: &str) -> bool {
    !cell.is_empty() && (quantity(cell).is_some() || is_missing(cell) || Moment::parse(cell).is_some())
}

/// How a row compares with the samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Likeness {
    Sample,
    /// It starts like a sample or is mostly one, but lacks some values.
    Partial,
    /// It has the values, but under a label that samples lack: a setting, a total, or a sample after all.
    Labelled,
    Comment,
    Other,
}

pub(super) struct Shape {
    /// The columns that hold values, of which there is at least one.
    pub values: Vec<usize>,
    /// A row of this shape, from well inside the samples.
    pub model: Row,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lead {
    Empty,
    /// A value, or a date.
    Digits,
    Word,
}

fn lead(cell: &str) -> Lead {
    match cell {
        "" => Lead::Empty,
        _ if is_value(cell) || cell.bytes().filter(u8::is_ascii_digit).count() >= 4 => Lead::Digits,
        _ => Lead::Word,
    }
}

impl Shape {
    /// The commonest shape among these rows. A wide one counts for more, since there may be more settings than samples.
    pub fn of(rows: &[Row]) -> Option<Self> {
        let mut groups: HashMap<_, Vec<&Row>> = HashMap::new();
        for row in rows.iter().filter(|row| !row.is_comment()) {
            let values: Vec<_> = (0..row.width()).filter(|&column| is_value(row.cell(column))).collect();
            if !values.is_empty() {
                groups.entry((lead(row.cell(0)), values)).or_default().push(row);
            }
        }
        let weight =
            |values: &[usize], rows: &[&Row]| (rows.len() * values.len().min(8).pow(2), rows[rows.len() - 1].line);
        let ((_, values), rows) = groups.into_iter().max_by_key(|((_, values), rows)| weight(values, rows))?;
        Some(Self { values, model: rows[rows.len() / 2].clone() })
    }

    /// The columns of numbers, which are the values that are no clock times.
    pub fn numbers(&self) -> Vec<usize> {
        self.values.iter().copied().filter(|&column| Moment::parse(self.model.cell(column)).is_none()).collect()
    }

    /// The column after the last value.
    pub fn end(&self) -> usize {
        self.values[self.values.len() - 1] + 1
    }

    pub fn compare(&self, row: &Row) -> Likeness {
        if row.is_comment() {
            return Likeness::Comment;
        }
        let first = self.values[0];
        let all = self.values.len();
        let found = self.values.iter().filter(|&&column| is_value(row.cell(column))).count();
        let is_label =
            |column: usize| lead(row.cell(column)) == Lead::Word && lead(self.model.cell(column)) != Lead::Word;
        let starts_with_value = found == all || is_value(row.cell(first));
        let starts_with_text = !starts_with_value && !row.cell(first).is_empty();
        if starts_with_text || (0..first).any(is_label) {
            return if found > 0 && found + usize::from(starts_with_text) == all {
                Likeness::Labelled
            } else {
                Likeness::Other
            };
        }
        let has_words =
            || self.values.iter().any(|&column| !row.cell(column).is_empty() && !is_value(row.cell(column)));
        // Such as "36 samples", in a footer.
        let is_phrase = || quantity(row.cell(first)).is_some_and(|(_, unit)| !self.model.cell(first).ends_with(unit));
        // A serial monitor stamps its header and its messages too.
        let is_full = row.filled() >= self.end() && (found > 1 || quantity(row.cell(first)).is_some());
        match found {
            _ if found == all => Likeness::Sample,
            _ if 2 * found > all || (starts_with_value && (is_full || !has_words()) && !is_phrase()) => {
                Likeness::Partial
            }
            _ => Likeness::Other,
        }
    }

    /// Whether this row has a name, and no value, over every column of values but perhaps the first.
    pub fn is_covered_by(&self, names: &[String]) -> bool {
        let name = |column: usize| names.get(column).map_or("", String::as_str);
        let skipped = usize::from(self.values.len() > 1);
        self.values[skipped..].iter().all(|&column| !name(column).is_empty() && !is_value(name(column)))
    }

    /// Whether this row numbers the columns, as pandas does when they have no names: 0, 1, 2.
    pub fn is_numbered_by(&self, row: &Row, next: &Row) -> bool {
        let columns: Vec<_> = self.values.iter().copied().filter(|&column| !row.cell(column).is_empty()).collect();
        let whole = |&column: &usize| {
            row.cell(column)
                .parse::<f64>()
                .ok()
                .filter(|_| !row.cell(column).contains('.') || row.cell(column).contains('e'))
        };
        let Some(numbers) = columns.iter().map(whole).collect::<Option<Vec<_>>>() else { return false };
        let counts = matches!(numbers[..], [0.0, _, ..] | [1.0, _, _, ..])
            && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        let stands_out = numbers.len() > 2
            && numbers.is_sorted_by(|a, b| 0.0 <= *a && a < b && *b < 100.0 && b.fract() == 0.0)
            && columns
                .iter()
                .all(|&column| next.cell(column).contains(['.', ',']) && !row.cell(column).contains(['e', ',']));
        (counts || stands_out) && columns.iter().skip(1).any(|&column| row.cell(column) != next.cell(column))
    }
}
