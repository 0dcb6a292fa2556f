//! Files of named arrays: MAT-files, `.npy` and `.npz`.
//!
//! Each reader lists the variables. One that cannot be read is listed with the reason, and spoils no other.

mod mat4;
mod mat5;
mod mat73;
mod matlab;
mod numbers;
mod numpy;
mod variable;

pub use variable::Array;
use variable::Variable;

use super::table::is_named;
use crate::error::{Result, input};

/// A message lists no more variables than this.
const LISTED: usize = 40;

pub struct Arrays(Vec<Variable>);

impl Arrays {
    /// `None` if the bytes are of some other format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Option<Self>> {
        let variables = match bytes.get(mat5::HEADER - 4..mat5::HEADER) {
            _ if bytes.starts_with(b"\x93NUMPY") => Some(numpy::single(bytes)),
            _ if bytes.starts_with(b"PK\x03\x04") => numpy::archive(bytes).map(Ok),
            _ if mat4::is_level_4(bytes) => Some(mat4::variables(bytes)),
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

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The array of exactly this name.
    pub fn get(&self, name: &str) -> Result<&Array> {
        let Some(variable) = self.0.iter().find(|variable| variable.name == name) else {
            return Err(input!("there is no variable {name:?}; {}", self.listing()));
        };
        variable
            .content
            .as_ref()
            .map_err(|cause| input!("the variable {} cannot be read: it is {cause}", name.escape_debug()))
    }

    /// The array of this name or, with none, of the `usual` name, or else the only one that is not a single number.
    pub fn choose(&self, name: Option<&str>, usual: &str, key: &str) -> Result<(&str, &Array)> {
        let wanted = plain_path(name.unwrap_or(usual));
        let found =
            self.name_that(|name| name == wanted).or_else(|| self.name_that(|name| name.eq_ignore_ascii_case(&wanted)));
        match (found, name, &self.tables().collect::<Vec<_>>()[..]) {
            (Some(found), ..) => Ok((found, self.get(found)?)),
            (None, Some(name), _) => Err(input!("there is no variable {name:?}; {}", self.listing())),
            (None, None, [only]) => Ok(*only),
            (None, None, _) => Err(input!("say which variable to read with the {key} key; {}", self.listing())),
        }
    }

    /// The variable that a signal's name points into: `x` for `x1` or `x(1)`, and the object `speed` for `speed.Data`.
    ///
    /// The name to the letter wins. Other spellings come after it, and first those that can be read.
    pub fn holder_of(&self, signal: &str) -> Option<&str> {
        let stem = match signal.strip_suffix(')') {
            Some(indexed) => indexed.rsplit_once('(').map_or(signal, |(stem, _)| stem),
            None => signal.trim_end_matches(|c: char| !c.is_alphabetic()),
        };
        let table_named = |wanted: &str| {
            self.tables().map(|(name, _)| name).find(|name| is_named(name, wanted) && !name.contains('.'))
        };
        let is_inside = |name: &str| signal.strip_prefix(name).is_some_and(|rest| rest.starts_with(['.', '(', '{']));
        let exact_table = |wanted: &str| self.tables().map(|(name, _)| name).find(|&name| name == wanted);
        exact_table(signal)
            .or_else(|| exact_table(stem))
            .or_else(|| table_named(signal))
            .or_else(|| table_named(stem))
            .or_else(|| self.name_that(|name| name == signal || name == stem || is_inside(name)))
    }

    fn name_that(&self, test: impl Fn(&str) -> bool) -> Option<&str> {
        self.0.iter().map(|variable| variable.name.as_str()).find(|name| test(name))
    }

    /// The arrays that are more than a single number.
    pub fn tables(&self) -> impl Iterator<Item = (&str, &Array)> {
        let arrays =
            self.0.iter().filter_map(|variable| Some((variable.name.as_str(), variable.content.as_ref().ok()?)));
        arrays.filter(|(_, array)| array.length() > 1)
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

/// A name as the variables have it. In MATLAB, column 2 of y is typed `y(:, 2)`; here it is `y(2)`.
pub fn plain_path(name: &str) -> String {
    if !name.contains(':') {
        return name.into();
    }
    name.replace(' ', "").replace("(:,", "(").replace(",:)", ")").replace("(:)", "")
}
