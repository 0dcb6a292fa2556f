//! How long work reports to whoever shows progress.

use super::Kappa;

/// Hears of work as it is done, from any thread.
pub trait Progress: Sync {
    /// The search for the group of size `kappa` has tested so many more candidates.
    fn searched(&self, _kappa: Kappa, _candidates: u64) {}

    /// So many more terms have been decrypted, in the group of size `kappa`.
    fn decrypted(&self, _kappa: Kappa, _terms: u64) {}
}

/// Nobody is watching.
impl Progress for () {}
