//! The `[reference]` table.

use serde::Deserialize;

use super::SweepFile;
use crate::control::{Filter, HeldFunction, Plant, Pole, Reference, TransferFunction, check_order};
use crate::error::{Result, input, require};
use crate::input::maths::{Matrix, Plane, Poles, transfer_function};
use crate::review::{Doubt, Warning, plane, rounding};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReferenceKeys {
    gain: Option<Matrix>,
    poles: Option<Poles>,
    plane: Option<Plane>,
    numerators: Option<Matrix>,
    #[serde(alias = "denominators")]
    denominator: Option<Matrix>,
    transfer: Option<Texts>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a list of transfer functions in quotes, such as [\"0.2/(20 s + 1)\"]")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

/// A transfer function that is still to be sampled, if it is in s.
pub(super) struct Function {
    numerator: Vec<f64>,
    denominator: Vec<f64>,
    plane: Plane,
}

/// The reference model as it is typed, before the plant and the sample time are known.
pub(super) enum Model<'a> {
    Gain(&'a Matrix),
    Poles(&'a [Pole], Plane),
    Functions(Vec<Function>),
}

impl ReferenceKeys {
    /// Poles are in `usual_plane` unless `plane` says otherwise. A log has no usual one.
    pub fn model(&self, file: &SweepFile, usual_plane: Option<Plane>) -> Result<Model<'_>> {
        let refuse = |key: &str, cause: &str| file.blame(key)(input!("{cause}"));
        if self.plane.is_some() && self.poles.is_none() {
            return Err(refuse(
                "reference.plane",
                "this key goes with poles; numerators are always in z, and a model in s is written with transfer",
            ));
        }
        match (&self.gain, &self.poles, &self.transfer, (&self.numerators, &self.denominator)) {
            (Some(_), ..) if usual_plane.is_none() => {
                Err(refuse("reference", "a gain needs a [plant]; with a log, give poles or transfer"))
            }
            (Some(gain), None, None, (None, None)) => Ok(Model::Gain(gain)),
            (None, Some(poles), None, (None, None)) => {
                let plane = self.plane.or(usual_plane);
                let plane = plane.ok_or_else(|| {
                    refuse("reference.poles", "with a log, say where these are: plane = \"s\" or plane = \"z\"")
                })?;
                Ok(Model::Poles(&poles.0, plane))
            }
            (None, None, Some(texts), (None, None)) => {
                written(texts).map(Model::Functions).map_err(file.blame("reference.transfer"))
            }
            (None, None, None, (Some(numerators), Some(denominator))) => {
                listed(numerators, denominator).map(Model::Functions).map_err(file.blame("reference"))
            }
            _ => Err(refuse("reference", "give exactly one of: poles; transfer; gain; numerators with a denominator")),
        }
    }
}

fn written(texts: &Texts) -> Result<Vec<Function>> {
    let texts = match texts {
        Texts::One(text) => std::slice::from_ref(text),
        Texts::Several(texts) => texts,
    };
    let function = |text: &String| {
        let (ratio, plane) = transfer_function(text)?;
        Ok(Function { numerator: ratio.numerator, denominator: ratio.denominator, plane })
    };
    check_order(texts.len()).and_then(|()| texts.iter().map(function).collect())
}

fn listed(numerators: &Matrix, denominator: &Matrix) -> Result<Vec<Function>> {
    let count = numerators.rows.len();
    check_order(count)?;
    let denominators = denominator.vector().map_or_else(|_| denominator.rows.clone(), |shared| vec![shared; count]);
    require!(
        denominators.len() == count,
        "there are {} denominators for {count} numerators; give one, or one each",
        denominators.len()
    );
    let function = |(numerator, denominator): (&Vec<f64>, _)| Function {
        numerator: numerator.clone(),
        denominator,
        plane: Plane::Z,
    };
    Ok(numerators.rows.iter().zip(denominators).map(function).collect())
}

impl Model<'_> {
    /// How many states it is for.
    pub fn order(&self) -> usize {
        match self {
            Self::Gain(gain) => gain.rows.concat().len(),
            Self::Poles(poles, _) => poles.len(),
            Self::Functions(functions) => functions.len(),
        }
    }

    /// What it has one of for each state.
    pub fn parts(&self) -> &'static str {
        match self {
            Self::Gain(_) => "gains",
            Self::Poles(..) => "poles",
            Self::Functions(_) => "numerators",
        }
    }

    /// Whether it needs a sample time.
    pub fn is_in_s(&self) -> bool {
        match self {
            Self::Gain(_) => false,
            Self::Poles(_, plane) => *plane == Plane::S,
            Self::Functions(functions) => functions.iter().any(|function| function.plane == Plane::S),
        }
    }

    /// Whether it is read in z, but looks as if it were meant in s.
    pub fn looks_like_s(&self) -> bool {
        match self {
            Self::Poles(poles, Plane::Z) => plane::poles_look_like_s(poles),
            Self::Functions(functions) => functions
                .iter()
                .any(|function| function.plane == Plane::Z && plane::looks_like_s(&function.denominator)),
            _ => false,
        }
    }

    /// `period` counts only if the model is in s.
    pub fn sampled(&self, file: &SweepFile, period: f64) -> Result<Target> {
        match self {
            Self::Gain(gain) => Ok(Target::Gain((*gain).clone())),
            Self::Poles(poles, plane) => {
                let poles: Result<_> = poles.iter().map(|pole| discrete(pole, *plane, period)).collect();
                poles.map(Target::Poles).map_err(file.blame("reference.poles"))
            }
            Self::Functions(functions) => {
                let filter = |(function, state): (&Function, usize)| {
                    function.sampled(period).map_err(|error| error.at(format_args!("state {state}")))
                };
                let filters: Result<_> = functions.iter().zip(1..).map(filter).collect();
                Ok(Target::Written(Reference::Transfer(filters.map_err(file.blame("reference"))?)))
            }
        }
    }

    /// The mistakes that would leave the misfit small.
    pub fn doubts(&self, file: &SweepFile) -> Vec<Warning> {
        let mut doubts = Vec::new();
        if self.looks_like_s() {
            doubts.push(Doubt::WrongPlane { is_poles: matches!(self, Self::Poles(..)) });
        }
        if let Self::Functions(functions) = self {
            let mut in_z = functions.iter().filter(|function| function.plane == Plane::Z);
            doubts.extend(in_z.find_map(|function| rounding::check(&function.denominator)));
        }
        doubts.into_iter().map(|doubt| file.warning("reference", doubt)).collect()
    }
}

