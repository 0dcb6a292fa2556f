//! A finished review, as it is stored and shown.

use serde::{Deserialize, Serialize};

use super::{Figures, Warning};
use crate::error::{Error, Result};

/// The one kind of warning that `--strict` lets pass.
const HARMLESS: &str = "idle-key";
/// It puts the envelope's pair in doubt, and not the gain.
const OUTSIDE_ENVELOPE: &str = "outside-envelope";

/// The measures and the warnings that go with a gain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(default)]
pub struct Review {
    /// How far the gain can be trusted.
    #[serde(flatten)]
    pub figures: Figures,
    /// In words, for a person.
    pub warnings: Vec<String>,
    /// The kind of each warning, for a program. `docs/trust.md` lists them.
    pub warning_kinds: Vec<String>,
}

impl Review {
    pub(crate) fn new(figures: Figures, warnings: &[Warning]) -> Self {
        Self {
            figures,
            warnings: warnings.iter().map(Warning::to_string).collect(),
            warning_kinds: warnings.iter().map(|warning| warning.doubt.kind().to_owned()).collect(),
        }
    }

    /// Whether the wider fit objects.
    pub(crate) fn misses_states(&self) -> bool {
        self.warning_kinds.iter().any(|kind| kind == "missing-states")
    }

    pub(crate) fn is_outside_envelope(&self) -> bool {
        self.warning_kinds.iter().any(|kind| kind == OUTSIDE_ENVELOPE)
    }

    pub(crate) fn doubts_the_gain(&self) -> bool {
        self.warning_kinds.iter().any(|kind| ![HARMLESS, OUTSIDE_ENVELOPE].contains(&kind.as_str()))
    }

    /// A stored file may hold warnings and no kinds.
    pub(crate) fn fill_in_kinds(&mut self) {
        self.warning_kinds.resize(self.warnings.len(), "unknown".into());
    }

    /// The same as `refuse_doubts`, with the warnings in the error, for where they are not shown.
    pub(crate) fn refuse_doubts_in_full(&self) -> Result<()> {
        self.refuse_doubts().map_err(|error| Error::Failed(format!("{error}: {}", self.warnings.join("; "))))
    }

    /// Fails if there is any doubt about the gain or about the envelope's pair, as `--strict` does.
    pub fn refuse_doubts(&self) -> Result<()> {
        let kinds: Vec<_> = self.warning_kinds.iter().map(String::as_str).filter(|&kind| kind != HARMLESS).collect();
        if kinds.is_empty() {
            return Ok(());
        }
        let doubted = if self.doubts_the_gain() { "the gain" } else { "the envelope's pair" };
        Err(Error::Failed(format!("{doubted} is in doubt ({}), and strict makes that a failure", kinds.join(", "))))
    }
}
