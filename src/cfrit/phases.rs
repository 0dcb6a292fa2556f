//! Where the time of a point goes.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

#[derive(Clone, Copy)]
pub enum Phase {
    Group,
    Keygen,
    Encrypt,
    Multiply,
    Decrypt,
    Decode,
    Predict,
}

/// The name of each `Phase`, in its order.
const NAMES: [&str; 7] = ["group", "keygen", "encrypt", "multiply", "decrypt", "decode", "predict"];

/// Time in each phase, added up over threads and points.
#[derive(Default)]
pub struct Phases([AtomicU64; NAMES.len()]);

impl Phases {
    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.0[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        result
    }

    pub fn seconds_in(&self, phase: Phase) -> f64 {
        self.0[phase as usize].load(Relaxed) as f64 / 1e9
    }

    /// From making the keys to decoding: without the group, which is found once, and the prediction, which is a check.
    pub fn seconds_of_client(&self) -> f64 {
        [Phase::Keygen, Phase::Encrypt, Phase::Decrypt, Phase::Decode].map(|phase| self.seconds_in(phase)).iter().sum()
    }

    pub fn seconds_of_server(&self) -> f64 {
        self.seconds_in(Phase::Multiply)
    }

    /// Names and seconds, in the order of the protocol.
    pub fn seconds(&self) -> Vec<(&'static str, f64)> {
        NAMES.into_iter().zip(&self.0).map(|(name, nanos)| (name, nanos.load(Relaxed) as f64 / 1e9)).collect()
    }
}
