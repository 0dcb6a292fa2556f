//! The one rule for which doubts about a log stand, and in what order.
//!
//! A fault misleads the checks that come after it, so a cause hides those that it may have set off. Causes come before
//! the measures that they spoil.
//!
//! | in this order | is hidden by |
//! |---|---|
//! | what the reader doubts | nothing |
//! | a logged integral, a logged error, or only feedback | the one before; a logged error needs another doubt to explain |
//! | the start of the record | those three, and friction; a rest that the process models bear out; and the second opinion alone yields to whatever misleads it too |
//! | a fault of the record, or friction | those three; process models that explain it; and a delay or a lag yields to a wider fit that shows it harmless |
//! | a fitted offset on a single step | those three |
//! | missing states | all of the above that mislead the fit, but for a delay or a lag, which are what it means |
//! | a record too short to look for those | any other doubt |
//! | a model out of reach | all of the above, and it needs a measure to explain |
//! | the measures | process models that outdo the fit that they rest on, and raise a doubt of their own |
//! | an unstable or a fragile loop | the same as missing states, unless the states' own fit finds it unstable |
//!
//! Missing states may pass for friction or saturation, and the other way round. So beside those they stand until advice
//! has been tried, and then only if further states are a cure.

use super::opinion::Stance;
use super::suspects::LONGEST_SHIFT;
use super::{Doubt, DoubtKind, Fault, Warning};

/// All that the checks found in one log, before any of it is weighed.
#[derive(Default)]
pub(super) struct Findings {
    /// About its columns, its times and its time scale.
    pub of_reading: Vec<Doubt>,
    pub logged_integral: Option<Doubt>,
    /// Sound logs show this sign too, now and then.
    pub logged_error: Option<Doubt>,
    pub only_feedback: Option<Doubt>,
    /// `None` if the gain does not depend on the start.
    pub start: Option<StartFindings>,
    /// The fault, or the friction, that explains the record best.
    pub suspect: Option<Doubt>,
    /// With one sensor, a delay or a lag is just part of the plant, and the wider fit knows what it does to the loop.
    pub is_lag_harmless: bool,
    pub process: ProcessFindings,
    pub one_step: Option<Doubt>,
    pub missing_states: Option<Doubt>,
    pub too_short: Option<Doubt>,
    pub out_of_reach: Option<Doubt>,
    /// That the loop is unstable or fragile.
    pub of_margins: Option<Doubt>,
    pub of_measures: Vec<Doubt>,
}

/// What the process models show. It is the default where they do not count.
#[derive(Default)]
pub(super) struct ProcessFindings {
    /// One that the past inputs do not cover, in samples.
    pub dead_time: Option<usize>,
    pub has_one_sensor: bool,
    /// The states' own fit lacks a dead time, a lag or a mode that they have.
    pub outdo_the_own_fit: bool,
    /// They do that, and leave nothing but noise.
    pub explain_all: bool,
}

pub(super) struct StartFindings {
    /// That of a fit which needs no operating point.
    pub opinion: Stance,
    /// What speaks against a start from zero, going by the looks alone.
    pub by_looks: Vec<Doubt>,
    /// Whether the record plainly begins with a rest.
    pub has_rest: bool,
    /// Whether the operating point was taken from its first rows.
    pub is_from_rest: bool,
}

impl Findings {
    /// The doubts that stand.
    pub fn standing(mut self) -> Vec<Doubt> {
        self.suspect = self.suspect.take().filter(|suspect| !self.process.explain(suspect));
        let causes = match self.of_drive() {
            Some(doubt) => vec![doubt],
            None => self.of_record(),
        };
        let mut doubts = std::mem::take(&mut self.of_reading);
        doubts.extend(causes);

        let is_misled = doubts.iter().any(misleads_other_fits);
        let of_margins = self.worst_of_margins(is_misled);
        let missing_states = self.missing_states.take().filter(|_| !is_misled);
        let is_own_fit_refuted = self.process.outdo_the_own_fit && (missing_states.is_some() || of_margins.is_some());
        doubts.extend(missing_states.map(|doubt| if of_margins.is_some() { as_a_cause(doubt) } else { doubt }));

        if of_margins.is_none() && self.of_measures.is_empty() && doubts.is_empty() {
            doubts.extend(self.too_short);
        }
        if self.of_measures.iter().any(is_about_the_model)
            && doubts.iter().all(|doubt| doubt.kind() == DoubtKind::Columns)
        {
            doubts.extend(self.out_of_reach);
        }
        if !is_own_fit_refuted {
            let is_unstable = matches!(of_margins, Some(Doubt::Unstable { .. }));
            let is_said_better =
                |doubt: &Doubt| is_unstable && matches!(doubt, Doubt::Unstable { .. } | Doubt::PredictedError { .. });
            doubts.extend(self.of_measures.into_iter().filter(|doubt| !is_said_better(doubt)));
        }
        doubts.extend(of_margins);
        doubts
    }

    /// A loop that any fit finds unstable is called that, and nothing milder. A fault that misleads every fit leaves
    /// only the word of the own one.
    fn worst_of_margins(&self, is_misled: bool) -> Option<Doubt> {
        let on_own_fit = self.of_measures.iter().find(|doubt| matches!(doubt, Doubt::Unstable { .. }));
        match self.of_margins.as_ref().filter(|_| !is_misled) {
            Some(unstable @ Doubt::Unstable { .. }) => Some(unstable),
            milder => on_own_fit.or(milder),
        }
        .cloned()
    }

