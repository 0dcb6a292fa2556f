//! Matrices in a sweep file: TOML arrays, or text that is typed or pasted.

use serde::Deserialize;
use toml::Value;

use super::display::Caption;
use super::expression::constant;
use super::layout::Layout;
use crate::error::{Error, Result, input, require};
use crate::input::text::excerpt;

/// Rows of finite numbers. They may differ in length, as polynomials do.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub struct Matrix {
    pub rows: Vec<Vec<f64>>,
    /// Whether it is a display in which the common factor has left an entry no digit: `0.0000`, where zero is `0`.
    pub lost_an_entry: bool,
    pub caption: Caption,
    may_be_wrapped: bool,
}

impl TryFrom<Value> for Matrix {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        let mut lost_an_entry = false;
        let mut may_be_wrapped = false;
        let mut printed = Caption::default();
        let rows = match &value {
            Value::String(text) => {
                let Layout { rows, factor, caption, may_be_wrapped: is_one_list } = Layout::parse(text)?;
                may_be_wrapped = is_one_list;
                printed = caption;
                lost_an_entry =
                    factor.is_some() && rows.iter().flatten().any(|cell| cell.trim_start_matches('-') == "0.0000");
                let entry =
                    |cell: &String| constant(cell).and_then(|entry| number(&(entry * factor.unwrap_or(1.0)).into()));
                rows.iter().map(|row| row.iter().map(entry).collect()).collect::<Result<_>>()?
            }
            Value::Array(items) if items.iter().any(|item| item.is_array() || item.is_str()) => {
                items.iter().map(|row| Self::try_from(row.clone())?.vector()).collect::<Result<_>>()?
            }
            Value::Array(items) => vec![items.iter().map(number).collect::<Result<Vec<_>>>()?],
            _ => vec![vec![number(&value)?]],
        };
        require!(!rows.is_empty() && rows.iter().all(|row| !row.is_empty()), "there are no numbers here");
        Ok(Self { rows, lost_an_entry, caption: printed, may_be_wrapped })
    }
}

impl Matrix {
    pub fn is_row_or_column(&self) -> bool {
        self.rows.len() == 1 || self.rows.iter().all(|row| row.len() == 1)
    }

    /// The entries of a row, of a column, or of a list that was printed over several lines.
    pub fn vector(&self) -> Result<Vec<f64>> {
        require!(
            self.is_row_or_column() || self.may_be_wrapped,
            "expected one row or one column, not {} rows of {}",
            self.rows.len(),
            self.rows[0].len()
        );
        Ok(self.rows.concat())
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
