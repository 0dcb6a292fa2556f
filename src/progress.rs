//! How long work reports to whoever shows progress.

/// Hears of work as it is done, from any thread.
pub trait Progress: Sync {
    /// The search for the group of size `kappa` has tested one more candidate.
    fn searched(&self, _kappa: u32) {}

    /// So many more terms have been decrypted.
    fn decrypted(&self, _terms: u64) {}
}

/// Nobody is watching.
impl Progress for () {}
