//! Matrices in a sweep file: TOML arrays, or MATLAB's syntax in a string.

use serde::Deserialize;
use toml::Value;

use crate::error::{Error, Result, input, require};
use crate::input::text::{excerpt, to_ascii};

/// Rows of finite numbers. They may differ in length, as polynomials do.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Matrix(pub Vec<Vec<f64>>);

impl TryFrom<Value> for Matrix {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        let rows = match &value {
            Value::String(text) => matlab_cells(text)
                .iter()
                .map(|row| row.iter().map(|cell| parse_number(cell)).collect())
                .collect::<Result<_>>()?,
            Value::Array(items) if items.iter().any(|item| item.is_array() || item.is_str()) => {
                items.iter().map(|row| Self::try_from(row.clone())?.vector()).collect::<Result<_>>()?
            }
            Value::Array(items) => vec![items.iter().map(number).collect::<Result<Vec<_>>>()?],
            _ => vec![vec![number(&value)?]],
        };
        require!(!rows.is_empty() && rows.iter().all(|row| !row.is_empty()), "there are no numbers here");
        Ok(Self(rows))
    }
}

impl Matrix {
    /// The entries of a row or of a column.
    pub fn vector(&self) -> Result<Vec<f64>> {
        let is_vector = self.0.len() == 1 || self.0.iter().all(|row| row.len() == 1);
        require!(is_vector, "expected one row or one column, not {} rows of {}", self.0.len(), self.0[0].len());
        Ok(self.0.concat())
    }

    /// A row or a column with one entry for each state.
    pub fn per_state(&self, order: usize) -> Result<Vec<f64>> {
        let vector = self.vector().map_err(|error| input!("{error}; the plant has one input"))?;
        require!(vector.len() == order, "there are {} values, but the plant has {order} states", vector.len());
        Ok(vector)
    }
}

pub(super) fn number(value: &Value) -> Result<f64> {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
    number
        .filter(|number| number.is_finite())
        .ok_or_else(|| input!("{} is not a finite number", excerpt(&value.to_string())))
}

pub(super) fn parse_number(cell: &str) -> Result<f64> {
    cell.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| input!("{} is not a finite number", excerpt(cell)))
}

/// The cells of `[0 1; -2 -3]`, with MATLAB's comments, continuations and a closing `'`.
pub(super) fn matlab_cells(text: &str) -> Vec<Vec<String>> {
    let code = |line: &str| {
        let line = line.split('%').next().unwrap_or("");
        line.split_once("...").map_or_else(|| format!("{line};"), |(start, _)| format!("{start} "))
    };
    let text: String = text.lines().map(code).collect::<String>().chars().map(to_ascii).collect();
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == ';');
    let (text, transposed) = text.strip_suffix('\'').map_or((text, false), |text| (text.trim_end_matches('.'), true));
    let text = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
    // A sign with spaces on both sides joins its neighbours, as in MATLAB.
    let text = text.replace(" + ", "+").replace(" - ", "-").replace(" ± ", "±");
    let cells = |row: &str| -> Vec<String> {
        // Two commas in a row leave an empty cell, which is an error later.
        let parts = row.trim().trim_end_matches(',').split(',').filter(|_| !row.trim().is_empty());
        parts
            .flat_map(|part| if part.trim().is_empty() { vec![""] } else { part.split_whitespace().collect() })
            .map(str::to_owned)
            .collect()
    };
    let rows: Vec<_> = text.split(';').map(cells).filter(|row| !row.is_empty()).collect();
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let column = |j: usize| rows.iter().map(|row| row.get(j).cloned().unwrap_or_default()).collect();
    if transposed { (0..width).map(column).collect() } else { rows }
}
