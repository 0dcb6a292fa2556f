//! Where the boundary in γ lies: what the search has counted, beside what the model expects.

use num_traits::ToPrimitive;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::search::{Count, Search, Span};
use super::{Engine, Plan};
use crate::cfrit::Phases;
use crate::crypto::{Gamma, Progress};
use crate::design::{Budget, ChanceModel, Pair, certified_gamma};
use crate::error::{Error, Result};
use crate::vector_unit::VectorUnit;

const CHANCES: [f64; 3] = [0.5, 0.9, 0.99];
/// A bin's chance is the mean of so many.
const CHANCES_IN_A_BIN: u32 = 8;
/// With more bins times values than this, the κ of a bin under BFV is that of the unrounded sums.
const MOST_FOR_EXACT_KAPPAS: usize = 200_000_000;

/// Which γ meet ε on one record. Each pair has the least κ that holds its γ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Boundary {
    /// The least γ that meets ε, and so the optimal pair. Unless `exhaustive`, it is the least that was found.
    pub first: Pair,
    /// The γ near which 50%, 90% and 99% of the whole numbers meet ε, by the model.
    pub chances: Vec<Chance>,
    /// Every γ from this one on meets ε. It is `None` unless `exhaustive`.
    pub threshold: Option<Pair>,
    /// The least that the bound vouches for.
    pub certified: Pair,
    /// Whether every γ up to the certified one was tried.
    pub exhaustive: bool,
    /// Where the error comes from.
    pub budget: Budget,
    /// Twenty a decade, from 1 to the certified γ.
    #[serde(skip)]
    pub bins: Vec<Bin>,
}

/// A pair near which this share of the γ meet ε.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chance {
    /// From 0 to 1.
    pub chance: f64,
    /// Its γ has three digits.
    #[serde(flatten)]
    pub pair: Pair,
}

/// A range of γ.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// Its first γ.
    pub gamma_from: Gamma,
    /// Its last γ.
    pub gamma_to: Gamma,
    /// The least κ that holds its last γ.
    pub kappa: u64,
    /// How many of its γ were tried.
    pub tried: u64,
    /// How many of those meet ε.
    pub met: u64,
    /// The share that the model expects to.
    pub chance: f64,
}

impl Plan<'_> {
    /// About where the error crosses ε.
    fn typical_gamma(&self) -> Gamma {
        certified_gamma(|gamma| Some(self.expected_square(gamma)), self.setup.tolerance)
    }

    pub fn chance_model(&self) -> ChanceModel {
        ChanceModel::new(&self.method.sensitivities(self.setup.data_scale), self.setup.tolerance, &self.typical_gamma())
    }

    /// The boundary's `first`, with less work allowed. `certified` is that γ.
    pub fn measured(&self, certified: &Gamma) -> Pair {
        let values = self.method.sensitivities(self.setup.data_scale);
        self.least_pair_at(self.first_by(&Search::new(self, &values, certified, VectorUnit::widest())))
    }

    /// Where the expected error is over a hundred times ε, a few tries would find nothing.
    fn first_by(&self, search: &Search) -> Gamma {
        search.first(&Gamma::at_least_one((self.typical_gamma().value() / 100u8).into()))
    }

    /// `progress` hears of [`super::search::STEPS`] in all.
    pub fn boundary(&self, unit: VectorUnit, progress: &dyn Progress) -> Result<Boundary> {
        let certified = self.certified();
        certified.kappa()?;
        let values = self.method.sensitivities(self.setup.data_scale);
        let search = Search::new(self, &values, &certified.gamma, unit);
        let counts = search.count(progress);
        let exhaustive = counts.iter().all(Count::is_whole);

        let found = counts.iter().position(|count| count.met > 0).unwrap_or(counts.len() - 1);
        let mut first = counts[found].first_met.clone().unwrap_or(certified.gamma.clone());
        if !counts[..=found].iter().all(Count::is_whole) {
            // Another sample may be luckier, and `design` must not know of a better pair.
            first = first.min(self.first_by(&search));
        }
        drop(search);
        let last_missed = counts.iter().rev().find_map(|count| count.last_missed.as_ref());
        let threshold = Gamma::at_least_one(last_missed.map_or(1.into(), |gamma| (gamma.value() + 1u8).into()));

        let model = self.chance_model();
        let has_exact_kappas = counts.len() * values.count() <= MOST_FOR_EXACT_KAPPAS;
        Ok(Boundary {
            first: self.least_pair_at(first),
            chances: CHANCES
                .iter()
                .map(|&chance| self.pair_with(chance, &model, &certified.gamma))
                .collect::<Result<_>>()?,
            threshold: exhaustive.then(|| self.least_pair_at(threshold)),
            exhaustive,
            budget: model.budget(),
            bins: counts.par_iter().map(|count| self.bin(count, &model, has_exact_kappas)).collect(),
            certified,
        })
    }

    fn pair_with(&self, chance: f64, model: &ChanceModel, certified: &Gamma) -> Result<Chance> {
        let log = model.log10_gamma_with(chance, certified.log10());
        let three_digits = (libm::exp10(log.fract()) * 100.0).round() / 100.0;
        let gamma = Gamma::on_log_axis(three_digits, log.trunc())?.min(certified.clone());
        Ok(Chance { chance, pair: self.least_pair_at(gamma) })
    }

    fn bin(&self, Count { span, tried, met, .. }: &Count, model: &ChanceModel, has_exact_kappa: bool) -> Bin {
        let Span { from, to } = span.clone();
        let scale = self.setup.data_scale;
        let largest =
            if has_exact_kappa { self.method.largest(scale, &to) } else { self.method.roughly_largest(scale, &to) };
        let kappa = Pair::new(self.method.smallest_above(&largest), to.clone()).bits;

        let samples = span.width().to_u32().map_or(CHANCES_IN_A_BIN, |width| width.min(CHANCES_IN_A_BIN));
        let middle =
            |part: u32| Gamma::at_least_one((from.value() + span.width() * (2 * part + 1) / (2 * samples)).into());
        let chance = (0..samples).map(|part| model.chance(middle(part).log10())).sum::<f64>() / f64::from(samples);
        Bin { gamma_from: from, gamma_to: to, kappa, tried: *tried, met: *met, chance }
    }

    /// Runs `first` and any `threshold`, encrypted. It is `false` if that would not be quick.
    pub fn confirm(&self, boundary: &Boundary) -> Result<bool> {
        // The threshold has the larger κ.
        for pair in boundary.threshold.iter().chain([&boundary.first]) {
            let kappa = pair.kappa()?;
            if !self.method.is_quick(kappa) {
                return Ok(false);
            }
            let class = self.run_on(Engine::Encrypted, kappa.into(), &pair.gamma, &Phases::default(), &())?.0.class;
            if !class.is_admissible() {
                return Err(Error::Internal(format!("κ = {kappa}, γ = {} should meet ε, but is {class}", pair.gamma)));
            }
        }
        Ok(true)
    }
}