impl Function {
    fn sampled(&self, period: f64) -> Result<Filter> {
        match self.plane {
            Plane::S => HeldFunction::new(&self.numerator, &self.denominator, period).map(Filter::Held),
            Plane::Z => TransferFunction::new(&self.numerator, &self.denominator).map(Filter::Discrete),
        }
    }
}

/// The reference model in z, before the plant is known.
pub(super) enum Target {
    Gain(Matrix),
    Poles(Vec<Pole>),
    Written(Reference),
}

impl Target {
    pub fn is_poles(&self) -> bool {
        matches!(self, Self::Poles(_))
    }

    /// A gain has none without its plant.
    pub fn poles(&self) -> Vec<Pole> {
        match self {
            Self::Gain(_) => Vec::new(),
            Self::Poles(poles) => poles.clone(),
            Self::Written(reference) => reference.poles(),
        }
    }

    /// `plant` is called only if the model is a closed loop.
    pub fn reference<'p>(&self, file: &SweepFile, plant: impl FnOnce() -> Result<&'p Plant>) -> Result<Reference> {
        let closed = |key, plant: &Plant, gain: Result<_>| {
            gain.and_then(|gain| Reference::closed_loop(plant, gain)).map_err(file.blame(key))
        };
        match self {
            Self::Gain(gain) => {
                plant().and_then(|plant| closed("reference.gain", plant, gain.per_state(plant.order())))
            }
            Self::Poles(poles) => plant().and_then(|plant| closed("reference.poles", plant, plant.place(poles))),
            Self::Written(reference) => Ok(reference.clone()),
        }
    }
}

fn discrete(pole: &Pole, plane: Plane, period: f64) -> Result<Pole> {
    if plane == Plane::Z {
        require!(
            pole.re.hypot(pole.im) < 1.0,
            "the reference model is unstable: the pole {pole} is not inside the unit circle; if these are s-plane poles, add plane = \"s\""
        );
        return Ok(*pole);
    }
    require!(
        pole.re < 0.0,
        "the reference model is unstable: the pole {pole} is not in the left half-plane; if these are z-plane poles, add plane = \"z\""
    );
    let radius = libm::exp(pole.re * period);
    let angle = pole.im * period;
    require!(
        angle.abs() < std::f64::consts::PI,
        "the pole {pole} is beyond the Nyquist frequency at a sample time of {period}; confirm sample_time, or shorten it"
    );
    Ok(Pole::new(radius * libm::cos(angle), radius * libm::sin(angle)))
}
