//! What is printed about a sweep, before it and after it.

use super::flags::Detail;
use super::wording::{self, counted, rounded};
use super::{boundaries, trust};
use crate::plot::Fact;
use crate::store::{Manifest, Output};
use crate::sweep::{Engine, Grid, Point};

pub fn axes(grid: &Grid) -> String {
    let span = |first: String, last: String, count: usize| {
        if count == 1 { first } else { format!("{first}..{last} ({count} values)") }
    };
    let Grid { kappas, gammas } = grid;
    let kappas = span(kappas[0].to_string(), kappas[kappas.len() - 1].to_string(), kappas.len());
    format!("κ = {kappas}, γ = {}", span(gammas[0].brief(), gammas[gammas.len() - 1].brief(), gammas.len()))
}

/// The problem and its norms.
fn setting(manifest: &Manifest) -> Vec<Fact> {
    let Manifest { terms, norms, settings, .. } = manifest;
    let e = rounded(norms.e_max, 4);
    let w = rounded(norms.w_max, 4);
    let lambda = rounded(norms.lambda_min, 3);
    let condition = rounded(norms.condition, 3);
    vec![
        ("problem", wording::problem(manifest.size(), manifest.samples, *terms, &settings.setup())),
        ("norms", format!("‖E‖max = {e}, ‖W‖max = {w}, λ_min(Ψ) = {lambda}, condition number of Ψ = {condition}")),
    ]
}

fn gain_and_grid(manifest: &Manifest, points: usize, detail: Detail) -> Vec<Fact> {
    let settings = &manifest.settings;
    let share = settings.shard.map(|shard| format!(", shard {shard} of {}", settings.grid.size())).unwrap_or_default();
    let mut lines = trust::of_gain(&manifest.frit_gain, &manifest.review, detail);
    lines.push(("grid", format!("{}: {}{share}", axes(&settings.grid), counted(points, "point"))));
    lines
}

fn engine(manifest: &Manifest) -> String {
    let threads = counted(manifest.settings.threads, "thread");
    match manifest.engine {
        Engine::Encrypted => format!("encrypted, on {}, {threads}", manifest.backend),
        Engine::Plain => format!("plain, with no encryption, {threads}"),
    }
}

pub fn of_plan(
    manifest: &Manifest,
    points: usize,
    seconds: f64,
    output: &Output,
    finished: &[String],
    advice: Option<String>,
    detail: Detail,
) -> String {
    let mut lines = [setting(manifest), gain_and_grid(manifest, points, detail)].concat();
    lines.push(("estimated time", format!("{} ({})", wording::duration(seconds), engine(manifest))));
    if manifest.engine == Engine::Encrypted {
        lines.push(("", "--engine plain predicts the same rows far sooner".into()));
    }
    if let Some(advice) = advice {
        lines.push(("advice", advice));
    }
    // slurm/submit.sh reads these two lines.
    if !finished.is_empty() {
        lines.push(("finished shards", finished.join(" ")));
    }
    lines.push(("results", output.result("csv").display().to_string()));
    wording::table(lines)
}

pub fn of_results(
    manifest: &Manifest,
    points: usize,
    smallest: Option<&Point>,
    advice: Option<String>,
    detail: Detail,
) -> String {
    let counts: String = manifest.counts.iter().map(|(class, count)| format!("{count:>8}  {class}\n")).collect();
    let mut lines = vec![("certified pair", format!("{} (see cfrit-sweep design)", certified(manifest)))];
    if let Some(pair) = manifest.guides.envelope_pair() {
        lines.push(("envelope's pair", wording::brief(&pair)));
    }
    let smallest = smallest.map_or("none met ε on this grid".into(), |point| {
        let floor = if manifest.settings.grid.may_hide_less_than(point.kappa) { wording::GRID_FLOOR } else { "" };
        format!("{} met ε, at γ = {} (error {}){floor}", point.kappa, point.gamma.brief(), rounded(point.error, 4))
    });
    lines.push(("smallest κ", smallest));
    lines.extend(boundaries::unseen(manifest).into_iter().map(|line| ("off the grid", line)));
    if let broken @ 1.. = manifest.guarantees_broken {
        lines.push((
            "broken guarantees",
            format!("{broken} of the paper's: its theorems admit these points, yet they fail"),
        ));
    }
    if let Some(advice) = advice {
        lines.push(("advice", advice));
    }
    if detail == Detail::Full {
        lines.extend(setting(manifest));
    }
    lines.extend(gain_and_grid(manifest, points, detail));
    lines.push(("time", format!("{} ({})", wording::duration(manifest.timings.wall_seconds), engine(manifest))));
    format!("{counts}\n{}", wording::table(lines))
}

fn certified(manifest: &Manifest) -> String {
    wording::brief(&manifest.guides.certified_pair())
}

/// What stands above the figures of the page.
pub fn for_page(manifest: &Manifest) -> Vec<Fact> {
    let mut facts = [setting(manifest), gain_and_grid(manifest, manifest.settings.grid.size(), Detail::Brief)].concat();
    facts.retain(|(label, _)| *label != "norms");
    facts.insert(1, ("certified pair", certified(manifest)));
    facts.extend(manifest.review.warnings.iter().map(|warning| ("warning", warning.clone())));
    facts.push(match &manifest.command {
        Some(command) => ("command", command.clone()),
        None => ("repeat", "this manifest records no command".into()),
    });
    facts
}
