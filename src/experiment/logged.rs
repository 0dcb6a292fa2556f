//! A log as the source of E and W: the plant that fits it, the reference model, and the review of its gain.

use std::path::Path;

use super::outcome::{Before, Prepared, Responses};
use super::record::Record;
use super::target::{Target, doubts_about};
use crate::control::{FitMethod, InstrumentalFit, Plant, Pole, Problem, Reference, Signals, Smoothing};
use crate::error::{Error, Result, input};
use crate::input::{Logged, Places};
use crate::review::suspects::{self, Suspected, Tuned};
use crate::review::{Doubt, Evidence, Figures, KnownPlant, biased_fit, judge, percent, time_scale};

/// The plants that fit a log.
struct Fits {
    /// Noise does not bias this one, so it is the one that a gain is judged on.
    instrumental: Option<InstrumentalFit>,
    /// The one that the `fit` key asks for. Least squares stands in where doubles cannot find the other.
    chosen: Result<Plant>,
    method: FitMethod,
}

impl Fits {
    fn of(signals: &Signals, poles: &[Pole], asked: FitMethod) -> Self {
        let instrumental = signals.fit_instrumental(poles);
        match (&instrumental, asked) {
            (Some(fit), FitMethod::Instrumental) => Self { chosen: Ok(fit.plant.clone()), method: asked, instrumental },
            _ => Self { chosen: signals.fit_least_squares(), method: FitMethod::LeastSquares, instrumental },
        }
    }

    fn known_plant(&self) -> KnownPlant<'_> {
        let best = self.instrumental.as_ref().map(|fit| &fit.plant).or(self.chosen.as_ref().ok());
        best.map_or(KnownPlant::Unknown, KnownPlant::Fitted)
    }

    fn placed_gains(&self, poles: &[Pole]) -> Option<Vec<Vec<f64>>> {
        self.instrumental.as_ref().map(|fit| fit.placed_gains(poles))
    }
}

/// A log on its way to a gain.
struct Tuning {
    record: Record,
    target: Target,
    /// Those of the target.
    poles: Vec<Pole>,
    fits: Fits,
}

pub(super) fn prepare(logged: &Logged, places: &Places) -> Result<Prepared> {
    let Logged { file, model, .. } = logged;
    let mut record = Record::take(logged, places)?;
    let period = record.sample_time.unwrap_or(1.0);
    let target = Target::of(model, period, places)?;
    let poles = target.poles();
    if model.is_in_s() {
        record.doubts.extend(time_scale::check(&poles, period, record.signals.input.len()));
    }
    let fits = Fits::of(&record.signals, &poles, logged.fit);
    let tuning = Tuning { record, target, poles, fits };

    let (reference, problem) = tuning.problem(places, &file.path).map_err(|error| tuning.explain(error))?;
    let (figures, doubts) = tuning.review(&reference, &problem);
    let mut warnings: Vec<_> = doubts.into_iter().map(|doubt| doubt.about_log(file.path.display())).collect();
    warnings.extend(doubts_about(model, places));
    let (notes, responses) = tuning.finish(reference);
    Ok(Prepared { problem, figures, warnings, notes, responses })
}

impl Tuning {
    fn problem(&self, places: &Places, path: &Path) -> Result<(Reference, Problem)> {
        let name = path.display();
        let unfitted = |error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}");
        let reference = self.target.reference(places, || self.fits.chosen.as_ref().map_err(unfitted))?;
        let problem = self.record.signals.problem(&reference).map_err(|error| error.at(&name))?;
        Ok((reference, problem))
    }

    fn suspect(&self, tuned: Option<&Tuned>) -> Option<Doubt> {
        let Record { signals, labels, offsets, .. } = &self.record;
        suspects::find(&Suspected { signals, labels, offsets, poles: &self.poles }, tuned)
    }

    /// A log that gives no gain may have a fault that is the real cause.
    fn explain(&self, error: Error) -> Error {
        let time_scale = self.record.doubts.iter().find(|doubt| doubt.kind() == "time-scale").cloned();
        match (error, time_scale.or_else(|| self.suspect(None))) {
            (Error::Input(text), Some(doubt)) => input!("{text}. The likely cause: {doubt}"),
            (error, _) => error,
        }
    }

    /// Causes come before the figures that they spoil.
    fn review(&self, reference: &Reference, problem: &Problem) -> (Figures, Vec<Doubt>) {
        let Record { signals, labels, .. } = &self.record;
        let placed_gains = if self.target.is_poles() { self.fits.placed_gains(&self.poles) } else { None };
        let evidence = Evidence { signals, labels, reference, problem, plant: self.fits.known_plant(), placed_gains };
        let (figures, of_figures) = judge(&evidence);
        let mut doubts = self.record.doubts.clone();
        let is_vague = of_figures.iter().any(|doubt| matches!(doubt, Doubt::Spread { .. }));
        doubts.extend(self.suspect(Some(&Tuned {
            gain: &problem.frit_gain(),
            wanted: &reference.spectrum(),
            is_vague,
        })));
        if self.target.is_poles() && self.fits.method == FitMethod::LeastSquares && self.fits.instrumental.is_some() {
            doubts.extend(biased_fit::check(&figures));
        }
        doubts.extend(of_figures);
        (figures, doubts)
    }

    /// The notes, and what the response figure needs.
    fn finish(self, reference: Reference) -> (Vec<String>, Option<Responses>) {
        let Record { signals, labels, sample_time, mut notes, .. } = self.record;
        let Ok(plant) = self.fits.chosen else { return (notes, None) };
        let fitted = signals.reproduced_by(&plant, &self.poles).unwrap_or_default();
        if self.target.is_poles() {
            notes.push(fit_note(self.fits.method, &signals, &fitted, &self.poles));
        }
        let before = Before::Logged { states: signals.states, fitted };
        let names = labels.names[1..].to_vec();
        (notes, Some(Responses { plant, before, names, excitation: signals.input, reference, sample_time }))
    }
}

fn fit_note(method: FitMethod, signals: &Signals, fitted: &[Vec<f64>], poles: &[Pole]) -> String {
    let smoothing = Smoothing::new(poles, signals.input.len());
    let distance = |(fitted, state): (&Vec<f64>, &Vec<f64>)| {
        smoothing.share(&fitted.iter().zip(state).map(|(a, b)| a - b).collect::<Vec<_>>(), state)
    };
    let furthest = fitted.iter().zip(&signals.states).map(distance).reduce(f64::max).unwrap_or(f64::INFINITY);
    let method = match method {
        FitMethod::Instrumental => "instrumental variables",
        FitMethod::LeastSquares => "least squares",
    };
    format!(
        "Fitted A and B by {method}, to place the poles on; their response differs from the log by {}, noise aside.",
        percent(furthest)
    )
}
