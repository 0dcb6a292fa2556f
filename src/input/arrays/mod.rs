//! Files of named arrays: MAT-files, `.npy` and `.npz`.

mod mat5;
mod mat73;
mod numpy;
mod variable;

pub use variable::Array;
use variable::Variable;

use super::table::{Table, is_named};
use crate::error::{Result, input, require};

/// A longer matrix is no table of signals.
const MAX_SIGNALS: usize = 1000;

pub struct Arrays(Vec<Variable>);

impl Arrays {
    /// `None` if the bytes are of some other format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Option<Self>> {
        let variables = match bytes.get(mat5::HEADER - 4..mat5::HEADER) {
            _ if bytes.starts_with(b"\x93NUMPY") => Some(numpy::single(bytes)),
            _ if bytes.starts_with(b"PK\x03\x04") => numpy::archive(bytes),
            Some(b"\x00\x01IM" | b"\x01\x00MI") => Some(mat5::variables(bytes)),
            Some(b"\x00\x02IM" | b"\x02\x00MI") => Some(mat73::variables(bytes)),
            _ if bytes.starts_with(b"\x89HDF") => Some(mat73::variables(bytes)),
            _ if bytes.starts_with(b"# Created by Octave")
                && bytes.windows(7).filter(|word| word == b"# name:").count() > 1 =>
            {
                Some(Err(input!("this is Octave's text format, with several variables; save it with -v7")))
            }
            _ => None,
        };
        Ok(variables.transpose()?.map(Self))
    }

    /// The array of this name or, with none, of the `usual` name, or else the only one that is not a single number.
    pub fn choose(&self, name: Option<&str>, usual: &str, key: &str) -> Result<(&str, &Array)> {
        let named = |test: &dyn Fn(&str) -> bool| self.0.iter().find(|variable| test(&variable.name));
        let wanted = name.unwrap_or(usual);
        let found = named(&|name| name == wanted).or_else(|| named(&|name| name.eq_ignore_ascii_case(wanted)));
        let variable = match (found, name, &self.tables().collect::<Vec<_>>()[..]) {
            (Some(variable), ..) => variable,
            (None, Some(name), _) => return Err(input!("there is no variable {name:?}; {}", self.listing())),
            (None, None, [only]) => return Ok(*only),
            (None, None, _) => return Err(input!("say which variable to read with the {key} key; {}", self.listing())),
        };
        let unreadable = |cause| input!("the variable {} cannot be read: it is {cause}", variable.name.escape_debug());
        Ok((&variable.name, variable.content.as_ref().map_err(unreadable)?))
    }

    fn tables(&self) -> impl Iterator<Item = (&str, &Array)> {
        let arrays =
            self.0.iter().filter_map(|variable| Some((variable.name.as_str(), variable.content.as_ref().ok()?)));
        arrays.filter(|(_, array)| array.length() > 1)
    }

    fn listing(&self) -> String {
        let describe = |Variable { name, content }: &Variable| match content {
            Ok(array) => format!("{} ({} × {})", name.escape_debug(), array.rows, array.columns),
            Err(cause) => format!("{} ({cause})", name.escape_debug()),
        };
        let listed: Vec<_> = self.0.iter().take(20).map(describe).collect();
        if listed.is_empty() {
            "the file holds no variables".into()
        } else {
            format!("the file holds {}", listed.join(", "))
        }
    }

    /// The signals as columns: those of the variables that `names` asks for and of all others as long, under their
    /// names; or, if there is just one table or `variable` picks it, its columns with no header.
    pub fn table(&self, variable: Option<&str>, names: &[String]) -> Result<Table> {
        let is_wanted = |variable: &str, name: &String| {
            is_named(variable, name.trim_end_matches(|c: char| !c.is_alphabetic())) || is_named(variable, name)
        };
        let mut wanted =
            self.0.iter().filter(|variable| names.iter().any(|name| is_wanted(&variable.name, name))).peekable();
        if variable.is_some() || wanted.peek().is_none() || self.0.len() == 1 {
            let (name, array) = self.choose(variable, "signals", "variable").map_err(|error| {
                if variable.is_some() {
                    error
                } else {
                    input!("name the signals with the input and states keys, or {error}")
                }
            })?;
            return Ok(Table::of_arrays(Vec::new(), signals(name, array)?));
        }
        let wanted = wanted.map(|variable| self.choose(Some(&variable.name), "", "")).collect::<Result<Vec<_>>>()?;
        let (first, length) =
            wanted.iter().map(|(name, array)| (name, array.length())).max_by_key(|pair| pair.1).unwrap_or((&"", 0));
        if let Some((name, array)) = wanted.iter().find(|(_, array)| ![1, length].contains(&array.length())) {
            return Err(input!(
                "{first} has {length} samples, but {name} has {}; cut them to one length",
                array.length()
            ));
        }
        let (mut header, mut columns) = (Vec::new(), Vec::new());
        for (name, array) in
            self.tables().filter(|(_, array)| array.length() == length && array.breadth() <= MAX_SIGNALS)
        {
            let label = |at| if array.breadth() == 1 { name.to_owned() } else { format!("{name}({at})") };
            header.extend((1..=array.breadth()).map(label));
            columns.extend(array.signals());
        }
        let missing = names.iter().find(|name| !header.iter().any(|label| is_named(label, name)));
        require!(
            missing.is_none(),
            "there is no signal {:?}; name them with the input and states keys; {}",
            missing.map_or("", |name| name),
            self.listing()
        );
        Ok(Table::of_arrays(header, columns))
    }
}

fn signals(name: &str, array: &Array) -> Result<Vec<Vec<f64>>> {
    require!(
        array.breadth() <= MAX_SIGNALS,
        "{name} is {} × {}, over the limit of 1000 signals",
        array.rows,
        array.columns
    );
    Ok(array.signals())
}
