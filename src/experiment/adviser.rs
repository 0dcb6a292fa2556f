//! Advice is tried before it is given: the log is tuned again under the changed keys, and judged as any log is.

use super::attempt::Attempt;
use super::proposals::{self, Proposal};
use crate::input::{Log, Logged, Places};
use crate::review::{Cure, Doubt};

/// A log, and the keys that it was given.
pub(super) struct Adviser<'a> {
    pub log: &'a Log,
    pub keys: &'a Logged,
    pub places: &'a Places,
}

impl Adviser<'_> {
    /// The changes that cure this doubt, the best first.
    pub fn cures_for(&self, doubt: &Doubt) -> Vec<Cure> {
        let proposals = match *doubt {
            Doubt::LoggedIntegral { sum, of, .. } => vec![proposals::built_integral(self.log, self.keys, sum, of)],
            _ => Vec::new(),
        };
        proposals.into_iter().filter(|proposal| self.cures(proposal, doubt)).map(|proposal| proposal.cure).collect()
    }

    /// Whether the doubt is gone, and the record still pins a stable gain down.
    fn cures(&self, proposal: &Proposal, doubt: &Doubt) -> bool {
        let Ok(attempt) = Attempt::new(&proposal.log, &proposal.keys, self.places) else { return false };
        let Ok(solved) = attempt.solve(&proposal.keys, self.places) else { return false };
        let (_, left) = attempt.review(&solved);
        !left.iter().any(|other| other.kind() == doubt.kind() || other.leaves_no_gain())
    }
}
