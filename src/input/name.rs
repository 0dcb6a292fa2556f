//! The name that a run's files share.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result, require};

/// Any text that stays one file name, so that it cannot lead out of the output folder.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Name(String);

/// A stored manifest opens even if its name is a device's.
impl<'de> serde::Deserialize<'de> for Name {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::within_folder(&String::deserialize(from)?).map_err(serde::de::Error::custom)
    }
}

impl Name {
    /// Leaves room for every suffix within the 255 bytes that file systems allow.
    const MAX_BYTES: usize = 180;

    fn within_folder(text: &str) -> Result<Self> {
        let is_special = |c: char| matches!(c, '/' | '\\') || c.is_control();
        require!(!matches!(text.trim(), "" | "." | ".."), "the name {text:?} is empty or only dots");
        require!(
            !text.contains(is_special),
            "the name {text:?} has a slash or a control character; choose the folder with --out"
        );
        require!(
            !(cfg!(windows) && text.contains([':', '*', '?', '"', '<', '>', '|'])),
            "the name {text:?} has one of : * ? \" < > |, which Windows does not allow in a file's name"
        );
        require!(text.len() <= Self::MAX_BYTES, "the name is longer than {} bytes", Self::MAX_BYTES);
        Ok(Self(text.to_owned()))
    }

    pub fn of_file(path: &Path) -> Result<Self> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        stem.parse().map_err(|error: Error| error.at(format_args!("{} needs --name", path.display())))
    }

    /// The suffix is the program's own, so it needs no check.
    pub fn followed_by(&self, suffix: fmt::Arguments) -> Self {
        Self(format!("{self}{suffix}"))
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        require!(
            !is_device(text),
            "Windows reserves the name {text:?} for a device, with any extension; choose another"
        );
        Self::within_folder(text)
    }
}

/// These are refused on every system, as results travel between systems.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.chars().count() == 1 && "123456789¹²³".contains(number))
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
