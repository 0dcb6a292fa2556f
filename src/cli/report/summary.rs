//! What is printed about a sweep, before it and after it.

use super::wording::{self, counted, rounded};
use super::{answer, files, off_grid, trust};
use crate::cli::flags::Detail;
use crate::cli::terminal::console;
use crate::error::Result;
use crate::plot::Fact;
use crate::review::DoubtKind;
use crate::run::FinishedSweep;
use crate::store::{Output, PlottedPoint, SweepManifest};
use crate::sweep::{Class, Engine, Grid};

pub fn axes(grid: &Grid) -> String {
    let span = |first: String, last: String, count: usize| {
        if count == 1 { first } else { format!("{first}..{last} ({count} values)") }
    };
    let Grid { kappas, gammas } = grid;
    let kappas = span(kappas[0].to_string(), kappas[kappas.len() - 1].to_string(), kappas.len());
    format!("κ = {kappas}, γ = {}", span(gammas[0].brief(), gammas[gammas.len() - 1].brief(), gammas.len()))
}

/// The problem and its norms.
fn setting(manifest: &SweepManifest) -> Vec<Fact> {
    let SweepManifest { terms, norms, settings, .. } = manifest;
    let e = rounded(norms.e_max, 4);
    let w = rounded(norms.w_max, 4);
    let lambda = rounded(norms.lambda_min, 3);
    let condition = rounded(norms.condition, 3);
    vec![
        ("problem", wording::problem(manifest.size(), manifest.samples, *terms, &settings.setup())),
        ("norms", format!("‖E‖max = {e}, ‖W‖max = {w}, λ_min(Ψ) = {lambda}, condition number of Ψ = {condition}")),
    ]
}

fn gain_and_grid(manifest: &SweepManifest, points: usize, detail: Detail) -> Vec<Fact> {
    let settings = &manifest.settings;
    let shard = settings.shard.map(|shard| format!(", shard {shard} of {}", settings.grid.size())).unwrap_or_default();
    let mut lines = trust::of_gain(&manifest.frit_gain, &manifest.review, detail);
    lines.push(("grid", format!("{}: {}{shard}", axes(&settings.grid), counted(points, "point"))));
    lines
}

fn engine(manifest: &SweepManifest) -> String {
    let threads = counted(manifest.settings.threads, "thread");
    match manifest.engine {
        Engine::Encrypted => format!("encrypted, on {}, {threads}", manifest.backend),
        Engine::Plain => format!("plain, with no encryption, {threads}"),
    }
}

pub fn of_plan(
    manifest: &SweepManifest,
    points: usize,
    seconds: f64,
    files: Vec<Fact>,
    advice: Option<String>,
    detail: Detail,
) -> String {
    let mut lines =
        [vec![trust::verdict(&manifest.review)], setting(manifest), gain_and_grid(manifest, points, detail)].concat();
    lines.push(("estimated time", format!("{} ({})", wording::duration(seconds), engine(manifest))));
    if manifest.engine == Engine::Encrypted {
        lines.push(("", "--engine plain predicts the same rows far sooner".into()));
    }
    if let Some(advice) = advice {
        lines.push(("advice", advice));
    }
    lines.extend(files);
    wording::table(lines)
}

pub fn report(
    finished: &FinishedSweep,
    output: &Output,
    advice: Option<String>,
    json: bool,
    detail: Detail,
) -> Result<()> {
    let listing = files::listing(&finished.written);
    if json {
        advice.iter().for_each(console::note);
        return console::print_json(answer::of_results(finished, output));
    }
    console::print(format_args!("{}\n\n{listing}", of_results(finished, advice, detail)))
}

fn of_results(finished: &FinishedSweep, advice: Option<String>, detail: Detail) -> String {
    let FinishedSweep { manifest, points, smallest, .. } = finished;
    let counts: String = manifest.counts.iter().map(|(class, count)| format!("{count:>8}  {class}\n")).collect();
    let mut lines = vec![("certified pair", format!("{} (see cfrit-sweep design)", certified(manifest)))];
    lines.extend(envelope(manifest));
    lines.extend(secrecy(manifest));
    let smallest = smallest.as_ref().map_or("none met ε on this grid".into(), |point| {
        let floor = if manifest.settings.grid.may_hide_less_than(point.kappa) { wording::GRID_FLOOR } else { "" };
        format!("{} met ε, at γ = {} (error {}){floor}", point.kappa, point.gamma.brief(), rounded(point.error, 4))
    });
    lines.push(("smallest κ", smallest));
    lines.extend(luck(finished));
    lines.extend(off_grid::unseen(manifest).into_iter().map(|line| ("off the grid", line)));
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
    lines.extend(gain_and_grid(manifest, *points, detail));
    lines.push(("time", format!("{} ({})", wording::duration(manifest.timings.wall_seconds), engine(manifest))));
    format!("{}\n\n{counts}\n{}", wording::table([trust::verdict(&manifest.review)]), wording::table(lines))
}

