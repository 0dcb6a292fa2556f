//! Keys that take the same text as their flag, or the TOML number or list that means the same.

use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Value;

use crate::cfrit::DataScale;
use crate::error::{Error, Result, input};

pub(super) fn typed<'de, D, T>(from: D) -> std::result::Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err = Error>,
{
    as_text(&Value::deserialize(from)?).and_then(|text| text.parse()).map(Some).map_err(D::Error::custom)
}

fn as_text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) if number.fract() == 0.0 => Ok(number.to_string()),
        Value::Float(number) => Ok(format!("{number:?}")),
        Value::Array(items) => Ok(items.iter().map(as_text).collect::<Result<Vec<_>>>()?.join(", ")),
        other => Err(input!("expected text, a number or a list, not a {}", other.type_str())),
    }
}

/// A count, which may be written `50`, `50.0` or `1e6`.
#[derive(Clone, Copy, Debug)]
pub struct Count(pub u64);

impl Count {
    pub fn get(self) -> usize {
        self.0.try_into().unwrap_or(usize::MAX)
    }
}

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let whole = crate::exact::parse_decimal(text).filter(|number| number.is_integer());
        let count = whole.and_then(|number| number.to_integer().try_into().ok());
        count.map(Self).ok_or_else(|| input!("expected a whole number that is not negative, not {text:?}"))
    }
}

/// The value of `data_scale`.
#[derive(Clone, Copy, Debug)]
pub enum ScaleChoice {
    Auto,
    Fixed(DataScale),
}

impl FromStr for ScaleChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { text.parse().map(Self::Fixed) }
    }
}

/// A value that another module gives its meaning.
pub struct Text(pub String);

impl FromStr for Text {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self(text.into()))
    }
}
