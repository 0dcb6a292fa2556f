//! Replacing keys of a sweep file, by their dotted names.

use toml::{Table, Value};

use super::keys::Keys;
use super::syntax;
use crate::error::{Result, input, require};

const SETTINGS: [&str; 5] = ["tolerance", "scheme", "circuit", "data_scale", "margin"];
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

/// Refuses a key that no sweep file has, or that changes neither the problem nor its setting.
pub(super) fn check(key: &str) -> Result<()> {
    let mut alone = Table::new();
    set(&mut alone, key, &Value::Boolean(true));
    if let Err(error) = alone.try_into::<Keys>() {
        require!(!error.message().starts_with("unknown field"), "{}", syntax::cause(&error));
    }
    let is_variable = match key.split('.').collect::<Vec<_>>()[..] {
        [setting] => SETTINGS.contains(&setting),
        [table, _] => table == "envelope" || is_of_data(table),
        ["excitation", table, _] => TABLES_IN_EXCITATION.contains(&table),
        _ => false,
    };
    require!(
        is_variable,
        "this is no key that changes the problem or its setting; vary one of {}, or a key under [envelope], [{}]",
        SETTINGS.join(", "),
        TABLES_OF_DATA.join("], [")
    );
    Ok(())
}

/// The keys of a sound sweep file, with these in the place of its own.
pub(super) fn keys<'a>(text: &str, replaced: impl Iterator<Item = (&'a str, &'a Value)>) -> Result<Keys> {
    let mut table: Table = toml::from_str(text).map_err(|error| syntax::explain(text, &error))?;
    table.remove("scan");
    for (key, value) in replaced {
        set(&mut table, key, value);
    }
    table.try_into().map_err(|error: toml::de::Error| {
        // With no line to point at, toml ends its text with "in `the.key`".
        let text = error.to_string();
        let key = text.lines().last().and_then(|line| line.strip_prefix("in `")?.strip_suffix('`'));
        input!("{}{}", key.map(|key| format!("{key}: ")).unwrap_or_default(), syntax::cause(&error))
    })
}

fn set(table: &mut Table, key: &str, value: &Value) {
    let Some((name, rest)) = key.split_once('.') else {
        for synonym in SYNONYMS.iter().filter(|names| names.contains(&key)).flatten() {
            table.remove(*synonym);
        }
        table.insert(key.into(), value.clone());
        return;
    };
    let mut inner = if let Some(Value::Table(inner)) = table.remove(name) { inner } else { Table::new() };
    set(&mut inner, rest, value);
    table.insert(name.into(), inner.into());
}
