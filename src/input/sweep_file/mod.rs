//! Sweep files: TOML that names a problem, a grid and how to run it.

mod data;
mod excitation;
mod grid;
mod logged;
mod plant;
mod reference;
mod source;
mod template;
mod typed;

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use serde::Deserialize;

pub use grid::GridKeys;
pub use source::{Before, Experiment, Source, percent};
pub use template::{example_log, template};
pub use typed::{Count, ScaleChoice};
use typed::{Text, typed};

use super::text::{MAX_INPUT_BYTES, decode, line_at, read_bytes};
use super::{CsvStyle, FigureKeys, Name};
use crate::cfrit::Circuit;
use crate::design::Tolerance;
use crate::error::{Error, Result, input};
use crate::modular::Backend;
use crate::sweep::{Engine, Scheme};

const PAPER: &str = include_str!("../../../sweeps/paper.toml");

pub struct SweepFile {
    pub keys: Keys,
    path: PathBuf,
    text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keys {
    #[serde(default, deserialize_with = "typed")]
    pub tolerance: Option<Tolerance>,
    pub scheme: Option<Scheme>,
    pub circuit: Option<Circuit>,
    #[serde(default, deserialize_with = "typed")]
    pub data_scale: Option<ScaleChoice>,
    pub engine: Option<Engine>,
    pub backend: Option<Backend>,
    pub threads: Option<NonZeroU16>,
    #[serde(default, deserialize_with = "typed")]
    pub name: Option<Name>,
    out: Option<PathBuf>,
    pub csv_style: Option<CsvStyle>,
    #[serde(default)]
    pub no_plots: bool,
    #[serde(default, deserialize_with = "typed")]
    format: Option<Text>,
    #[serde(default, deserialize_with = "typed")]
    size: Option<Text>,
    title: Option<String>,
    #[serde(default, deserialize_with = "typed")]
    view: Option<Text>,
    plant: Option<plant::PlantKeys>,
    excitation: Option<excitation::ExcitationKeys>,
    reference: Option<reference::ReferenceKeys>,
    data: Option<data::DataKeys>,
    #[serde(default)]
    pub grid: GridKeys,
}

impl SweepFile {
    /// Opens a file, or with no path the built-in `paper.toml`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        match path {
            None => Self::parse(Path::new("paper.toml"), PAPER.into()),
            Some(path) => {
                let text = read_bytes(path, MAX_INPUT_BYTES).and_then(|bytes| decode(&bytes));
                Self::parse(path, text.map_err(|error| error.at(path.display()))?)
            }
        }
    }

    pub(super) fn parse(path: &Path, text: String) -> Result<Self> {
        match toml::from_str(&text) {
            Ok(keys) => Ok(Self { keys, path: path.to_owned(), text }),
            Err(error) => Err(syntax_error(&text, &error).at(path.display())),
        }
    }

    /// The file's stem, which names the results unless a key or a flag does.
    pub fn stem(&self) -> Result<Name> {
        Name::of_file(&self.path)
    }

    pub fn figures(&self) -> FigureKeys {
        let Keys { format, size, title, view, .. } = &self.keys;
        let [format, size, view] = [format, size, view].map(|key| key.as_ref().map(|text| text.0.clone()));
        FigureKeys { format, size, title: title.clone(), view }
    }

    pub fn out(&self) -> Option<PathBuf> {
        self.keys.out.as_deref().map(|out| self.beside(out))
    }

    /// Paths are relative to the sweep file. A backslash counts as a separator on any system.
    fn beside(&self, path: &Path) -> PathBuf {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let (literal, portable) = (folder.join(path), folder.join(path.to_string_lossy().replace('\\', "/")));
        if literal.exists() { literal } else { portable }
    }

    pub fn warning(&self, key: &str, text: impl std::fmt::Display) -> String {
        self.blame(key)(input!("{text}")).to_string()
    }

    /// Adds the file, the line and the dotted key to an error.
    pub fn blame<'a>(&'a self, key: &'a str) -> impl Fn(Error) -> Error + 'a {
        move |error| {
            let line = toml::de::DeTable::parse(&self.text).ok().and_then(|root| {
                let mut parts = key.split('.');
                let top = root.get_ref().get(parts.next()?)?;
                let value = parts.fold(top, |value, part| value.get_ref().get(part).unwrap_or(value));
                Some(format!(" line {}:", line_at(&self.text, value.span().start)))
            });
            error.at(format_args!("{}:{} {key}", self.path.display(), line.unwrap_or_default()))
        }
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let cause =
        [("unknown field", "unknown key"), ("missing field", "missing key"), ("expected f64", "expected a number")]
            .iter()
            .fold(error.message().trim_end().to_owned(), |text, (theirs, ours)| text.replace(theirs, ours));
    let Some(span) = error.span() else { return input!("{cause}") };
    let line = line_at(text, span.start);
    let content = text.lines().nth(line - 1).unwrap_or("").trim();
    let hint = match content {
        _ if cause.contains("escape") => "; write a path with / or in 'single quotes'",
        _ if content.contains(['“', '”', '‘', '’']) => "; use straight quotes, not curly ones",
        _ if content.contains(['\u{a0}', '\u{3000}']) => "; replace the no-break or full-width space with a plain one",
        _ if !content.contains('"') && content.contains(';') => "; put a MATLAB matrix in quotes",
        _ if !content.contains('"') && content.contains("..") => "; put a range in quotes",
        _ => "",
    };
    input!("line {line}: {}: {cause}{hint}", super::text::excerpt(content))
}
