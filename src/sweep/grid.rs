//! The (κ, γ) grid.

use serde::{Deserialize, Serialize};

use crate::crypto::{Gamma, Kappa};

/// Every κ with every γ. Points are numbered in the order of the results file: by κ, then by γ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    #[serde(rename = "kappa")]
    pub(crate) kappas: Vec<Kappa>,
    #[serde(rename = "gamma")]
    pub(crate) gammas: Vec<Gamma>,
}

impl Grid {
    /// Whether this κ is the grid's floor, with smaller ones beyond it.
    pub(crate) fn may_hide_less_than(&self, kappa: Kappa) -> bool {
        self.kappas.first() == Some(&kappa) && kappa > Kappa::MIN
    }

    /// Sorts both axes and drops duplicates.
    pub fn new(mut kappas: Vec<Kappa>, mut gammas: Vec<Gamma>) -> Self {
        kappas.sort_unstable();
        kappas.dedup();
        gammas.sort_unstable();
        gammas.dedup();
        Self { kappas, gammas }
    }

    /// Whether both axes have values, in strictly rising order.
    pub(crate) fn is_valid(&self) -> bool {
        self.size() > 0 && self.kappas.is_sorted_by(|a, b| a < b) && self.gammas.is_sorted_by(|a, b| a < b)
    }

    /// The key sizes, in rising order.
    pub fn kappas(&self) -> &[Kappa] {
        &self.kappas
    }

    /// The quantization gains, in rising order.
    pub fn gammas(&self) -> &[Gamma] {
        &self.gammas
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.kappas.len() * self.gammas.len()
    }

    /// The position of a point's κ on its axis.
    pub(crate) fn row_of(&self, index: usize) -> usize {
        index / self.gammas.len()
    }

    /// The position of a point's γ on its axis.
    pub(crate) fn column_of(&self, index: usize) -> usize {
        index % self.gammas.len()
    }

    pub(crate) fn kappa_of(&self, index: usize) -> Kappa {
        self.kappas[self.row_of(index)]
    }

    pub(crate) fn gamma_of(&self, index: usize) -> &Gamma {
        &self.gammas[self.column_of(index)]
    }

    pub(crate) fn index(&self, kappa: Kappa, gamma: &Gamma) -> Option<usize> {
        Some(self.kappas.binary_search(&kappa).ok()? * self.gammas.len() + self.gammas.binary_search(gamma).ok()?)
    }
}
