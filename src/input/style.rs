//! How a user wants results written and figures drawn.

use serde::{Deserialize, Serialize};

use crate::keyword::keywords;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CsvStyle {
    #[default]
    Comma,
    /// Semicolons between cells, and decimal commas.
    Semicolon,
}

keywords!(CsvStyle, "CSV style": Comma = "comma", Semicolon = "semicolon");

/// The figure options as they are typed in a sweep file and kept in a manifest. `plot` gives them their meaning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FigureKeys {
    pub format: Option<String>,
    pub size: Option<String>,
    pub title: Option<String>,
    pub view: Option<String>,
}
