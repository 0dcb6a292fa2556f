//! The values of a varied key: a list, a range or a wildcard.

use std::path::{Path, PathBuf};

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use serde::{Deserialize, Serialize};
use toml::Value;

use super::places::Places;
use crate::error::{Result, input, require};
use crate::exact::parse_decimal;
use crate::input::wildcard::{self, portable, seen_from};
use crate::sweep::STEP_IS_NO_COUNT;

pub const MAX_CASES: usize = 10_000;

const KEYS_OF_FILES: [&str; 5] = ["data.signals", "data.e", "data.E", "data.w", "data.W"];
const KEYS_OF_COLUMNS: [&str; 3] = ["data.states", "data.integral", "data.derivative"];

/// One value of a varied key.
#[derive(Clone, Serialize, Deserialize)]
pub struct Setting {
    /// As the user wrote it.
    pub label: String,
    #[serde(with = "as_toml")]
    pub(super) value: Value,
}

/// JSON would lose an infinity, and a date's kind.
mod as_toml {
    use serde::{Deserialize, Deserializer, Serializer};
    use toml::Value;

    pub fn serialize<S: Serializer>(value: &Value, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Value, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
}

impl Setting {
    pub fn text(label: String) -> Self {
        Self { value: label.clone().into(), label }
    }

    fn of(value: Value) -> Self {
        let label = match &value {
            Value::String(text) => text.clone(),
            Value::Float(number) => format!("{number:?}"),
            other => other.to_string(),
        };
        Self { label, value }
    }

    /// If its label is a finite number.
    pub fn number(&self) -> Option<f64> {
        let is_number = matches!(self.value, Value::Integer(_) | Value::Float(_));
        self.label.parse().ok().filter(|number: &f64| is_number && number.is_finite())
    }

    /// Whether it is a table that has this dotted key.
    pub fn holds(&self, key: &str) -> bool {
        key.split('.').try_fold(&self.value, |value, name| value.get(name)).is_some()
    }

    pub fn as_json(&self) -> serde_json::Value {
        match self.value {
            Value::Integer(number) => number.into(),
            _ => self.number().map_or_else(|| self.label.clone().into(), Into::into),
        }
    }
}

pub(super) struct Reader<'a> {
    pub key: &'a str,
    pub places: &'a Places,
    pub is_of_flag: bool,
}

impl Reader<'_> {
    /// The value of a key in the `[scan]` table.
    pub fn of_value(&self, values: &Value) -> Result<Vec<Setting>> {
        match values {
            Value::String(text) => self.of_text(text),
            Value::Array(values) => self.expanded(values.iter().cloned().map(Setting::of)),
            one => self.expanded([Setting::of(one.clone())]),
        }
    }

    /// `1e-3,1e-5`, `1..200`, `runs/*.csv` or `[-1,-2],[-3,-4]`.
    pub fn of_text(&self, text: &str) -> Result<Vec<Setting>> {
        let items = split_at_commas(text);
        require!(items.iter().all(|item| !item.is_empty()), "{text:?} has an empty value");
        let has_bare_names = |item: &&str| item.starts_with('[') && item.parse::<Value>().is_err();
        require!(
            !KEYS_OF_COLUMNS.contains(&self.key) || !items.iter().any(has_bare_names),
            "put each name in quotes, and for a shell the whole in single ones, as in '[\"a\",\"b\"],[\"c\",\"d\"]'"
        );
        self.expanded(items.into_iter().map(|item| self.setting(item)))
    }

    /// What TOML can read has its meaning there, and the rest is text. A file or a sheet called 2024 is text too.
    fn setting(&self, item: &str) -> Setting {
        let is_name = self.is_of_files() || self.is_of_parts();
        // TOML reads neither .5 nor 5.
        match item.parse::<Value>().ok().or_else(|| item.parse::<f64>().ok().map(Value::from)) {
            Some(Value::String(quoted)) => Setting::text(quoted),
            Some(value) if !is_name => Setting { label: item.into(), value },
            _ => Setting::text(item.into()),
        }
    }

    fn is_of_files(&self) -> bool {
        KEYS_OF_FILES.contains(&self.key)
    }

    fn is_of_parts(&self) -> bool {
        self.key.ends_with("sheet") || self.key.ends_with("variable")
    }

    fn expanded(&self, settings: impl IntoIterator<Item = Setting>) -> Result<Vec<Setting>> {
        let mut all = Vec::new();
        for setting in settings {
            match setting.value.as_str() {
                Some(name) if self.is_of_files() => all.extend(self.files(name)?),
                // There a range is itself one value.
                Some(text) if is_range(text) && self.key != "data.rows" => all.extend(range(text)?),
                _ => all.push(setting),
            }
            require!(
                all.len() <= MAX_CASES,
                "these values alone are over the limit of 10,000 cases; {STEP_IS_NO_COUNT}"
            );
        }
        require!(!all.is_empty(), "the list is empty");
        // The sheets 1..3 are those that are called so.
        if self.is_of_parts() {
            for setting in all.iter_mut().filter(|setting| setting.number().is_some()) {
                setting.value = setting.label.clone().into();
            }
        }
        Ok(all)
    }

    /// A key's files are beside the sweep file. A flag's are sought in the current folder first.
    fn files(&self, name: &str) -> Result<Vec<Setting>> {
        let folder = self.places.path.parent().unwrap_or(Path::new(""));
        if self.is_of_flag && folder != Path::new("") {
            let from_anywhere =
                |path: PathBuf| Setting { value: seen_from(folder, &path).into(), label: portable(&path) };
            let here = wildcard::matches(Path::new(""), name)?;
            if !here.is_empty() {
                return Ok(here.into_iter().map(from_anywhere).collect());
            }
        }
        if !wildcard::is_in(name) || self.places.beside(Path::new(name)).exists() {
            return Ok(vec![Setting::text(name.into())]);
        }
        let name = name.replace('\\', "/");
        let found = match (name.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => wildcard::files(&home, rest)?,
            _ => wildcard::files(folder, &name)?,
        };
        // The search drops a leading "./".
        let folder = folder.strip_prefix(".").unwrap_or(folder);
        Ok(found.iter().map(|path| Setting::text(portable(path.strip_prefix(folder).unwrap_or(path)))).collect())
    }
}

