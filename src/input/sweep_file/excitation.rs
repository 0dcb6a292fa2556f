//! The `[excitation]` table.

use serde::Deserialize;

use super::typed::Count;
use crate::control::{Excitation, Noise, check_samples};
use crate::error::{Result, input, require};
use crate::input::maths::Matrix;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ExcitationKeys {
    samples: Option<Count>,
    pulse: Option<PulseKeys>,
    step: Option<PulseKeys>,
    prbs: Option<PrbsKeys>,
    values: Option<Matrix>,
    noise: Option<NoiseKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PulseKeys {
    amplitude: Option<f64>,
    from: Option<Count>,
    to: Option<Count>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PrbsKeys {
    amplitude: Option<f64>,
    #[serde(default)]
    seed: u64,
    hold: Option<Count>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NoiseKeys {
    std: Matrix,
    #[serde(default)]
    seed: u64,
}

impl ExcitationKeys {
    /// v(0) .. v(N−1).
    pub fn signal(&self) -> Result<Vec<f64>> {
        let samples = self.samples.map(Count::get);
        check_samples(samples.unwrap_or(0))?;
        let level = |amplitude: Option<f64>| {
            Some(amplitude.unwrap_or(1.0))
                .filter(|level| level.is_finite())
                .ok_or_else(|| input!("the amplitude must be finite"))
        };
        let pulse = |keys: &PulseKeys, to: usize| {
            let from = keys.from.map_or(0, Count::get);
            require!(from <= to, "the pulse ends at {to}, before it starts at {from}");
            Ok(Excitation::Pulse { amplitude: level(keys.amplitude)?, from, to })
        };
        let excitation = match (&self.pulse, &self.step, &self.prbs, &self.values) {
            (Some(keys), None, None, None) => {
                pulse(keys, keys.to.ok_or_else(|| input!("a pulse needs to, its last sample"))?.get())?
            }
            (None, Some(keys), None, None) => {
                require!(keys.to.is_none(), "a step has no end; use a pulse, or leave out to");
                pulse(keys, usize::MAX)?
            }
            (None, None, Some(keys), None) => {
                let hold = keys.hold.map_or(1, Count::get);
                require!(hold >= 1, "hold must be at least 1 sample");
                Excitation::Prbs { amplitude: level(keys.amplitude)?, seed: keys.seed, hold }
            }
            (None, None, None, Some(values)) => {
                let values = values.vector()?;
                require!(
                    samples.is_none_or(|n| n == values.len()),
                    "samples differs from the {} values listed",
                    values.len()
                );
                return check_samples(values.len()).map(|()| values);
            }
            _ => return Err(input!("give exactly one of pulse, step, prbs and values")),
        };
        Ok(excitation.values(samples.ok_or_else(|| input!("the key samples is missing"))?))
    }

    pub fn noise(&self, order: usize) -> Result<Option<Noise>> {
        let Some(keys) = &self.noise else { return Ok(None) };
        let deviations =
            if let [all] = keys.std.vector()?[..] { vec![all; order] } else { keys.std.per_state(order)? };
        require!(deviations.iter().all(|&deviation| deviation >= 0.0), "std cannot be negative");
        Ok(Some(Noise { deviations, seed: keys.seed }))
    }
}
