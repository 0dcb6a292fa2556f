//! Files of named arrays: MAT-files, `.npy` and `.npz`.
//!
//! Each reader only lists the variables, and their numbers are read when they are asked for. One that cannot be read is
//! listed with the reason. So a variable that is not asked for spoils no other, whatever its size.

mod mat4;
mod mat5;
mod mat5_stream;
mod mat73;
mod matlab;
mod npy_header;
mod numbers;
mod numpy;
mod slices;
mod variable;

pub use variable::{Values, Variable};

use super::table::is_named;
use crate::error::{Result, input, require};
use matlab::Found;

/// A message lists no more variables than this.
const LISTED: usize = 40;

pub struct Arrays<'a>(Vec<Variable<'a>>);

/// The variable that holds a signal.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    pub variable: &'a Variable<'a>,
    /// The one of its names that the signal was found under.
    pub called: &'a str,
}

impl<'a> Arrays<'a> {
    /// `None` if the bytes are of some other format. The structs on the way to the `asked` names are always looked into.
    pub fn from_bytes(bytes: &'a [u8], asked: &[String]) -> Result<Option<Self>> {
        let found = Found::new(asked);
        let variables = match bytes.get(mat5::HEADER - 4..mat5::HEADER) {
            _ if bytes.starts_with(b"\x93NUMPY") => Some(numpy::single(bytes)),
            _ if bytes.starts_with(b"PK\x03\x04") => numpy::archive(bytes).map(Ok),
            _ if mat4::is_level_4(bytes) => Some(mat4::variables(bytes, found)),
            Some(b"\x00\x01IM" | b"\x01\x00MI") => Some(mat5::variables(bytes, found)),
            Some(b"\x00\x02IM" | b"\x02\x00MI") => Some(mat73::variables(bytes, found)),
            _ if bytes.starts_with(b"\x89HDF") => Some(mat73::variables(bytes, found)),
            _ if bytes.starts_with(b"# Created by Octave")
                && bytes.windows(7).filter(|word| word == b"# name:").count() > 1 =>
            {
                Some(Err(input!("this is Octave's text format, with several variables; save it with -v7")))
            }
            _ => None,
        };
        Ok(variables.transpose()?.map(Self))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The variables that are more than a single number.
    pub fn tables(&self) -> impl Iterator<Item = &Variable<'a>> {
        self.0.iter().filter(|variable| variable.table().is_some())
    }