/// A comma within brackets or quotes belongs to its value.
fn split_at_commas(text: &str) -> Vec<&str> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let mut quote = None;
    for (at, c) in text.char_indices() {
        match c {
            _ if quote == Some(c) => quote = None,
            _ if quote.is_some() => {}
            // The apostrophe of a name such as "Tuesday's.csv" opens nothing.
            '"' | '\'' if depth > 0 || text[start..at].trim().is_empty() => quote = Some(c),
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                items.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(text[start..].trim());
    items
}

fn is_range(text: &str) -> bool {
    text.split_once("..").is_some_and(|(from, to)| parse_decimal(from).or_else(|| parse_decimal(to)).is_some())
}

/// `FROM..TO` or `FROM..TO:STEP`, with both ends. The steps are exact, so 0.1..0.3:0.1 ends at 0.3.
fn range(text: &str) -> Result<Vec<Setting>> {
    let number = |part: &str| {
        parse_decimal(part)
            .ok_or_else(|| input!("{text:?} is no range; write FROM..TO or FROM..TO:STEP, or list the values"))
    };
    let (ends, step) = text.split_once(':').map_or((text, None), |(ends, step)| (ends, Some(step)));
    let (first, last) = ends.split_once("..").unwrap_or((ends, ""));
    let from = number(first)?;
    let to = number(last)?;
    require!(
        step.is_some() || (from.is_integer() && to.is_integer()),
        "{text:?} is no range of whole numbers, so it needs a step; write FROM..TO:STEP, or list the values"
    );
    let step = number(step.unwrap_or("1"))?;
    require!(step.is_positive(), "the step of {text:?} must be positive");
    require!(from <= to, "the range {first}..{last} is reversed; write {last}..{first}");
    require!(from == to || &from + &step <= to, "{text:?} has only its first value; {STEP_IS_NO_COUNT}");

    let is_of_whole_numbers = from.is_integer() && step.is_integer();
    let value = |number: BigRational| match number.to_i64().filter(|_| is_of_whole_numbers) {
        Some(whole) => Value::from(whole),
        None => number.to_f64().unwrap_or(f64::NAN).into(),
    };
    let numbers = std::iter::successors(Some(from), |number| Some(number + &step)).take_while(|number| *number <= to);
    Ok(numbers.take(MAX_CASES + 1).map(|number| Setting::of(value(number))).collect())
}
