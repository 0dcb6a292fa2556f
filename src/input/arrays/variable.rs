//! One variable of a MAT-file or a NumPy file.

use crate::error::{Result, input};
use crate::input::text::MAX_INPUT_BYTES;

pub(super) struct Variable {
    pub name: String,
    /// Its numbers, or else what it is and how to save it.
    pub content: std::result::Result<Array, String>,
}

/// A matrix of real numbers.
pub struct Array {
    pub rows: usize,
    pub columns: usize,
    values: Vec<f64>,
    by_column: bool,
}

impl Array {
    /// Axes of length 1 beyond two are dropped, as in the 1 × 1 × N arrays that Simulink logs.
    pub(super) fn new(shape: &[u64], values: Vec<f64>, by_column: bool) -> std::result::Result<Self, String> {
        let long: Vec<_> = shape.iter().copied().filter(|&length| length != 1).collect();
        let (rows, columns) = match (shape, &long[..]) {
            (&[rows, columns], _) | (_, &[rows, columns]) => (rows, columns),
            (_, &[rows]) => (rows, 1),
            (_, []) => (1, 1),
            _ => return Err(format!("an array of shape {shape:?}; reshape it to two dimensions")),
        };
        match rows.checked_mul(columns) {
            Some(0) => Err("empty".into()),
            count if count != Some(values.len() as u64) => Err("damaged: its size is not that of its values".into()),
            _ => Ok(Self { rows: rows as usize, columns: columns as usize, values, by_column }),
        }
    }

    /// Its longer side.
    pub fn length(&self) -> usize {
        self.rows.max(self.columns)
    }

    /// Its shorter side.
    pub fn breadth(&self) -> usize {
        self.rows.min(self.columns)
    }

    /// Its columns, or its rows if those are longer.
    pub fn signals(&self) -> Vec<Vec<f64>> {
        let contiguous = self.by_column == (self.rows >= self.columns);
        let (along, across) = if contiguous { (1, self.length()) } else { (self.breadth(), 1) };
        let signal = |at: usize| (0..self.length()).map(|t| self.values[at * across + t * along]).collect();
        (0..self.breadth()).map(signal).collect()
    }
}

/// What is left of the limit on a file's size, which holds for its content once unpacked.
pub(super) struct Room(u64);

impl Room {
    pub fn new() -> Self {
        Self(MAX_INPUT_BYTES)
    }

    pub fn left(&self) -> u64 {
        self.0
    }

    pub fn take(&mut self, bytes: u64) -> Result<()> {
        let over =
            || input!("unpacked, the file is larger than the limit of 256 MB; save only the signals that are needed");
        self.0 = self.0.checked_sub(bytes).ok_or_else(over)?;
        Ok(())
    }

    /// Takes room for so many doubles.
    pub fn take_shape(&mut self, shape: &[u64]) -> Result<()> {
        self.take(shape.iter().fold(8, |bytes: u64, &length| bytes.saturating_mul(length)))
    }
}

/// What a MATLAB variable of a class that is not read is, and how to save it.
pub(super) fn matlab_advice(name: &str, class: &str) -> String {
    match class {
        "struct" => format!("a struct; save its fields as variables, with save('log.mat', '-struct', '{name}')"),
        "timeseries" => format!("a timeseries object; save {name}.Data and {name}.Time as plain arrays"),
        "table" | "timetable" => format!("a {class}; save {name}.Variables as a plain array, or use write{class}"),
        "cell" => format!("a cell array; save cell2mat({name})"),
        "sparse" => format!("sparse; save full({name})"),
        "complex" => format!("complex; save real({name})"),
        "char" | "string" => "text".into(),
        _ => format!("an object of class {}; save its numbers as plain arrays", class.escape_debug()),
    }
}
