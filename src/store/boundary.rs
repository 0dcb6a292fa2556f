//! A boundary's results: a row for each bin of γ, and a manifest with the named pairs.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::table::{Cell, SavedTable, wrong};
use super::{CsvStyle, Manifest, ResultKind};
use crate::cfrit::{Circuit, DataScale};
use crate::design::{Pair, Tolerance};
use crate::digest::digest;
use crate::error::{Result, require};
use crate::input::FigureKeys;
use crate::review::Review;
use crate::sweep::{Bin, Boundary, Plan, Scheme};

const COLUMNS: [&str; 8] = ["gamma_from", "gamma_to", "log10_gamma", "kappa", "tried", "met", "share", "chance"];

#[derive(Clone, Serialize, Deserialize)]
pub struct BoundaryManifest {
    boundary_format_version: u64,
    program_version: String,
    pub command: String,
    /// SHA-256 of E and W.
    fingerprint: String,
    pub tolerance: Tolerance,
    pub scheme: Scheme,
    /// `None` if the scheme has none.
    pub circuit: Option<Circuit>,
    pub data_scale: DataScale,
    #[serde(flatten)]
    pub boundary: Boundary,
    /// In the paper's own scheme.
    pub paper: Option<Pair>,
    /// Whether `first` and any `threshold` were run encrypted.
    pub confirmed: bool,
    pub frit_gain: Vec<f64>,
    #[serde(flatten)]
    pub review: Review,
    csv_sha256: String,
    /// How many rows the table has.
    pub bins: usize,
    pub figures: FigureKeys,
    /// For the figure's second axis: log₁₀ γ, and log₂ of what the modulus must exceed there.
    pub term_bits: Vec<[f64; 2]>,
}

/// What the figure needs of a bin.
pub struct PlottedBin {
    pub log10_gamma: f64,
    /// `None` if none of its γ were tried.
    pub share: Option<f64>,
    pub chance: f64,
}

impl BoundaryManifest {
    pub fn new(plan: &Plan, boundary: Boundary, review: Review, command: String, figures: FigureKeys) -> Self {
        let Plan { problem, setup, .. } = plan;
        let paper = setup.scheme.facts().has_papers_sets.then(|| plan.theoretical());
        let gammas = [&boundary.first, &boundary.certified].into_iter().chain(&paper).map(|pair| pair.gamma.log10());
        Self {
            boundary_format_version: Self::KIND.facts().latest_version,
            program_version: env!("CARGO_PKG_VERSION").into(),
            command,
            fingerprint: problem.fingerprint(),
            tolerance: setup.tolerance,
            scheme: setup.scheme,
            circuit: setup.circuit_in_use(),
            data_scale: setup.data_scale,
            term_bits: plan.term_bits_around(gammas.clone().fold(f64::INFINITY, f64::min), gammas.fold(0.0, f64::max)),
            bins: boundary.bins.len(),
            boundary,
            paper,
            confirmed: false,
            frit_gain: problem.frit_gain(),
            review,
            csv_sha256: String::new(),
            figures,
        }
    }

    /// Records the table, and returns it.
    pub fn complete(&mut self, style: CsvStyle) -> String {
        let csv = style.table(&COLUMNS, self.boundary.bins.iter().map(cells));
        self.csv_sha256 = digest(&csv);
        csv
    }
}

fn cells(Bin { gamma_from, gamma_to, kappa, tried, met, chance }: &Bin) -> Vec<Cell> {
    let mut cells = vec![Cell::whole(gamma_from), Cell::whole(gamma_to)];
    cells.push(Cell::real(gamma_from.log10().midpoint(gamma_to.log10())));
    cells.extend([kappa, tried, met].map(Cell::whole));
    cells.push(if *tried == 0 { Cell::Empty } else { Cell::real(*met as f64 / *tried as f64) });
    cells.push(Cell::chance(*chance));
    cells
}

impl Manifest for BoundaryManifest {
    const KIND: ResultKind = ResultKind::Boundary;

    fn check(&self) -> Result<()> {
        require!(self.term_bits.is_sorted_by(|a, b| a[0] < b[0]), "the γ of term_bits must rise");
        Ok(())
    }

    fn digests(&self) -> Vec<&str> {
        vec![&self.csv_sha256]
    }

    fn results_id(&self) -> String {
        let Self { fingerprint, tolerance, scheme, circuit, data_scale, .. } = self;
        digest(json!([fingerprint, tolerance, scheme, circuit, data_scale]).to_string())
    }

    fn supersedes(&self, earlier: &Self) -> bool {
        self.csv_sha256 == earlier.csv_sha256 && self.results_id() == earlier.results_id()
    }
}

impl PlottedBin {
    /// In rising order.
    pub fn read(path: &Path, sheet: Option<String>) -> Result<Vec<Self>> {
        SavedTable::read(path, sheet, Self::of)
    }

    pub fn parse(csv: &str) -> Result<Vec<Self>> {
        Self::of(&SavedTable::from_bytes(csv.as_bytes(), None)?)
    }

    fn of(table: &SavedTable) -> Result<Vec<Self>> {
        let gamma_from = table.column("gamma_from")?;
        let log10_gamma = table.column("log10_gamma")?;
        let share = table.column("share")?;
        let chance = table.column("chance")?;
        let mut bins = table.rows("a gamma_from", |row| {
            // It only tells a bin from a total, so any mark between thousands will do.
            if !row.cell(gamma_from).starts_with(|c: char| c.is_ascii_digit()) {
                return Ok(None);
            }
            let within = |column: usize, most: f64, what: &str| {
                let number = table.text(row, column).parse().ok().filter(|number| (0.0..=most).contains(number));
                number.ok_or_else(|| wrong(row, column, what))
            };
            let is_counted = !table.text(row, share).is_empty();
            Ok(Some(Self {
                log10_gamma: within(log10_gamma, 1e4, "the logarithm of a γ")?,
                share: is_counted.then(|| within(share, 1.0, "a share from 0 to 1")).transpose()?,
                chance: within(chance, 1.0, "a chance from 0 to 1")?,
            }))
        })?;
        bins.sort_by(|a, b| a.log10_gamma.total_cmp(&b.log10_gamma));
        Ok(bins)
    }
}
