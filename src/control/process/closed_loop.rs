//! A process model under a PI or a PID.

use super::ProcessModel;
use crate::control::poles::on_circle;
use crate::control::{Built, BuiltState, Law, Pid, Pole, Spectrum, magnitude};

/// u = Fx + v, where x is the one logged state, any derivative of it, and its integral.
#[derive(Clone)]
pub struct ProcessLoop {
    pub model: ProcessModel,
    pub built: Built,
    pub gain: Vec<f64>,
}

impl ProcessLoop {
    pub fn law(&self) -> Law<'_> {
        Law { built: &self.built, gain: &self.gain }
    }

    /// That of the logged state to v, from rest. To the plant, v is the same as a load on its input.
    pub fn response(&self, outside: &[f64]) -> Vec<f64> {
        let ProcessModel { lags, pair, weights, dead_time } = &self.model;
        let Pid { kp, ki, kd } = self.law().pid();
        let period = self.built.period;
        let mut outputs: Vec<f64> = Vec::with_capacity(outside.len());
        // What has passed the third pole, and is on its way through the dead time.
        let mut sent: Vec<f64> = Vec::with_capacity(outside.len());
        let mut state = [0.0; 2];
        let mut integral = 0.0;
        for (t, v) in outside.iter().enumerate() {
            let output = weights[0] * state[0] + weights[1] * state[1];
            let derivative = (output - outputs.last().unwrap_or(&0.0)) / period;
            let input = ki * integral - kp * output - kd * derivative + v;
            integral -= period * output;
            outputs.push(output);
            sent.push((input + lags.third * sent.last().unwrap_or(&0.0)) / (1.0 + lags.third));
            state = pair.step(state, t.checked_sub(*dead_time).map_or(0.0, |then| sent[then]));
        }
        outputs
    }

    /// Where the loop gain first falls below 1, in radians a sample, to within a tenth.
    pub fn crossover(&self) -> f64 {
        let mut frequencies = std::iter::successors(Some(1e-9), |frequency| Some(frequency * 1.1));
        let is_beyond = |&frequency: &f64| {
            let z = on_circle(frequency);
            frequency > 3.0 || magnitude(self.law().at(z).around(&[self.model.response_at(z)])) < 1.0
        };
        frequencies.find(is_beyond).unwrap_or(3.0)
    }

    /// From v to every state.
    pub fn spectrum(&self) -> Spectrum {
        let period = self.built.period;
        Spectrum::around(&[libm::exp(-self.crossover()).into()], |z| {
            // At z = 1 itself the integral gives no number.
            let z = if z == Pole::ONE { on_circle(1e-12) } else { z };
            let plant = self.model.response_at(z);
            let output = plant / (1.0 - self.law().at(z).around(&[plant]));
            let of_built = self.built.states.iter().map(|state| match state {
                BuiltState::Derivative(_) => output * (1.0 - z.conj()) / period,
                _ => -output * period / (z - 1.0),
            });
            std::iter::once(output).chain(of_built).collect()
        })
    }
}
