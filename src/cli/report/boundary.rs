//! What is printed about a boundary.

use serde_json::{Value, json};

use super::wording::{self, pair_row};
use super::{answer, trust};
use crate::cli::flags::Detail;
use crate::design::{Budget, Pair};
use crate::store::{BoundaryManifest, Output, Written};
use crate::sweep::{Boundary, Plan};

pub fn as_json(manifest: &BoundaryManifest, plan: &Plan, output: &Output, written: &Written) -> Value {
    let BoundaryManifest { boundary, confirmed, paper, frit_gain, review, .. } = manifest;
    answer::joined([
        json!(boundary),
        json!({ "tried": tried(boundary), "confirmed": confirmed, "paper": paper, "frit_gain": frit_gain }),
        answer::of_setup(&plan.setup),
        answer::of_output(output),
        answer::of_written(written),
        json!(review),
    ])
}

pub fn as_text(manifest: &BoundaryManifest, plan: &Plan, detail: Detail) -> String {
    let boundary = &manifest.boundary;
    let mut facts = Vec::new();
    facts.extend(budget(boundary.budget).map(|parts| ("error's budget", parts)));
    facts.push(("encrypted run", confirmation(manifest).into()));
    facts.extend(wording::no_secrecy(manifest.scheme).map(|text| ("secrecy", text)));
    if detail == Detail::Full {
        facts.push(("problem", wording::plan(plan)));
        facts.extend(trust::of_gain(&manifest.frit_gain, &manifest.review, detail));
    }
    let (name, pair) =
        boundary.threshold.as_ref().map_or(("certified pair", &boundary.certified), |pair| ("threshold", pair));
    facts.push(("use", format!("the {name}: {}", wording::flags(pair, &plan.setup))));
    let verdict = wording::table([trust::verdict(&manifest.review)]);
    format!("{verdict}\n{}\n\n{}\n\n{}", headline(manifest), pairs(manifest, plan), wording::table(facts))
}

fn headline(BoundaryManifest { boundary, tolerance, .. }: &BoundaryManifest) -> String {
    let Pair { gamma, bits } = boundary.threshold.as_ref().unwrap_or(&boundary.certified);
    let proved = format!("Every γ from {} on meets ε = {tolerance}. It needs κ = {bits}.", gamma.brief());
    if boundary.exhaustive {
        return proved;
    }
    let sampled = with_commas(tried(boundary));
    format!(
        "{proved}\nThere are too many γ below that to try them all, so {sampled} were sampled, and there is no threshold."
    )
}

fn pairs(BoundaryManifest { boundary, paper, .. }: &BoundaryManifest, plan: &Plan) -> String {
    let mut rows = vec![pair_row("first", &boundary.first, [on_the_first(boundary)])];
    for found in &boundary.chances {
        rows.push(pair_row(&format!("{:.0}% chance", 100.0 * found.chance), &found.pair, []));
    }
    if let Some(pair) = &boundary.threshold {
        let remark = format!("all {} γ up to the certified one were tried", with_commas(tried(boundary)));
        rows.push(pair_row("threshold", pair, [remark]));
    }
    rows.push(pair_row("certified", &boundary.certified, []));
    if let Some(pair) = paper {
        let remark = (!plan.is_accurate(&pair.gamma)).then(|| "this γ misses ε".into());
        rows.push(pair_row(wording::papers_name(&plan.setup), pair, remark));
    }
    wording::columns(&["pair", "κ", "γ", ""], rows)
}

fn on_the_first(Boundary { first, bins, .. }: &Boundary) -> String {
    let up_to_it = &bins[..=bins.partition_point(|bin| bin.gamma_to < first.gamma)];
    let is_least = up_to_it.iter().all(|bin| bin.gamma_from.value() + bin.tried > *bin.gamma_to.value());
    let what = if is_least { "the optimal pair for this record" } else { "the least that was found" };
    match up_to_it.last() {
        Some(bin) if 10 * bin.met < bin.tried => format!("{what}; nearly all γ near it miss"),
        _ => what.into(),
    }
}

/// `None` if nothing is rounded.
fn budget(Budget { e, w, gram, inverse_determinant }: Budget) -> Option<String> {
    let mut parts = vec![("Ψ", gram), ("W", w), ("E", e), ("1/det Ψ", inverse_determinant)];
    parts.retain(|(_, share)| *share >= 0.005);
    parts.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let parts: Vec<_> = parts.iter().map(|(name, share)| format!("{name} {:.0}%", 100.0 * share)).collect();
    (!parts.is_empty()).then(|| format!("from the rounding of {}", parts.join(", ")))
}

fn confirmation(manifest: &BoundaryManifest) -> &'static str {
    match (manifest.confirmed, &manifest.boundary.threshold) {
        (true, Some(_)) => "confirms first and threshold",
        (true, None) => "confirms first",
        (false, _) => "left out, as it would not be quick; tune runs any pair",
    }
}

fn tried(boundary: &Boundary) -> u64 {
    boundary.bins.iter().map(|bin| bin.tried).sum()
}

fn with_commas(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", with_commas(count / 1000), count % 1000) }
}
