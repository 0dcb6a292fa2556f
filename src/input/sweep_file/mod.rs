//! Sweep files: TOML that names a problem, a grid and how to run it.

mod data;
mod excitation;
mod grid;
mod logged;
mod plant;
mod record;
mod reference;
mod source;
mod syntax;
mod template;
mod typed;

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use serde::Deserialize;

pub use grid::GridKeys;
pub use source::{Before, Experiment, Source};
pub use template::{example_log, template};
pub use typed::{Count, ScaleChoice};
use typed::{Text, typed};

use super::text::{MAX_INPUT_BYTES, decode, line_at, read_bytes};
use super::{CsvStyle, FigureKeys, Name};
use crate::cfrit::Circuit;
use crate::design::Tolerance;
use crate::error::{Error, Result, input};
use crate::modular::Backend;
use crate::review::{Doubt, Warning};
use crate::sweep::{Engine, Scheme, Setup};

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
    #[serde(default)]
    pub strict: bool,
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
            Ok(keys) => Self { keys, path: path.to_owned(), text }.with_sound_paths(),
            Err(error) => Err(syntax::explain(&text, &error).at(path.display())),
        }
    }

    /// In double quotes, `".\runs\new.csv"` is valid TOML for a name with line breaks in it.
    fn with_sound_paths(self) -> Result<Self> {
        let data = self
            .keys
            .data
            .iter()
            .flat_map(|data| [("data.signals", &data.signals), ("data.e", &data.e), ("data.w", &data.w)]);
        for (key, path) in data.chain([("out", &self.keys.out)]) {
            if let Some(path) = path.as_ref().filter(|path| path.to_string_lossy().contains(char::is_control)) {
                return Err(self.blame(key)(input!("{path:?} holds a control character: {}", syntax::BACKSLASHES)));
            }
        }
        Ok(self)
    }

    /// The settings that the keys give. A data scale of `auto` is left for the caller to settle.
    pub fn setup(&self, usual: Scheme) -> Setup {
        let keys = &self.keys;
        Setup {
            tolerance: keys.tolerance.unwrap_or_default(),
            scheme: keys.scheme.unwrap_or(usual),
            circuit: keys.circuit.unwrap_or_default(),
            data_scale: if let Some(ScaleChoice::Fixed(scale)) = keys.data_scale { scale } else { Default::default() },
            engine: keys.engine.unwrap_or_default(),
            backend: keys.backend.unwrap_or_default(),
        }
    }

    /// Warnings about keys that the file's other keys leave without effect.
    fn idle_keys(&self) -> Vec<Warning> {
        let Keys { no_plots, format, size, title, view, grid, data, .. } = &self.keys;
        let figures = [
            ("format", format.is_some()),
            ("size", size.is_some()),
            ("title", title.is_some()),
            ("view", view.is_some()),
        ];
        let figures = figures.into_iter().filter(|(_, is_given)| *is_given && *no_plots);
        let idle = figures
            .map(|(key, _)| (key, "no_plots is true"))
            .chain(grid.idle())
            .chain(data.iter().flat_map(|data| data.idle()));
        idle.map(|(key, cause)| self.warning(key, Doubt::IdleKey { cause })).collect()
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

    /// Paths are relative to the sweep file. A backslash counts as a separator on any system, and `~` is the home folder.
    fn beside(&self, path: &Path) -> PathBuf {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let portable = PathBuf::from(path.to_string_lossy().replace('\\', "/"));
        match (portable.strip_prefix("~"), std::env::home_dir()) {
            _ if folder.join(path).exists() => folder.join(path),
            (Ok(rest), Some(home)) => home.join(rest),
            _ => folder.join(portable),
        }
    }

    fn warning(&self, key: &str, doubt: Doubt) -> Warning {
        doubt.at(self.place_of(key))
    }

    /// Adds the file, the line and the dotted key to an error.
    pub fn blame<'a>(&'a self, key: &'a str) -> impl Fn(Error) -> Error + 'a {
        move |error| error.at(self.place_of(key))
    }

    fn place_of(&self, key: &str) -> String {
        match self.line_of(key) {
            Some(line) => format!("{}: line {line}: {key}", self.path.display()),
            None => format!("{}: {key}", self.path.display()),
        }
    }

    /// The line of a dotted key, or of its table if the key is not there.
    fn line_of(&self, key: &str) -> Option<usize> {
        let root = toml::de::DeTable::parse(&self.text).ok()?;
        let mut parts = key.split('.');
        let top = root.get_ref().get(parts.next()?)?;
        let value = parts.fold(top, |value, part| value.get_ref().get(part).unwrap_or(value));
        Some(line_at(&self.text, value.span().start))
    }
}
