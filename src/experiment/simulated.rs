//! A simulated plant as the source of E and W.

use super::outcome::{Before, Prepared, Responses, StateResponses};
use super::target::{Refusal, Target, doubts_about, looks_like_s};
use crate::control::{Law, Plant, Start};
use crate::error::{Result, input};
use crate::input::{Places, Simulation, TypedPlant};
use crate::review::{
    Doubt, Evidence, KnownPlant, Labels, Robustness, Warning, as_one_if_safe, continuous_plant, judge, time_scale,
};

pub(super) fn prepare(simulation: Simulation, places: &Places) -> Result<Prepared> {
    let may_be_continuous = simulation.plant.is_continuous.is_none();
    simulate(simulation, places).map_err(|refusal| match refusal {
        Refusal::Unstable(error) if may_be_continuous => {
            input!("{error}. If a and b are those of dx/dt, add continuous = true under [plant]")
        }
        other => other.into_error(),
    })
}

fn simulate(simulation: Simulation, places: &Places) -> std::result::Result<Prepared, Refusal> {
    let Simulation { plant: typed, excitation, noise, model } = &simulation;
    let plant = discrete(typed, places)?;
    let target = Target::of(model, typed.sample_time.unwrap_or(1.0), places)?;
    let reference = target.reference(places, || Ok(&plant))?;
    let growth = plant.check_growth(&typed.initial_gain, excitation.len());
    growth.map_err(places.blame("plant.initial_gain")).map_err(Refusal::Unstable)?;
    let signals = plant
        .experiment(&typed.initial_gain, excitation, noise.as_ref())
        .map_err(places.blame("plant.initial_gain"))?;
    let problem = signals.problem(&reference, Start::Zero).map_err(places.blame("excitation"))?;

    let mut warnings = doubts_about_keys(&simulation, &plant, &target, places);
    let labels = Labels::usual(plant.order());
    let (mut figures, doubts) = judge(&Evidence {
        signals: &signals,
        start: Start::Zero,
        labels: &labels,
        reference: &reference,
        poles: &reference.poles(),
        problem: &problem,
        plant: KnownPlant::Given(&plant),
        placed_gains: None,
    });
    warnings.extend(doubts.into_iter().map(Warning::from));
    let robustness = Robustness::on_given(&plant, Law { built: &signals.built, gain: &problem.frit_gain() });
    figures.set_margins(robustness.margins);
    if robustness.is_sure {
        as_one_if_safe(&mut warnings);
    }

    let responses = StateResponses {
        plant,
        before: Before::Gain(simulation.plant.initial_gain),
        names: labels.names[1..].to_vec(),
        excitation: simulation.excitation,
        reference,
        sample_time: simulation.plant.sample_time,
    };
    Ok(Prepared {
        problem,
        figures,
        warnings,
        notes: Vec::new(),
        responses: Some(Responses::OfStates(responses)),
        controller: None,
    })
}

fn discrete(typed: &TypedPlant, places: &Places) -> Result<Plant> {
    match (typed.is_continuous, typed.sample_time) {
        (Some(true), Some(period)) => typed.matrices.sampled(period).map_err(places.blame("plant.sample_time")),
        _ => Ok(typed.matrices.clone()),
    }
}

/// What may be wrong with a plant and a model that can be simulated all the same.
fn doubts_about_keys(simulation: &Simulation, plant: &Plant, target: &Target, places: &Places) -> Vec<Warning> {
    let Simulation { plant: typed, excitation, model, .. } = simulation;
    let mut warnings = Vec::new();
    for key in &typed.keys_with_lost_entries {
        warnings.push(places.warning(key, Doubt::LostEntry));
    }
    if typed.is_continuous.is_none() {
        let doubt = continuous_plant::check(plant, typed.sample_time.is_some(), model.is_in_s() || looks_like_s(model));
        warnings.extend(doubt.map(|doubt| places.warning("plant.a", doubt)));
    }
    warnings.extend(doubts_about(model, typed.sample_time, places));
    // A continuous plant is sampled at the same period as the model, so the two cannot disagree.
    if model.is_in_s() && typed.is_continuous != Some(true) {
        let doubt = time_scale::check(&target.poles(), typed.sample_time.unwrap_or(1.0), excitation.len());
        warnings.extend(doubt.map(|doubt| places.warning("plant.sample_time", doubt)));
    }
    warnings
}
