//! Tuning a simulated log, and counting what comes of many.

use std::collections::BTreeMap;

use cfrit_sweep::{Sweep, Verdict};
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::rigs::Dice;

pub struct Outcome {
    /// On the true plant.
    pub error: f64,
    /// Whether the true loop is fragile, where that is worked out. A warning is then no false alarm, however good the gain.
    pub is_fragile: bool,
    pub gain: Vec<f64>,
    /// Whether `tune` would give the gain.
    pub is_given: bool,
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
            let gain = problem.frit_gain();
            Outcome {
                error: error_of(&gain),
                is_fragile: false,
                gain,
                is_given: review.verdict != Verdict::Unsafe,
                kinds: review.warning_kinds,
                warnings: review.warnings,
            }
        }
        Err(error) => Outcome {
            error: f64::INFINITY,
            is_fragile: false,
            gain: Vec::new(),
            is_given: false,
            kinds: vec!["refused".into()],
            warnings: vec![error.to_string()],
        },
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
    pub unstable_and_given: usize,
    pub good_but_fragile: usize,
    /// Of the good ones that are not fragile.
    pub good_with_a_warning: usize,
    pub good_and_withheld: usize,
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
            counts.unstable_and_given += usize::from(outcome.error.is_infinite() && outcome.is_given);
            counts.good_and_withheld += usize::from(outcome.is_good() && !outcome.is_fragile && !outcome.is_given);
            counts.good_but_fragile += usize::from(outcome.is_good() && outcome.is_fragile);
            counts.good_with_a_warning += usize::from(outcome.is_good() && !outcome.is_fragile && !is_silent);
            for kind in &outcome.kinds {
                *counts.kinds.entry(kind.clone()).or_default() += 1;
                *counts.kinds_of_good.entry(kind.clone()).or_default() += usize::from(outcome.is_good());
                *counts.kinds_of_bad.entry(kind.clone()).or_default() += usize::from(outcome.is_bad());
            }
        }
        counts
    }
}
