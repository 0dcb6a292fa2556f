//! The keys at the top of a sweep file.

use std::num::NonZeroU16;
use std::path::PathBuf;

use serde::Deserialize;

use super::data::DataKeys;
use super::envelope::EnvelopeKeys;
use super::excitation::ExcitationKeys;
use super::grid::GridKeys;
use super::plant::PlantKeys;
use super::reference::ReferenceKeys;
use super::typed::{ScaleChoice, Text, typed};
use crate::cfrit::Circuit;
use crate::design::{Margin, Tolerance};
use crate::input::Name;
use crate::modular::Backend;
use crate::sweep::{Engine, Scheme};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keys {
    #[serde(default, deserialize_with = "typed")]
    pub tolerance: Option<Tolerance>,
    pub scheme: Option<Scheme>,
    pub circuit: Option<Circuit>,
    pub data_scale: Option<ScaleChoice>,
    #[serde(default, deserialize_with = "typed")]
    pub margin: Option<Margin>,
    pub engine: Option<Engine>,
    pub backend: Option<Backend>,
    pub threads: Option<NonZeroU16>,
    #[serde(default, deserialize_with = "typed")]
    pub name: Option<Name>,
    pub(super) out: Option<PathBuf>,
    pub csv_style: Option<Text>,
    #[serde(default)]
    pub no_plots: bool,
    #[serde(default)]
    pub strict: bool,
    #[serde(default)]
    pub allow_doubts: bool,
    pub(super) format: Option<Text>,
    pub(super) size: Option<Text>,
    pub(super) title: Option<String>,
    pub(super) x_label: Option<String>,
    pub(super) x: Option<String>,
    pub(super) y: Option<String>,
    pub(super) view: Option<Text>,
    pub(super) plant: Option<PlantKeys>,
    pub(super) excitation: Option<ExcitationKeys>,
    pub(super) reference: Option<ReferenceKeys>,
    pub(super) data: Option<DataKeys>,
    pub envelope: Option<EnvelopeKeys>,
    /// Only `scan` reads it.
    pub(super) scan: Option<toml::Table>,
    #[serde(default)]
    pub grid: GridKeys,
}

impl Keys {
    /// Whether any table describes a record.
    pub fn has_data(&self) -> bool {
        self.plant.is_some() || self.data.is_some() || self.excitation.is_some() || self.reference.is_some()
    }

    /// The keys that have no effect, each with the reason. `grid` is what the flags leave of that table.
    pub fn idle(&self, grid: &GridKeys) -> Vec<(&'static str, &'static str)> {
        let of_figures = [
            ("format", self.format.is_some()),
            ("size", self.size.is_some()),
            ("title", self.title.is_some()),
            ("x_label", self.x_label.is_some()),
            ("x", self.x.is_some()),
            ("y", self.y.is_some()),
            ("view", self.view.is_some()),
        ];
        let mut idle = Vec::new();
        for (key, is_given) in of_figures {
            if is_given && self.no_plots {
                idle.push((key, "no_plots is true"));
            }
        }
        if self.margin.is_some() && self.envelope.is_some() {
            idle.push(("margin", "the [envelope] table gives the limits"));
        }
        idle.extend(grid.idle());
        idle.extend(self.data.as_ref().and_then(DataKeys::idle));
        idle
    }
}
