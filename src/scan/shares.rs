//! How many records each point of a grid serves, by the plain predictor.
//!
//! Until a term overflows, the error does not depend on κ. So a record takes one prediction for each γ, and none for
//! each κ.

use super::cases::{Scan, for_each};
use super::common::{Common, Records};
use crate::crypto::Gamma;
use crate::error::{Error, Result, require};
use crate::experiment::grid_for;
use crate::input::GridKeys;
use crate::store::{ShareTable, Tally};
use crate::sweep::{Grid, MemoryNeed, Plan};

/// All predictions are held until their quantiles are taken, so there may be no more than this.
const MOST_PREDICTIONS: usize = 20_000_000;

/// Its tally, and its line of the table.
const BYTES_OF_A_POINT: u64 = 400;

/// What one γ does on one record.
struct Prediction {
    /// A smaller κ overflows.
    least_kappa: u64,
    error: f64,
    is_accurate: bool,
}

/// Refuses a share table that is over the limit.
fn memory_for(grid: &Grid, records: usize) -> Result<MemoryNeed> {
    let gammas = grid.gammas.len();
    require!(
        gammas.saturating_mul(records) <= MOST_PREDICTIONS,
        "{records} records by {gammas} values of γ are over the limit of 20,000,000; use fewer --gamma-steps"
    );
    let mut need = MemoryNeed::of_table(grid, grid.size(), BYTES_OF_A_POINT);
    need.bytes += (gammas * records * size_of::<Prediction>()) as u64;
    Ok(need)
}

impl Scan {
    /// What a share table will need, before any case is run. An axis that no key gives is taken from an early record.
    pub fn memory_for_shares(&self, keys: &GridKeys) -> Result<MemoryNeed> {
        // An automatic grid is small.
        if !self.outline.varies_only_data || keys.is_empty() {
            return Ok(MemoryNeed::default());
        }
        if keys.kappa.is_some() && keys.names_gammas() {
            return memory_for(&grid_for(keys, &[])?, self.count());
        }
        let grid_of = |case| {
            let request = self.request(case).ok()?;
            let experiment = request.load().ok()?;
            Some(grid_for(keys, &[&request.plan(&experiment, &())]))
        };
        match (0..self.count()).find_map(grid_of) {
            Some(Ok(grid)) => memory_for(&grid, self.count()),
            Some(Err(over_a_limit @ Error::Input(_))) => Err(over_a_limit),
            _ => Ok(MemoryNeed::default()),
        }
    }
}

impl Records<'_> {
    pub fn shares(&self, common: &Common, keys: &GridKeys) -> Result<ShareTable> {
        let grid = self.grid(common, keys)?;
        memory_for(&grid, self.count())?.check()?;
        let predictions = for_each(&self.records, |record| {
            let experiment = self.load(record)?;
            let plan = Plan::new(&experiment.problem, common.setup);
            let predict = |gamma: &Gamma| {
                let (error, is_accurate) = plan.unwrapped_error(gamma);
                Prediction { least_kappa: plan.least_pair_at(gamma.clone()).bits, error, is_accurate }
            };
            Ok(grid.gammas.iter().map(predict).collect::<Vec<_>>())
        })?;
        let at = |index: usize| {
            tally(predictions.iter().map(|record| &record[grid.column_of(index)]), grid.kappa_of(index).bits().into())
        };
        Ok(ShareTable { points: (0..grid.size()).map(at).collect(), records: self.count(), grid })
    }

    /// An axis that no key gives suits the two records that set the common pair.
    fn grid(&self, common: &Common, keys: &GridKeys) -> Result<Grid> {
        let [first, second] = common.hardest.map(|record| self.load(&self.records[record]));
        let experiments = [first?, second?];
        let plans = experiments.each_ref().map(|experiment| Plan::new(&experiment.problem, common.setup));
        grid_for(keys, &plans.each_ref())
    }
}

fn tally<'a>(predictions: impl Iterator<Item = &'a Prediction>, kappa: u64) -> Tally {
    let mut share = Tally::default();
    let mut errors = Vec::new();
    for prediction in predictions {
        let overflows = kappa < prediction.least_kappa;
        errors.push(if overflows { f64::INFINITY } else { prediction.error });
        if overflows {
            share.overflow += 1;
        } else if prediction.is_accurate {
            share.usable += 1;
        } else {
            share.over_tolerance += 1;
        }
    }
    errors.sort_unstable_by(f64::total_cmp);
    let count = errors.len();
    share.error_median = errors[(count - 1) / 2].midpoint(errors[count / 2]);
    // The least error that 95% of the records keep to.
    share.error_p95 = errors[(95 * count).div_ceil(100) - 1];
    share.error_max = errors[count - 1];
    share
}
