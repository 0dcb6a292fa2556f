//! A sweep file with its settings: the one way to a problem, a plan and a design.

use super::outcome::{Experiment, Prepared};
use super::settings::{Overrides, Reach, Settings};
use super::target::{Refusal, Target};
use super::{envelope, logged, matrices, simulated};
use crate::crypto::{Kappa, Progress};
use crate::design::{Breach, Envelope, Pair};
use crate::error::{Error, Result, input, require};
use crate::input::{Description, Model, SweepFile};
use crate::review::{Doubt, Review, Verdict};
use crate::sweep::{EnvelopePlan, Plan, Setup};

/// Nothing changes it once it is made.
pub struct Request {
    file: SweepFile,
    settings: Settings,
}

impl Request {
    pub fn new(file: SweepFile, flags: &Overrides) -> Result<Self> {
        Ok(Self { settings: Settings::settle(&file, flags)?, file })
    }

    pub fn file(&self) -> &SweepFile {
        &self.file
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Refuses what can be refused with no data read or simulated.
    pub fn check(&self) -> Result<()> {
        let places = &self.file.places;
        if let Some(keys) = &self.file.keys.envelope {
            envelope::check(keys, places)?;
        }
        for path in self.file.data_files() {
            require!(path.exists(), "{}: there is no such file", path.display());
        }
        let (model, sample_time) = match self.file.description()? {
            Description::Simulation(simulation) => (simulation.model, simulation.plant.sample_time),
            Description::Logged(log) => (log.model, log.sample_time),
            Description::Matrices(_) => return Ok(()),
        };
        let period = match (sample_time, &model) {
            (_, Model::Peak(_)) => return Ok(()),
            (Some(period), _) => period,
            // A period this short finds a pole's wrong sign, and nothing else.
            (None, Model::Poles(..)) => f64::MIN_POSITIVE,
            (None, _) if model.is_in_s() => return Ok(()),
            (None, _) => 1.0,
        };
        Target::of(&model, period, places).map(drop).map_err(Refusal::into_error)
    }

    /// Simulates or reads the data, makes the problem, and judges its gain.
    pub fn load(&self) -> Result<Experiment> {
        let places = &self.file.places;
        let Prepared { problem, figures, mut warnings, notes, responses, controller } = match self.file.description()? {
            Description::Simulation(simulation) => simulated::prepare(simulation, places)?,
            Description::Logged(log) => logged::prepare(&log, places)?,
            Description::Matrices(files) => matrices::prepare(&files)?,
        };
        let mut envelope = None;
        let mut breaches = Vec::new();
        if let Some(keys) = &self.file.keys.envelope {
            let given = envelope::of_keys(keys, Some(problem.size()), places)?;
            breaches = envelope::breaches(keys, &given, &problem);
            envelope = Some(given);
        }
        for breach in &breaches {
            let doubt = Doubt::OutsideEnvelope { breach: breach.to_string() };
            warnings.push(places.warning(&format!("envelope.{}", breach.key), doubt));
        }
        warnings.extend(self.settings.idle_keys.iter().cloned());
        let review = Review::new(figures, &warnings);
        Ok(Experiment { problem, review, notes, responses, controller, envelope, breaches })
    }

    /// Whether the gain is kept from the user, and with it its law and its job.
    pub fn withholds(&self, review: &Review) -> bool {
        review.verdict == Verdict::Unsafe && !self.settings.allows_doubts
    }

    /// For what is about to encrypt at the envelope's pair.
    pub fn refuse_breaches(&self, experiment: &Experiment) -> Result<()> {
        let Some(first) = experiment.breaches.first() else { return Ok(()) };
        let breaches: Vec<_> = experiment.breaches.iter().map(Breach::to_string).collect();
        Err(self.file.places.blame(&format!("envelope.{}", first.key))(input!(
            "the record lies outside the envelope: {}. Widen the limits, or take those that design --margin 1.25 prints",
            breaches.join("; ")
        )))
    }

    /// The problem under these settings, with its data scale settled. `progress` hears of each value of W.
    pub fn plan<'a>(&self, experiment: &'a Experiment, progress: &dyn Progress) -> Plan<'a> {
        let mut plan = Plan::new(&experiment.problem, self.settings.setup(|unscaled| unscaled.data_scale));
        plan.envelope = experiment.envelope;
        plan.prepare(progress);
        plan.setup = self.settings.setup(|_| plan.best_scale());
        plan
    }

    /// The file's envelope, if it has one and no data.
    pub fn lone_envelope(&self) -> Result<Option<Envelope>> {
        let keys = &self.file.keys;
        let table = keys.envelope.as_ref().filter(|_| !keys.has_data());
        table.map(|table| envelope::of_keys(table, None, &self.file.places)).transpose()
    }

    /// The envelope whose pair a design gives. `None` where a margin takes the norms beyond a double.
    pub fn envelope_plan(&self, experiment: &Experiment, setup: &Setup) -> Option<EnvelopePlan> {
        let table = experiment.envelope.filter(|_| matches!(self.settings.reach, Reach::Table));
        setup.envelope_plan(&experiment.problem, table)
    }

    /// The error for the file's envelope, if its pair has more bits than any κ.
    pub fn refuse_oversize(&self, pair: &Pair) -> Result<()> {
        let Pair { bits, gamma } = pair;
        if pair.is_within_reach() {
            return Ok(());
        }
        Err(Error::Failed(format!(
            "{}: no κ up to {} can serve all of it: the terms may need {bits} bits at γ ≈ 1e{:.0}. Raise lambda_min, \
             lower lambda_max, e_max or gain_max, or try --data-scale auto, --scheme bfv or a larger --tolerance",
            self.file.places.place_of("envelope"),
            Kappa::MAX,
            gamma.log10()
        )))
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use proptest::prelude::*;

    use super::*;
    use crate::experiment::Purpose;
    use crate::testing::{assert_explained, mutated, seeded};

    fn load(text: String) -> Result<Experiment> {
        let file = SweepFile::parse(Path::new("x.toml"), text)?;
        let request = Request::new(file, &Overrides { purpose: Purpose::Library, ..Overrides::default() })?;
        request.lone_envelope()?;
        request.load()
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn the_sweep_file_reader_never_panics(bytes in prop_oneof![
            mutated(include_bytes!("../../sweeps/envelope.toml")),
            mutated(include_bytes!("../../sweeps/motor.toml")),
            mutated(include_bytes!("../../sweeps/paper-as-printed.toml")),
        ]) {
            if let Ok(text) = crate::input::text::decode(&bytes) {
                assert_explained(load(text));
            }
        }
    }
}
