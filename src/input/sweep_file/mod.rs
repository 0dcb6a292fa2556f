//! Sweep files: TOML that names a problem, a grid and how to run it.

mod data;
mod describe;
mod element;
mod envelope;
mod excitation;
mod grid;
mod keys;
mod places;
mod plant;
mod reference;
mod replacing;
mod scan;
mod scan_values;
mod syntax;
mod typed;

use std::path::{Path, PathBuf};

use describe::describe;
pub use envelope::EnvelopeKeys;
pub use grid::GridKeys;
use keys::Keys;
pub use places::Places;
pub use replacing::SettingKey;
pub use scan::{FILE_AXIS, Varied, is_axis};
pub use scan_values::{MAX_CASES, Setting};
pub use typed::{Count, ScaleChoice};

use super::text::{MAX_INPUT_BYTES, decode, read_bytes};
use super::{Description, FigureKeys, Name};
use crate::error::{Result, input};

const PAPER: &str = include_str!("../../../sweeps/paper.toml");

pub struct SweepFile {
    pub keys: Keys,
    pub places: Places,
}

impl SweepFile {
    /// Opens a file, or with no path the built-in `paper.toml`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        match path {
            None => Self::parse(Path::new("paper.toml"), PAPER.into()),
            Some(path) => {
                let in_file = |error: crate::Error| error.at(path.display());
                let bytes = read_bytes(path, MAX_INPUT_BYTES).map_err(in_file)?;
                let file = decode(&bytes).map_err(in_file).and_then(|text| Self::parse(path, text));
                file.map_err(|error| syntax::as_a_log(path, &bytes).unwrap_or(error))
            }
        }
    }

    pub fn parse(path: &Path, text: String) -> Result<Self> {
        match toml::from_str(&text) {
            Ok(keys) => Self { keys, places: Places { path: path.to_owned(), text } }.with_sound_paths(),
            Err(error) => Err(syntax::explain(&text, &error).at(path.display())),
        }
    }

    /// This file with some dotted keys replaced, which is a case of a scan.
    pub fn with_keys<'a>(&self, replaced: impl Iterator<Item = (&'a str, &'a Setting)>) -> Result<Self> {
        let keys = replacing::keys(&self.places.text, replaced.map(|(key, setting)| (key, &setting.value)))?;
        Self { keys, places: self.places.clone() }.with_sound_paths()
    }

    /// What a scan varies: the keys of the `[scan]` table, and those of the flags, each as `KEY=VALUES`.
    pub fn varied(&self, flags: &[String]) -> Result<Vec<Varied>> {
        scan::varied(self.keys.scan.as_ref(), flags, &self.places)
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
                return Err(self.places.blame(key)(input!(
                    "{path:?} holds a control character: {}",
                    syntax::BACKSLASHES
                )));
            }
        }
        Ok(self)
    }

    /// The experiment that the keys describe. No other file is opened.
    pub fn description(&self) -> Result<Description> {
        describe(&self.keys, &self.places)
    }

    pub fn text(&self) -> &str {
        &self.places.text
    }

    /// Without the `[scan]` table, which may list every case.
    pub fn text_of_a_case(&self) -> String {
        let keys = replacing::without_scan(self.text()).ok().filter(|_| self.keys.scan.is_some());
        keys.map_or_else(|| self.text().into(), |keys| keys.to_string())
    }

    /// The log, or the files of E and W, as the keys name them.
    pub fn data_names(&self) -> impl Iterator<Item = &PathBuf> {
        self.keys.data.iter().flat_map(|data| [&data.signals, &data.e, &data.w]).flatten()
    }

    pub fn data_files(&self) -> Vec<PathBuf> {
        self.data_names().map(|path| self.places.beside(path)).collect()
    }

    /// The file's stem, which names the results unless a key or a flag does.
    pub fn stem(&self) -> Result<Name> {
        Name::of_file(&self.places.path)
    }

    pub fn figures(&self) -> FigureKeys {
        let Keys { format, size, title, view, x_label, x, y, .. } = &self.keys;
        let [format, size, view] = [format, size, view].map(|key| key.as_ref().map(|text| text.0.clone()));
        FigureKeys { format, size, title: title.clone(), view, x_label: x_label.clone(), x: x.clone(), y: y.clone() }
    }

    pub fn out(&self) -> Option<PathBuf> {
        self.keys.out.as_deref().map(|out| self.places.beside(out))
    }
}
