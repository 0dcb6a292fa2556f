//! The `[scan]` table, and `--vary`.

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::places::Places;
use super::replacing;
use super::scan_values::{Reader, Setting};
use crate::error::{Result, input, require};

/// The axis that tells the cases of several sweep files apart.
pub const FILE_AXIS: &str = "file";

/// Whether a scan can have an axis of this name.
pub fn is_axis(name: &str) -> bool {
    name == FILE_AXIS || replacing::check(name).is_ok()
}

/// A key, and the values that a scan gives it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Varied {
    pub key: String,
    pub settings: Vec<Setting>,
}

impl Varied {
    /// The same for all the ways to write one key.
    pub fn canonical_key(&self) -> String {
        replacing::canonical(&self.key)
    }

    /// Whether it changes the data, and not their setting.
    pub fn is_of_data(&self) -> bool {
        replacing::is_of_data(&self.key)
    }
}

/// In the order given. A flag takes the place of the table's key of the same name.
pub(super) fn varied(table: Option<&Table>, flags: &[String], places: &Places) -> Result<Vec<Varied>> {
    let mut of_flags: Vec<Varied> = Vec::new();
    for flag in flags {
        let varied = of_flag(flag, places)?;
        require!(
            of_flags.iter().all(|earlier| earlier.canonical_key() != varied.canonical_key()),
            "--vary {} is given twice",
            varied.key
        );
        of_flags.push(varied);
    }

    let mut entries = table.map(|table| entries(table, &["scan"])).unwrap_or_default();
    entries.sort_by_cached_key(|(path, _)| places.offset_of(path.iter().copied()));
    let mut all = Vec::new();
    for (path, values) in entries {
        let key = path[1..].join(".");
        if let Some(at) = of_flags.iter().position(|varied| varied.canonical_key() == replacing::canonical(&key)) {
            all.push(of_flags.remove(at));
            continue;
        }
        if all.iter().any(|earlier: &Varied| earlier.canonical_key() == replacing::canonical(&key)) {
            return Err(places.blame(&path.join("."))(input!("this key is varied twice")));
        }
        let reader = Reader { key: &key, places, is_of_flag: false };
        let settings = replacing::check(&key).and_then(|()| reader.of_value(values));
        all.push(Varied { settings: settings.map_err(places.blame(&path.join(".")))?, key });
    }
    all.extend(of_flags);
    Ok(all)
}

fn of_flag(flag: &str, places: &Places) -> Result<Varied> {
    let wrong = || input!("--vary {flag}: write KEY=VALUES, such as tolerance=1e-3,1e-5");
    let (key, values) = flag.split_once('=').ok_or_else(wrong)?;
    let key = key.trim();
    let settings = replacing::check(key).and_then(|()| Reader { key, places, is_of_flag: true }.of_text(values));
    Ok(Varied { key: key.into(), settings: settings.map_err(|error| error.at(format_args!("--vary {key}")))? })
}

/// TOML reads a dotted key as tables within tables. This gives each value with the names that lead to it.
fn entries<'a>(table: &'a Table, path: &[&'a str]) -> Vec<(Vec<&'a str>, &'a Value)> {
    let mut found = Vec::new();
    for (name, value) in table {
        let path = [path, &[name.as_str()]].concat();
        match value {
            Value::Table(inner) => found.extend(entries(inner, &path)),
            _ => found.push((path, value)),
        }
    }
    found
}