    /// What is wrong with the way that the loop was driven.
    fn of_drive(&self) -> Option<Doubt> {
        let has_other_doubt =
            self.only_feedback.is_some() || !self.of_record().is_empty() || !self.of_measures.is_empty();
        // Every signal leaps where samples are lost.
        let has_gap = self.of_reading.iter().any(|doubt| matches!(doubt, Doubt::UnevenTime { .. }));
        let logged_error = self.logged_error.as_ref().filter(|_| has_other_doubt && !has_gap);
        self.logged_integral.as_ref().or(logged_error).or(self.only_feedback.as_ref()).cloned()
    }

    fn of_record(&self) -> Vec<Doubt> {
        let mut doubts = self.of_start();
        doubts.extend(self.suspect.clone().filter(|suspect| !(self.is_lag_harmless && is_delay_or_lag(suspect))));
        doubts.extend(self.one_step.clone());
        doubts
    }

    /// Whether the start was looked at, and surely does the gain no harm.
    pub fn is_start_harmless(&self) -> bool {
        self.start_in_question().is_some_and(|start| start.opinion == Stance::Agrees)
    }

    /// No offset cures friction.
    fn start_in_question(&self) -> Option<&StartFindings> {
        self.start.as_ref().filter(|_| !matches!(self.suspect, Some(Doubt::Friction { .. })))
    }

    /// The start is judged by what it does to the gain, and by its looks only where the record cannot tell.
    fn of_start(&self) -> Vec<Doubt> {
        let Some(start) = self.start_in_question() else { return Vec::new() };
        if self.process.clear(start) {
            return Vec::new();
        }
        match start.opinion {
            Stance::Agrees => Vec::new(),
            Stance::CannotTell => start.by_looks.clone(),
            Stance::Objects(_) if start.by_looks.is_empty() && self.misleads_the_opinion(start) => Vec::new(),
            Stance::Objects(distance) => {
                vec![Doubt::OperatingPoint { distance }]
            }
        }
    }

    fn misleads_the_opinion(&self, start: &StartFindings) -> bool {
        // A lag does not, and most rigs have one.
        let has_fault =
            matches!(&self.suspect, Some(Doubt::Suspect { fault, .. }) if !matches!(fault, Fault::Lag { .. }));
        // Swapped columns show as a measure that is too large, in a log that has a rest.
        let may_have_swapped_columns = start.has_rest && !self.of_measures.is_empty();
        has_fault || may_have_swapped_columns
    }
}

impl ProcessFindings {
    /// Whether they bear a rest out. The second opinion has only the states, so what those lack misleads it too.
    fn clear(&self, start: &StartFindings) -> bool {
        start.is_from_rest && (self.explain_all || (self.outdo_the_own_fit && start.by_looks.is_empty()))
    }

    /// Whether a suspect is only what the states' own fit makes of the dynamics that it lacks.
    fn explain(&self, suspect: &Doubt) -> bool {
        let dead_time = self.dead_time.unwrap_or(0);
        match *suspect {
            Doubt::Friction { .. } => self.outdo_the_own_fit,
            // Among several sensors, a filter in one leaves a short dead time in a model with two poles.
            Doubt::Suspect { fault: Fault::Lag { samples, .. }, .. } => {
                dead_time > 0 && (self.has_one_sensor || 2.0 * dead_time as f64 > samples.max(2.0))
            }
            // The states cannot both run ahead of the input and wait for it.
            Doubt::Suspect { fault: Fault::InputShift { rows: ..0 }, .. } => dead_time > 0,
            Doubt::Suspect { fault: Fault::InputShift { .. }, .. } => dead_time > LONGEST_SHIFT + 1,
            Doubt::Suspect { fault: Fault::Saturation { .. }, .. } => self.explain_all,
            _ => false,
        }
    }
}

/// Missing states, with no word of their own on the loop.
fn as_a_cause(doubt: Doubt) -> Doubt {
    match doubt {
        Doubt::MissingStates { dead_time, .. } => Doubt::MissingStates { error: None, dead_time },
        other => other,
    }
}

/// Whether it spoils the states' own fit, so that any other would object whatever the states.
fn misleads_other_fits(doubt: &Doubt) -> bool {
    match doubt {
        Doubt::Suspect { fault, .. } => !is_delay_or_lag(doubt) && !matches!(fault, Fault::Saturation { .. }),
        Doubt::UnevenTime { .. } | Doubt::FallsLikeTime { .. } | Doubt::OperatingPoint { .. } | Doubt::OneStep => true,
        Doubt::LoggedIntegral { .. } | Doubt::LoggedError { .. } | Doubt::OnlyFeedback => true,
        _ => false,
    }
}

fn is_delay_or_lag(doubt: &Doubt) -> bool {
    matches!(doubt, Doubt::Suspect { fault: Fault::InputShift { rows: 1.. } | Fault::Lag { .. }, .. })
}

fn is_about_the_model(doubt: &Doubt) -> bool {
    matches!(doubt, Doubt::Misfit { .. } | Doubt::PredictedError { .. } | Doubt::Unstable { .. })
}

/// The last step of the rule, once each warning has its cures.
pub fn after_advice(warnings: &mut Vec<Warning>) {
    let is_nonlinear = |doubt: &Doubt| {
        matches!(doubt, Doubt::Friction { .. } | Doubt::Suspect { fault: Fault::Saturation { .. }, .. })
    };
    if warnings.iter().any(|warning| is_nonlinear(&warning.doubt)) {
        warnings.retain(|warning| !matches!(warning.doubt, Doubt::MissingStates { .. }) || !warning.cures.is_empty());
    }
}
