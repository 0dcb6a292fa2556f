//! Keys that take the same text as their flag, or the TOML number or list that means the same.

use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Value;

use crate::cfrit::DataScale;
use crate::error::{Error, Result, input};
use crate::sweep::{GammaAxis, KappaAxis, LogRange};

/// For a key whose type is stored in another way elsewhere.
pub(super) fn typed<'de, D: Deserializer<'de>, T: FromStr<Err = Error>>(
    from: D,
) -> std::result::Result<Option<T>, D::Error> {
    parsed(from).map(Some)
}

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err = Error>>(from: D) -> std::result::Result<T, D::Error> {
    as_text(&Value::deserialize(from)?).and_then(|text| text.parse()).map_err(D::Error::custom)
}

macro_rules! always_typed {
    ($($type:ty),+) => {
        $(impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                parsed(from)
            }
        })+
    };
}

always_typed!(Count, GammaAxis, KappaAxis, Lines, LogRange, ScaleChoice, Text);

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

/// `"16..51"`, `"16.."` or `[16, 51]`.
pub(super) struct Lines(pub RangeInclusive<usize>);

impl FromStr for Lines {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let end = |text: &str, open: usize| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
        let lines = text
            .split_once("..")
            .or(text.split_once(','))
            .and_then(|(first, last)| Some(end(first, 1)?..=end(last, usize::MAX)?));
        let lines = lines.filter(|lines| *lines.start() > 0 && !lines.is_empty());
        lines.map(Self).ok_or_else(|| {
            input!("give the first and the last line of samples, counted from 1, as in \"16..51\" or \"16..\"")
        })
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
