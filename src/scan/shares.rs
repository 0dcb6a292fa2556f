//! How many records each point of a grid serves, by the plain predictor.
//!
//! Until a term overflows, the error does not depend on κ. So a record takes one prediction for each γ, and none for
//! each κ.

use std::sync::{Mutex, PoisonError};

use super::cases::for_each;
use super::common::{Common, Records};
use crate::error::Result;
use crate::experiment::grid_for;
use crate::input::GridKeys;
use crate::sweep::{Grid, Plan};

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub usable: u32,
    pub overflow: u32,
    pub over_tolerance: u32,
}

pub struct Shares {
    pub grid: Grid,
    pub records: usize,
    /// For each point, in the grid's order.
    pub tallies: Vec<Tally>,
}

impl Records<'_> {
    pub fn shares(&self, common: &Common, keys: &GridKeys) -> Result<Shares> {
        let grid = self.grid(common, keys)?;
        let tallies = Mutex::new(vec![Tally::default(); grid.size()]);
        for_each(&self.records, |record| {
            let experiment = self.load(record)?;
            let plan = Plan::new(&experiment.problem, common.setup);
            let least_kappas: Vec<_> = grid.gammas.iter().map(|gamma| plan.holding(gamma.clone()).bits).collect();
            let are_accurate: Vec<_> = grid.gammas.iter().map(|gamma| plan.is_accurate(gamma)).collect();

            let mut tallies = tallies.lock().unwrap_or_else(PoisonError::into_inner);
            for (index, tally) in tallies.iter_mut().enumerate() {
                let column = grid.column_of(index);
                if u64::from(grid.kappa_of(index).bits()) < least_kappas[column] {
                    tally.overflow += 1;
                } else if are_accurate[column] {
                    tally.usable += 1;
                } else {
                    tally.over_tolerance += 1;
                }
            }
            Ok(())
        })?;
        Ok(Shares {
            grid,
            records: self.count(),
            tallies: tallies.into_inner().unwrap_or_else(PoisonError::into_inner),
        })
    }

    /// An axis that no key gives suits the two records that set the common pair.
    fn grid(&self, common: &Common, keys: &GridKeys) -> Result<Grid> {
        let [first, second] = common.hardest.map(|record| self.load(&self.records[record]));
        let experiments = [first?, second?];
        let plans = experiments.each_ref().map(|experiment| Plan::new(&experiment.problem, common.setup));
        grid_for(keys, &plans.each_ref())
    }
}
