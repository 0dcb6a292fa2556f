//! Numbers and durations as the reports write them.

use std::path::Path;

use crate::crypto::{Gamma, Kappa, StandardGroup};
use crate::error::{Error, Result};
use crate::review::percent;
use crate::sweep::{Class, Plan, Point, Setup};

/// So many significant digits, with an exponent only where that is shorter to read.
pub fn rounded(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits - 1);
    match text.parse::<f64>() {
        Ok(short) if short == 0.0 || (1e-3..1e6).contains(&short.abs()) => short.to_string(),
        _ => text,
    }
}

pub fn vector(values: &[f64]) -> String {
    format!("[{}]", values.iter().map(|&value| rounded(value, 10)).collect::<Vec<_>>().join(", "))
}

/// F*, with what must be said wherever it is shown.
pub fn gain(gain: &[f64], misfit: Option<f64>) -> [(&'static str, String); 3] {
    let misfit = misfit.map_or("not known, as E and W do not hold x".into(), |misfit| {
        format!("{} (‖E + W·F*ᵀ‖ / ‖x‖: how far the data stay from the reference model)", percent(misfit))
    });
    [
        ("F*", vector(gain)),
        ("misfit", misfit),
        ("", "\"Certified\" is about the encryption, not the data: it bounds the distance from F*.".into()),
    ]
}

pub fn duration(seconds: f64) -> String {
    let units = [(172_800.0, 86_400.0, "days"), (7200.0, 3600.0, "h"), (120.0, 60.0, "min"), (1.0, 1.0, "s")];
    let (_, unit, name) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((0.0, 1e-3, "ms"));
    format!("{:.*} {name}", usize::from(seconds / unit < 100.0), seconds / unit)
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Lines of a label and a text, aligned.
pub fn table(rows: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    rows.into_iter().map(|(label, text)| format!("{:<19}{text}", label.as_ref())).collect::<Vec<_>>().join("\n")
}

/// Takes n, N and M first.
pub fn problem((order, samples, terms): (usize, usize, u64), setup: &Setup) -> String {
    let Setup { tolerance, scheme, circuit, data_scale, .. } = setup;
    let (size, method) = if scheme.facts().is_papers {
        (format!("M = {terms}"), format!("circuit {circuit}"))
    } else {
        (format!("{terms} sums"), format!("scheme {scheme}"))
    };
    format!("n = {order}, N = {samples}, {size}; ε = {tolerance}, {method}, data scale {data_scale}")
}

pub fn plan(plan: &Plan) -> String {
    problem((plan.problem.order(), plan.problem.samples(), plan.terms()), &plan.setup)
}

pub fn pair(kappa: Kappa, group: Option<StandardGroup>, gamma: &Gamma) -> String {
    format!("κ = {kappa}{}, γ = {}", group.map(|group| format!(" ({group})")).unwrap_or_default(), gamma.short())
}

pub fn bytes(count: u64) -> String {
    let (unit, name) =
        [(1e9, "GB"), (1e6, "MB")].into_iter().find(|(unit, _)| count as f64 >= *unit).unwrap_or((1e3, "kB"));
    format!("{} {name}", rounded(count as f64 / unit, 3))
}

/// A word of a command that is shown for the user to run. A shell reads it as this text.
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty()
        && !text.starts_with('=')
        && text.chars().all(|c| c.is_alphanumeric() || "-_./:,+@%=".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

/// The same for a path, which must not pass for a flag.
pub fn shell_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    shell_word(&if text.starts_with('-') { format!("./{text}") } else { text.into() })
}

/// The error of a command whose pair is not admissible.
pub fn refuse_failure(point: &Point, plan: &Plan) -> Result<()> {
    let Some(cause) = failure(point, &plan.setup) else { return Ok(()) };
    let certified = plan.certified();
    Err(Error::Failed(format!(
        "this pair fails: {cause}. The certified pair is κ = {}, γ = {}",
        certified.bits,
        certified.gamma.brief()
    )))
}

/// Why a point is not admissible, if it is not.
pub fn failure(point: &Point, setup: &Setup) -> Option<String> {
    let tolerance = setup.tolerance;
    match point.class {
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
