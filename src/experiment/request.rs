//! A sweep file under the settings that override it.

use super::outcome::Experiment;
use super::{logged, matrices, simulated};
use crate::cfrit::{Circuit, DataScale};
use crate::control::Problem;
use crate::crypto::Progress;
use crate::design::Tolerance;
use crate::error::Result;
use crate::input::{Description, ScaleChoice, SweepFile};
use crate::modular::Backend;
use crate::sweep::{Plan, Scheme, Setup};

/// Settings that win over the file's keys.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    pub tolerance: Option<Tolerance>,
    pub scheme: Option<Scheme>,
    pub circuit: Option<Circuit>,
    pub data_scale: Option<ScaleChoice>,
    pub backend: Option<Backend>,
    /// The scheme if the file names none either.
    pub usual_scheme: Scheme,
}

pub struct Request {
    pub file: SweepFile,
    /// Where the data scale is `auto`, it is 1 here until `plan` settles it.
    pub setup: Setup,
    pub is_scale_auto: bool,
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
            engine: keys.engine.unwrap_or_default(),
            backend: overrides.backend.or(keys.backend).unwrap_or_default(),
        };
        Self { file, setup, is_scale_auto: matches!(scale, Some(ScaleChoice::Auto)) }
    }

    /// Simulates or reads the data, makes the problem, and judges its gain.
    pub fn load(&self) -> Result<Experiment> {
        let places = &self.file.places;
        let mut prepared = match self.file.description()? {
            Description::Simulation(simulation) => simulated::prepare(simulation, places)?,
            Description::Logged(log) => logged::prepare(&log, places)?,
            Description::Matrices(files) => matrices::prepare(&files)?,
        };
        prepared.warnings.extend(self.file.idle_keys());
        Ok(prepared.into())
    }

    /// The problem under these settings, with its data scale settled. `progress` hears of each value of W.
    pub fn plan<'a>(&self, problem: &'a Problem, progress: &dyn Progress) -> Plan<'a> {
        let mut plan = Plan::new(problem, self.setup);
        plan.prepare(progress);
        if self.is_scale_auto {
            plan.setup.data_scale = plan.best_scale();
        }
        plan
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
        Request::new(file, Overrides::default()).load()
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn the_sweep_file_reader_never_panics(bytes in prop_oneof![
            mutated(include_bytes!("../../sweeps/motor.toml")),
            mutated(include_bytes!("../../sweeps/paper-as-printed.toml")),
        ]) {
            if let Ok(text) = crate::input::text::decode(&bytes) {
                assert_explained(load(text));
            }
        }
    }
}
