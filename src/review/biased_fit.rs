//! Poles that were placed on a least-squares fit, where noise has biased that fit.

use super::{Doubt, Figures};

/// With an unbiased fit, the predicted error of a sound log is far below this.
const LIMIT: f64 = 0.1;

/// The measures are those on the instrumental fit.
pub fn check(figures: &Figures) -> Option<Doubt> {
    figures.predicted_error.filter(|&error| error > LIMIT).map(|error| Doubt::BiasedFit { error })
}
