//! Exact minors of a small matrix, by Laplace expansion with each minor worked out once.

use std::collections::HashMap;

use super::Dyadic;

/// A square matrix of order up to 8. Sets of rows and of columns are bit masks.
pub struct Minors {
    order: usize,
    entries: Vec<Dyadic>,
    /// Takes the largest Leibniz term in place of their signed sum.
    largest: bool,
    known: HashMap<(u8, u8), Dyadic>,
}

impl Minors {
    /// The entries are given row by row.
    pub fn new(order: usize, entries: Vec<Dyadic>) -> Self {
        Self { order, entries, largest: false, known: HashMap::from([((0, 0), Dyadic::whole(1))]) }
    }

    /// Gives, for each minor, the largest magnitude among its Leibniz terms.
    pub fn of_largest_terms(order: usize, entries: &[Dyadic]) -> Self {
        Self { largest: true, ..Self::new(order, entries.iter().map(Dyadic::abs).collect()) }
    }

    /// The matrix of Cramer's rule: `entries` with one column replaced.
    pub fn with_column(entries: &[Dyadic], column: usize, values: &[Dyadic]) -> Self {
        let mut entries = entries.to_vec();
        for (row, value) in values.iter().enumerate() {
            entries[row * values.len() + column] = value.clone();
        }
        Self::new(values.len(), entries)
    }

    /// The matrix less `value` times the identity.
    pub fn less_diagonal(order: usize, entries: &[Dyadic], value: &Dyadic) -> Self {
        let mut entries = entries.to_vec();
        for entry in entries.iter_mut().step_by(order + 1) {
            *entry = &*entry - value;
        }
        Self::new(order, entries)
    }

    pub fn negated(self) -> Self {
        Self::new(self.order, self.entries.into_iter().map(|entry| -entry).collect())
    }

    /// The set of all rows, or of all columns.
    pub fn all(&self) -> u8 {
        u8::MAX >> (8 - self.order)
    }

    pub fn determinant(&mut self) -> Dyadic {
        self.minor(self.all(), self.all()).clone()
    }

    /// For a symmetric matrix, by Sylvester's criterion.
    pub fn is_positive_definite(&mut self) -> bool {
        let mut leading_sets = (0..self.order).map(|last| u8::MAX >> (7 - last));
        leading_sets.all(|set| self.minor(set, set).exceeds(&Dyadic::default()))
    }

    /// For a symmetric matrix. On the edge the leading minors do not tell, and it takes every principal one.
    pub fn is_positive_semidefinite(&mut self) -> bool {
        self.is_positive_definite() || (1..=self.all()).all(|set| !self.minor(set, set).is_negative())
    }

    /// The minor without one row and one column.
    pub fn without(&mut self, row: usize, column: usize) -> &Dyadic {
        self.minor(self.all() ^ (1 << row), self.all() ^ (1 << column))
    }

    /// The derivative of the determinant by one entry.
    pub fn cofactor(&mut self, row: usize, column: usize) -> Dyadic {
        let minor = self.without(row, column).clone();
        if (row + column).is_multiple_of(2) { minor } else { -minor }
    }

    /// The minor on the given rows and as many columns.
    pub fn minor(&mut self, rows: u8, columns: u8) -> &Dyadic {
        if !self.known.contains_key(&(rows, columns)) {
            let row = rows.trailing_zeros() as usize;
            let mut value = Dyadic::default();
            for (position, column) in (0..self.order).filter(|column| columns >> column & 1 == 1).enumerate() {
                let other_rows = rows ^ (1 << row);
                let other_columns = columns ^ (1 << column);
                // This makes the smaller minor known.
                self.minor(other_rows, other_columns);
                let term = &self.known[&(other_rows, other_columns)] * &self.entries[row * self.order + column];
                value = match (self.largest, position % 2) {
                    (true, _) => value.max(term),
                    (false, 0) => value + term,
                    (false, _) => value + -term,
                };
            }
            self.known.insert((rows, columns), value);
        }
        &self.known[&(rows, columns)]
    }
}
