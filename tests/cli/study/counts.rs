//! Tuning a simulated log, and counting what comes of many.

use std::collections::BTreeMap;

use cfrit_sweep::Sweep;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::rigs::Dice;

pub struct Outcome {
    /// On the true plant.
    pub error: f64,
    pub kinds: Vec<String>,
    /// A refusal counts as one, of the kind `refused`.
    pub warnings: Vec<String>,
}

impl Outcome {
    pub fn is_good(&self) -> bool {
        self.error < 0.1
    }

    pub fn is_bad(&self) -> bool {
        self.error > 0.3
    }
}

/// `keys` go on from the `[data]` table.
pub fn tune(header: &str, log: &DMatrix<f64>, keys: &str, error_of: impl Fn(&[f64]) -> f64) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let mut text = format!("{header}\n");
    for row in log.row_iter() {
        text += &(row.iter().map(|value| format!("{value:.8e}")).collect::<Vec<_>>().join(",") + "\n");
    }
    let file = folder.path().join("log.toml");
    std::fs::write(file.with_extension("csv"), text).unwrap();
    std::fs::write(&file, format!("[grid]\nkappa = 64\ngamma = 1\n[data]\nsignals = 'log.csv'\n{keys}")).unwrap();
    match Sweep::load(file) {
        Ok(Sweep { problem, review, .. }) => {
            Outcome { error: error_of(&problem.frit_gain()), kinds: review.warning_kinds, warnings: review.warnings }
        }
        Err(error) => {
            Outcome { error: f64::INFINITY, kinds: vec!["refused".into()], warnings: vec![error.to_string()] }
        }
    }
}

/// The same seeded draws on every run. `outcome` is given the number of its log.
pub fn for_each_log<T: Send>(logs: usize, outcome: impl Fn(usize, &mut Dice) -> T + Sync) -> Vec<T> {
    let dice = |number: usize| Dice((number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (0..logs).into_par_iter().map(|number| outcome(number, &mut dice(number))).collect()
}

#[derive(Debug, Default)]
pub struct Counts {
    pub logs: usize,
    pub good: usize,
    pub bad: usize,
    pub unstable: usize,
    pub silently_bad: usize,
    pub silently_unstable: usize,
    pub good_with_a_warning: usize,
    /// How many logs drew each kind of warning: in all, with a good gain, and with a bad one.
    kinds: BTreeMap<String, usize>,
    pub kinds_of_good: BTreeMap<String, usize>,
    pub kinds_of_bad: BTreeMap<String, usize>,
}

impl Counts {
    pub fn of(logs: usize, outcome: impl Fn(usize, &mut Dice) -> Outcome + Sync) -> Self {
        for_each_log(logs, outcome).iter().collect()
    }

    /// How many logs drew this kind.
    pub fn with(&self, kind: &str) -> usize {
        self.kinds.get(kind).copied().unwrap_or(0)
    }
}

impl<'a> FromIterator<&'a Outcome> for Counts {
    fn from_iter<T: IntoIterator<Item = &'a Outcome>>(outcomes: T) -> Self {
        let mut counts = Self::default();
        for outcome in outcomes {
            let is_silent = outcome.warnings.is_empty();
            counts.logs += 1;
            counts.good += usize::from(outcome.is_good());
            counts.bad += usize::from(outcome.is_bad());
            counts.unstable += usize::from(outcome.error.is_infinite());
            counts.silently_bad += usize::from(outcome.is_bad() && is_silent);
            counts.silently_unstable += usize::from(outcome.error.is_infinite() && is_silent);
            counts.good_with_a_warning += usize::from(outcome.is_good() && !is_silent);
            for kind in &outcome.kinds {
                *counts.kinds.entry(kind.clone()).or_default() += 1;
                *counts.kinds_of_good.entry(kind.clone()).or_default() += usize::from(outcome.is_good());
                *counts.kinds_of_bad.entry(kind.clone()).or_default() += usize::from(outcome.is_bad());
            }
        }
        counts
    }
}
