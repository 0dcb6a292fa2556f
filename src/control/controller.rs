//! What each entry of a gain acts on, where some states are built.

use serde::{Deserialize, Serialize};

use super::{Built, BuiltState, Law};

/// All that it takes to turn a gain into a law. A key file stores it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Controller {
    /// The names of the logged states.
    pub logged: Vec<String>,
    pub built: Built,
}

/// The gains of u = Ki·Σ T(r − y) − Kp·y − Kd·d. One whose state is not built is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pid {
    pub kp: f64,
    pub ki: f64,
    pub kd: f64,
}

impl Controller {
    /// Whether it has so many states, and builds each from one that is logged.
    pub fn is_of_order(&self, order: usize) -> bool {
        let has_its_source = |state: &BuiltState| match *state {
            BuiltState::Derivative(of) | BuiltState::Integral(of) => of < self.logged.len(),
            BuiltState::PastInput(_) => true,
        };
        self.logged.len() + self.built.states.len() == order && self.built.states.iter().all(has_its_source)
    }

    /// `None` unless there is one sensor.
    pub fn pid(&self, gain: &[f64]) -> Option<Pid> {
        (self.logged.len() == 1).then(|| Law { built: &self.built, gain }.pid())
    }
}

impl Law<'_> {
    /// For one sensor.
    pub fn pid(self) -> Pid {
        let mut pid = Pid { kp: -self.gain[0], ..Pid::default() };
        for (state, entry) in self.on_built() {
            match state {
                BuiltState::Derivative(_) => pid.kd = -entry,
                BuiltState::Integral(_) => pid.ki = entry,
                BuiltState::PastInput(_) => {}
            }
        }
        pid
    }
}

impl Pid {
    /// Ti and Td of Kp·(1 + 1/(Ti·s) + Td·s). With no integral, Ti is infinite.
    ///
    /// No block takes a negative time. A Td that is only just below zero is given as zero, and otherwise there are none.
    pub fn times(self) -> Option<[f64; 2]> {
        /// Of Ti.
        const NEGLIGIBLE: f64 = 0.01;
        let rate = self.ki / self.kp;
        let td = self.kd / self.kp;
        let is_negligible = rate > 0.0 && -td * rate <= NEGLIGIBLE;
        (rate.is_finite() && rate >= 0.0 && (td >= 0.0 || is_negligible))
            .then(|| [rate.recip(), td.max(0.0)].map(f64::abs))
    }
}
