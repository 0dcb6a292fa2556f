//! What `--json` prints about a sweep, and about an envelope.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::cli::terminal::console::{number, numbers, reviewed};
use crate::error::Result;
use crate::run::FinishedSweep;
use crate::store::{Output, SweepManifest};
use crate::sweep::{Guarantee, Plan, Point};

/// An envelope's pair, with no data.
pub fn of_envelope(Guarantee { kappa, gamma, bound, data_scale, norms, .. }: &Guarantee) -> Value {
    json!({ "kappa": kappa, "gamma": gamma, "bound": bound, "norms": norms, "data_scale": data_scale })
}

/// The same, and what comes of it on a record.
pub fn of_tried_envelope(guarantee: &Guarantee) -> Value {
    let mut answer = of_envelope(guarantee);
    answer["error"] = json!(guarantee.point.as_ref().map(|point| number(point.error)));
    answer["class"] = json!(guarantee.point.as_ref().map(|point| point.class));
    answer
}

/// Null unless the sweep file has an envelope.
pub fn of_plans_envelope(plan: &Plan) -> Result<Value> {
    let tried = plan.of_envelope().map(|envelope| plan.try_envelope(&envelope)).transpose()?;
    Ok(json!(tried.as_ref().map(of_tried_envelope)))
}

pub fn paths(paths: &[PathBuf]) -> Value {
    paths.iter().map(|path| path.to_string_lossy()).collect()
}

/// What is known before the run.
pub fn of_plan(manifest: &SweepManifest, points: usize, output: &Output) -> Value {
    let SweepManifest { settings, guides, .. } = manifest;
    let answer = json!({
        "points": points,
        "results": output.result("csv").to_string_lossy(),
        "manifest": output.result("json").to_string_lossy(),
        "certified": { "kappa": guides.certified_kappa, "gamma": guides.certified_gamma },
        "envelope": guides.envelope,
        "frit_gain": manifest.frit_gain,
        "tolerance": settings.tolerance,
        "scheme": settings.scheme,
        "data_scale": settings.data_scale,
        "engine": manifest.engine,
    });
    reviewed(answer, &manifest.review)
}

pub fn of_results(finished: &FinishedSweep, output: &Output) -> Value {
    let FinishedSweep { manifest, points, smallest, written } = finished;
    let mut answer = of_plan(manifest, *points, output);
    answer["counts"] = json!(manifest.counts);
    answer["guarantees_broken"] = json!(manifest.guarantees_broken);
    answer["smallest"] = json!(smallest.as_ref().map(|Point { kappa, gamma, error, gain, .. }| {
        let is_floor = manifest.settings.grid.may_hide_less_than(*kappa);
        json!({ "kappa": kappa, "gamma": gamma, "error": number(*error), "gain": numbers(gain), "at_grid_floor": is_floor })
    }));
    if let Some(point) = smallest {
        answer["smallest"]["certified"] = manifest.guides.certifies(point).into();
        answer["smallest"]["chance"] = finished.chance_of_smallest().into();
    }
    answer["wall_seconds"] = json!(manifest.timings.wall_seconds);
    answer["written"] = paths(&written.new);
    answer["kept"] = paths(&written.kept);
    answer
}
