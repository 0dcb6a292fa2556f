//! The one word on a gain: whether it may go on a rig.

use super::{Doubt, Fault, Warning};
use crate::keyword::keywords;

/// Whether a gain may be used. `docs/trust.md` has the rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The loop was checked, and there is no doubt.
    Good,
    /// The loop is robust, but will not respond as asked.
    Safe,
    /// The loop is unstable or fragile, or there is another doubt about the gain. Do not use it.
    Unsafe,
    /// There is no doubt, but no loop was checked: E and W were given, or a release before 0.5 stored the gain.
    #[default]
    Unchecked,
}

keywords!(Verdict, "verdict": Good = "good", Safe = "safe", Unsafe = "unsafe", Unchecked = "unchecked");

impl Verdict {
    /// The warnings are those that [`as_one_if_safe`] leaves.
    pub(super) fn of(warnings: &[Warning], has_loop: bool) -> Self {
        let doubts: Vec<_> = about_the_gain(warnings).map(|warning| &warning.doubt).collect();
        match doubts[..] {
            [] if has_loop => Self::Good,
            [] => Self::Unchecked,
            [Doubt::NotAsAsked(_)] => Self::Safe,
            _ => Self::Unsafe,
        }
    }
}

impl Doubt {
    /// Whether it says no more than that the loop will not respond as asked.
    ///
    /// An input that is logged late is no such doubt: it hides some of the plant's dead time from every model.
    pub fn is_about_the_response(&self) -> bool {
        matches!(
            self,
            Self::MissingStates { .. }
                | Self::Misfit { .. }
                | Self::Spread { .. }
                | Self::PredictedError { .. }
                | Self::Suspect { fault: Fault::Lag { .. } | Fault::InputShift { rows: 1.. }, .. }
        )
    }

    /// Whether another law could cure it.
    pub fn is_about_the_loop(&self) -> bool {
        matches!(self, Self::Unstable { .. } | Self::Fragile { .. }) || self.is_about_the_response()
    }
}

fn about_the_gain(warnings: &[Warning]) -> impl Iterator<Item = &Warning> {
    warnings.iter().filter(|warning| warning.doubt.kind().is_about_the_gain())
}

/// For a loop that is robust. If every doubt about its gain is about its response, one warning takes their place. That
/// is the first that has a cure, or else the first.
pub fn as_one_if_safe(warnings: &mut Vec<Warning>) {
    if !about_the_gain(warnings).all(|warning| warning.doubt.is_about_the_response()) {
        return;
    }
    let with_a_cure = about_the_gain(warnings).find(|warning| !warning.cures.is_empty());
    let Some(Warning { place, doubt, cures }) = with_a_cure.or(about_the_gain(warnings).next()).cloned() else {
        return;
    };
    warnings.retain(|warning| !warning.doubt.kind().is_about_the_gain());
    warnings.insert(0, Warning { place, doubt: Doubt::NotAsAsked(Box::new(doubt)), cures });
}
