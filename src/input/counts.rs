//! How many states are logged and how many are built, and whether the reference model is for so many.

use super::description::{BuiltKeys, Logged, Model};
use super::sweep_file::Places;
use crate::control::MAX_ORDER;
use crate::error::{Result, input};

/// Every number of logged states that a log might have. Those that suit the model come first.
pub(super) fn likeliest_first(log: &Logged) -> Vec<usize> {
    let mut counts: Vec<_> = (1..=MAX_ORDER).rev().collect();
    counts.sort_by_key(|&logged| !suits(log, logged));
    counts
}

fn suits(Logged { built, model, .. }: &Logged, logged: usize) -> bool {
    match model {
        Model::Poles(poles, _) => {
            (logged + built.with_a_pole()..=logged.saturating_add(built.count())).contains(&poles.len())
        }
        _ => model.order() == logged,
    }
}

/// Refuses too many states, and a model that is for another number of them.
pub(super) fn check(log: &Logged, logged: usize, places: &Places) -> Result<()> {
    let Logged { built, model, .. } = log;
    let given = model.order();
    if matches!(model, Model::Peak(_)) && logged > 1 {
        return Err(places.blame("reference.peak")(input!(
            "this tunes a PI or a PID from one sensor, and there are {logged} logged states; name just the one to be held \
             in states under [data], or give poles to use them all"
        )));
    }
    let order = logged.saturating_add(built.count());
    if order > MAX_ORDER {
        let key = if built.past_inputs > 0 { "data.past_inputs" } else { "data" };
        let room = match MAX_ORDER.checked_sub(logged + built.with_a_pole()) {
            Some(room) => format!("set past_inputs = {room} or less, and for a longer delay sample more slowly"),
            None => "log or build fewer".into(),
        };
        let states = listed(built, logged);
        return Err(places.blame(key)(input!(
            "there are {order} states ({states}), and the limit is {MAX_ORDER}; {room}"
        )));
    }
    if suits(log, logged) {
        return Ok(());
    }
    if built.count() == 0 {
        let may_build = if given > logged { ", or build the others with derivative or integral" } else { "" };
        return Err(places.blame("data.states")(input!(
            "there are {logged} states here, but the reference model has {given} {}; give one for each state{may_build}",
            model.parts()
        )));
    }
    let states = listed(built, logged);
    let needed = logged + built.with_a_pole();
    Err(match model {
        Model::Poles(..) if built.past_inputs == 0 => {
            places.blame("reference.poles")(input!("give {needed} poles, one for each state ({states}), not {given}"))
        }
        Model::Poles(..) => places.blame("reference.poles")(input!(
            "give {needed} poles, not {given}: one for each state ({states}) but the past inputs, whose poles are then \
             at z = 0; or give all {order}"
        )),
        _ => places.blame("reference")(input!(
            "give one transfer function for each logged state, which is {logged} and not {given}; built states need none"
        )),
    })
}

fn listed(built: &BuiltKeys, logged: usize) -> String {
    let kinds = [
        (logged, "logged"),
        (built.derivative.len(), "from derivative"),
        (built.integral.len(), "from integral"),
        (built.past_inputs, "from past_inputs"),
    ];
    let present = kinds.into_iter().filter(|(count, _)| *count > 0);
    present.map(|(count, kind)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}
