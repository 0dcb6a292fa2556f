//! Numbers and durations as the reports write them.

use crate::cfrit::{Circuit, DataScale};
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::design::Tolerance;
use crate::input::percent;
use crate::sweep::{Class, Point, Setup};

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

/// Exact if that is short, and otherwise marked as rounded.
pub fn gamma(gamma: &Gamma) -> String {
    let (exact, log) = (gamma.short(), gamma.log10());
    if exact.len() <= 24 { exact } else { format!("≈{:.3}e{}", 10f64.powf(log.fract()), log.trunc()) }
}

/// Lines of a label and a text, aligned.
pub fn table(rows: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    rows.into_iter().map(|(label, text)| format!("{:<19}{text}", label.as_ref())).collect::<Vec<_>>().join("\n")
}

/// Takes n, N and M first.
pub fn problem(
    (order, samples, terms): (usize, usize, u64),
    tolerance: Tolerance,
    circuit: Circuit,
    scale: DataScale,
) -> String {
    format!("n = {order}, N = {samples}, M = {terms}; ε = {tolerance}, circuit {circuit}, data scale {scale}")
}

pub fn setup(data: &Problem, setup: &Setup) -> String {
    problem((data.order(), data.samples(), data.terms()), setup.tolerance, setup.circuit, setup.data_scale)
}

/// Why a point is not admissible, if it is not.
pub fn failure(point: &Point, tolerance: Tolerance) -> Option<String> {
    match point.class {
        Class::Overflow => Some(format!(
            "there is overflow in {}: the largest has {} bits and κ is only {}",
            counted(point.overflowed_terms as usize, "term"),
            point.term_bits,
            point.kappa
        )),
        Class::OverTolerance => {
            Some(format!("the error {} exceeds ε = {tolerance}, because γ is too small", rounded(point.error, 4)))
        }
        _ => None,
    }
}
