//! An experiment as a sweep file describes it: checked for form, with nothing yet read, simulated or fitted.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::log::TimeKey;
use super::maths::{Function, Matrix, Plane};
use super::table::{ColumnKey, Decimal};
use crate::control::{Noise, Plant, Pole};

pub enum Description {
    Simulation(Simulation),
    Logged(Logged),
    Matrices(Matrices),
}

/// A plant to simulate.
pub struct Simulation {
    pub plant: TypedPlant,
    /// v(0) .. v(N−1).
    pub excitation: Vec<f64>,
    pub noise: Option<Noise>,
    pub model: Model,
}

pub struct TypedPlant {
    /// A and B, which are still to be sampled if they are continuous.
    pub matrices: Plant,
    pub initial_gain: Vec<f64>,
    /// `None` if the file does not say.
    pub is_continuous: Option<bool>,
    /// A continuous plant has one.
    pub sample_time: Option<f64>,
    /// The keys of the matrices that were pasted with an entry that has no digits left.
    pub keys_with_lost_entries: Vec<&'static str>,
}

/// A measured log, and what is to be made of it.
#[derive(Clone)]
pub struct Logged {
    pub file: LogFile,
    pub built: BuiltKeys,
    pub sample_time: Option<f64>,
    pub offset: Option<Offset>,
    pub input_shift: isize,
    pub model: Model,
}

/// The states that the controller builds.
#[derive(Clone)]
pub struct BuiltKeys {
    pub derivative: Vec<ColumnKey>,
    pub integral: Vec<ColumnKey>,
    pub past_inputs: usize,
}

impl BuiltKeys {
    pub fn count(&self) -> usize {
        self.with_a_pole().saturating_add(self.past_inputs)
    }

    /// How many of them need a pole. That of a past input may be left out.
    pub fn with_a_pole(&self) -> usize {
        self.derivative.len() + self.integral.len()
    }
}

/// A log's file, and where the signals are in it.
#[derive(Clone)]
pub struct LogFile {
    pub path: PathBuf,
    /// The sheet or the variable.
    pub part: Option<String>,
    pub input: Option<ColumnKey>,
    pub states: Option<Vec<ColumnKey>>,
    pub time: Option<TimeKey>,
    pub header: Option<usize>,
    pub rows: Option<RangeInclusive<usize>>,
    pub decimal: Option<Decimal>,
}

/// The operating point.
#[derive(Clone)]
pub enum Offset {
    Rest,
    /// It is not known, and neither is the initial state.
    Fit,
    /// u, then each state.
    Levels(Vec<f64>),
}

/// E and W themselves.
pub struct Matrices {
    pub e: Location,
    pub w: Location,
    pub decimal: Option<Decimal>,
}

/// Where E or W is: a file, and the sheet or variable in it.
pub struct Location {
    pub path: PathBuf,
    pub part: Option<String>,
}

/// The reference model as it is typed, before the plant and the sample time are known.
#[derive(Clone)]
pub enum Model {
    Gain(Matrix),
    Poles(Vec<Pole>, Plane),
    Functions(Vec<Function>),
    /// The fastest PI or PID with this sensitivity peak.
    Peak(f64),
}

impl Model {
    /// How many states it is for.
    pub fn order(&self) -> usize {
        match self {
            Self::Gain(gain) => gain.rows.concat().len(),
            Self::Poles(poles, _) => poles.len(),
            Self::Functions(functions) => functions.len(),
            Self::Peak(_) => 1,
        }
    }

    /// What it has one of for each state.
    pub fn parts(&self) -> &'static str {
        match self {
            Self::Gain(_) => "gains",
            Self::Poles(..) => "poles",
            Self::Functions(_) => "numerators",
            Self::Peak(_) => "peak",
        }
    }

    /// Whether it needs a sample time.
    pub fn is_in_s(&self) -> bool {
        match self {
            Self::Gain(_) | Self::Peak(_) => false,
            Self::Poles(_, plane) => *plane == Plane::S,
            Self::Functions(functions) => functions.iter().any(|function| function.plane == Plane::S),
        }
    }
}