/// For a smallest κ that the bound does not vouch for.
fn luck(finished: &FinishedSweep) -> Option<Fact> {
    finished.smallest.as_ref().filter(|point| !finished.manifest.guides.certifies(point))?;
    let share = match 100.0 * finished.chance_of_smallest()? {
        ..0.5 => "under 1%".into(),
        99.5.. => "over 99%".into(),
        percent => format!("about {percent:.0}%"),
    };
    Some(("", format!("not certified: a γ near that one has a chance of {share} (see cfrit-sweep boundary)")))
}

fn certified(manifest: &SweepManifest) -> String {
    wording::brief(&manifest.guides.certified_pair())
}

fn envelope(manifest: &SweepManifest) -> Option<Fact> {
    let reach = match manifest.review.has(DoubtKind::OutsideEnvelope) {
        true => "NOT proved for this record, which is outside the envelope",
        false => "for any record within the envelope",
    };
    Some(("envelope's pair", format!("{}, {reach}", wording::brief(&manifest.guides.envelope_pair()?))))
}

fn secrecy(manifest: &SweepManifest) -> Option<Fact> {
    Some(("secrecy", wording::no_secrecy(manifest.settings.scheme)?))
}

/// What stands above the figures of the page, with the answer first. The points may be only some of the grid's.
pub fn for_page(manifest: &SweepManifest, points: &[PlottedPoint]) -> Vec<Fact> {
    let grid = &manifest.settings.grid;
    let pair = manifest.guides.certified_pair();
    let is_on_grid = (grid.kappas[0].bits().into()..=grid.kappas[grid.kappas.len() - 1].bits().into())
        .contains(&pair.bits)
        && (&grid.gammas[0]..=&grid.gammas[grid.gammas.len() - 1]).contains(&&pair.gamma);
    let outside = if is_on_grid { "" } else { " It lies outside this grid." };
    let symbols = format!(
        "κ is the {} in bits, γ the quantization gain, and ε = {} the largest acceptable error of the tuned gain.",
        manifest.settings.scheme.facts().kappa,
        manifest.settings.tolerance
    );
    let mut facts = vec![("symbols", symbols)];
    if pair.is_within_reach() {
        facts.push(("use", wording::flags(&pair, &manifest.settings.setup())));
        let proved = "proved to stay within ε on this record. Give these flags to cfrit-sweep tune.";
        facts.push(("certified pair", format!("{}, {proved}{outside}", certified(manifest))));
    } else {
        facts.push(("certified pair", certified(manifest)));
    }
    facts.extend(envelope(manifest));
    facts.extend(secrecy(manifest));
    facts.push(trust::verdict(&manifest.review));
    if points.len() < grid.size() {
        facts.push(("partial", format!("Only {} of the grid's {} points are here.", points.len(), grid.size())));
    }
    for &class in Class::ALL.iter() {
        let count = points.iter().filter(|point| point.class == class).count();
        facts.push((class.word(), format!("{}: {}", counted(count, "point"), meaning(class, manifest))));
    }
    if manifest.settings.scheme.facts().has_papers_sets {
        let broken = counted(manifest.guarantees_broken, "point");
        facts.push(("paper's guarantee", format!("fails at {broken} of the run")));
    }
    facts.extend(manifest.review.warnings.iter().map(|warning| ("warning", warning.clone())));
    facts.extend(setting(manifest).into_iter().filter(|(label, _)| *label != "norms"));
    facts.extend(gain_and_grid(manifest, points.len(), Detail::Brief));
    facts.push(match &manifest.command {
        Some(command) => ("command", command.clone()),
        None => ("repeat", "this manifest records no command".into()),
    });
    facts
}

fn meaning(class: Class, manifest: &SweepManifest) -> &'static str {
    match (class, manifest.settings.scheme.facts().has_papers_sets) {
        (Class::Feasible, true) => "within ε, and κ meets the paper's condition",
        (Class::Feasible, false) => "within ε, and κ meets the bound on the sums",
        (Class::TheoreticalInfeasibleButOk, _) => "within ε, with a smaller κ than that",
        (Class::OverTolerance, _) => "γ is too small, so the error exceeds ε",
        (Class::Overflow, _) => "κ is too small, so a value wraps around",
    }
}
