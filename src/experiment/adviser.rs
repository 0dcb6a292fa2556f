//! Advice is tried before it is given: the log is tuned again under the changed keys, and judged as any log is.

use std::cell::OnceCell;

use super::attempt::Attempt;
use super::by_peak;
use super::modelled::Modelled;
use super::proposals::{Proposal, Proposer};
use super::record::Record;
use super::speed;
use crate::error::{Error, Result, input};
use crate::input::{Logged, Model, Offset, Places};
use crate::review::{Cure, Doubt, DoubtKind, Fault, Lines, Warning};

const USUAL_PEAK: f64 = 1.6;

/// For one attempt that drew doubts.
pub(super) struct Adviser<'a> {
    proposer: Proposer<'a>,
    attempt: &'a Attempt,
    places: &'a Places,
    /// The fewest further states that leave no doubt. Several doubts may ask, and the search is the costly one.
    further_states: OnceCell<Option<Proposal<'a>>>,
    /// Whether `peak` is the advice, so that no states are sought.
    has_peak: bool,
}

impl<'a> Adviser<'a> {
    pub fn new(proposer: Proposer<'a>, attempt: &'a Attempt, places: &'a Places) -> Self {
        Self { proposer, attempt, places, further_states: OnceCell::new(), has_peak: false }
    }

    /// For an unsafe PI or PID: `peak`, if it gives a gain that no doubt of its own stands against.
    pub fn try_peak(&mut self, doubts: &[Doubt], is_robust: bool) -> Option<Cure> {
        let Attempt { record, stateless, .. } = self.attempt;
        let own: Vec<_> = doubts.iter().filter(|doubt| !record.doubts.contains(doubt)).collect();
        let is_safe = is_robust && own.iter().all(|doubt| doubt.is_about_the_response());
        let is_a_pid = record.signals.states.len() == 1 && record.signals.built.has_integral();
        if own.is_empty() || is_safe || !is_a_pid || !own.iter().all(|doubt| doubt.is_about_the_loop()) {
            return None;
        }
        let serves = |(keys, lines): (Logged, Lines)| {
            let record = Record::take(self.proposer.log, &keys, self.places).ok()?;
            let modelled = Modelled::new(&record, USUAL_PEAK, Some(&stateless.process));
            let peak = by_peak::tune(&modelled).ok()?.margins.peak;
            (modelled.doubts() == record.doubts).then_some(Cure::ByPeak { lines, peak })
        };
        let cure = self.proposer.peaks(USUAL_PEAK).into_iter().find_map(serves)?;
        self.has_peak = true;
        Some(cure)
    }

    /// The changes that cure this doubt, the best first.
    pub fn cures_for(&self, doubt: &Doubt) -> Vec<Cure> {
        let proposer = self.proposer;
        let tried = |proposal: Proposal| tried(proposal, doubt, self.places);
        let cures = match *doubt {
            Doubt::LoggedIntegral { sum, of, .. } => vec![tried(proposer.built_integral(sum, of))],
            Doubt::Suspect { fault: Fault::InputShift { rows: rows @ 1.. }, .. } => {
                let states = self.further_states().map(|found| found.cure.clone());
                vec![
                    states.or_else(|| self.delay(rows.unsigned_abs()).filter(|_| !self.has_peak)),
                    tried(proposer.shift(rows)),
                ]
            }
            Doubt::Suspect { fault: Fault::Lag { .. }, .. } | Doubt::MissingStates { .. } => {
                vec![self.further_states().map(|found| found.cure.clone())]
            }
            Doubt::OutOfReach { .. } => vec![tried(proposer.poles(self.attempt))],
            _ => return cures_of_the_record(doubt, proposer, self.places),
        };
        cures.into_iter().flatten().collect()
    }

