//! One log under one set of keys, from its record to its doubts.

use super::fits::Fits;
use super::record::Record;
use super::target::Target;
use crate::control::{Pole, Problem, Reference};
use crate::error::{Result, input};
use crate::input::{Log, Logged, Places};
use crate::review::{Doubt, Evidence, Figures, LogFacts, Origin, Suspected, examine, likely_cause, time_scale};

/// A log on its way to a gain.
pub(super) struct Attempt {
    pub record: Record,
    pub target: Target,
    /// Those of the target.
    pub poles: Vec<Pole>,
    pub fits: Fits,
}

/// What FRIT makes of an attempt.
pub(super) struct Solved {
    pub reference: Reference,
    pub problem: Problem,
}

impl Attempt {
    pub fn new(log: &Log, keys: &Logged, places: &Places) -> Result<Self> {
        let mut record = Record::take(log, keys, places)?;
        let period = record.sample_time.unwrap_or(1.0);
        let target = Target::of(&keys.model, period, places)?.for_order(record.signals.order());
        let poles = target.poles();
        if keys.model.is_in_s() {
            record.doubts.extend(time_scale::check(&poles, period, record.signals.input.len()));
        }
        let fits = Fits::of(&record, &poles, keys.fit);
        Ok(Self { record, target, poles, fits })
    }

    pub fn solve(&self, keys: &Logged, places: &Places) -> Result<Solved> {
        let name = keys.file.path.display();
        let unfitted = |error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}");
        let reference = self.target.reference(places, || Ok(&self.fits.chosen.as_ref().map_err(unfitted)?.plant))?;
        let problem = self.record.signals.problem(&reference, self.record.start).map_err(|error| error.at(&name))?;
        Ok(Solved { reference, problem })
    }

    pub fn review(&self, Solved { reference, problem }: &Solved) -> (Figures, Vec<Doubt>) {
        let Record { signals, labels, start, .. } = &self.record;
        let placed_gains = if self.target.is_poles() { self.fits.placed_gains(&self.poles) } else { None };
        let plant = self.fits.known_plant();
        let evidence =
            Evidence { signals, start: *start, labels, reference, poles: &self.poles, problem, plant, placed_gains };
        examine(&self.facts(), evidence, self.origin())
    }

    /// A log that gives no gain may have a fault that is the real cause.
    pub fn likely_cause(&self) -> Option<Doubt> {
        likely_cause(&self.facts(), self.record.start)
    }

    fn facts(&self) -> LogFacts<'_> {
        let Record { signals, labels, offsets, is_from_rest, unrest, has_unused_rest, doubts, .. } = &self.record;
        let record = Suspected { signals, labels, offsets, is_from_rest: *is_from_rest, poles: &self.poles };
        LogFacts { record, of_reading: doubts, unrest, has_unused_rest: *has_unused_rest }
    }

    fn origin(&self) -> Origin {
        if !self.target.is_poles() {
            return Origin::Written;
        }
        self.fits.unbiased_gain(&self.poles).map_or(Origin::Poles, Origin::BiasedFit)
    }
}
