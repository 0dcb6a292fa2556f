//! A log as the source of E and W: the plant that fits it, the reference model, and the review of its gain.

use std::path::Path;

use super::fits::Fits;
use super::outcome::{Before, Prepared, Responses};
use super::record::Record;
use super::target::{Target, doubts_about};
use crate::control::{Pole, Problem, Reference, Start};
use crate::error::{Error, Result, input};
use crate::input::{Logged, Places};
use crate::review::suspects::{self, Suspected};
use crate::review::{
    Doubt, Evidence, Fault, Figures, Origin, Tuned, Verdict, biased_fit, judge, operating_point, time_scale,
};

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
    let fits = Fits::of(&record, &poles, logged.fit);
    let tuning = Tuning { record, target, poles, fits };

    let (reference, problem) = tuning.problem(places, &file.path).map_err(|error| tuning.explain(error))?;
    let (figures, doubts) = tuning.review(&reference, &problem);
    let mut warnings: Vec<_> = doubts.into_iter().map(|doubt| doubt.about_log(file.path.display())).collect();
    warnings.extend(doubts_about(model, tuning.record.sample_time, places));
    let (notes, responses) = tuning.finish(reference);
    Ok(Prepared { problem, figures, warnings, notes, responses })
}

impl Tuning {
    fn problem(&self, places: &Places, path: &Path) -> Result<(Reference, Problem)> {
        let name = path.display();
        let unfitted = |error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}");
        let reference = self.target.reference(places, || Ok(&self.fits.chosen.as_ref().map_err(unfitted)?.plant))?;
        let problem = self.record.signals.problem(&reference, self.record.start).map_err(|error| error.at(&name))?;
        Ok((reference, problem))
    }

    fn suspect(&self, tuned: Option<&Tuned>) -> Option<Doubt> {
        let Record { signals, labels, offsets, is_from_rest, .. } = &self.record;
        suspects::find(&Suspected { signals, labels, offsets, is_from_rest: *is_from_rest, poles: &self.poles }, tuned)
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
        let (mut figures, mut of_figures) = self.figures(reference, problem, self.record.start);
        let tuned = Tuned {
            gain: &problem.frit_gain(),
            wanted: &reference.spectrum(),
            is_vague: of_figures.iter().any(|doubt| matches!(doubt, Doubt::Spread { .. })),
            origin: self.origin(),
        };
        let suspect = self.suspect(Some(&tuned));
        let on_start = self.judge_start(&tuned, suspect.as_ref(), &of_figures);
        // A start that does no harm still leaves a residual, and that is no reason to doubt the gain.
        if on_start == Some(Verdict::Agrees) && of_figures.iter().any(|doubt| matches!(doubt, Doubt::Misfit { .. })) {
            (figures, of_figures) = self.figures(reference, problem, Start::Unknown);
        }

        let mut doubts = self.record.doubts.clone();
        match on_start {
            Some(Verdict::Objects(distance)) => {
                doubts.push(Doubt::OperatingPoint { distance, has_unused_rest: self.record.has_unused_rest })
            }
            Some(Verdict::CannotTell) => doubts.extend(self.record.unrest.clone()),
            Some(Verdict::Agrees) | None => {}
        }
        doubts.extend(suspect);
        if matches!(tuned.origin, Origin::BiasedFit(_)) {
            doubts.extend(biased_fit::check(&figures));
        }
        doubts.extend(of_figures);
        (figures, doubts)
    }

    fn figures(&self, reference: &Reference, problem: &Problem, start: Start) -> (Figures, Vec<Doubt>) {
        let Record { signals, labels, .. } = &self.record;
        let placed_gains = if self.target.is_poles() { self.fits.placed_gains(&self.poles) } else { None };
        judge(&Evidence { signals, start, labels, reference, problem, plant: self.fits.known_plant(), placed_gains })
    }

    fn origin(&self) -> Origin {
        if !self.target.is_poles() {
            return Origin::Written;
        }
        self.fits.unbiased_gain(&self.poles).map_or(Origin::Poles, Origin::BiasedFit)
    }

    /// The start is judged by what it does to the gain. `None` where it is not in question.
    fn judge_start(&self, tuned: &Tuned, suspect: Option<&Doubt>, of_figures: &[Doubt]) -> Option<Verdict> {
        let Record { signals, start, unrest, .. } = &self.record;
        // No offset cures friction.
        if *start == Start::Unknown || matches!(suspect, Some(Doubt::Friction { .. })) {
            return None;
        }
        // A fault of the record misleads the second opinion too. A lag does not, and most rigs have one.
        let is_spoiled = matches!(suspect, Some(Doubt::Suspect { fault, .. }) if !matches!(fault, Fault::Lag { .. }));
        // So do swapped columns, which show as a misfit in a log that has a rest.
        let is_otherwise_wrong = is_spoiled || (!of_figures.is_empty() && signals.has_rest());
        Some(match operating_point::judge(signals, &self.poles, tuned, !unrest.is_empty()) {
            Verdict::Objects(_) if is_otherwise_wrong && unrest.is_empty() => Verdict::CannotTell,
            verdict => verdict,
        })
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
