//! A scan's results as its figures need them.

use super::FigureOptions;
use super::legend;
use super::map::MarkedPair;
use super::theme::{self, Marker, Shape, Stroke};
use crate::store::{SavedOutcome, SavedScan, ScanManifest, ShareTable};

pub const RECIPE: Stroke = Stroke { colour: theme::GREY, width: 1.6, dashes: &[7.0, 5.0] };
pub const RECIPE_POINT: Marker = Marker { shape: Shape::Diamond, fill: theme::PAPER, outline: Some(theme::INK) };
pub const FOR_SHARE: Marker = Marker { shape: Shape::Spark, fill: theme::ORANGE, outline: Some(theme::INK) };

pub struct ScanView<'a> {
    pub manifest: &'a ScanManifest,
    pub rows: &'a SavedScan,
    pub shares: Option<&'a ShareTable>,
    pub options: &'a FigureOptions,
}

/// Whether the values of a key only tell records apart, as seeds and files do.
pub fn has_no_order(axis: &str) -> bool {
    let name = axis.rsplit('.').next().unwrap_or(axis);
    ["file", "seed", "signals", "e", "E", "w", "W"].contains(&name)
        || name.ends_with("sheet")
        || name.ends_with("variable")
}

impl ScanView<'_> {
    pub fn outcomes(&self) -> impl Iterator<Item = &SavedOutcome> {
        self.rows.cases.iter().filter_map(|case| case.outcome.as_ref())
    }

    /// Whether the cases are like records, with nothing to put them in order by.
    pub fn is_of_unordered_records(&self) -> bool {
        let cases = &self.rows.cases;
        let has_one_value = |axis: usize| cases.iter().all(|case| case.labels[axis] == cases[0].labels[axis]);
        self.shares.is_some()
            && self.rows.axes.iter().enumerate().all(|(at, axis)| has_no_order(axis) || has_one_value(at))
    }

    /// A scan that release 0.3 stored does not say which scheme it had.
    pub fn recipe_name(&self) -> String {
        let schemes = &self.manifest.schemes;
        let name = match schemes.iter().filter(|scheme| scheme.facts().has_papers_sets).count() {
            0 => return "least in Q and Γ".into(),
            count if count == schemes.len() => "paper's recipe",
            _ => "paper's recipe, or Q and Γ",
        };
        if self.outcomes().any(|outcome| outcome.is_scaled) { format!("{name}, on scaled data") } else { name.into() }
    }

    /// For a figure that shows so many cases. Those of a scan of release 0.4 are not counted.
    pub fn partial(&self, shown: usize) -> Option<String> {
        legend::partial(shown, self.manifest.cases.max(self.rows.cases.len()), "cases")
    }

    pub fn kappa_title(&self) -> String {
        match self.manifest.schemes[..] {
            [scheme] => format!("{} κ (bits)", scheme.facts().kappa),
            _ => "κ (bits)".into(),
        }
    }

    pub fn common_pair(&self) -> Option<MarkedPair> {
        let pair = self.manifest.common.as_ref().filter(|pair| pair.is_within_reach())?;
        Some(MarkedPair::new("common pair", theme::CERTIFIED_PAIR, pair))
    }

    pub fn share_pair(&self) -> Option<MarkedPair> {
        let found = self.manifest.for_share.as_ref()?;
        Some(MarkedPair::new(&format!("least for {}%", (found.share * 1e6).round() / 1e4), FOR_SHARE, &found.pair))
    }
}
