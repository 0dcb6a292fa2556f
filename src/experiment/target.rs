//! The reference model on its way from what was typed to a filter in z.

use crate::control::{Filter, HeldFunction, Plant, Pole, Reference, TransferFunction};
use crate::error::{Error, Result, input, require};
use crate::input::{Function, Matrix, Model, Places, Plane};
use crate::review::{Doubt, Warning, plane, rounding};

/// Why keys give no experiment.
pub enum Refusal {
    /// A loop or a pole is unstable, as it would be if the plant were not in the plane that it is taken to be in.
    Unstable(Error),
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Refusal {
    pub fn into_error(self) -> Error {
        let (Self::Unstable(error) | Self::Other(error)) = self;
        error
    }
}

/// The reference model in z, before the plant is known.
pub enum Target {
    Gain(Matrix),
    Poles(Vec<Pole>),
    Written(Reference),
}

impl Target {
    /// `period` counts only if the model is in s.
    pub fn of(model: &Model, period: f64, places: &Places) -> std::result::Result<Self, Refusal> {
        match model {
            Model::Gain(gain) => Ok(Self::Gain(gain.clone())),
            Model::Poles(poles, plane) => {
                let blame = places.blame("reference.poles");
                poles
                    .iter()
                    .try_for_each(|pole| check_stable(pole, *plane))
                    .map_err(&blame)
                    .map_err(Refusal::Unstable)?;
                let poles: Result<_> = poles.iter().map(|pole| discrete(pole, *plane, period)).collect();
                Ok(Self::Poles(poles.map_err(blame)?))
            }
            Model::Peak(_) => Err(Error::Internal("a peak has no target until its log is fitted".into()).into()),
            Model::Functions(functions) => {
                let filter = |(function, state): (&Function, usize)| {
                    sampled(function, period).map_err(|error| error.at(format_args!("state {state}")))
                };
                let filters: Result<_> = functions.iter().zip(1..).map(filter).collect();
                Ok(Self::Written(Reference::Transfer(filters.map_err(places.blame("reference"))?)))
            }
        }
    }

    /// The poles of past inputs that are left out are at z = 0, where the delay stays as it is.
    pub fn for_order(mut self, order: usize) -> Self {
        if let Self::Poles(poles) = &mut self {
            poles.resize(order, Pole::ZERO);
        }
        self
    }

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
    pub fn reference<'p>(
        &self,
        places: &Places,
        plant: impl FnOnce() -> Result<&'p Plant>,
    ) -> std::result::Result<Reference, Refusal> {
        let closed = |key, plant: &Plant, gain: Result<_>| {
            let gain = gain.map_err(places.blame(key))?;
            Reference::closed_loop(plant, gain).map_err(places.blame(key)).map_err(Refusal::Unstable)
        };
        match self {
            Self::Gain(gain) => {
                let plant = plant()?;
                closed("reference.gain", plant, gain.per_state(plant.order()))
            }
            Self::Poles(poles) => {
                let plant = plant()?;
                closed("reference.poles", plant, plant.place(poles))
            }
            Self::Written(reference) => Ok(reference.clone()),
        }
    }
}

fn check_stable(pole: &Pole, plane: Plane) -> Result<()> {
    let (is_stable, region, other) = match plane {
        Plane::Z => (pole.re.hypot(pole.im) < 1.0, "inside the unit circle", "s"),
        Plane::S => (pole.re < 0.0, "in the left half-plane", "z"),
    };
    if is_stable {
        return Ok(());
    }
    Err(input!(
        "the reference model is unstable: the pole {pole} is not {region}; if these are {other}-plane poles, add \
         plane = \"{other}\""
    ))
}

fn discrete(pole: &Pole, plane: Plane, period: f64) -> Result<Pole> {
    if plane == Plane::Z {
        return Ok(*pole);
    }
    let radius = libm::exp(pole.re * period);
    let angle = pole.im * period;
    require!(
        angle.abs() < std::f64::consts::PI,
        "the pole {pole} is beyond the Nyquist frequency at a sample time of {period}; confirm sample_time, or shorten it"
    );
    Ok(Pole::new(radius * libm::cos(angle), radius * libm::sin(angle)))
}

fn sampled(function: &Function, period: f64) -> Result<Filter> {
    let Function { numerator, denominator, plane, .. } = function;
    match plane {
        Plane::S => HeldFunction::new(numerator, denominator, period).map(Filter::Held),
        Plane::Z => TransferFunction::new(numerator, denominator).map(Filter::Discrete),
    }
}

/// Whether a model is read in z, but looks as if it were meant in s.
pub fn looks_like_s(model: &Model) -> bool {
    match model {
        Model::Poles(poles, Plane::Z) => plane::poles_look_like_s(poles),
        Model::Functions(functions) => {
            functions.iter().any(|function| function.plane == Plane::Z && plane::looks_like_s(&function.denominator))
        }
        _ => false,
    }
}

/// The mistakes in a model that would leave the misfit small.
pub fn doubts_about(model: &Model, sample_time: Option<f64>, places: &Places) -> Vec<Warning> {
    let mut doubts = Vec::new();
    if looks_like_s(model) {
        doubts.push(Doubt::WrongPlane { is_poles: matches!(model, Model::Poles(..)) });
    }
    if let Model::Functions(functions) = model {
        let mut in_z = functions.iter().filter(|function| function.plane == Plane::Z);
        doubts.extend(in_z.find_map(|function| rounding::check(&function.denominator)));
        let mut periods = functions.iter().filter_map(|function| function.sample_time.zip(sample_time));
        let other = periods.find(|(printed, period)| (printed / period - 1.0).abs() > 0.01);
        doubts.extend(other.map(|(printed, period)| Doubt::OtherSampleTime { printed, period }));
    }
    doubts.into_iter().map(|doubt| places.warning("reference", doubt)).collect()
}
