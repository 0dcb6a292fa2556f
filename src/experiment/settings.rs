//! The settings of a run, settled once: a flag wins over the file's key, and that over the default.
//!
//! A case of a scan is a file with some keys replaced, so it comes this way too.

use std::num::NonZeroU16;

use serde_json::{Value, json};

use crate::cfrit::{Circuit, DataScale};
use crate::crypto::StandardGroup;
use crate::design::{Envelope, Margin, Tolerance};
use crate::error::{Result, input, require};
use crate::input::{GridKeys, ScaleChoice, SettingKey, SweepFile};
use crate::modular::Backend;
use crate::review::{Doubt, Warning};
use crate::sweep::{Engine, Scheme, Setup};

/// What the settings are for, which decides the keys that have a say.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// It only predicts, so it needs no backend.
    #[default]
    Design,
    /// `boundary` too, which encrypts at single pairs.
    Tune,
    /// The same pair as `Tune`, but secret unless told otherwise.
    Encrypt,
    Sweep,
    Scan,
    /// Its caller may go on to do any of these.
    Library,
}

/// What the flags say.
#[derive(Clone, Default)]
pub struct Overrides {
    pub purpose: Purpose,
    pub tolerance: Option<Tolerance>,
    pub scheme: Option<Scheme>,
    pub circuit: Option<Circuit>,
    pub data_scale: Option<ScaleChoice>,
    pub margin: Option<Margin>,
    pub engine: Option<Engine>,
    pub backend: Option<Backend>,
    pub group: Option<StandardGroup>,
    pub threads: Option<NonZeroU16>,
    pub is_strict: bool,
    pub allows_doubts: bool,
    pub no_plots: bool,
    pub grid: GridKeys,
}

impl Overrides {
    /// For the cases of a scan, which all run as its first file says.
    pub fn running_as(self, first: &SweepFile) -> Self {
        let engine = Some(self.engine.or(first.keys.engine).unwrap_or_default());
        Self { engine, backend: self.backend.or(first.keys.backend), ..self }
    }

    /// Those on which the outcome of a case depends.
    pub fn that_change_rows(&self) -> Value {
        // Every field is named, so that a new one cannot be forgotten.
        let Self {
            tolerance,
            scheme,
            circuit,
            data_scale,
            margin,
            engine,
            group,
            is_strict,
            allows_doubts: _,
            purpose: _,
            backend: _,
            threads: _,
            no_plots: _,
            grid: _,
        } = self;
        let data_scale = data_scale.map(|choice| match choice {
            ScaleChoice::Auto => json!("auto"),
            ScaleChoice::Fixed(scale) => json!(scale),
        });
        json!([
            tolerance,
            scheme,
            circuit,
            data_scale,
            margin.map(|margin| margin.to_string()),
            engine,
            group,
            is_strict
        ])
    }

    /// Whether the file's key has no say.
    pub fn sets(&self, key: SettingKey) -> bool {
        match key {
            SettingKey::Tolerance => self.tolerance.is_some(),
            SettingKey::Scheme => self.scheme.is_some(),
            SettingKey::Circuit => self.circuit.is_some(),
            SettingKey::DataScale => self.data_scale.is_some(),
            SettingKey::Margin => self.margin.is_some(),
        }
    }
}

/// Which records the envelope's pair of a design is for.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Those within a margin of this one.
    Margin(Margin),
    /// Those of the file's `[envelope]` table.
    Table,
}

pub struct Settings {
    pub tolerance: Tolerance,
    pub scheme: Scheme,
    pub circuit: Circuit,
    pub data_scale: ScaleChoice,
    pub reach: Reach,
    pub engine: Engine,
    pub backend: Backend,
    pub group: Option<StandardGroup>,
    pub threads: Option<NonZeroU16>,
    /// Whether a doubt about the gain is a failure.
    pub is_strict: bool,
    /// Whether a gain is given even if it is unsafe.
    pub allows_doubts: bool,
    pub no_plots: bool,
    /// Empty for a purpose that has no grid.
    pub grid: GridKeys,
    /// The names of the settings that were given, and that this scheme has no use for.
    pub foreign: Vec<&'static str>,
    /// About the file's keys that have no effect.
    pub idle_keys: Vec<Warning>,
}

