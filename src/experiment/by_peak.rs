//! A PI or a PID that is asked for by its sensitivity peak. `docs/method.md` has the steps.

use super::modelled::Modelled;
use crate::control::{Law, Limits, Margins, Pid, Problem, ProcessLoop, ProcessModel, deviation, margins_on};
use crate::error::{Error, Result, input, require};
use crate::review::{percent, rounded};

/// Free responses can fit a sensor that only rings or drifts, so this share of its deviation must come from the input.
const LEAST_DRIVEN: f64 = 0.05;
/// F* may have a peak of so many times the one that was asked for.
const EXCESS: f64 = 1.1;
/// Otherwise the part of the aim above 1 is cut to this share, up to so many times.
const LOWER_AIM: f64 = 0.7;
const RETRIES: usize = 3;
/// Below this, Ti times the crossover leaves Kp so small that noise may turn its sign.
const NEARLY_PURE_INTEGRAL: f64 = 0.1;

pub(super) struct Tuned {
    pub problem: Problem,
    /// H*.
    pub wanted: ProcessLoop,
    /// Of F*, on the best model.
    pub margins: Margins,
    pub dead_time: Option<usize>,
    /// The best model's state under the record's input.
    pub fitted: Vec<f64>,
    pub note: String,
}

pub(super) fn tune(modelled: &Modelled) -> Result<Tuned> {
    let fit = modelled.fit()?;
    let explained = modelled.explain(fit);
    require!(
        deviation(&explained.driven) >= LEAST_DRIVEN * deviation(&modelled.signals.states[0]),
        "no process model explains the log: the sensor moves by itself, and hardly answers the input. Check the columns, \
         or record again from a rest, with larger steps of the input"
    );
    let models = modelled.open_models(fit);
    let mut from_rest = modelled.signals.clone();
    from_rest.states[0].iter_mut().zip(&explained.by_the_start).for_each(|(value, added)| *value -= added);

    let mut limits = modelled.limits(&explained);
    let mut cause = "no law keeps that peak on all the process models that the log leaves open".to_owned();
    for _ in 0..=RETRIES {
        let Some(wanted) = modelled.fastest_loop(&models, limits) else { break };
        let problem = from_rest.problem_under(&wanted)?;
        let law = Law { built: &wanted.built, gain: &problem.frit_gain() };
        if let Some(fault) = fault_of(law, &models, modelled.peak) {
            cause = format!("on this record FRIT gives {fault}");
            limits = gentler(limits, &wanted, law);
            continue;
        }
        return Ok(Tuned {
            margins: margins_on(&[&fit.best], law),
            dead_time: fit.has_dead_time.then_some(fit.best.dead_time),
            fitted: explained.whole().map(|value| value + modelled.level()).collect(),
            note: format!(
                "Fitted a process model, which explains {} of the log, noise aside. The reference model is its fastest \
                 loop with a peak of at most {} that the noise allows.",
                percent(fit.explained),
                rounded(limits.peak, 3)
            ),
            problem,
            wanted,
        });
    }
    Err(refusal(modelled, &cause))
}

/// What keeps a law from a PLC, if anything does.
fn fault_of(law: Law, models: &[ProcessModel], asked: f64) -> Option<String> {
    let pid @ Pid { kp, ki, kd } = law.pid();
    let peak_of = |law: Law| models.iter().map(|model| margins_on(&[model], law).peak).fold(0.0, f64::max);
    let mut peak = peak_of(law);
    if kd / kp < 0.0 {
        // The standard form leaves such a derivative out.
        peak = peak.max(peak_of(Law { gain: &[-kp, 0.0, ki], ..law }));
    }
    match peak {
        f64::INFINITY => Some("a gain that may be unstable".into()),
        _ if peak > EXCESS * asked => Some(format!("a gain whose peak may be {}", rounded(peak, 3))),
        _ => pid.times().is_none().then(|| "gains that differ in sign".into()),
    }
}

/// For the next try, after FRIT made the law `given` of the wanted one.
fn gentler(limits: Limits, wanted: &ProcessLoop, given: Law) -> Limits {
    let Pid { kp, ki, .. } = wanted.law().pid();
    let ti = kp / ki / wanted.built.period;
    let of_a_pure_integral = NEARLY_PURE_INTEGRAL / wanted.crossover();
    if given.pid().times().is_none() && ti < of_a_pure_integral {
        return Limits { shortest_ti: (3.0 * limits.shortest_ti).max(0.2 * of_a_pure_integral), ..limits };
    }
    Limits { peak: 1.0 + LOWER_AIM * (limits.peak - 1.0), ..limits }
}

fn refusal(modelled: &Modelled, cause: &str) -> Error {
    let (law, first) = match modelled.signals.order() {
        2 => ("PI", "Try"),
        _ => ("PID", "A PI may do, so take derivative out. Or try"),
    };
    input!(
        "there is no {law} with a peak of {}: {cause}. {first} another peak, or record again with larger steps of the \
         input, and more of them",
        modelled.peak
    )
}
