//! A finished review, as it is stored and shown.

use serde::{Deserialize, Serialize};

use super::{DoubtKind, Figures, Verdict, Warning};
use crate::error::{Error, Result};

/// The verdict, the measures and the warnings that go with a gain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(from = "Stored")]
pub struct Review {
    /// Whether the gain may be used.
    pub verdict: Verdict,
    /// How far the gain can be trusted.
    #[serde(flatten)]
    pub figures: Figures,
    /// In words, for a person.
    pub warnings: Vec<String>,
    /// The kind of each warning, for a program. `docs/trust.md` lists them.
    pub warning_kinds: Vec<String>,
}

/// A review as any release wrote it. It may have no verdict, and its warnings may have no kinds.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Stored {
    verdict: Option<Verdict>,
    #[serde(flatten)]
    figures: Figures,
    warnings: Vec<String>,
    warning_kinds: Vec<String>,
}

impl From<Stored> for Review {
    fn from(Stored { verdict, figures, warnings, mut warning_kinds }: Stored) -> Self {
        warning_kinds.resize(warnings.len(), DoubtKind::Unknown.to_string());
        let mut review = Self { verdict: verdict.unwrap_or(Verdict::Unchecked), figures, warnings, warning_kinds };
        if verdict.is_none() && review.kinds().any(DoubtKind::is_about_the_gain) {
            review.verdict = Verdict::Unsafe;
        }
        review
    }
}

impl Review {
    pub(crate) fn new(figures: Figures, warnings: &[Warning]) -> Self {
        let verdict = Verdict::of(warnings, figures.sensitivity_peak.is_some());
        warnings.iter().fold(Self { verdict, figures, ..Self::default() }, Self::with)
    }

    /// For a doubt that shows only once the gain has been encrypted.
    pub(crate) fn made_unsafe_by(self, warning: &Warning) -> Self {
        Self { verdict: Verdict::Unsafe, ..self.with(warning) }
    }

    fn with(mut self, warning: &Warning) -> Self {
        self.warnings.push(warning.to_string());
        self.warning_kinds.push(warning.doubt.kind().to_string());
        self
    }

    fn kinds(&self) -> impl Iterator<Item = DoubtKind> {
        self.warning_kinds.iter().map(|word| word.parse().unwrap_or(DoubtKind::Unknown))
    }

    pub(crate) fn has(&self, kind: DoubtKind) -> bool {
        self.kinds().any(|other| other == kind)
    }

    /// The same as `refuse_doubts`, with the warnings in the error, for where they are not shown.
    pub(crate) fn refuse_doubts_in_full(&self) -> Result<()> {
        self.refuse_doubts().map_err(|error| Error::Failed(format!("{error}: {}", self.warnings.join("; "))))
    }

    /// Fails if there is any doubt about the gain or about the envelope's pair, as `--strict` does.
    pub fn refuse_doubts(&self) -> Result<()> {
        let kinds: Vec<_> = self.kinds().filter(|&kind| kind != DoubtKind::IdleKey).map(DoubtKind::word).collect();
        if kinds.is_empty() {
            return Ok(());
        }
        let doubted = if self.kinds().any(DoubtKind::is_about_the_gain) { "the gain" } else { "the envelope's pair" };
        Err(Error::Failed(format!("{doubted} is in doubt ({}), and strict makes that a failure", kinds.join(", "))))
    }
}
