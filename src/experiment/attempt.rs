//! One log under one set of keys, from its record to its doubts.

use super::fits::{Fits, Stateless};
use super::record::Record;
use super::target::{Refusal, Target};
use crate::control::{Pole, Problem, Reference};
use crate::error::{Result, input};
use crate::input::{Log, Logged, Places};
use crate::review::{
    Doubt, Evidence, Examined, LogFacts, Origin, ProcessCheck, ROBUST, examine, likely_cause, time_scale,
};

/// A log on its way to a gain.
pub(super) struct Attempt {
    pub record: Record,
    pub target: Target,
    /// Those of the target.
    pub poles: Vec<Pole>,
    pub fits: Fits,
    pub stateless: Stateless,
}

/// What FRIT makes of an attempt.
pub(super) struct Solved {
    pub reference: Reference,
    pub problem: Problem,
}

impl Attempt {
    pub fn new(log: &Log, keys: &Logged, places: &Places) -> Result<Self> {
        Self::sharing(None, log, keys, places)
    }

    /// With the fits of an earlier attempt on the same signals.
    pub fn sharing(earlier: Option<&Stateless>, log: &Log, keys: &Logged, places: &Places) -> Result<Self> {
        let mut record = Record::take(log, keys, places)?;
        let period = record.sample_time.unwrap_or(1.0);
        let target =
            Target::of(&keys.model, period, places).map_err(Refusal::into_error)?.for_order(record.signals.order());
        let poles = target.poles();
        if keys.model.is_in_s() {
            record.doubts.extend(time_scale::check(&poles, period, record.signals.input.len()));
        }
        let fits = Fits::of(&record, &poles);
        let stateless = Stateless::of(&record, &poles, earlier);
        Ok(Self { record, target, poles, fits, stateless })
    }

    pub fn solve(&self, keys: &Logged, places: &Places) -> Result<Solved> {
        let name = keys.file.path.display();
        let unfitted = |error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}");
        let reference = self
            .target
            .reference(places, || Ok(&self.fits.chosen.as_ref().map_err(unfitted)?.plant))
            .map_err(Refusal::into_error)?;
        let problem = self.record.signals.problem(&reference, self.record.start).map_err(|error| error.at(&name))?;
        Ok(Solved { reference, problem })
    }

    pub fn review(&self, solved: &Solved) -> Examined {
        let placed_gains = if self.target.is_poles() { self.fits.placed_gains(&self.poles) } else { None };
        let evidence = Evidence { placed_gains, ..self.evidence(solved) };
        examine(&self.facts(), self.process_check().as_ref(), evidence, self.origin(&solved.reference))
    }

    /// The sensitivity peak, if the loop is robust and its verdict is `good` or `safe`. What the reader doubts does not
    /// count, as no other states or poles could cure it.
    pub fn peak_if_usable(&self, keys: &Logged, places: &Places) -> Option<f64> {
        let Examined { figures, doubts, is_robust } = self.review(&self.solve(keys, places).ok()?);
        let is_harmless =
            |doubt: &Doubt| self.record.doubts.contains(doubt) || (is_robust && doubt.is_about_the_response());
        figures.sensitivity_peak.filter(|&peak| peak <= ROBUST && doubts.iter().all(is_harmless))
    }

    /// `None` unless the process models count.
    pub fn process_check(&self) -> Option<ProcessCheck<'_>> {
        ProcessCheck::of(&self.stateless.process, &self.record.signals, self.fits.simulated(&self.record, &self.poles))
    }

    /// A guess at the sensitivity peak that other poles would give, from the gain that places them on this attempt's fit.
    pub fn peak_guesser(&self) -> impl Fn(&[Pole]) -> Option<f64> {
        let models = self.process_check();
        move |poles| {
            let gain = self.fits.chosen.as_ref().ok()?.plant.place(poles).ok()?;
            Some(self.facts().robustness(&gain, models.as_ref(), self.fits.known_plant())?.margins.peak)
        }
    }

    /// Whether the tuned loop is the wanted one on the wider fit too. This costs far less than a review.
    pub fn is_surely_good(&self, solved: &Solved) -> bool {
        let check = self.facts().wider_check(&solved.problem.frit_gain(), &self.evidence(solved).wanted());
        check.is_some_and(|check| check.is_surely_good())
    }

    fn evidence<'a>(&'a self, Solved { reference, problem }: &'a Solved) -> Evidence<'a> {
        let Record { signals, labels, start, .. } = &self.record;
        let plant = self.fits.known_plant();
        Evidence { signals, start: *start, labels, reference, poles: &self.poles, problem, plant, placed_gains: None }
    }

    /// A log that gives no gain may have a fault that is the real cause.
    pub fn likely_cause(&self) -> Option<Doubt> {
        likely_cause(&self.facts(), self.process_check().as_ref(), self.record.start)
    }

    fn facts(&self) -> LogFacts<'_> {
        self.record.facts(&self.poles, self.stateless.wider.as_deref())
    }

    fn origin(&self, reference: &Reference) -> Origin {
        match reference {
            Reference::Transfer(_) => Origin::Written,
            _ if self.record.signals.built.states.is_empty() => Origin::Poles,
            Reference::ClosedLoop(_, placed) => Origin::BuiltStates(placed.clone()),
        }
    }
}
