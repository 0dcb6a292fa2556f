//! Which way a column moves.

/// The shares of a column's steps that rise and that fall.
pub struct Trend {
    pub rises: f64,
    pub falls: f64,
}

impl Trend {
    /// A column may end before the others do.
    pub fn of(values: &[f64]) -> Self {
        let values = &values[..values.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1)];
        let share = |count: usize| count as f64 / values.len().saturating_sub(1).max(1) as f64;
        Self {
            rises: share(values.windows(2).filter(|pair| pair[1] > pair[0]).count()),
            falls: share(values.windows(2).filter(|pair| pair[1] < pair[0]).count()),
        }
    }

    pub fn is_falling(&self) -> bool {
        self.falls > 0.0 && self.rises <= 0.25 * self.falls
    }

    /// Whether it mostly keeps to one direction. Rows that are written twice or thrice halve the share that moves.
    pub fn may_be_time(&self) -> bool {
        self.rises.max(self.falls) >= 0.3 && self.rises.min(self.falls) <= 0.25 * self.rises.max(self.falls)
    }
}
