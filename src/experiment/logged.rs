//! A log as the source of E and W: the plant that fits it, the reference model, and the review of its gain.

use std::sync::Arc;

use super::adviser::{Adviser, cures_of_the_record, with_fitted_offset};
use super::attempt::{Attempt, Solved};
use super::by_peak::{self, Tuned};
use super::modelled::Modelled;
use super::outcome::{Before, Prepared, ProcessResponses, Responses, StateResponses};
use super::proposals::Proposer;
use super::record::Record;
use super::target::doubts_about;
use crate::control::{Controller, Reference, WiderFit};
use crate::error::{Error, Result, input};
use crate::input::{Logged, Model, Places, read_log_file};
use crate::review::{Doubt, DoubtKind, Examined, Figures, Warning, after_advice, as_one_if_safe};

pub(super) fn prepare(keys: &Logged, places: &Places) -> Result<Prepared> {
    let log = read_log_file(keys, places)?;
    let proposer = Proposer { log: &log, keys };
    if let Model::Peak(peak) = keys.model {
        return prepare_by_peak(proposer, peak, places);
    }
    let attempt = Attempt::new(&log, keys, places).map_err(|error| with_fitted_offset(error, proposer, places))?;
    let mut adviser = Adviser::new(proposer, &attempt, places);
    let solved = attempt.solve(keys, places).map_err(|error| explained(error, &attempt, &adviser))?;

    let Examined { figures, doubts, is_robust } = attempt.review(&solved);
    let peak_cure = adviser.try_peak(&doubts, is_robust);
    let about_log =
        |doubt: Doubt| Warning { cures: adviser.cures_for(&doubt), ..doubt.about_log(keys.file.path.display()) };
    let mut warnings: Vec<_> = doubts.into_iter().map(about_log).collect();
    after_advice(&mut warnings);
    warnings.extend(doubts_about(&keys.model, attempt.record.sample_time, places));
    if is_robust {
        as_one_if_safe(&mut warnings);
    }
    match (peak_cure, warnings.iter_mut().rfind(|warning| warning.doubt.is_about_the_loop())) {
        (Some(cure), Some(last)) => last.cures.push(cure),
        _ => adviser.add_other_speed(&mut warnings),
    }

    let Solved { reference, problem } = solved;
    let controller = controller(&attempt.record);
    let misses_states = warnings.iter().any(|warning| warning.doubt.kind() == DoubtKind::MissingStates);
    let objecting = attempt.stateless.wider.clone().filter(|_| misses_states);
    let (notes, responses) = finish(attempt, reference, objecting);
    Ok(Prepared { problem, figures, warnings, notes, responses, controller })
}

fn prepare_by_peak(proposer: Proposer, peak: f64, places: &Places) -> Result<Prepared> {
    let Proposer { log, keys } = proposer;
    let name = keys.file.path.display();
    let record = Record::take(log, keys, places).map_err(|error| with_fitted_offset(error, proposer, places))?;
    let modelled = Modelled::new(&record, peak, None);
    let with_cures = |doubt: Doubt| Warning { cures: cures_of_the_record(&doubt, proposer, places), ..doubt.into() };
    let mut warnings: Vec<_> = modelled.doubts().into_iter().map(with_cures).collect();
    let Tuned { problem, wanted, margins, dead_time, fitted, note } = by_peak::tune(&modelled).map_err(|error| {
        match warnings.iter().find(|warning| !record.doubts.contains(&warning.doubt)) {
            Some(cause) => input!("{name}: {error}. The likely cause: {cause}"),
            None => error.at(&name),
        }
    })?;
    warnings.iter_mut().for_each(|warning| warning.place = Some(name.to_string()));

    let mut figures = Figures { dead_time, misfit: problem.misfit(), ..Figures::default() };
    figures.set_margins(margins);
    let controller = controller(&record);
    let Record { mut signals, mut labels, mut notes, .. } = record;
    notes.push(note);
    let responses = ProcessResponses { name: labels.names.remove(1), logged: signals.states.remove(0), fitted, wanted };
    Ok(Prepared { problem, figures, warnings, notes, responses: Some(Responses::OfProcess(responses)), controller })
}

fn explained(error: Error, attempt: &Attempt, adviser: &Adviser) -> Error {
    match (error, attempt.likely_cause()) {
        (Error::Input(text), Some(doubt)) => {
            input!("{text}. The likely cause: {}", Warning { cures: adviser.cures_for(&doubt), ..doubt.into() })
        }
        (error, _) => error,
    }
}

fn controller(Record { signals, labels, .. }: &Record) -> Option<Controller> {
    let controller = Controller { logged: labels.names[1..].to_vec(), built: signals.built.clone() };
    (!controller.built.states.is_empty()).then_some(controller)
}

/// The notes, and what the response figure needs.
fn finish(
    attempt: Attempt,
    reference: Reference,
    objecting: Option<Arc<WiderFit>>,
) -> (Vec<String>, Option<Responses>) {
    let Attempt { record, target, poles, fits, .. } = attempt;
    let Record { signals, labels, sample_time, mut notes, .. } = record;
    let fitted = fits.response(&signals, &poles);
    if target.is_poles() {
        notes.push(fits.note(&signals, &fitted, &poles));
    }
    let Ok(fit) = fits.chosen else { return (notes, None) };
    let before = Before::Logged { states: signals.states, fitted, built: signals.built, objecting };
    let names = labels.names[1..].to_vec();
    let responses =
        StateResponses { plant: fit.plant, before, names, excitation: signals.input, reference, sample_time };
    (notes, Some(Responses::OfStates(responses)))
}
