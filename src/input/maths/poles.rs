//! Lists of poles: `[0.5, "0.8+0.1i", "0.8-0.1i"]`, pairs `[re, im]`, or text that is typed or pasted.

use serde::Deserialize;
use toml::Value;

use super::expression::complex;
use super::layout::Layout;
use super::matrix::number;
use crate::control::Pole;
use crate::error::{Error, Result, input};
use crate::input::text::{excerpt, to_ascii};

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub struct Poles(pub Vec<Pole>);

impl TryFrom<Value> for Poles {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        let item = |item: &Value| match item {
            Value::String(text) => parse(&text.chars().map(to_ascii).collect::<String>()),
            Value::Array(pair) if pair.len() == 2 => Ok(vec![Pole::new(number(&pair[0])?, number(&pair[1])?)]),
            real => Ok(vec![number(real)?.into()]),
        };
        let poles: Result<Vec<_>> = match &value {
            Value::String(text) => {
                let Layout { rows, factor, .. } = Layout::parse(text)?;
                let scaled =
                    |cell: String| Ok(parse(&cell)?.into_iter().map(|pole| pole * factor.unwrap_or(1.0)).collect());
                rows.into_iter().flat_map(joined).map(scaled).collect()
            }
            Value::Array(items) => items.iter().map(item).collect(),
            single => item(single).map(|poles| vec![poles]),
        };
        Ok(Self(in_exact_pairs(poles?.concat())))
    }
}

/// Computed poles miss their conjugates, or the real axis, by a last digit. Any other pole is left as it is.
fn in_exact_pairs(mut poles: Vec<Pole>) -> Vec<Pole> {
    const LAST_DIGIT: f64 = 1e-7;
    let is_near = |a: Pole, b: Pole| (a - b).norm_sqr() <= LAST_DIGIT * LAST_DIGIT * a.norm_sqr();
    for at in 0..poles.len() {
        let pole = poles[at];
        let is_single = |pole: Pole| !poles.contains(&pole.conj());
        if !is_single(pole) {
            continue;
        }
        match (at + 1..poles.len()).find(|&other| is_single(poles[other]) && is_near(pole.conj(), poles[other])) {
            Some(partner) => poles[partner] = pole.conj(),
            None if is_near(pole, pole.re.into()) => poles[at] = pole.re.into(),
            None => {}
        }
    }
    poles
}

/// A display leaves a space before an imaginary part, as in `-40.0000 +30.0000i`. Those are joined if none is left over.
fn joined(cells: Vec<String>) -> Vec<String> {
    let is_complex = |cell: &str| cell.ends_with(['i', 'j']) && !cell.ends_with("pi");
    let is_imaginary = |cell: &str| is_complex(cell) && imaginary_start(cell) == 0;
    let mut poles: Vec<String> = Vec::new();
    for cell in &cells {
        match poles.last_mut() {
            Some(real) if is_imaginary(cell) && cell.starts_with(['+', '-']) && !is_complex(real) => {
                real.push_str(cell)
            }
            _ if is_imaginary(cell) => return cells,
            _ => poles.push(cell.clone()),
        }
    }
    poles
}

/// One pole, or the two of `a±bi`.
fn parse(text: &str) -> Result<Vec<Pole>> {
    let wrong = |_| input!("{} is not a pole; write it like 0.5, 0.8+0.1i or -2±3j", excerpt(text));
    let text = text.replace("+/-", "±");
    let signs: &[&str] = if text.contains('±') { &["+", "-"] } else { &[""] };
    signs.iter().map(|sign| complex(&text.replace('±', sign)).map_err(wrong)).collect()
}

/// Where the last sign is that parts two terms, or 0.
fn imaginary_start(text: &str) -> usize {
    let parts_terms = |&at: &usize| !text[..at].ends_with(['e', 'E', '*', '/', '^']) && !text[at..].contains(')');
    text.rmatch_indices(['+', '-', '±']).map(|(at, _)| at).find(parts_terms).unwrap_or(0)
}
