//! The memory that a table of points takes, as all its rows are held until they are written.

use std::fmt;

use super::Grid;
use crate::error::{Result, require};

const GIGABYTE: u64 = 1_000_000_000;

#[derive(Default)]
pub struct MemoryNeed {
    pub points: usize,
    pub bytes: u64,
}

impl MemoryNeed {
    /// For so many points of a grid. `each` leaves out the digits of γ.
    pub fn of_table(grid: &Grid, points: usize, each: u64) -> Self {
        let digits = grid.gammas.last().map_or(0.0, |gamma| gamma.log10()) as u64;
        Self { points, bytes: points as u64 * (each + 2 * digits) }
    }

    pub fn is_large(&self) -> bool {
        self.bytes > GIGABYTE
    }

    /// Refuses at once if the system will not give that much.
    pub fn check(&self) -> Result<()> {
        let mut trial = Vec::<u8>::new();
        require!(
            !self.is_large() || trial.try_reserve_exact(self.bytes.try_into().unwrap_or(usize::MAX)).is_ok(),
            "{self}, which is over this process's limit; use a coarser grid"
        );
        std::hint::black_box(trial);
        Ok(())
    }
}

impl fmt::Display for MemoryNeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points need about {:.1} GB of memory", self.points, self.bytes as f64 / GIGABYTE as f64)
    }
}
