//! A gain as a controller: what it makes of the logged states and of its own past inputs.

use super::{Built, BuiltState, Pole};

/// u = Fx + v, where x is the logged states and then the built ones.
#[derive(Clone, Copy)]
pub struct Law<'a> {
    pub built: &'a Built,
    pub gain: &'a [f64],
}

/// The law at one frequency: u = Σ on_logged·y + on_input·u + v.
pub struct Feedback {
    pub on_logged: Vec<Pole>,
    pub on_input: Pole,
}

impl<'a> Law<'a> {
    /// The entries of the gain that act on the logged states.
    pub fn on_logged(self) -> &'a [f64] {
        &self.gain[..self.gain.len() - self.built.states.len()]
    }

    /// Each built state, with its entry.
    pub fn on_built(self) -> impl Iterator<Item = (BuiltState, f64)> {
        self.built.states.iter().copied().zip(self.gain[self.on_logged().len()..].iter().copied())
    }

    /// F·H, given the response H of every state, the built ones too.
    pub fn applied_to(self, response: &[Pole]) -> Pole {
        response.iter().zip(self.gain).map(|(h, entry)| h * entry).sum()
    }

    /// At a point of the unit circle. It is not finite for an integral at z = 1.
    pub fn at(self, z: Pole) -> Feedback {
        let mut on_logged: Vec<_> = self.on_logged().iter().map(|&entry| Pole::from(entry)).collect();
        let mut on_input = Pole::ZERO;
        for (state, entry) in self.on_built() {
            match state {
                BuiltState::Derivative(of) => on_logged[of] += (1.0 - z.conj()) * entry / self.built.period,
                BuiltState::Integral(of) => on_logged[of] -= entry * self.built.period / (z - 1.0),
                BuiltState::PastInput(rows) => on_input += z.conj().powu(rows as u32) * entry,
            }
        }
        Feedback { on_logged, on_input }
    }
}

impl Feedback {
    /// F·G, given the response of the logged states to u.
    pub fn around(&self, plant: &[Pole]) -> Pole {
        self.on_input + self.on_logged.iter().zip(plant).map(|(k, g)| k * g).sum::<Pole>()
    }
}
