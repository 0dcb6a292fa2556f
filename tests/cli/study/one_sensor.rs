//! A simulated loop with one sensor and a delay, and a judge of its gains.
//!
//! A polynomial is a list of the coefficients of 1, z⁻¹, z⁻² and so on.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::linear::{Pole, System};
use super::rigs::Dice;

/// The states that are built beside y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct States {
    pub derivative: bool,
    pub integral: bool,
    pub past_inputs: usize,
}

pub struct Loop {
    /// y = z⁻¹·numerator/denominator · u. The delay is in the numerator.
    numerator: Vec<f64>,
    denominator: Vec<f64>,
    pub period: f64,
    /// That of the slowest wanted pole, in radians a second.
    speed: f64,
    /// u and y.
    pub log: Vec<[f64; 2]>,
}

impl Loop {
    /// One lag, two lags or an oscillation, with a delay of up to five samples, in open or in closed loop.
    pub fn new(dice: &mut Dice) -> Self {
        let own_speed = dice.scale(0.05, 50.0);
        let period = dice.scale(0.02, 0.15) / own_speed;
        let (plant, longest_delay) = if dice.chance(0.5) {
            (System::new(&[&[-own_speed]], &[own_speed]), 5.0)
        } else {
            let square = own_speed * own_speed;
            let damping = 2.0 * own_speed * dice.between(0.3, 1.5);
            (System::new(&[&[0.0, 1.0], &[-square, -damping]], &[0.0, square]), 4.0)
        };
        let (numerators, denominator) = plant.sampled(period).transfer_functions();
        let steady_gain = dice.scale(0.1, 30.0) * if dice.chance(0.2) { -1.0 } else { 1.0 };
        let mut numerator = vec![0.0; dice.between(0.0, longest_delay + 1.0) as usize];
        numerator.extend(numerators[0].iter().map(|coefficient| coefficient * steady_gain));

        let mut rig = Self { numerator, denominator, period, speed: own_speed * dice.scale(1.5, 6.0), log: Vec::new() };
        let hold = (dice.between(0.3, 1.0) / own_speed / period).ceil() as usize;
        let excitation = super::experiment::excitation(dice.scale(600.0, 3000.0) as usize, hold, false, dice);
        let feedback = if dice.chance(0.5) { dice.between(0.3, 1.0) / steady_gain } else { 0.0 };
        rig.record(&excitation, feedback, 0.0, dice);
        let size = (rig.log.iter().map(|[_, y]| y * y).sum::<f64>() / excitation.len() as f64).sqrt();
        rig.record(&excitation, feedback, size * dice.scale(0.002, 0.02), dice);
        rig
    }

    fn record(&mut self, excitation: &[f64], feedback: f64, noise: f64, dice: &mut Dice) {
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        self.log.clear();
        for v in excitation {
            let output = self.next_output(&inputs, &outputs);
            let measured = output + noise * dice.gaussian();
            let input = v - feedback * measured;
            inputs.push(input);
            outputs.push(output);
            self.log.push([input, measured]);
        }
    }

    fn next_output(&self, inputs: &[f64], outputs: &[f64]) -> f64 {
        let past =
            |weights: &[f64], signal: &[f64]| weights.iter().zip(signal.iter().rev()).map(|(w, x)| w * x).sum::<f64>();
        past(&self.numerator, inputs) - past(&self.denominator[1..], outputs)
    }

    /// All that the plant needs.
    pub fn needed(&self, integral: bool) -> States {
        States { derivative: self.denominator.len() > 2, integral, past_inputs: self.numerator.len() - 1 }
    }

    /// In s. Each is 30% faster than the one before.
    pub fn poles(&self, states: States) -> Vec<f64> {
        let count = 1 + usize::from(states.derivative) + usize::from(states.integral);
        (0..count).map(|k| -self.speed * (1.0 + 0.3 * k as f64)).collect()
    }

