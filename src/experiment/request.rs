//! A sweep file under the settings that override it.

use super::outcome::{Experiment, Prepared};
use super::{logged, matrices, simulated};
use crate::cfrit::{Circuit, DataScale};
use crate::crypto::{Gamma, Kappa, Progress};
use crate::design::{Breach, Envelope, Tolerance};
use crate::error::{Error, Result, input};
use crate::input::{Description, ScaleChoice, SweepFile};
use crate::modular::Backend;
use crate::review::{Doubt, Review};
use crate::sweep::{Engine, EnvelopePlan, Plan, Scheme, Setup};

/// Settings that win over the file's keys.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    pub tolerance: Option<Tolerance>,
    pub scheme: Option<Scheme>,
    pub circuit: Option<Circuit>,
    pub data_scale: Option<ScaleChoice>,
    pub backend: Option<Backend>,
    pub engine: Option<Engine>,
    pub is_strict: bool,
    /// The scheme if the file names none either.
    pub usual_scheme: Scheme,
}

impl Overrides {
    /// Whether the key of this name has no say.
    pub fn sets(&self, key: &str) -> bool {
        match key {
            "tolerance" => self.tolerance.is_some(),
            "scheme" => self.scheme.is_some(),
            "circuit" => self.circuit.is_some(),
            "data_scale" => self.data_scale.is_some(),
            _ => false,
        }
    }
}

pub struct Request {
    pub file: SweepFile,
    /// Where the data scale is `auto`, it is 1 here until `plan` settles it.
    pub setup: Setup,
    pub is_scale_auto: bool,
    /// Whether a doubt about the gain is a failure.
    pub is_strict: bool,
}

impl Request {
    pub fn new(file: SweepFile, overrides: Overrides) -> Self {
        let keys = &file.keys;
        let scale = overrides.data_scale.or(keys.data_scale);
        let setup = Setup {
            tolerance: overrides.tolerance.or(keys.tolerance).unwrap_or_default(),
            scheme: overrides.scheme.or(keys.scheme).unwrap_or(overrides.usual_scheme),
            circuit: overrides.circuit.or(keys.circuit).unwrap_or_default(),
            data_scale: if let Some(ScaleChoice::Fixed(scale)) = scale { scale } else { DataScale::default() },
            engine: overrides.engine.or(keys.engine).unwrap_or_default(),
            backend: overrides.backend.or(keys.backend).unwrap_or_default(),
        };
        let is_strict = overrides.is_strict || keys.strict;
        Self { file, setup, is_strict, is_scale_auto: matches!(scale, Some(ScaleChoice::Auto)) }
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
            let given = keys.envelope(Some(problem.size()), places)?;
            breaches = keys.breaches(&given, &problem);
            envelope = Some(given);
        }
        for breach in &breaches {
            let doubt = Doubt::OutsideEnvelope { breach: breach.to_string() };
            warnings.push(places.warning(&format!("envelope.{}", breach.key), doubt));
        }
        warnings.extend(self.file.idle_keys());
        Ok(Experiment {
            problem,
            review: Review::new(figures, &warnings),
            notes,
            responses,
            controller,
            envelope,
            breaches,
        })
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
        let mut plan = Plan::new(&experiment.problem, self.setup);
        plan.envelope = experiment.envelope;
        plan.prepare(progress);
        if self.is_scale_auto {
            plan.setup.data_scale = plan.best_scale();
        }
        plan
    }

    /// The file's envelope, if it has one and no data.
    pub fn lone_envelope(&self) -> Result<Option<Envelope>> {
        let keys = &self.file.keys;
        let table = keys.envelope.as_ref().filter(|_| !keys.has_data());
        table.map(|table| table.envelope(None, &self.file.places)).transpose()
    }

    /// These settings for an envelope. An automatic data scale follows from it alone.
    pub fn setup_for(&self, envelope: &Envelope) -> Setup {
        if self.is_scale_auto { self.setup.scaled_for(envelope) } else { self.setup }
    }

    /// The file's envelope, or else that of the records within the file's margin of this one.
    pub fn envelope_plan(&self, experiment: &Experiment) -> Option<EnvelopePlan> {
        let near = || Envelope::around(&experiment.problem, self.file.keys.margin.unwrap_or_default()).ok();
        experiment.envelope.or_else(near).map(|envelope| EnvelopePlan::new(envelope, self.setup_for(&envelope)))
    }

    /// The error for the file's envelope, if its pair has more bits than any κ.
    pub fn refuse_oversize(&self, bits: u64, gamma: &Gamma) -> Result<()> {
        if Kappa::new(bits).is_ok() {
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
    use crate::testing::{assert_explained, mutated, seeded};

    fn load(text: String) -> Result<Experiment> {
        let file = SweepFile::parse(Path::new("x.toml"), text)?;
        file.keys.grid.check()?;
        let request = Request::new(file, Overrides::default());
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
