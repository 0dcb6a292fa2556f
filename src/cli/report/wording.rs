//! Numbers and durations as the reports write them.

use crate::control::Size;
use crate::crypto::{Gamma, Kappa, StandardGroup};
use crate::design::{Envelope, Pair};
use crate::error::{Error, Result};
pub use crate::review::rounded;
use crate::sweep::{Class, Guarantee, Plan, Point, Scheme, Setup};

/// The best pairs are often in this class, whose name sounds like a warning.
pub const OUTSIDE_Q: &str =
    "theoretical-infeasible-but-ok is no fault: the pair works, with fewer bits than the cautious set Q asks for.";

pub const GRID_FLOOR: &str = "; that is only the grid's floor, so a smaller κ may serve too";

pub fn vector(values: &[f64]) -> String {
    format!("[{}]", values.iter().map(|&value| rounded(value, 10)).collect::<Vec<_>>().join(", "))
}

pub fn duration(seconds: f64) -> String {
    let in_unit = |count: f64, name: &str| format!("{count:.*} {name}", usize::from(count < 100.0));
    match seconds {
        172_800.0.. => in_unit(seconds / 86_400.0, "days"),
        7200.0.. => in_unit(seconds / 3600.0, "h"),
        120.0.. => in_unit(seconds / 60.0, "min"),
        1.0.. => in_unit(seconds, "s"),
        _ => in_unit(seconds / 1e-3, "ms"),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Lines of a label and a text, aligned.
pub fn table(rows: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    rows.into_iter().map(|(label, text)| format!("{:<19}{text}", label.as_ref())).collect::<Vec<_>>().join("\n")
}

/// Rows of cells under a header, with each column as wide as its widest.
pub fn columns(header: &[&str], mut rows: Vec<Vec<String>>) -> String {
    rows.insert(0, header.iter().map(|&name| name.into()).collect());
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<_> = (0..header.len()).map(|column| width(column).unwrap_or(0) + 3).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// For a table of pairs: a name, κ, γ and any other cells.
pub fn pair_row(name: &str, pair: &Pair, others: impl IntoIterator<Item = String>) -> Vec<String> {
    [name.into(), pair.bits.to_string(), pair.gamma.brief()].into_iter().chain(others).collect()
}

/// Of the smallest pair in Q and Γ, in such a table.
pub fn papers_name(setup: &Setup) -> &'static str {
    match setup.scheme.facts().has_papers_sets {
        true if setup.is_scaled() => "paper, scaled",
        true => "paper",
        false => "in Q and Γ",
    }
}

pub fn size(size: Size) -> String {
    size_of_record(size, size.samples())
}

fn size_of_record(size: Size, samples: usize) -> String {
    match size.rows_unless_of(samples) {
        Some(rows) => format!("n = {}, {rows} rows", size.order),
        None => format!("n = {}, N = {samples}", size.order),
    }
}

pub fn problem(size: Size, samples: usize, terms: u64, setup: &Setup) -> String {
    let Setup { tolerance, scheme, data_scale, .. } = setup;
    let size = size_of_record(size, samples);
    match setup.circuit_in_use() {
        Some(circuit) => format!("{size}, M = {terms}; ε = {tolerance}, circuit {circuit}, data scale {data_scale}"),
        None => format!("{size}, {terms} sums; ε = {tolerance}, scheme {scheme}, data scale {data_scale}"),
    }
}

/// The circuit, or the scheme if that has none.
pub fn method(setup: &Setup) -> String {
    match setup.circuit_in_use() {
        Some(circuit) => format!("in circuit {circuit}"),
        None => format!("under {}", setup.scheme),
    }
}

/// A pair as it is typed, with every setting that it rests on. A default is spelled out too, since the sweep file, its
/// `auto` or another command may have another.
pub fn flags(pair: &Pair, setup: &Setup) -> String {
    let Setup { data_scale, scheme, tolerance, .. } = setup;
    let circuit = setup.circuit_in_use().map(|circuit| format!(" --circuit {circuit}")).unwrap_or_default();
    format!(
        "--kappa {} --gamma {} --data-scale {data_scale} --scheme {scheme}{circuit} --tolerance {tolerance}",
        pair.bits,
        pair.gamma.short()
    )
}

/// Such as "Use the certified pair for this record: --kappa 200 …".
pub fn recommend(name: &str, records: &str, pair: &Pair, setup: &Setup) -> String {
    if pair.is_within_reach() {
        return format!("Use {name} for {records}: {}", flags(pair, setup));
    }
    format!("For {records}, {name} is out of reach: it needs κ = {}, and the limit is {}.", pair.bits, Kappa::MAX)
}

/// The same for an envelope's pair, which has a data scale of its own.
pub fn recommend_envelope(envelope: &Guarantee, records: &str, setup: &Setup) -> String {
    recommend("the envelope's pair", records, &envelope.pair(), &Setup { data_scale: envelope.data_scale, ..*setup })
}

/// What must be said of the pairs that are recommended under this scheme, if they are not secret.
pub fn no_secrecy(scheme: Scheme) -> Option<String> {
    let facts = scheme.facts();
    let text = format!(
        "Under {}, κ gives no secrecy. For that, use --scheme bfv, or encrypt with --group ffdhe3072 in place of --kappa.",
        facts.name
    );
    (!facts.is_secret_at_every_kappa).then_some(text)
}

/// The table of limits that were taken from records, with a comment on what a server could make of their pair.
pub fn limits_from_data(envelope: &Envelope) -> String {
    format!(
        "# These limits come from your data, so their κ tells a server roughly how large and how well conditioned those\n\
         # are. Round limits that you chose beforehand tell it nothing.\n{}",
        envelope.table()
    )
}

/// A pair in a line of a report.
pub fn brief(pair: &Pair) -> String {
    let beyond =
        if pair.is_within_reach() { String::new() } else { format!(": out of reach, as κ ends at {}", Kappa::MAX) };
    format!("κ = {}, γ = {}{beyond}", pair.bits, pair.gamma.brief())
}

pub fn plan(plan: &Plan) -> String {
    problem(plan.problem.size(), plan.problem.samples(), plan.terms(), &plan.setup)
}

pub fn pair(kappa: Kappa, group: Option<StandardGroup>, gamma: &Gamma) -> String {
    format!("κ = {kappa}{}, γ = {}", group.map(|group| format!(" ({group})")).unwrap_or_default(), gamma.short())
}

pub fn bytes(count: u64) -> String {
    let in_unit = |unit: f64, name: &str| format!("{} {name}", rounded(count as f64 / unit, 3));
    match count {
        1_000_000_000.. => in_unit(1e9, "GB"),
        1_000_000.. => in_unit(1e6, "MB"),
        _ => in_unit(1e3, "kB"),
    }
}

/// The error of a command whose pair is not admissible.
pub fn refuse_failure(point: &Point, plan: &Plan) -> Result<()> {
    let Some(cause) = failure(point, &plan.setup) else { return Ok(()) };
    Err(Error::Failed(format!("this pair fails: {cause}. The certified pair is {}", brief(&plan.certified()))))
}

/// Why a point is not admissible, if it is not.
pub fn failure(point: &Point, setup: &Setup) -> Option<String> {
    let tolerance = setup.tolerance;
    match point.class {
        Class::Overflow if !point.has_gain() => Some(format!(
            "there is overflow: the largest term has {} bits and κ is only {}",
            point.term_bits, point.kappa
        )),
        Class::Overflow => Some(format!(
            "there is overflow in {}: the largest has {} bits and κ is only {}",
            counted(point.overflowed_terms as usize, setup.scheme.facts().term),
            point.term_bits,
            point.kappa
        )),
        Class::OverTolerance if point.error <= tolerance.value() => {
            Some("γ is too small: the quantized Ψ is singular".into())
        }
        Class::OverTolerance => {
            Some(format!("the error {} exceeds ε = {tolerance}, because γ is too small", rounded(point.error, 4)))
        }
        _ => None,
    }
}
