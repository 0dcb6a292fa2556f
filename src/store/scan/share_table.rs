//! The share table: how many records each point of a grid serves.

use serde::{Deserialize, Serialize};

use crate::design::Pair;
use crate::digest::digest;
use crate::store::CsvStyle;
use crate::store::table::Cell;
use crate::sweep::Grid;

const COLUMNS: [&str; 10] = [
    "kappa",
    "gamma",
    "records",
    "usable",
    "overflow",
    "over_tolerance",
    "error_median",
    "error_p95",
    "error_max",
    "log10_gamma",
];

/// So many of the columns are those that release 0.3 wrote.
const COUNTING_COLUMNS: usize = 6;

/// What one point does on the records. The error of a record that overflows counts as infinite.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub usable: usize,
    pub overflow: usize,
    pub over_tolerance: usize,
    pub error_median: f64,
    pub error_p95: f64,
    pub error_max: f64,
}

pub struct ShareTable {
    pub grid: Grid,
    pub records: usize,
    /// For each point, in the grid's order.
    pub points: Vec<Tally>,
}

/// The least pair of the grid that is usable on a share of the records.
#[derive(Clone, Serialize, Deserialize)]
pub struct ForShare {
    #[serde(flatten)]
    pub pair: Pair,
    /// The one that was asked for.
    pub share: f64,
    /// How many records it serves.
    pub usable: usize,
    /// Whether smaller κ than the grid's were not tried.
    pub at_grid_floor: bool,
}

impl ShareTable {
    /// By κ, and then by γ.
    pub fn least_serving(&self, share: f64) -> Option<ForShare> {
        // The quotient is rounded as the typed share was, so 19 of 20 is 0.95.
        let index = self.points.iter().position(|point| point.usable as f64 / self.records as f64 >= share)?;
        let kappa = self.grid.kappa_of(index);
        Some(ForShare {
            pair: Pair::new(Ok(kappa), self.grid.gamma_of(index).clone()),
            share,
            usable: self.points[index].usable,
            at_grid_floor: self.grid.may_hide_less_than(kappa),
        })
    }

    pub fn csv(&self, style: CsvStyle) -> String {
        style.table(&COLUMNS, self.rows())
    }

    /// That of the file which release 0.3 would have written.
    pub(super) fn digest_of_counts(&self, style: CsvStyle) -> String {
        digest(style.table(&COLUMNS[..COUNTING_COLUMNS], self.rows()))
    }

    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.points.iter().enumerate().map(|(index, point)| {
            let gamma = self.grid.gamma_of(index);
            let mut cells = vec![Cell::whole(self.grid.kappa_of(index)), Cell::whole(gamma)];
            cells.extend([self.records, point.usable, point.overflow, point.over_tolerance].map(Cell::whole));
            cells.extend([point.error_median, point.error_p95, point.error_max, gamma.log10()].map(Cell::real));
            cells
        })
    }
}
