//! Cases that differ only in their data, and the pair that serves them all.
//!
//! Each step loads the records again, one to a thread, so that a scan of any length fits in memory.

use std::collections::BTreeSet;

use super::cases::{Scan, for_each};
use crate::cfrit::DataScale;
use crate::crypto::Gamma;
use crate::design::{Envelope, Margin, Pair};
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::store::{CaseOutcome, ScanRow};
use crate::sweep::{Guarantee, Plan, Setup};

/// Under `auto`, at most about so many data scales are tried.
const SCALES: usize = 24;

pub(super) struct FinishedCase<'a> {
    case: usize,
    outcome: &'a CaseOutcome,
}

/// The cases that did not fail, with each record once. There is at least one.
pub struct Records<'a> {
    scan: &'a Scan,
    pub(super) records: Vec<FinishedCase<'a>>,
}

/// What serves every record.
pub struct Common {
    /// With the one data scale that the pair goes with.
    pub setup: Setup,
    pub records: usize,
    /// The least that is certified for each.
    pub pair: Pair,
    /// The least envelope that holds them, and its pair.
    pub envelope: Option<Guarantee>,
    /// The numbers of the records that set γ and κ.
    pub(super) hardest: [usize; 2],
}

impl<'a> Records<'a> {
    /// `None` unless the cases have one order, scheme, circuit, ε and choice of data scale.
    pub fn of(scan: &'a Scan, rows: &'a [ScanRow]) -> Option<Self> {
        let record = |row: &'a ScanRow| Some(FinishedCase { case: row.case, outcome: row.outcome.as_ref().ok()? });
        let mut records: Vec<_> = rows.iter().filter_map(record).collect();
        let first = records.first()?.outcome;
        let is_alike = records.iter().all(|record| have_one_setting(first, record.outcome));
        let mut seen = BTreeSet::new();
        records.retain(|record| seen.insert(&record.outcome.fingerprint));
        (scan.outline.varies_only_data && is_alike).then_some(Self { scan, records })
    }

    pub fn count(&self) -> usize {
        self.records.len()
    }

    pub(super) fn load(&self, record: &FinishedCase) -> Result<Experiment> {
        let experiment = self.scan.request(record.case)?.load()?;
        let CaseOutcome { fingerprint, own_envelope, .. } = record.outcome;
        let problem = &experiment.problem;
        if problem.fingerprint() != *fingerprint || Envelope::around(problem, Margin::NONE).ok() != *own_envelope {
            let label = self.scan.label(record.case);
            return Err(Error::Failed(format!("the data of {label} are no longer those of its row")));
        }
        Ok(experiment)
    }

    /// A bound never grows with γ, so the largest certified γ is certified for all.
    pub fn common(&self) -> Result<Common> {
        let first = self.records[0].outcome;
        let scales = self.scales();
        let gammas = match scales.len() {
            1 => self.records.iter().map(|record| vec![record.outcome.run.gamma().clone()]).collect(),
            _ => self.at_each_scale(&scales, |plan, _| plan.certified().gamma)?,
        };
        let gammas: Vec<(usize, Gamma)> = (0..scales.len()).map(|scale| largest(&gammas, scale)).collect();
        let bits = self.at_each_scale(&scales, |plan, scale| plan.least_pair_at(gammas[scale].1.clone()).bits)?;

        let rank = |&scale: &usize| (largest(&bits, scale).1, scales[scale].exponent().abs());
        let best = (0..scales.len()).min_by_key(rank).unwrap_or_default();
        let (sets_gamma, gamma) = gammas[best].clone();
        let (sets_kappa, bits) = largest(&bits, best);
        let setup = Setup { data_scale: scales[best], ..first.setup() };
        Ok(Common {
            setup,
            records: self.count(),
            pair: Pair { gamma, bits },
            envelope: self.envelope().map(|envelope| first.setup().plan_for(envelope).guarantee()),
            hardest: [sets_gamma, sets_kappa],
        })
    }

    /// The best scale for all lies among the records' own, or between them.
    fn scales(&self) -> Vec<DataScale> {
        let own = || self.records.iter().map(|record| record.outcome.run.data_scale.exponent());
        let least = own().min().unwrap_or_default();
        let most = own().max().unwrap_or_default();
        let step = (most.abs_diff(least) as usize).div_ceil(SCALES).max(1);
        (least..=most).step_by(step).filter_map(|exponent| DataScale::from_exponent(exponent).ok()).collect()
    }

    /// For each record, the answer at each scale. `ask` is given the scale's number.
    fn at_each_scale<T: Send>(
        &self,
        scales: &[DataScale],
        ask: impl Fn(&Plan, usize) -> T + Sync,
    ) -> Result<Vec<Vec<T>>> {
        for_each(&self.records, |record| {
            let experiment = self.load(record)?;
            let mut plan = Plan::new(&experiment.problem, record.outcome.setup());
            let mut answers = Vec::new();
            for (number, &scale) in scales.iter().enumerate() {
                plan.setup.data_scale = scale;
                answers.push(ask(&plan, number));
            }
            Ok(answers)
        })
    }

    fn envelope(&self) -> Option<Envelope> {
        let own: Option<Vec<_>> = self.records.iter().map(|record| record.outcome.own_envelope).collect();
        own?.into_iter().reduce(Envelope::joined)
    }
}

fn have_one_setting(a: &CaseOutcome, b: &CaseOutcome) -> bool {
    let setting = |case: &CaseOutcome| {
        let fixed_scale = (!case.is_scale_automatic).then_some(case.run.data_scale);
        (case.size.order, case.scheme, case.circuit, case.tolerance, fixed_scale)
    };
    setting(a) == setting(b)
}

/// The record with the largest answer at a scale, and that answer.
fn largest<T: Ord + Clone>(answers: &[Vec<T>], scale: usize) -> (usize, T) {
    let record = (0..answers.len()).max_by_key(|&record| &answers[record][scale]).unwrap_or_default();
    (record, answers[record][scale].clone())
}
