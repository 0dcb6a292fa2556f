//! The plant x(t+1) = Ax(t) + Bu(t), and its closed loop under u = Fx + v.

use super::stability::{characteristic_polynomial, largest_root_outside, roots_within};
use super::{MAX_ORDER, Noise, Signals};
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, quotient};

/// A controllable single-input plant.
#[derive(Clone, Debug)]
pub struct Plant {
    /// Row by row.
    pub(super) a: Vec<Vec<f64>>,
    pub(super) b: Vec<f64>,
}

impl Plant {
    /// Takes a square A of order 1 to 8, and a B to match.
    pub fn new(a: Vec<Vec<f64>>, b: Vec<f64>) -> Result<Self> {
        let plant = Self { a, b };
        require!(
            plant.is_controllable(),
            "the plant is not controllable: the input cannot move every state independently \
             ([B, AB, A²B, …] is singular); check a and b, or reduce it to a minimal realization"
        );
        Ok(plant)
    }

    /// Reads A and B as dx/dt = Ax + Bu, and samples that with a zero-order hold.
    pub fn sampled(&self, period: f64) -> Result<Self> {
        let at = |period| super::hold::sampled(&self.a, &self.b, period).map(|(a, b)| Self { a, b });
        let plant = at(period)?;
        // Where the period hides a mode, rounding leaves a trace of it, which the least change of the period swamps.
        let is_by_rounding = at(period * (1.0 - 1e-4)).is_ok_and(|nudged| !plant.is_as_controllable_as(&nudged));
        require!(
            plant.is_controllable() && !is_by_rounding,
            "once sampled every {period}, the plant is not controllable: it oscillates at a multiple of the Nyquist \
             frequency, or has modes that die out within a sample; shorten sample_time"
        );
        Ok(plant)
    }

    pub fn order(&self) -> usize {
        self.b.len()
    }

    /// These states alone. The others must not move them.
    pub(super) fn part(&self, states: &[usize]) -> Self {
        let picked = |row: &[f64]| states.iter().map(|&state| row[state]).collect();
        Self { a: states.iter().map(|&state| picked(&self.a[state])).collect(), b: picked(&self.b) }
    }

    /// Whether a loop can be recorded for so long. Poles on the unit circle pass; a growing loop does not.
    pub fn check_growth(&self, gain: &[f64], samples: usize) -> Result<()> {
        // A pole inside this radius grows by at most a tenth over the whole record.
        match self.instability(gain, 1.0 + 0.1 / samples.max(1) as f64) {
            Some(cause) => Err(input!("the simulation diverges, because the initial loop is unstable: {cause}")),
            None => Ok(()),
        }
    }

    /// The experiment that FRIT learns from.
    pub fn experiment(&self, gain: &[f64], excitation: &[f64], noise: Option<&Noise>) -> Result<Signals> {
        let signals = self.simulate(gain, excitation, noise);
        match signals.input.iter().position(|u| !u.is_finite()) {
            Some(t) => Err(input!("the simulation diverges: it leaves the range of a double at sample {t}")),
            None => Ok(signals),
        }
    }

    /// Runs the loop from rest. The controller acts on the measured states, noise included.
    pub fn simulate(&self, gain: &[f64], excitation: &[f64], noise: Option<&Noise>) -> Signals {
        let inner = |row: &[f64], x: &[f64]| row.iter().zip(x).map(|(a, x)| a * x).sum::<f64>();
        let mut disturbances = noise.map(Noise::samples);
        let mut signals = Signals::new(Vec::new(), vec![Vec::new(); self.order()]);
        let mut state = [0.0; MAX_ORDER];
        for v in excitation {
            let mut measured = state;
            for (x, record) in measured.iter_mut().zip(&mut signals.states) {
                *x += disturbances.as_mut().and_then(Iterator::next).unwrap_or(0.0);
                record.push(*x);
            }
            let u = inner(gain, &measured) + v;
            let before = state;
            signals.input.push(u);
            for ((x, row), b) in state.iter_mut().zip(&self.a).zip(&self.b) {
                *x = inner(row, &before) + b * u;
            }
        }
        signals
    }

    /// How the output c·x of the closed loop dies away from each unit state. An empty gain is zero.
    ///
    /// Those are the entries of c·(A + BF)ᵗ, which the transposed loop gives as its response to an impulse.
    pub(super) fn free_responses(&self, gain: &[f64], output: Vec<f64>, samples: usize) -> Vec<Vec<f64>> {
        let order = self.order();
        let closed = |i: usize, j: usize| self.a[i][j] + self.b[i] * gain.get(j).unwrap_or(&0.0);
        let transposed =
            Self { a: (0..order).map(|j| (0..order).map(|i| closed(i, j)).collect()).collect(), b: output };
        let mut impulse = vec![0.0; samples + 1];
        impulse[0] = 1.0;
        transposed.simulate(&[], &impulse, None).states.into_iter().map(|state| state[1..].to_vec()).collect()
    }

    /// det(zI − A − BF).
    pub fn characteristic(&self, gain: &[f64]) -> Vec<Dyadic> {
        let entries = self.a.iter().zip(&self.b).flat_map(|(row, &b)| {
            row.iter().zip(gain).map(move |(&a, &f)| Dyadic::from(a) + &Dyadic::from(b) * &Dyadic::from(f))
        });
        characteristic_polynomial(self.order(), entries)
    }

    /// The numerator of a state's response to u, from zⁿ⁻¹ down. Feedback leaves it as it is.
    ///
    /// A gain of 1 on that state alone takes just that numerator from the characteristic polynomial.
    pub fn numerator(&self, state: usize) -> Vec<f64> {
        let open = self.characteristic(&vec![0.0; self.order()]);
        let closed = self.characteristic(&(0..self.order()).map(|j| f64::from(j == state)).collect::<Vec<_>>());
        open.iter().zip(&closed).skip(1).map(|(open, closed)| quotient(&(open - closed), &Dyadic::whole(1))).collect()
    }

    /// Whether every pole of the open loop lies within `radius`.
    pub fn has_poles_within(&self, radius: f64) -> bool {
        roots_within(&self.characteristic(&vec![0.0; self.order()]), radius)
    }

    pub fn is_stable_under(&self, gain: &[f64]) -> bool {
        roots_within(&self.characteristic(gain), 1.0)
    }

    /// The magnitude of the largest pole of A + BF, unless all are within `radius`.
    pub fn pole_outside(&self, gain: &[f64], radius: f64) -> Option<f64> {
        largest_root_outside(&self.characteristic(gain), radius)
    }

    /// Says what is wrong, if A + BF has a pole beyond `radius`.
    pub(super) fn instability(&self, gain: &[f64], radius: f64) -> Option<String> {
        let magnitude = self.pole_outside(gain, radius)?;
        let negated = gain.iter().map(|f| -f).collect::<Vec<_>>();
        let advice = match self.pole_outside(&negated, radius) {
            None => {
                "The negated gain is stable: this program uses u = Fx + v, while MATLAB's place and dlqr \
                     give K for u = -Kx, so change the sign of every entry"
            }
            Some(_) => "Choose a gain that stabilizes the plant, for u = Fx + v",
        };
        Some(format!("A + BF has a pole of magnitude {magnitude:.4}. {advice}"))
    }
}