    /// How far the response of y to v is from the wanted one, as a share of that one's peak. It is infinite if the loop
    /// is unstable. With too few states, the wanted one has the poles and whichever numerator comes nearest.
    pub fn error_of(&self, gain: &[f64], states: States, poles: &[f64]) -> f64 {
        let closed = self.characteristic(gain, states);
        if !is_stable(&closed) {
            return f64::INFINITY;
        }
        let lags = poles.iter().map(|pole| [1.0, -(pole * self.period).exp()]);
        let wanted = lags.fold(vec![1.0], |so_far, lag| product(&so_far, &lag));
        let delays = delays();
        let over = |denominator: &[f64], delay: Pole| value(&summing(states), delay) / value(denominator, delay);
        let tuned: Vec<_> = delays.iter().map(|&at| value(&self.numerator, at) * over(&closed, at)).collect();
        let shape: Vec<_> = delays.iter().map(|&at| over(&wanted, at)).collect();

        let needed = self.needed(states.integral);
        let numerator = if states.derivative >= needed.derivative && states.past_inputs >= needed.past_inputs {
            self.numerator.clone()
        } else {
            nearest_numerator(&delays, &shape, &tuned, states.past_inputs + 1)
        };
        let wanted: Vec<_> = delays.iter().zip(shape).map(|(&at, shape)| value(&numerator, at) * shape).collect();
        let peak = |values: Vec<Pole>| values.iter().map(Pole::norm_sqr).fold(0.0, f64::max).sqrt();
        peak(tuned.iter().zip(&wanted).map(|(tuned, wanted)| tuned - wanted).collect()) / peak(wanted)
    }

    /// The sensitivity peak of a stable loop: the open loop's characteristic polynomial over the closed one's.
    pub fn peak_of(&self, gain: &[f64], states: States) -> f64 {
        let mut opened = gain.to_vec();
        opened[..gain.len() - states.past_inputs].fill(0.0);
        let [open, closed] = [&opened[..], gain].map(|gain| self.characteristic(gain, states));
        delays().into_iter().map(|at| (value(&open, at) / value(&closed, at)).norm_sqr()).fold(0.0, f64::max).sqrt()
    }

    /// That of the loop under u = Fx + v.
    fn characteristic(&self, gain: &[f64], states: States) -> Vec<f64> {
        let mut entries = gain.iter().copied();
        let mut on_y = vec![entries.next().unwrap()];
        if states.derivative {
            let entry = entries.next().unwrap() / self.period;
            on_y = sum(&on_y, &[entry, -entry]);
        }
        on_y = product(&on_y, &summing(states));
        if states.integral {
            on_y = sum(&on_y, &[0.0, -self.period * entries.next().unwrap()]);
        }
        let on_u: Vec<_> = [1.0].into_iter().chain(entries.map(|entry| -entry)).collect();
        let open = product(&product(&on_u, &summing(states)), &self.denominator);
        sum(&open, &product(&product(&on_y, &[0.0, -1.0]), &self.numerator))
    }
}

/// z⁻¹ at the frequencies that a loop is judged at.
fn delays() -> Vec<Pole> {
    let angles = (0..=200).map(|k| PI * 1e-3f64.powf(f64::from(k) / 200.0));
    angles.map(|angle| Pole::new(angle.cos(), -angle.sin())).collect()
}

/// The denominator that an integral brings.
fn summing(states: States) -> Vec<f64> {
    if states.integral { vec![1.0, -1.0] } else { vec![1.0] }
}

/// The polynomial whose product with the shape is nearest to the target, by least squares.
fn nearest_numerator(delays: &[Pole], shape: &[Pole], target: &[Pole], length: usize) -> Vec<f64> {
    let part = |row: usize, value: Pole| if row.is_multiple_of(2) { value.re } else { value.im };
    let rows = 2 * delays.len();
    let causes =
        DMatrix::from_fn(rows, length, |row, power| part(row, shape[row / 2] * delays[row / 2].powu(power as u32)));
    let target = DVector::from_fn(rows, |row, _| part(row, target[row / 2]));
    causes.svd(true, true).solve(&target, 0.0).unwrap().as_slice().to_vec()
}

fn is_stable(polynomial: &[f64]) -> bool {
    let order = polynomial.len() - 1;
    let a = DMatrix::from_fn(order, order, |i, j| if i == 0 { -polynomial[j + 1] } else { f64::from(i == j + 1) });
    System { a, b: DVector::zeros(order) }.is_stable()
}

fn value(polynomial: &[f64], delay: Pole) -> Pole {
    polynomial.iter().rev().fold(Pole::ZERO, |value, coefficient| value * delay + coefficient)
}

fn sum(a: &[f64], b: &[f64]) -> Vec<f64> {
    (0..a.len().max(b.len())).map(|k| a.get(k).unwrap_or(&0.0) + b.get(k).unwrap_or(&0.0)).collect()
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        b.iter().zip(&mut product[i..]).for_each(|(b, sum)| *sum += a * b);
    }
    product
}
