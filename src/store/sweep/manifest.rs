//! The JSON file beside a results file: what was run, and all that `plot` needs beside the rows.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::rows;
use crate::cfrit::{Circuit, DataScale};
use crate::control::{Norms, Size, check_order};
use crate::design::Tolerance;
use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::input::{FigureKeys, Name};
use crate::review::Review;
use crate::store::manifest::{PlacedRow, RowByRow};
use crate::store::{CsvStyle, Manifest, ResultKind};
use crate::sweep::{Class, Engine, Grid, Guides, Plan, Point, Scheme, Setup, Shard};

/// A manifest states the oldest version that can hold it, so that no release misreads one.
fn version_under(scheme: Scheme) -> u64 {
    match scheme {
        Scheme::ElGamal => 1,
        Scheme::Bfv => 2,
    }
}

/// Every release since this one gives the same rows for the same E, W and settings, so each may finish another's work.
/// A release that corrects a row must put its own number here.
const SAME_ROWS_SINCE: &str = "0.1.0";

#[derive(Clone, Serialize, Deserialize)]
pub struct SweepManifest {
    format_version: u64,
    pub program_version: String,
    pub engine: Engine,
    /// Several, joined by `+`, if merged shards ran on different ones.
    pub backend: String,
    /// SHA-256 of E and W.
    pub fingerprint: String,
    pub order: usize,
    pub samples: usize,
    /// Of E and W, if they are not n·N.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rows: Option<usize>,
    /// M, or the number of sums under BFV.
    pub terms: u64,
    pub frit_gain: Vec<f64>,
    #[serde(flatten)]
    pub review: Review,
    /// What to type to run the sweep again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
    pub norms: Norms,
    pub counts: BTreeMap<Class, usize>,
    pub guarantees_broken: usize,
    pub csv_sha256: String,
    pub timings: Timings,
    pub settings: SweepSettings,
    pub guides: Guides,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SweepSettings {
    pub name: Name,
    pub tolerance: Tolerance,
    #[serde(default)]
    pub scheme: Scheme,
    pub circuit: Circuit,
    pub data_scale: DataScale,
    pub threads: usize,
    pub shard: Option<Shard>,
    pub csv_style: CsvStyle,
    pub no_plots: bool,
    pub figures: FigureKeys,
    pub grid: Grid,
}

impl SweepSettings {
    /// Without the engine and the backend.
    pub fn setup(&self) -> Setup {
        let Self { tolerance, scheme, circuit, data_scale, .. } = *self;
        Setup { tolerance, scheme, circuit, data_scale, ..Setup::default() }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Timings {
    /// Of the run that finished the sweep; summed over shards.
    pub wall_seconds: f64,
    /// Points taken from a journal, whose time is not counted.
    pub resumed_points: usize,
    /// Summed over threads.
    pub phase_seconds: BTreeMap<String, f64>,
}

impl Timings {
    fn add(&mut self, other: &Self) {
        self.wall_seconds += other.wall_seconds;
        self.resumed_points = self.resumed_points.saturating_add(other.resumed_points);
        for (phase, seconds) in &other.phase_seconds {
            *self.phase_seconds.entry(phase.clone()).or_default() += seconds;
        }
    }
}

impl SweepManifest {
    /// The manifest of a sweep that is about to run.
    pub fn new(plan: &Plan, review: Review, settings: SweepSettings, guides: Guides) -> Self {
        let Plan { problem, setup, .. } = plan;
        Self {
            format_version: version_under(setup.scheme),
            program_version: env!("CARGO_PKG_VERSION").into(),
            engine: setup.engine,
            backend: setup.arithmetic().into(),
            fingerprint: problem.fingerprint(),
            order: problem.order(),
            samples: problem.samples(),
            rows: problem.size().rows_unless_of(problem.samples()),
            terms: plan.terms(),
            frit_gain: problem.frit_gain(),
            review,
            command: None,
            norms: problem.norms.clone(),
            counts: BTreeMap::new(),
            guarantees_broken: 0,
            csv_sha256: String::new(),
            timings: Timings::default(),
            settings,
            guides,
        }
    }

    /// That of the whole sweep, still to be completed. There is at least one shard.
    pub fn joined(shards: &[&Self]) -> Self {
        // A shard of an earlier release has no chances.
        let fullest = shards.iter().find(|shard| !shard.guides.chances.is_empty()).unwrap_or(&shards[0]);
        let mut whole = Self { timings: Timings::default(), ..(*fullest).clone() };
        whole.settings.shard = None;
        let backends: BTreeSet<_> = shards.iter().map(|shard| shard.backend.as_str()).collect();
        whole.backend = Vec::from_iter(backends).join("+");
        shards.iter().for_each(|shard| whole.timings.add(&shard.timings));
        whole
    }

    pub fn size(&self) -> Size {
        Size::stored(self.order, self.samples, self.rows)
    }

    fn layout(&self) -> rows::Layout<'_> {
        let SweepSettings { csv_style, grid, .. } = &self.settings;
        rows::Layout { style: *csv_style, order: self.order, grid, guides: &self.guides }
    }

    /// Records the outcome, and returns the results file.
    pub fn complete(&mut self, points: &[Point]) -> String {
        let count = |class: &Class| (*class, points.iter().filter(|point| point.class == *class).count());
        self.counts = Class::ALL.iter().map(count).collect();
        self.guarantees_broken = points.iter().filter(|point| point.guarantee_broken()).count();
        let csv = self.layout().table(points);
        self.csv_sha256 = digest(&csv);
        csv
    }

    /// The same for two runs exactly when one may finish the other's work.
    pub fn run_id(&self) -> String {
        digest(json!([self.identity(), self.settings.shard, SAME_ROWS_SINCE]).to_string())
    }

    /// Whether two manifests differ at most in the machine and the time taken.
    pub fn repeats(&self, earlier: &Self) -> bool {
        let mut again = Self { backend: earlier.backend.clone(), timings: earlier.timings.clone(), ..self.clone() };
        again.settings.threads = earlier.settings.threads;
        again.to_json() == earlier.to_json()
    }
}

impl Manifest for SweepManifest {
    const KIND: ResultKind = ResultKind::Sweep;

