//! The spread: a gain that the record does not pin down.
//!
//! The gain is found again with each tenth of the record left out. By the small-gain theorem a change δ of the gain
//! keeps the wanted loop stable while |δ·H*| < 1 at every frequency, and that gives the spread its scale.

use std::ops::Range;

use nalgebra::DMatrix;

use super::numbers::Measured;
use super::{Doubt, Evidence};
use crate::control::{Problem, Spectrum, inner, jackknife};

pub(super) const LIMIT: f64 = 0.2;

/// `residual` is E + W·F*ᵀ.
pub(super) fn measure(evidence: &Evidence, residual: &[f64], wanted: &Spectrum) -> Measured {
    let gains = evidence.placed_gains.clone().or_else(|| changes_of_frit_gain(evidence.problem, residual));
    let spread = gains.map_or(f64::INFINITY, |gains| wanted.spread_of(gains));
    Measured { value: Some(spread), doubt: (spread > LIMIT).then_some(Doubt::Spread { spread }) }
}

/// How F* moves without each tenth of the samples.
fn changes_of_frit_gain(problem: &Problem, residual: &[f64]) -> Option<Vec<Vec<f64>>> {
    let order = problem.order();
    let samples = problem.samples();
    let w = problem.w();
    // A sample has a row in the block of each logged state.
    let over = |a: &[f64], b: &[f64], part: &Range<usize>| -> f64 {
        a.chunks(samples).zip(b.chunks(samples)).map(|(a, b)| inner(&a[part.clone()], &b[part.clone()])).sum()
    };
    let lengths: Vec<_> = w.iter().map(|column| inner(column, column).sqrt()).collect();
    let changes = jackknife(samples, |part| {
        let gram = DMatrix::from_fn(order, order, |a, b| over(&w[a], &w[b], &part) / lengths[a] / lengths[b]);
        // The ridge keeps columns that only exact arithmetic tells apart from making the equations singular.
        let ridge = DMatrix::identity(order, order) * 1e-15;
        (gram + ridge, DMatrix::from_fn(order, 1, |a, _| -over(&w[a], residual, &part) / lengths[a]))
    })?;
    Some(
        changes
            .iter()
            .map(|change| change.iter().zip(&lengths).map(|(entry, length)| entry / length).collect())
            .collect(),
    )
}
