//! One case of a scan, as its journal and its shards store it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::cfrit::{Circuit, DataScale};
use crate::control::{Norms, Size};
use crate::crypto::Gamma;
use crate::design::{Envelope, Pair, Tolerance};
use crate::keyword::serde_as_text;
use crate::review::{Review, Verdict};
use crate::store::FileSizes;
use crate::sweep::{Class, Point, Scheme, Setup};

#[derive(Clone, Serialize, Deserialize)]
pub struct ScanRow {
    /// Counted from 0.
    pub case: usize,
    /// Its value on each axis. `None` where its sweep file does not vary that key.
    pub labels: Vec<Option<Label>>,
    /// Of the files that its data were read from. If they change, the case is no longer done.
    pub files_sha256: String,
    pub review: Review,
    /// Or why the case failed.
    pub outcome: Result<CaseOutcome, String>,
}

/// A value of a varied key.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Label {
    /// As the user wrote it.
    pub text: String,
    /// A number, or else that text.
    pub value: Value,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct CaseOutcome {
    pub tolerance: Tolerance,
    pub scheme: Scheme,
    /// `None` if the scheme has none.
    pub circuit: Option<Circuit>,
    pub is_scale_automatic: bool,
    pub size: Size,
    pub samples: usize,
    pub norms: Norms,
    /// SHA-256 of E and W.
    pub fingerprint: String,
    /// The certified pair, or its γ in the group that was asked for.
    pub run: TriedPair,
    pub gain: Vec<Real>,
    pub paper: TriedPair,
    pub envelope: Option<TriedPair>,
    /// The least that holds this record.
    pub own_envelope: Option<Envelope>,
    pub sizes: FileSizes,
    #[serde(flatten)]
    pub times: Times,
    /// Whether the scheme and the group keep the data from a server. `None` in a row of release 0.4.
    pub is_secret: Option<bool>,
}

/// Of an encrypted run, summed over threads. A plain one has none, and a row of release 0.4 has only the first.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Times {
    pub seconds: Option<f64>,
    pub client_seconds: Option<f64>,
    pub server_seconds: Option<f64>,
}

/// A pair, and what came of it. That is `None` if its κ is out of reach.
#[derive(Clone, Serialize, Deserialize)]
pub struct TriedPair {
    pub pair: Pair,
    pub data_scale: DataScale,
    pub class: Option<Class>,
    pub error: Option<Real>,
}

/// A double that may be infinite, which JSON's numbers cannot be. It is stored as text.
#[derive(Clone, Copy)]
pub struct Real(pub f64);

serde_as_text!(Real);

impl std::fmt::Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl std::str::FromStr for Real {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl ScanRow {
    /// `None` if the case failed before it had a gain.
    pub fn verdict(&self) -> Option<Verdict> {
        (self.review != Review::default()).then_some(self.review.verdict)
    }
}

impl TriedPair {
    pub fn new(pair: Pair, data_scale: DataScale, point: Option<&Point>) -> Self {
        let error = point.filter(|point| point.has_gain()).map(|point| Real(point.error));
        Self { pair, data_scale, class: point.map(|point| point.class), error }
    }

    pub fn gamma(&self) -> &Gamma {
        &self.pair.gamma
    }

    pub fn fails(&self) -> bool {
        self.class.is_some_and(|class| !class.is_admissible())
    }
}

impl CaseOutcome {
    /// What tells one case from another. Its κ stands for its group.
    pub fn identity(&self) -> String {
        serde_json::json!(Self { times: Times::default(), is_secret: None, is_scale_automatic: false, ..self.clone() })
            .to_string()
    }

    /// Without the engine and the backend.
    pub fn setup(&self) -> Setup {
        let Self { tolerance, scheme, circuit, .. } = *self;
        let data_scale = self.run.data_scale;
        let setup = Setup { tolerance, scheme, circuit: circuit.unwrap_or_default(), data_scale, ..Setup::default() };
        if self.is_scale_automatic { setup.with_automatic_scale(data_scale) } else { setup }
    }
}

impl Label {
    /// Such as `tolerance = 1e-3, circuit = lean`.
    pub fn listed(axes: &[String], labels: &[Option<Self>]) -> String {
        let named = |(axis, label): (&String, &Option<Self>)| Some(format!("{axis} = {}", label.as_ref()?.text));
        axes.iter().zip(labels).filter_map(named).collect::<Vec<_>>().join(", ")
    }
}