    fn check(&self) -> Result<()> {
        require!(self.settings.grid.is_valid(), "the axes in settings.grid must have values, in rising order");
        require!(self.guides.error_bounds.len() == self.guides.chances.len(), "its bounds and chances do not pair up");
        check_order(self.order)
    }

    fn shard(&self) -> Option<(Shard, usize)> {
        Some((self.settings.shard?, self.settings.grid.size()))
    }

    fn digests(&self) -> Vec<&str> {
        vec![&self.csv_sha256]
    }

    fn results_id(&self) -> String {
        let mut identity = self.identity();
        identity.retain(|(name, _)| *name != "engine");
        digest(json!([identity, self.settings.shard]).to_string())
    }

    fn supersedes(&self, earlier: &Self) -> bool {
        let adds_columns = earlier.guides.chances.len() < self.guides.chances.len()
            && (self.settings.csv_style, self.settings.shard) == (earlier.settings.csv_style, earlier.settings.shard);
        (self.csv_sha256 == earlier.csv_sha256 || adds_columns) && self.differences(earlier).is_empty()
    }
}

impl RowByRow for SweepManifest {
    type Row = Point;

    fn entry(point: &Point) -> String {
        rows::format_row(point)
    }

    fn parse_entry(&self, entry: &str) -> Option<(usize, Point)> {
        let point = rows::parse_row(entry, self.order)?;
        Some((self.settings.grid.index(point.kappa, &point.gamma)?, point))
    }

    fn identity(&self) -> Vec<(&'static str, Value)> {
        let SweepSettings { tolerance, scheme, circuit, data_scale, grid, .. } = &self.settings;
        let mut identity = vec![
            ("data", json!(self.fingerprint)),
            ("tolerance", json!(tolerance)),
            ("circuit", json!(circuit)),
            ("data scale", json!(data_scale)),
            ("κ axis", json!(grid.kappas)),
            ("γ axis", json!(grid.gammas)),
            ("engine", json!(self.engine)),
        ];
        // The journals of format version 1 are named by a list with no scheme.
        if version_under(*scheme) > 1 {
            identity.push(("scheme", json!(scheme)));
        }
        identity
    }

    fn describe(&self, number: usize) -> String {
        format!("κ = {}, γ = {}", self.settings.grid.kappa_of(number), self.settings.grid.gamma_of(number))
    }

    fn agree(first: &Point, second: &Point) -> bool {
        first == second
    }

    fn rows_of_shard(&self, csv: &str) -> Result<Vec<PlacedRow<Point>>> {
        let wrong = |line| input!("line {line}: this is not as the shard was written; run the shard again");
        let layout = self.layout();
        let mut lines = csv.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
        lines.next().filter(|(header, _)| header.split([',', ';']).eq(layout.names())).ok_or(wrong(1))?;
        let placed = |(text, line)| {
            let row = layout.parse(text).ok_or_else(|| wrong(line))?;
            let number = self.settings.grid.index(row.kappa, &row.gamma).ok_or_else(|| wrong(line))?;
            Ok(PlacedRow { number, line, row })
        };
        lines.map(placed).collect()
    }

    /// The order of the rows may have changed, but no value.
    fn vouches_for(&self, _: &str, rows: &[PlacedRow<Point>]) -> bool {
        let in_order: BTreeMap<_, _> = rows.iter().map(|placed| (placed.number, &placed.row)).collect();
        digest(self.layout().table(in_order.into_values())) == self.csv_sha256
    }
}