    /// For a gain that is unsafe for its margins alone, where no further states cure that: the nearest poles that serve.
    pub fn add_other_speed(&self, warnings: &mut [Warning]) {
        let is_of_margins = |warning: &Warning| matches!(warning.doubt, Doubt::Unstable { .. } | Doubt::Fragile { .. });
        let is_about_the_loop = |warning: &Warning| warning.doubt.is_about_the_loop();
        let has_states = |warning: &Warning| matches!(warning.cures.first(), Some(Cure::States(_)));
        if warnings.is_empty() || !warnings.iter().all(is_about_the_loop) || warnings.iter().any(has_states) {
            return;
        }
        // With no process models, no margin makes up for the other doubts.
        if !warnings.iter().any(is_of_margins) && self.attempt.process_check().is_none() {
            return;
        }
        if let Some(last) = warnings.last_mut() {
            last.cures.extend(speed::other_speed(self.proposer, self.attempt, self.places));
        }
    }

    /// So many more past inputs, if they give a robust loop.
    fn delay(&self, rows: usize) -> Option<Cure> {
        let Proposal { log, keys, cure } = self.proposer.delay(self.attempt, rows)?;
        let attempt = Attempt::sharing(Some(&self.attempt.stateless), &log, &keys, self.places).ok()?;
        attempt.peak_if_usable(&keys, self.places).map(|_| cure)
    }

    fn further_states(&self) -> Option<&Proposal<'a>> {
        let search = || {
            let mut proposals = self.proposer.further_states(self.attempt).into_iter();
            proposals.find(|proposal| self.leaves_no_doubt(proposal).unwrap_or(false))
        };
        if self.has_peak { None } else { self.further_states.get_or_init(search).as_ref() }
    }

    /// What the reader doubts does not count, as no state could cure it.
    fn leaves_no_doubt(&self, Proposal { log, keys, .. }: &Proposal) -> Result<bool> {
        let attempt = Attempt::sharing(Some(&self.attempt.stateless), log, keys, self.places)?;
        let solved = attempt.solve(keys, self.places)?;
        let is_of_reader = |doubt: &Doubt| self.attempt.record.doubts.contains(doubt);
        Ok(attempt.is_surely_good(&solved) && attempt.review(&solved).doubts.iter().all(is_of_reader))
    }
}

/// Those that change the record and not the law, and so serve under any reference model.
pub(super) fn cures_of_the_record(doubt: &Doubt, proposer: Proposer, places: &Places) -> Vec<Cure> {
    let proposals = match *doubt {
        Doubt::ShortRest | Doubt::Unrest { .. } | Doubt::OperatingPoint { .. } | Doubt::OneStep => proposer.offsets(),
        Doubt::Suspect { fault: Fault::InputShift { rows }, .. } => vec![proposer.shift(rows)],
        _ => Vec::new(),
    };
    proposals.into_iter().filter_map(|proposal| tried(proposal, doubt, places)).collect()
}

fn tried(proposal: Proposal, doubt: &Doubt, places: &Places) -> Option<Cure> {
    is_cure(&proposal, doubt.kind(), places).then_some(proposal.cure)
}

/// Whether the doubts of this kind are gone, and the record still pins a stable gain down.
fn is_cure(proposal: &Proposal, kind: DoubtKind, places: &Places) -> bool {
    let left = doubts_under(proposal, places);
    left.is_ok_and(|left| !left.iter().any(|doubt| doubt.kind() == kind || doubt.leaves_no_gain()))
}

fn doubts_under(Proposal { log, keys, .. }: &Proposal, places: &Places) -> Result<Vec<Doubt>> {
    if let Model::Peak(peak) = keys.model {
        let record = Record::take(log, keys, places)?;
        let modelled = Modelled::new(&record, peak, None);
        return by_peak::tune(&modelled).map(|_| modelled.doubts());
    }
    let attempt = Attempt::new(log, keys, places)?;
    Ok(attempt.review(&attempt.solve(keys, places)?).doubts)
}

/// The refusal of a log that has no rest to take its offset from, with the way out if there is one.
pub(super) fn with_fitted_offset(error: Error, proposer: Proposer, places: &Places) -> Error {
    let asks_for_a_rest = matches!(proposer.keys.offset, Some(Offset::Rest));
    match error {
        Error::Input(text) if asks_for_a_rest && is_cure(&proposer.fitted_offset(), DoubtKind::NotAtRest, places) => {
            input!("{text}, or use offset = \"fit\", which needs no rest")
        }
        error => error,
    }
}
