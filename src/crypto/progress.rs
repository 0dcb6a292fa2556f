//! How long work reports to whoever shows progress.

use super::Kappa;

/// Hears of work as it is done, from any thread.
pub trait Progress: Sync {
    /// The search for the group of size `kappa` has tested so many more candidates.
    fn searched(&self, _kappa: Kappa, _candidates: u64) {}

    /// So much more of a point's encrypted work is done, in the units of its scheme.
    fn advanced(&self, _work: u64) {}
}

/// Nobody is watching.
impl Progress for () {}