    /// The matrix of this name or, with none, of the `usual` name, or else the only one that is not a single number.
    pub fn choose(&self, name: Option<&str>, usual: &str, key: &str) -> Result<&Variable<'a>> {
        let wanted = name.unwrap_or(usual).trim_end_matches("(:)");
        let mut found = self.0.iter().find(|variable| variable.name == wanted);
        found = found.or_else(|| self.0.iter().find(|variable| variable.name.eq_ignore_ascii_case(wanted)));
        if found.is_none() {
            found = self.with_alias(wanted, |alias| alias.eq_ignore_ascii_case(wanted))?;
        }
        let variable = match (found, name, &self.tables().collect::<Vec<_>>()[..]) {
            (Some(found), ..) => found,
            (None, Some(name), _) => return Err(input!("there is no variable {name:?}; {}", self.listing())),
            (None, None, [only]) => only,
            (None, None, _) => return Err(input!("say which variable to read with the {key} key; {}", self.listing())),
        };
        require!(variable.array()?.is_matrix(), "{} is no matrix; reshape it to two dimensions", variable.describe());
        Ok(variable)
    }

    /// The variable that a signal's name points into: `x` for `x1` or `x(1)`, and the object `speed` for `speed.Data`.
    ///
    /// The name to the letter wins. Other spellings come after it, then aliases, and last what cannot be read.
    pub fn holder_of(&self, signal: &str) -> Result<Option<Holder<'_>>> {
        let stem = match signal.strip_suffix(')') {
            Some(indexed) => indexed.rsplit_once('(').map_or(signal, |(stem, _)| stem),
            None => signal.trim_end_matches(|c: char| !c.is_alphabetic()),
        };
        let by_name = |variable: &'_ Variable<'a>| -> bool { variable.name == signal || variable.name == stem };
        let exact = |wanted: &str| self.tables().find(|variable| variable.name == wanted);
        let spelled = |wanted: &str| {
            self.tables().find(|variable| !variable.name.contains('.') && is_named(&variable.name, wanted))
        };
        if let Some(variable) =
            exact(signal).or_else(|| exact(stem)).or_else(|| spelled(signal)).or_else(|| spelled(stem))
        {
            return Ok(Some(Holder { variable, called: &variable.name }));
        }

        let unreadable = self.0.iter().find(|variable| by_name(variable) && !variable.is_slight());
        let tests: [&dyn Fn(&str) -> bool; 4] =
            [&|alias| alias == signal, &|alias| alias == stem, &|alias| is_named(alias, signal), &|alias| {
                is_named(alias, stem)
            }];
        for test in tests.into_iter().filter(|_| unreadable.is_none()) {
            if let Some(variable) = self.with_alias(signal, test)? {
                return Ok(variable.alias.as_deref().map(|called| Holder { variable, called }));
            }
        }
        let is_inside = |name: &str| signal.strip_prefix(name).is_some_and(|rest| rest.starts_with(['.', '(', '{']));
        let other = self.0.iter().find(|variable| by_name(variable) || is_inside(&variable.name));
        Ok(other.map(|variable| Holder { variable, called: &variable.name }))
    }

    /// The one table whose alias passes the test.
    fn with_alias(&self, wanted: &str, test: impl Fn(&str) -> bool) -> Result<Option<&Variable<'a>>> {
        let mut matching = self.tables().filter(|variable| variable.alias.as_deref().is_some_and(&test));
        match (matching.next(), matching.next()) {
            (Some(first), Some(second)) => {
                Err(input!("{:?} and {:?} could both be {wanted:?}; give the full name", first.name, second.name))
            }
            (only, _) => Ok(only),
        }
    }

    /// The signals that MATLAB's subscripts pick, each by its number: `y(:, 2:3)` is `y(2)` and `y(3)`.
    /// `None` for a name that has no such subscripts.
    pub fn sliced(&self, name: &str) -> Result<Option<Vec<String>>> {
        let Some((stem, subscripts)) = slices::split(name) else { return Ok(None) };
        let Some(Holder { variable, called }) = self.holder_of(&format!("{stem}(1)"))? else { return Ok(None) };
        let array = variable.array()?;
        // `y(2)(:, 1)` and `y.old(:, 1)` point into y, and are no slices of it.
        if called != stem && !is_named(called, stem) {
            return Ok(None);
        }
        let picked = slices::signals(array, subscripts);
        let picked = picked.map_err(|error| input!("{name:?} picks no signals of {}: {error}", variable.describe()))?;
        Ok(Some(picked.into_iter().map(|signal| format!("{called}({})", signal + 1)).collect()))
    }

    /// A name without the index that MATLAB allows on a single struct: `s(1).u` is `s.u`.
    pub fn without_idle_index(&self, name: &str) -> String {
        let mut parts = name.split("(1).");
        let mut path = parts.next().unwrap_or("").to_owned();
        for part in parts {
            let is_single = self
                .0
                .iter()
                .any(|variable| variable.name.strip_prefix(&path).is_some_and(|rest| rest.starts_with('.')));
            path.extend([if is_single { "." } else { "(1)." }, part]);
        }
        path
    }

    /// The variables that may hold a signal but cannot be read, each with what it is.
    pub fn unread(&self) -> impl Iterator<Item = (&str, &str)> {
        let weighty = self.0.iter().filter(|variable| !variable.is_slight());
        weighty.filter_map(|variable| Some((variable.name.as_str(), variable.content.as_ref().err()?.as_str())))
    }

    /// What the file holds, by the names that a sweep file can use. Single numbers and text come last.
    pub fn listing(&self) -> String {
        let mut variables: Vec<_> = self.0.iter().collect();
        variables.sort_by_key(|variable| variable.is_slight());
        let listed: Vec<_> = variables.iter().take(LISTED).map(|variable| variable.describe()).collect();
        match variables.len() {
            0 => "the file holds no variables".into(),
            1..=LISTED => format!("the file holds {}", listed.join(", ")),
            count => format!("the file holds {}, and {} more", listed.join(", "), count - LISTED),
        }
    }
}