impl Settings {
    pub fn settle(file: &SweepFile, flags: &Overrides) -> Result<Self> {
        let keys = &file.keys;
        if keys.strict && keys.allow_doubts {
            return Err(file.places.blame("allow_doubts")(input!(
                "it cannot go with strict, which refuses every doubt"
            )));
        }
        let purpose = flags.purpose;
        let usual_scheme =
            if purpose == Purpose::Encrypt { Scheme::for_secrecy(flags.group.is_some()) } else { Scheme::default() };
        let scheme = flags.scheme.or(keys.scheme).unwrap_or(usual_scheme);
        let has_grid = matches!(purpose, Purpose::Sweep | Purpose::Scan | Purpose::Library);

        let mut circuit = flags.circuit.or(keys.circuit);
        let mut backend = flags.backend.or(keys.backend);
        let mut group = flags.group;
        let mut foreign = Vec::new();
        if !scheme.facts().has_circuit_and_backend {
            foreign.extend(circuit.take().map(|_| "circuit"));
            foreign.extend(backend.take().map(|_| "backend"));
            // A scan may have cases of both schemes. One run that is asked for a group it cannot have is an error.
            foreign.extend(group.take_if(|_| purpose == Purpose::Scan).map(|_| "group"));
        }
        let mut backend = backend.unwrap_or_default();
        if !matches!(purpose, Purpose::Design | Purpose::Library) {
            backend = backend.resolve()?;
        }

        Ok(Self {
            tolerance: flags.tolerance.or(keys.tolerance).unwrap_or_default(),
            scheme,
            circuit: circuit.unwrap_or_default(),
            data_scale: flags.data_scale.or(keys.data_scale).unwrap_or(ScaleChoice::Fixed(DataScale::default())),
            reach: match flags.margin {
                None if keys.envelope.is_some() => Reach::Table,
                flag => Reach::Margin(flag.or(keys.margin).unwrap_or_default()),
            },
            engine: if has_grid { flags.engine.or(keys.engine).unwrap_or_default() } else { Engine::default() },
            backend,
            group,
            threads: flags.threads.or(keys.threads),
            is_strict: flags.is_strict || (keys.strict && !flags.allows_doubts),
            allows_doubts: flags.allows_doubts || (keys.allow_doubts && !flags.is_strict),
            no_plots: flags.no_plots || keys.no_plots,
            grid: if has_grid { settle_grid(file, &flags.grid)? } else { GridKeys::default() },
            foreign,
            idle_keys: idle_keys(file, flags),
        })
    }

    /// `best` is asked for the data scale if that is automatic.
    pub fn setup(&self, best: impl FnOnce(Setup) -> DataScale) -> Setup {
        let Self { tolerance, scheme, circuit, engine, backend, .. } = *self;
        let margin = if let Reach::Margin(margin) = self.reach { margin } else { Margin::default() };
        let unscaled = Setup { tolerance, scheme, circuit, engine, backend, margin, ..Setup::default() };
        match self.data_scale {
            ScaleChoice::Fixed(data_scale) => Setup { data_scale, ..unscaled },
            ScaleChoice::Auto => unscaled.with_automatic_scale(best(unscaled)),
        }
    }

    /// With no data, an automatic data scale follows from the envelope alone.
    pub fn setup_for(&self, envelope: &Envelope) -> Setup {
        self.setup(|unscaled| unscaled.scaled_for(envelope).data_scale)
    }
}

fn settle_grid(file: &SweepFile, flags: &GridKeys) -> Result<GridKeys> {
    let of_file = file.keys.grid.left_by(flags);
    let keys = flags.clone().over(&of_file);
    if let Err(error) = keys.check() {
        return Err(if of_file.check().is_err() { file.places.blame("grid")(error) } else { error });
    }
    require!(
        flags.gamma_scale.is_none() || keys.gamma.is_none(),
        "--gamma-scale goes with --gamma-log, but the sweep file lists exact values of γ"
    );
    Ok(keys)
}

fn idle_keys(file: &SweepFile, flags: &Overrides) -> Vec<Warning> {
    let keys = &file.keys;
    let mut idle = keys.idle(&keys.grid.left_by(&flags.grid));
    let ignores_margin = matches!(flags.purpose, Purpose::Tune | Purpose::Encrypt | Purpose::Sweep);
    if ignores_margin && keys.margin.is_some() && keys.envelope.is_none() {
        idle.push((
            "margin",
            "only design and scan use it; to run the envelope's pair, paste the table that design --margin prints",
        ));
    }
    idle.into_iter().map(|(key, cause)| file.places.warning(key, Doubt::IdleKey { cause })).collect()
}
