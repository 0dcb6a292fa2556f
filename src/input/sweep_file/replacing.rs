//! Replacing keys of a sweep file, by their dotted names.

use toml::{Table, Value};

use super::keys::Keys;
use super::{element, syntax};
use crate::error::{Result, input, require};
use crate::keyword::keywords;

/// The keys at the top of a sweep file that change a problem's setting, and that a scan may vary.
#[derive(Clone, Copy)]
pub enum SettingKey {
    Tolerance,
    Scheme,
    Circuit,
    DataScale,
    Margin,
}

keywords!(SettingKey, "setting": Tolerance = "tolerance", Scheme = "scheme", Circuit = "circuit", DataScale = "data_scale", Margin = "margin");

const TABLES_OF_DATA: [&str; 4] = ["plant", "excitation", "reference", "data"];
const TABLES_IN_EXCITATION: [&str; 4] = ["pulse", "step", "prbs", "noise"];

/// A key that is replaced under one of its names must not stay under the other.
const SYNONYMS: [[&str; 2]; 8] = [
    ["a", "A"],
    ["b", "B"],
    ["e", "E"],
    ["w", "W"],
    ["sheet", "variable"],
    ["e_sheet", "e_variable"],
    ["w_sheet", "w_variable"],
    ["denominator", "denominators"],
];

/// Whether a key changes the data, and not their setting.
pub(super) fn is_of_data(key: &str) -> bool {
    key.split('.').next().is_some_and(|table| TABLES_OF_DATA.contains(&table))
}

/// One spelling for each key: the first of its names, with its subscripts as `[0][1]`.
pub(super) fn canonical(key: &str) -> String {
    let (name, indices) = element::split(key).unwrap_or((key, Vec::new()));
    let names = name.split('.').map(|name| names_of(name)[0]);
    names.collect::<Vec<_>>().join(".") + &indices.iter().map(|index| format!("[{index}]")).collect::<String>()
}

fn names_of(name: &str) -> Vec<&str> {
    SYNONYMS.iter().find(|names| names.contains(&name)).map_or(vec![name], |names| names.to_vec())
}

/// Refuses a key that no sweep file has, or that changes neither the problem nor its setting.
pub(super) fn check(key: &str) -> Result<()> {
    let (key, _) = element::split(key)?;
    let is_variable = match key.split('.').collect::<Vec<_>>()[..] {
        [setting] => setting.parse::<SettingKey>().is_ok(),
        [table, _] => table == "envelope" || is_of_data(table),
        ["excitation", table, _] => TABLES_IN_EXCITATION.contains(&table),
        _ => false,
    };
    require!(
        is_variable,
        "this is no key that changes the problem or its setting; vary one of {}, or a key under [envelope], [{}]. \
         Each case gets its own κ and γ, and a sweep varies those",
        SettingKey::ALL.iter().map(|key| key.word()).collect::<Vec<_>>().join(", "),
        TABLES_OF_DATA.join("], [")
    );
    let mut alone = Table::new();
    set(&mut alone, key, &Value::Boolean(true))?;
    if let Err(error) = alone.try_into::<Keys>() {
        require!(!error.message().starts_with("unknown field"), "{}", syntax::cause(&error));
    }
    Ok(())
}

pub(super) fn without_scan(text: &str) -> Result<Table> {
    let mut table: Table = toml::from_str(text).map_err(|error| syntax::explain(text, &error))?;
    table.remove("scan");
    Ok(table)
}

/// The keys of a sound sweep file, with these in the place of its own.
pub(super) fn keys<'a>(text: &str, replaced: impl Iterator<Item = (&'a str, &'a Value)>) -> Result<Keys> {
    let mut table = without_scan(text)?;
    // A table or a list is replaced before any part of it, so that both have their say.
    let mut replaced: Vec<_> = replaced.collect();
    replaced.sort_by_key(|(key, _)| key.matches(['.', '[', '(', ',']).count());
    for (key, value) in replaced {
        set(&mut table, key, &with_whole_numbers(value)).map_err(|error| error.at(key))?;
    }
    table.try_into().map_err(|error: toml::de::Error| {
        // With no line to point at, toml ends its text with "in `the.key`".
        let text = error.to_string();
        let key = text.lines().last().and_then(|line| line.strip_prefix("in `")?.strip_suffix('`'));
        input!("{}{}", key.map(|key| format!("{key}: ")).unwrap_or_default(), syntax::cause(&error))
    })
}

/// 1.0 serves where a whole number is needed, as 1 does where any number is.
fn with_whole_numbers(value: &Value) -> Value {
    match value {
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 9e15 => Value::Integer(*number as i64),
        Value::Array(items) => Value::Array(items.iter().map(with_whole_numbers).collect()),
        Value::Table(keys) => {
            Value::Table(keys.iter().map(|(key, value)| (key.clone(), with_whole_numbers(value))).collect())
        }
        other => other.clone(),
    }
}

fn set(table: &mut Table, key: &str, value: &Value) -> Result<()> {
    if let Some((name, rest)) = key.split_once('.') {
        let mut inner = if let Some(Value::Table(inner)) = table.remove(name) { inner } else { Table::new() };
        set(&mut inner, rest, value)?;
        table.insert(name.into(), inner.into());
        return Ok(());
    }
    let (name, indices) = element::split(key)?;
    let earlier = names_of(name).into_iter().filter_map(|name| table.remove(name)).last();
    let mut whole = value.clone();
    if !indices.is_empty() {
        whole = earlier.ok_or_else(|| input!("the sweep file has no {name} to take an element of"))?;
        element::replace(&mut whole, &indices, value, name == "poles")?;
    }
    table.insert(name.into(), whole);
    Ok(())
}
