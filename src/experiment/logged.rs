//! A log as the source of E and W: the plant that fits it, the reference model, and the review of its gain.

use std::path::Path;

use super::fits::Fits;
use super::outcome::{Before, Prepared, Responses};
use super::record::Record;
use super::target::{Target, doubts_about};
use crate::control::{Controller, Pole, Problem, Reference};
use crate::error::{Error, Result, input};
use crate::input::{Logged, Places, read_log_file};
use crate::review::{Doubt, Evidence, Figures, LogFacts, Origin, Suspected, examine, likely_cause, time_scale};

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
    let mut record = Record::take(&read_log_file(logged, places)?, logged, places)?;
    let period = record.sample_time.unwrap_or(1.0);
    let target = Target::of(model, period, places)?.for_order(record.signals.order());
    let poles = target.poles();
    if model.is_in_s() {
        record.doubts.extend(time_scale::check(&poles, period, record.signals.input.len()));
    }
    let fits = Fits::of(&record, &poles, logged.fit);
    let tuning = Tuning { record, target, poles, fits };

    let (reference, problem) = tuning.problem(places, &file.path).map_err(|error| tuning.explain(error))?;
    let (figures, doubts) = tuning.review(&reference, &problem);
    let mut warnings: Vec<_> = doubts.into_iter().map(|doubt| doubt.about_log(file.path.display())).collect();
    warnings.extend(doubts_about(model, tuning.record.sample_time, places));
    let controller = tuning.controller();
    let (notes, responses) = tuning.finish(reference);
    Ok(Prepared { problem, figures, warnings, notes, responses, controller })
}

impl Tuning {
    fn problem(&self, places: &Places, path: &Path) -> Result<(Reference, Problem)> {
        let name = path.display();
        let unfitted = |error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}");
        let reference = self.target.reference(places, || Ok(&self.fits.chosen.as_ref().map_err(unfitted)?.plant))?;
        let problem = self.record.signals.problem(&reference, self.record.start).map_err(|error| error.at(&name))?;
        Ok((reference, problem))
    }

    fn facts(&self) -> LogFacts<'_> {
        let Record { signals, labels, offsets, is_from_rest, unrest, has_unused_rest, doubts, .. } = &self.record;
        let record = Suspected { signals, labels, offsets, is_from_rest: *is_from_rest, poles: &self.poles };
        LogFacts { record, of_reading: doubts, unrest, has_unused_rest: *has_unused_rest }
    }

    /// A log that gives no gain may have a fault that is the real cause.
    fn explain(&self, error: Error) -> Error {
        match (error, likely_cause(&self.facts())) {
            (Error::Input(text), Some(doubt)) => input!("{text}. The likely cause: {doubt}"),
            (error, _) => error,
        }
    }

    fn review(&self, reference: &Reference, problem: &Problem) -> (Figures, Vec<Doubt>) {
        let Record { signals, labels, start, .. } = &self.record;
        let placed_gains = if self.target.is_poles() { self.fits.placed_gains(&self.poles) } else { None };
        let plant = self.fits.known_plant();
        let evidence =
            Evidence { signals, start: *start, labels, reference, poles: &self.poles, problem, plant, placed_gains };
        examine(&self.facts(), evidence, self.origin())
    }

    fn origin(&self) -> Origin {
        if !self.target.is_poles() {
            return Origin::Written;
        }
        self.fits.unbiased_gain(&self.poles).map_or(Origin::Poles, Origin::BiasedFit)
    }

    fn controller(&self) -> Option<Controller> {
        let Record { signals, labels, .. } = &self.record;
        let controller = Controller { logged: labels.names[1..].to_vec(), built: signals.built.clone() };
        (!controller.built.states.is_empty()).then_some(controller)
    }

    /// The notes, and what the response figure needs.
    fn finish(self, reference: Reference) -> (Vec<String>, Option<Responses>) {
        let Record { signals, labels, sample_time, mut notes, .. } = self.record;
        let fitted = self.fits.response(&signals, &self.poles);
        if self.target.is_poles() {
            notes.push(self.fits.note(&signals, &fitted, &self.poles));
        }
        let Ok(fit) = self.fits.chosen else { return (notes, None) };
        let before = Before::Logged { states: signals.states, fitted };
        let names = labels.names[1..].to_vec();
        (notes, Some(Responses { plant: fit.plant, before, names, excitation: signals.input, reference, sample_time }))
    }
}
