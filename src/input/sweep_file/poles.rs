//! Lists of poles: `[0.5, "0.8+0.1i", "0.8-0.1i"]`, pairs `[re, im]`, or a MATLAB string.

use serde::Deserialize;
use toml::Value;

use super::matrix::{matlab_cells, number, parse_number};
use crate::control::Pole;
use crate::error::{Error, Result, input};
use crate::input::text::excerpt;

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Poles(pub Vec<Pole>);

impl TryFrom<Value> for Poles {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        let item = |item: &Value| match item {
            Value::String(text) => parse(&text.replace(' ', "")),
            Value::Array(pair) if pair.len() == 2 => Ok(vec![Pole::new(number(&pair[0])?, number(&pair[1])?)]),
            real => Ok(vec![number(real)?.into()]),
        };
        let poles: Result<Vec<_>> = match &value {
            Value::String(text) => matlab_cells(text).iter().flatten().map(|cell| parse(cell)).collect(),
            Value::Array(items) => items.iter().map(item).collect(),
            single => item(single).map(|poles| vec![poles]),
        };
        Ok(Self(poles?.concat()))
    }
}

/// One pole, or the two of `a±bi`.
fn parse(text: &str) -> Result<Vec<Pole>> {
    let wrong = |_| input!("{} is not a pole; write it like 0.5, 0.8+0.1i or -2±3j", excerpt(text));
    let Some(complex) = text.trim_matches(['(', ')']).strip_suffix(['i', 'j']) else {
        return Ok(vec![parse_number(text).map_err(wrong)?.into()]);
    };
    let complex = complex.trim_end_matches('*');
    let sign =
        complex.rmatch_indices(['+', '-', '±']).map(|(at, _)| at).find(|&at| !complex[..at].ends_with(['e', 'E']));
    let (real, imaginary) = complex.split_at(sign.unwrap_or(0));
    let magnitude = imaginary.trim_start_matches(['+', '-', '±']);
    let part =
        |text: &str, unwritten: f64| if text.is_empty() { Ok(unwritten) } else { parse_number(text).map_err(wrong) };
    let pole = Pole::new(part(real, 0.0)?, part(magnitude, 1.0)?);
    Ok(match imaginary.chars().next() {
        Some('±') => vec![pole, pole.conj()],
        Some('-') => vec![pole.conj()],
        _ => vec![pole],
    })
}
