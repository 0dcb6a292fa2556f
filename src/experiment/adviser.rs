//! Advice is tried before it is given: the log is tuned again under the changed keys, and judged as any log is.

use std::cell::OnceCell;

use super::attempt::Attempt;
use super::proposals::{Proposal, Proposer};
use super::speed;
use crate::error::{Error, Result, input};
use crate::input::{Offset, Places};
use crate::review::{Cure, Doubt, DoubtKind, Fault, Warning};

/// For one attempt that drew doubts.
pub(super) struct Adviser<'a> {
    proposer: Proposer<'a>,
    attempt: &'a Attempt,
    places: &'a Places,
    /// The fewest further states that leave no doubt. Several doubts may ask, and the search is the costly one.
    further_states: OnceCell<Option<Proposal<'a>>>,
}

impl<'a> Adviser<'a> {
    pub fn new(proposer: Proposer<'a>, attempt: &'a Attempt, places: &'a Places) -> Self {
        Self { proposer, attempt, places, further_states: OnceCell::new() }
    }

    /// The changes that cure this doubt, the best first.
    pub fn cures_for(&self, doubt: &Doubt) -> Vec<Cure> {
        let proposer = self.proposer;
        let tried = |proposal: Proposal| is_cure(&proposal, doubt.kind(), self.places).then_some(proposal.cure);
        let cures = match *doubt {
            Doubt::ShortRest | Doubt::Unrest { .. } | Doubt::OperatingPoint { .. } | Doubt::OneStep => {
                proposer.offsets().into_iter().map(tried).collect()
            }
            Doubt::LoggedIntegral { sum, of, .. } => vec![tried(proposer.built_integral(sum, of))],
            Doubt::Suspect { fault: Fault::InputShift { rows: rows @ 1.. }, .. } => {
                let states = self.further_states().map(|found| found.cure.clone());
                vec![states.or_else(|| self.delay(rows.unsigned_abs())), tried(proposer.shift(rows))]
            }
            Doubt::Suspect { fault: Fault::InputShift { rows }, .. } => vec![tried(proposer.shift(rows))],
            Doubt::Suspect { fault: Fault::Lag { .. }, .. } | Doubt::MissingStates { .. } => {
                vec![self.further_states().map(|found| found.cure.clone())]
            }
            Doubt::OutOfReach { .. } => vec![tried(proposer.poles(self.attempt))],
            _ => Vec::new(),
        };
        cures.into_iter().flatten().collect()
    }

    /// For a gain that is unsafe for its margins alone, where no further states cure that: the nearest poles that serve.
    pub fn add_other_speed(&self, warnings: &mut [Warning]) {
        let is_of_margins = |warning: &Warning| matches!(warning.doubt, Doubt::Unstable { .. } | Doubt::Fragile { .. });
        let is_about_the_loop = |warning: &Warning| is_of_margins(warning) || warning.doubt.is_about_the_response();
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
        self.further_states.get_or_init(search).as_ref()
    }

    /// What the reader doubts does not count, as no state could cure it.
    fn leaves_no_doubt(&self, Proposal { log, keys, .. }: &Proposal) -> Result<bool> {
        let attempt = Attempt::sharing(Some(&self.attempt.stateless), log, keys, self.places)?;
        let solved = attempt.solve(keys, self.places)?;
        let is_of_reader = |doubt: &Doubt| self.attempt.record.doubts.contains(doubt);
        Ok(attempt.is_surely_good(&solved) && attempt.review(&solved).doubts.iter().all(is_of_reader))
    }
}

/// Whether the doubts of this kind are gone, and the record still pins a stable gain down.
fn is_cure(Proposal { log, keys, .. }: &Proposal, kind: DoubtKind, places: &Places) -> bool {
    let Ok(attempt) = Attempt::new(log, keys, places) else { return false };
    let Ok(solved) = attempt.solve(keys, places) else { return false };
    let left = attempt.review(&solved).doubts;
    !left.iter().any(|doubt| doubt.kind() == kind || doubt.leaves_no_gain())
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
