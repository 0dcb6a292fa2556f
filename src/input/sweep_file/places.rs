//! Where the keys of a sweep file stand, so that an error or a warning can point at one.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::input::text::line_at;
use crate::review::{Doubt, Warning};

#[derive(Clone)]
pub struct Places {
    pub(super) path: PathBuf,
    pub(super) text: String,
}

impl Places {
    /// Paths are relative to the sweep file. A backslash counts as a separator on any system, and `~` is the home folder.
    pub(super) fn beside(&self, path: &Path) -> PathBuf {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let portable = PathBuf::from(path.to_string_lossy().replace('\\', "/"));
        match (portable.strip_prefix("~"), std::env::home_dir()) {
            _ if folder.join(path).exists() => folder.join(path),
            (Ok(rest), Some(home)) => home.join(rest),
            _ => folder.join(portable),
        }
    }

    pub fn warning(&self, key: &str, doubt: Doubt) -> Warning {
        doubt.at(self.place_of(key))
    }

    /// Adds the file, the line and the dotted key to an error.
    pub fn blame<'a>(&'a self, key: &'a str) -> impl Fn(Error) -> Error + 'a {
        move |error| error.at(self.place_of(key))
    }

    pub fn place_of(&self, key: &str) -> String {
        match self.line_of(key) {
            Some(line) => format!("{}: line {line}: {key}", self.path.display()),
            None => format!("{}: {key}", self.path.display()),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line of a dotted key, or of its table if the key is not there.
    fn line_of(&self, key: &str) -> Option<usize> {
        self.offset_of(key.split('.')).map(|offset| line_at(&self.text, offset))
    }

    /// The byte at which a key's value starts.
    pub(super) fn offset_of<'a>(&self, mut parts: impl Iterator<Item = &'a str>) -> Option<usize> {
        let root = toml::de::DeTable::parse(&self.text).ok()?;
        let top = root.get_ref().get(parts.next()?)?;
        let value = parts.fold(top, |value, part| value.get_ref().get(part).unwrap_or(value));
        Some(value.span().start)
    }
}
