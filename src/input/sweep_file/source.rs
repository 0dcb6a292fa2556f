//! From a sweep file to E and W, by whichever of the three sources it names.

use super::SweepFile;
use super::plant::PlantKeys;
use super::reference::Model;
use crate::control::{Plant, Problem, Reference};
use crate::error::{Result, input};
use crate::input::maths::Plane;
use crate::input::matrices::{Location, read_matrices};
use crate::input::table::Decimal;
use crate::review::{Evidence, KnownPlant, Labels, Review, Warning, judge, residual, time_scale};

/// An experiment, kept so that its responses can be drawn.
pub struct Experiment {
    /// For a log, the one that is fitted to it.
    pub plant: Plant,
    pub before: Before,
    /// Of the states.
    pub names: Vec<String>,
    pub excitation: Vec<f64>,
    pub reference: Reference,
    pub sample_time: Option<f64>,
}

/// The loop before it is tuned.
pub enum Before {
    Gain(Vec<f64>),
    /// The states of a log, and those of the fitted plant under the same input.
    Logged {
        states: Vec<Vec<f64>>,
        fitted: Vec<Vec<f64>>,
    },
}

pub struct Source {
    pub problem: Problem,
    pub experiment: Option<Experiment>,
    /// What was read and done.
    pub notes: Vec<String>,
    pub review: Review,
}

impl SweepFile {
    pub fn source(&self) -> Result<Source> {
        let refuse = |key: &str, cause: &str| Err(self.blame(key)(input!("{cause}")));
        let data = match (&self.keys.plant, &self.keys.data) {
            (Some(plant), None) => return self.simulated(plant).map_err(|error| plant.with_hint(error)),
            (None, Some(_)) if self.keys.excitation.is_some() => {
                return refuse("excitation", "this table goes with a [plant]");
            }
            (None, Some(data)) => data,
            (Some(_), Some(_)) => return refuse("data", "give either [plant] or [data], not both"),
            (None, None) => {
                return refuse(
                    "plant",
                    "the file needs a [plant] or a [data] table; cfrit-sweep init writes an example",
                );
            }
        };
        match (&data.signals, &data.e, &data.w) {
            (Some(log), None, None) if data.e_sheet.is_none() && data.w_sheet.is_none() => {
                self.logged(&self.beside(log), data)
            }
            (None, Some(_), Some(_)) if self.keys.reference.is_some() => {
                refuse("reference", "E and W already contain the reference model; remove this table")
            }
            (None, Some(e), Some(w)) if !data.has_log_keys() => {
                let [e, w] = [(e, &data.e_sheet), (w, &data.w_sheet)].map(|(path, part)| Location {
                    path: self.beside(path),
                    part: part.clone().or(data.sheet.clone()),
                });
                self.of_matrices(&e, &w, data.decimal)
            }
            _ => {
                refuse("data", "give either signals (with input, states and the other keys of a log), or both e and w")
            }
        }
    }

    fn of_matrices(&self, e: &Location, w: &Location, decimal: Option<Decimal>) -> Result<Source> {
        let (problem, mut warnings) = read_matrices(e, w, decimal)?;
        let (figures, doubt) = residual::judge(&problem);
        warnings.extend(doubt.map(Warning::from));
        warnings.extend(self.idle_keys());
        Ok(Source { problem, experiment: None, notes: Vec::new(), review: Review::new(figures, &warnings) })
    }

    pub(super) fn model(&self, usual_plane: Option<Plane>) -> Result<Model<'_>> {
        let missing = || self.blame("reference")(input!("this table is missing; it says what closed loop is wanted"));
        self.keys.reference.as_ref().ok_or_else(missing)?.model(self, usual_plane)
    }

    fn simulated(&self, keys: &PlantKeys) -> Result<Source> {
        let (plant, initial_gain) = keys.build(self)?;
        let missing = || self.blame("excitation")(input!("this table is missing; a plant needs a signal to excite it"));
        let excitation_keys = self.keys.excitation.as_ref().ok_or_else(missing)?;
        let excitation = excitation_keys.signal().map_err(self.blame("excitation"))?;
        let noise = excitation_keys.noise(plant.order()).map_err(self.blame("excitation.noise"))?;
        let model = self.model(Some(if keys.is_continuous() { Plane::S } else { Plane::Z }))?;
        let count = model.order();
        let order = plant.order();
        if count != order && matches!(model, Model::Functions(_)) {
            return Err(self.blame("reference")(input!(
                "there are {count} {}, but the plant has {order} states and each needs one",
                model.parts()
            )));
        }
        if model.is_in_s() && keys.sample_time.is_none() {
            return Err(self.blame("reference")(input!("a model in the s-plane needs the plant's sample_time")));
        }
        let period = keys.sample_time.unwrap_or(1.0);
        let target = model.sampled(self, period)?;
        let reference = target.reference(self, || Ok(&plant))?;
        let signals =
            plant.experiment(&initial_gain, &excitation, noise.as_ref()).map_err(self.blame("plant.initial_gain"))?;
        let problem = signals.problem(&reference).map_err(self.blame("excitation"))?;

        let mut warnings = keys.doubts(self, &plant, model.is_in_s() || model.looks_like_s());
        warnings.extend(model.doubts(self));
        // A continuous plant is sampled at the same period as the model, so the two cannot disagree.
        if model.is_in_s() && !keys.is_continuous() {
            let doubt = time_scale::check(&target.poles(), period, excitation.len());
            warnings.extend(doubt.map(|doubt| self.warning("plant.sample_time", doubt)));
        }
        let labels = Labels::usual(order);
        let (figures, doubts) = judge(&Evidence {
            signals: &signals,
            labels: &labels,
            reference: &reference,
            problem: &problem,
            plant: KnownPlant::Given(&plant),
            placed_gains: None,
        });
        warnings.extend(doubts.into_iter().map(Warning::from));
        warnings.extend(self.idle_keys());

        let experiment = Experiment {
            plant,
            before: Before::Gain(initial_gain),
            names: labels.names[1..].to_vec(),
            excitation,
            reference,
            sample_time: keys.sample_time,
        };
        Ok(Source { problem, experiment: Some(experiment), notes: Vec::new(), review: Review::new(figures, &warnings) })
    }
}
