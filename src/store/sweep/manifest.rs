//! The JSON file beside a results file: what was run, and all that `plot` needs beside the rows.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::cfrit::{Circuit, DataScale};
use crate::control::{Norms, Size, check_order};
use crate::design::Tolerance;
use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, read_bytes};
use crate::input::{FigureKeys, Name};
use crate::review::Review;
use crate::store::CsvStyle;
use crate::sweep::{Class, Engine, Grid, Guides, Plan, Point, Scheme, Setup, Shard};

const FORMAT_VERSION: u64 = 2;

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

    pub fn size(&self) -> Size {
        Size::stored(self.order, self.samples, self.rows)
    }

    /// Records the outcome, and returns the results file.
    pub fn complete(&mut self, points: &[Point]) -> String {
        let count = |class: &Class| (*class, points.iter().filter(|point| point.class == *class).count());
        self.counts = Class::ALL.iter().map(count).collect();
        self.guarantees_broken = points.iter().filter(|point| point.guarantee_broken()).count();
        let csv = super::rows::table(self.settings.csv_style, self.order, points);
        self.csv_sha256 = digest(&csv);
        csv
    }

    /// What makes two runs the same sweep, each with the words that name it in a message.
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

    /// The settings in which two sweeps differ.
    pub fn differences(&self, other: &Self) -> Vec<&'static str> {
        if self.settings.scheme != other.settings.scheme {
            return vec!["scheme"];
        }
        self.identity().into_iter().zip(other.identity()).filter(|(a, b)| a != b).map(|((name, _), _)| name).collect()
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

    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| decode(&bytes));
        text.and_then(|text| Self::parse(&text))
            .map_err(|error| error.at(format_args!("the manifest {}", path.display())))
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u64,
        }
        let is_of_scan = serde_json::from_str::<crate::store::ScanManifest>(text).is_ok();
        require!(!is_of_scan, "it is of a scan, and not of a sweep");
        let malformed = |error| input!("it is damaged, or is no manifest: {error}");
        let version = serde_json::from_str::<Version>(text).map_err(malformed)?.format_version;
        require!(
            (1..=FORMAT_VERSION).contains(&version),
            "it has format version {version}, and this release reads up to {FORMAT_VERSION}; upgrade cfrit-sweep"
        );
        let manifest: Self = serde_json::from_str(text).map_err(malformed)?;
        check_order(manifest.order)?;
        require!(manifest.settings.grid.is_valid(), "the axes in settings.grid must have values, in rising order");
        Ok(manifest)
    }
}
