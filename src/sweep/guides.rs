//! The curves that figures draw beside the points. They are kept in the manifest, so `plot` needs no data.

use std::f64::consts::LOG2_10;

use num_bigint::BigUint;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Grid, Guarantee, Plan, Point};
use crate::crypto::Gamma;
use crate::design::{Envelope, Pair};
use crate::exact::{Dyadic, log10, root_of_quotient};

const SAMPLES: u32 = 100;
const BAND: [f64; 2] = [0.05, 0.95];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Guides {
    /// The paper's pair, in its own scheme.
    pub paper_kappa: Option<u64>,
    pub paper_gamma: Option<Gamma>,
    pub certified_kappa: u64,
    pub certified_gamma: Gamma,
    /// If the sweep file has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub envelope: Option<EnvelopeGuide>,
    /// Over the grid's γ and a margin on each side.
    pub curves: Vec<Sample>,
    /// For each γ of the grid: the proved bound on the error, if there is one within a double, and the chance that a γ
    /// near it meets ε. Releases before 0.5 have neither.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub error_bounds: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub chances: Vec<f64>,
}

/// An envelope and its pair.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EnvelopeGuide {
    pub kappa: u64,
    pub gamma: Gamma,
    pub bound: f64,
    pub norms: Envelope,
}

/// The curves at one γ.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub log10_gamma: f64,
    /// log₂ of what q must exceed for a point to be in Q.
    pub q_bits: f64,
    /// log₂ of the largest term: a smaller κ overflows.
    pub term_bits: f64,
    /// log₂ of the envelope's bound on a term.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub envelope_bits: Option<f64>,
    /// Absent where γ is too small for there to be a bound.
    pub log10_certified_error: Option<f64>,
    pub log10_expected_error: f64,
    /// The errors that 5% and 95% of the γ near this one keep to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub log10_error_band: Option<[f64; 2]>,
}

impl Guides {
    pub fn new(plan: &Plan, grid: &Grid) -> Self {
        let paper = plan.setup.scheme.facts().has_papers_sets.then(|| plan.theoretical());
        let certified = plan.certified();
        let envelope = plan.of_envelope().map(|envelope| envelope.guarantee());
        let [first, last] = [0, grid.gammas.len() - 1].map(|end| grid.gammas[end].log10());
        Self {
            envelope: envelope.map(|Guarantee { kappa, gamma, bound, norms, .. }| EnvelopeGuide {
                kappa,
                gamma,
                bound,
                norms,
            }),
            paper_kappa: paper.as_ref().map(|pair| pair.bits),
            paper_gamma: paper.map(|pair| pair.gamma),
            certified_kappa: certified.bits,
            certified_gamma: certified.gamma,
            curves: gammas_around(first, last).par_iter().map(|gamma| Sample::at(gamma, plan)).collect(),
            error_bounds: Vec::new(),
            chances: Vec::new(),
        }
    }

    /// Adds what says how far each γ can be trusted. It reads all of the data once more, so a dry run does without it.
    pub fn add_chances(&mut self, plan: &Plan, grid: &Grid) {
        let model = plan.chance_model();
        let bound = |gamma| Some(root_of_quotient(&plan.worst_square(gamma)?, &Dyadic::whole(1)));
        self.error_bounds =
            grid.gammas.par_iter().map(|gamma| bound(gamma).filter(|bound| bound.is_finite())).collect();
        let chance = |gamma: &Gamma| if *gamma < self.certified_gamma { model.chance(gamma.log10()) } else { 1.0 };
        self.chances = grid.gammas.par_iter().map(|gamma| (chance(gamma) * 1e3).round() / 1e3).collect();
        self.curves.par_iter_mut().for_each(|sample| {
            let band = BAND.map(|share| tidy(model.log10_error(sample.log10_gamma, share)));
            sample.log10_error_band = Some(band).filter(|band| band[1].is_finite());
        });
    }

    /// Whether the bound vouches for a point.
    pub fn certifies(&self, point: &Point) -> bool {
        point.overflowed_terms == 0 && point.gamma >= self.certified_gamma
    }

    pub fn certified_pair(&self) -> Pair {
        Pair { gamma: self.certified_gamma.clone(), bits: self.certified_kappa }
    }

    pub fn paper_pair(&self) -> Option<Pair> {
        Some(Pair { gamma: self.paper_gamma.clone()?, bits: self.paper_kappa? })
    }

    pub fn envelope_pair(&self) -> Option<Pair> {
        self.envelope.as_ref().map(|envelope| Pair { gamma: envelope.gamma.clone(), bits: envelope.kappa })
    }

    /// One of the curves at any log₁₀ γ, on the line through the two nearest samples.
    pub fn height_at(&self, log10_gamma: f64, height: impl Fn(&Sample) -> f64) -> Option<f64> {
        let next = self.curves.partition_point(|sample| sample.log10_gamma < log10_gamma);
        let next = next.min(self.curves.len().checked_sub(1)?).max(1);
        let [before, after] = self.curves.get(next - 1..=next)? else { return None };
        let share = (log10_gamma - before.log10_gamma) / (after.log10_gamma - before.log10_gamma);
        Some(height(before) + share * (height(after) - height(before))).filter(|height| height.is_finite())
    }
}

/// Values of γ that are evenly spaced on a log axis, between two log₁₀ γ and a margin on each side.
fn gammas_around(first: f64, last: f64) -> Vec<Gamma> {
    let margin = (0.2 * (last - first)).max(1.0);
    let from = (first - margin).max(0.0);
    let to = last + margin;
    let exponents = (0..=SAMPLES).map(|step| from + (to - from) * f64::from(step) / f64::from(SAMPLES));
    let mut gammas: Vec<_> = exponents.filter_map(|exponent| Gamma::on_log_axis(1.0, exponent).ok()).collect();
    gammas.dedup();
    gammas
}

impl Sample {
    fn at(gamma: &Gamma, plan: &Plan) -> Self {
        let scale = plan.setup.data_scale;
        Self {
            log10_gamma: gamma.log10(),
            q_bits: bits(plan.method.q_bound(scale, gamma)),
            term_bits: bits(plan.method.roughly_largest(scale, gamma)),
            envelope_bits: plan.of_envelope().map(|envelope| bits(envelope.largest(gamma))),
            log10_certified_error: plan.worst_square(gamma).map(|square| tidy(square.log10() / 2.0)),
            log10_expected_error: tidy(plan.expected_square(gamma).log10() / 2.0),
            log10_error_band: None,
        }
    }
}

impl Plan<'_> {
    /// Pairs of log₁₀ γ and log₂ of the largest term, between two log₁₀ γ and a margin on each side.
    pub fn term_bits_around(&self, first: f64, last: f64) -> Vec<[f64; 2]> {
        let at = |gamma: Gamma| [tidy(gamma.log10()), bits(self.method.roughly_largest(self.setup.data_scale, &gamma))];
        gammas_around(first, last).into_iter().map(at).collect()
    }
}

/// Six decimals are finer than any figure, and a zero is drawn as far off the page.
fn tidy(log: f64) -> f64 {
    (log.max(-1e6) * 1e6).round() / 1e6
}

fn bits(value: BigUint) -> f64 {
    tidy(log10(&value).max(0.0) * LOG2_10)
}
