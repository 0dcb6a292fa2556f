//! How a user wants figures drawn.

use serde::{Deserialize, Serialize};

/// The figure options as they are typed in a sweep file and kept in a manifest. `plot` gives them their meaning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FigureKeys {
    pub format: Option<String>,
    pub size: Option<String>,
    pub title: Option<String>,
    pub view: Option<String>,
    /// Of a scan's axis.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x_label: Option<String>,
    /// The columns of a scan that are drawn.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<String>,
}
