//! The parts that the answers of `--json` have in common, and that of a sweep.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::review::Review;
use crate::run::FinishedSweep;
use crate::store::{Output, SweepManifest, Written};
use crate::sweep::{Choice, Guarantee, Plan, Point, Setup};

/// One object with the keys of all these.
pub fn joined(parts: impl IntoIterator<Item = Value>) -> Value {
    let keys = |part| if let Value::Object(keys) = part { keys } else { Map::new() };
    Value::Object(parts.into_iter().flat_map(keys).collect())
}

/// Every answer has the keys of a review. One that is about no one gain has no verdict.
pub fn without_a_gain(answer: Value, review: &Review) -> Value {
    joined([answer, json!(review), json!({ "verdict": null })])
}

/// JSON has no infinity, so a number beyond a double is the text `inf` or `-inf`, as in the CSV.
pub fn number(value: f64) -> Value {
    if value.is_finite() { value.into() } else { value.to_string().into() }
}

pub fn numbers(values: &[f64]) -> Value {
    values.iter().copied().map(number).collect()
}

pub fn paths(paths: &[PathBuf]) -> Value {
    paths.iter().map(|path| path.to_string_lossy()).collect()
}

pub fn of_setup(setup: &Setup) -> Value {
    let Setup { tolerance, scheme, data_scale, .. } = setup;
    json!({ "tolerance": tolerance, "scheme": scheme, "circuit": setup.circuit_in_use(), "data_scale": data_scale })
}

pub fn of_output(output: &Output) -> Value {
    json!({ "results": output.result("csv").to_string_lossy(), "manifest": output.result("json").to_string_lossy() })
}

pub fn of_written(Written { new, kept }: &Written) -> Value {
    json!({ "written": paths(new), "kept": paths(kept) })
}

/// What comes of a pair on a record. Both keys are null if it is out of reach.
pub fn of_outcome(point: Option<&Point>) -> Value {
    let error = point.filter(|point| point.has_gain()).map(|point| number(point.error));
    json!({ "error": error, "class": point.map(|point| point.class) })
}

/// Under a data scale it is not the paper's own recipe, and says so.
pub fn of_papers_pair(choice: &Choice, setup: &Setup) -> Value {
    let scale = if setup.is_scaled() { json!({ "data_scale": setup.data_scale }) } else { json!({}) };
    joined([json!(choice.pair()), scale])
}

/// An envelope's pair, with no data.
pub fn of_envelope(Guarantee { kappa, gamma, bound, data_scale, norms, .. }: &Guarantee) -> Value {
    json!({ "kappa": kappa, "gamma": gamma, "bound": bound, "norms": norms, "data_scale": data_scale })
}

/// The same, and what comes of it on a record.
pub fn of_tried_envelope(guarantee: &Guarantee) -> Value {
    joined([of_envelope(guarantee), of_outcome(guarantee.point.as_ref())])
}

/// Null unless the sweep file has an envelope.
pub fn of_plans_envelope(plan: &Plan) -> Result<Value> {
    let tried = plan.of_envelope().map(|envelope| plan.try_envelope(&envelope)).transpose()?;
    Ok(json!(tried.as_ref().map(of_tried_envelope)))
}

/// What is known of a sweep before it runs.
pub fn of_plan(manifest: &SweepManifest, points: usize, output: &Output) -> Value {
    let answer = json!({
        "points": points,
        "certified": manifest.guides.certified_pair(),
        "envelope": manifest.guides.envelope,
        "frit_gain": manifest.frit_gain,
        "tolerance": manifest.settings.tolerance,
        "scheme": manifest.settings.scheme,
        "data_scale": manifest.settings.data_scale,
        "engine": manifest.engine,
    });
    joined([answer, of_output(output), json!(manifest.review)])
}

pub fn of_results(finished: &FinishedSweep, output: &Output) -> Value {
    let FinishedSweep { manifest, points, smallest, written } = finished;
    let smallest = smallest.as_ref().map(|point| {
        json!({
            "kappa": point.kappa,
            "gamma": point.gamma,
            "error": number(point.error),
            "gain": numbers(&point.gain),
            "at_grid_floor": manifest.settings.grid.may_hide_less_than(point.kappa),
            "certified": manifest.guides.certifies(point),
            "chance": finished.chance_of_smallest(),
        })
    });
    let outcome = json!({
        "counts": manifest.counts,
        "guarantees_broken": manifest.guarantees_broken,
        "smallest": smallest,
        "wall_seconds": manifest.timings.wall_seconds,
    });
    joined([of_plan(manifest, *points, output), outcome, of_written(written)])
}
