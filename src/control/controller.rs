//! What each entry of a gain acts on, where some states are built.

use serde::{Deserialize, Serialize};

use super::{Built, BuiltState};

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
        if self.logged.len() != 1 {
            return None;
        }
        let mut pid = Pid { kp: -gain[0], ..Pid::default() };
        for (state, &entry) in self.built.states.iter().zip(&gain[1..]) {
            match state {
                BuiltState::Derivative(_) => pid.kd = -entry,
                BuiltState::Integral(_) => pid.ki = entry,
                BuiltState::PastInput(_) => {}
            }
        }
        Some(pid)
    }
}
