//! The usual test plants of PID tuning, motors with a filtered sensor, and a judge of the loops around them.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::linear::{Pole, System};
use super::rigs::Dice;

/// A plant with one sensor, in continuous time.
pub struct Process {
    pub name: &'static str,
    /// The time constant of its zero. A negative one gives an inverse response.
    zero: f64,
    /// Factors of its denominator, each from the highest power of s down.
    factors: &'static [&'static [f64]],
    delay: f64,
    /// The dead time that it seems to have, with its short lags.
    pub dead_time: f64,
    /// How long it takes to answer.
    pub time_scale: f64,
}

const LAG: &[f64] = &[1.0, 1.0];
const INTEGRATOR: &[f64] = &[1.0, 0.0];

const fn process(
    name: &'static str,
    factors: &'static [&'static [f64]],
    [delay, dead_time, time_scale]: [f64; 3],
) -> Process {
    Process { name, zero: 0.0, factors, delay, dead_time, time_scale }
}

pub const PROCESSES: [Process; 19] = [
    process("a pure delay", &[&[0.005, 1.0]], [1.0, 1.0, 1.0]),
    process("a short lag", &[&[0.2, 1.0]], [1.0, 1.0, 1.2]),
    process("one lag", &[LAG], [1.0, 1.0, 2.0]),
    process("a long lag", &[&[15.0, 1.0]], [1.0, 1.0, 12.0]),
    process("two lags", &[LAG, LAG], [0.5, 0.8, 2.5]),
    process("three lags", &[LAG; 3], [0.0, 0.8, 3.0]),
    process("four lags", &[LAG; 4], [0.0, 1.4, 4.0]),
    process("six lags", &[LAG; 6], [0.0, 2.8, 6.0]),
    process("eight lags", &[LAG; 8], [0.0, 4.3, 8.0]),
    process("ever shorter lags", &[LAG, &[0.4, 1.0], &[0.16, 1.0], &[0.064, 1.0]], [0.0, 0.3, 1.6]),
    Process { zero: -0.5, ..process("a slight inverse response", &[LAG; 3], [0.0, 1.3, 3.5]) },
    Process { zero: -2.0, ..process("an inverse response", &[LAG; 3], [0.0, 2.5, 5.0]) },
    process("a slow resonance", &[LAG, &[1.0, 0.2, 1.0]], [0.0, 1.0, 5.0]),
    process("a resonance", &[LAG, &[0.25, 0.1, 1.0]], [0.0, 0.5, 2.5]),
    process("a fast resonance", &[LAG, &[0.04, 0.04, 1.0]], [0.0, 0.25, 1.5]),
    process("an integrator", &[INTEGRATOR], [1.0, 1.0, 8.0]),
    process("an integrator and two lags", &[INTEGRATOR, LAG, LAG], [0.2, 1.8, 12.0]),
    process("an unstable pole", &[&[6.0, -1.0]], [0.5, 0.5, 4.0]),
    process("an unstable pole and a lag", &[&[10.0, -1.0], &[0.6, 1.0]], [0.2, 0.8, 6.0]),
];

impl Process {
    pub fn is_unstable(&self) -> bool {
        self.factors.iter().any(|factor| factor[factor.len() - 1] < 0.0)
    }

    /// Each factor is driven by the first state of the one before.
    pub fn sampled(&self, period: f64, steady_gain: f64) -> Sampled {
        let order = self.factors.iter().map(|factor| factor.len() - 1).sum();
        let mut system = System { a: DMatrix::zeros(order, order), b: DVector::zeros(order) };
        let mut driver = None;
        let mut first = 0;
        for factor in self.factors {
            let last = first + factor.len() - 2;
            for (state, coefficient) in (first..=last).zip(factor.iter().rev()) {
                system.a[(last, state)] = -coefficient / factor[0];
            }
            (first..last).for_each(|state| system.a[(state, state + 1)] = 1.0);
            match driver {
                None => system.b[last] = steady_gain / factor[0],
                Some(driver) => system.a[(last, driver)] = 1.0 / factor[0],
            }
            driver = Some(first);
            first = last + 1;
        }
        let output = driver.unwrap();
        let sensor = unit(order, output) + system.a.row(output).transpose() * self.zero;
        Sampled {
            system: system.sampled(period),
            sensors: vec![sensor],
            delay: (self.delay / period).round() as usize,
            period,
        }
    }
}

fn unit(order: usize, state: usize) -> DVector<f64> {
    DVector::from_fn(order, |row, _| f64::from(row == state))
}

/// The angle and the speed, of which one comes through a filter. The motor's own time constant is 1.
pub fn filtered_motor(filter: f64, filtered: usize, period: f64) -> Sampled {
    let mut system = System::new(&[&[0.0, 1.0, 0.0], &[0.0, -1.0, 0.0], &[0.0, 0.0, -1.0 / filter]], &[0.0, 8.0, 0.0]);
    system.a[(2, filtered)] = 1.0 / filter;
    let sensors = (0..2).map(|state| unit(3, if state == filtered { 2 } else { state })).collect();
    Sampled { system: system.sampled(period), sensors, delay: 0, period }
}

/// u = Σ on_sensors·y + on_derivative·d + on_integral·q, where d and q are built from the first sensor.
#[derive(Clone)]
pub struct Controller {
    pub on_sensors: Vec<f64>,
    pub on_derivative: f64,
    pub on_integral: f64,
}

impl Controller {
    /// Of one sensor, with a derivative if there are three entries.
    pub fn pid(gain: &[f64]) -> Self {
        let on_derivative = if gain.len() == 3 { gain[1] } else { 0.0 };
        Self { on_sensors: vec![gain[0]], on_derivative, on_integral: gain[gain.len() - 1] }
    }
}

pub struct Sampled {
    system: System,
    sensors: Vec<DVector<f64>>,
    /// In samples.
    pub delay: usize,
    pub period: f64,
}

/// What disturbs a run.
pub struct Trouble<'a> {
    /// The deviation for each sensor.
    pub noise: &'a [f64],
    /// That of a slow load on the input.
    pub load: f64,
}

impl Sampled {
    /// A row of u and the readings for each command. Under a controller, the command is the first sensor's setpoint.
    pub fn run(
        &self,
        commands: &[f64],
        controller: Option<&Controller>,
        trouble: &Trouble,
        dice: &mut Dice,
    ) -> DMatrix<f64> {
        let mut log = DMatrix::zeros(commands.len(), 1 + self.sensors.len());
        let mut state = DVector::zeros(self.system.order());
        let mut next = state.clone();
        let memory = 1.0 - 5.0 / commands.len() as f64;
        let mut load = 0.0;
        let mut integral = 0.0;
        let mut last_reading = 0.0;
        for (t, &command) in commands.iter().enumerate() {
            for (sensor, weights) in self.sensors.iter().enumerate() {
                let noise = trouble.noise.get(sensor).map_or(0.0, |deviation| deviation * dice.gaussian());
                log[(t, 1 + sensor)] = weights.dot(&state) + noise;
            }
            let reading = log[(t, 1)];
            log[(t, 0)] = controller.map_or(command, |Controller { on_sensors, on_derivative, on_integral }| {
                let proportional: f64 =
                    on_sensors.iter().zip(1..).map(|(entry, column)| entry * log[(t, column)]).sum();
                proportional - on_sensors[0] * command
                    + on_derivative * (reading - last_reading) / self.period
                    + on_integral * integral
            });
            integral += self.period * (command - reading);
            last_reading = reading;
            if trouble.load > 0.0 {
                load = memory * load + trouble.load * (1.0 - memory * memory).sqrt() * dice.gaussian();
            }
            let arriving = t.checked_sub(self.delay).map_or(0.0, |sent| log[(sent, 0)]);
            next.copy_from(&self.system.b);
            next.gemv(1.0, &self.system.a, &state, arriving + load);
            std::mem::swap(&mut state, &mut next);
        }
        log
    }

    /// The sensitivity peak. It is infinite if the loop's answer to a pulse grows.
    pub fn peak(&self, controller: &Controller) -> f64 {
        const STEPS: usize = 30_000;
        let pulse: Vec<_> = (0..STEPS).map(|t| f64::from(t == 0)).collect();
        let log = self.run(&pulse, Some(controller), &Trouble { noise: &[], load: 0.0 }, &mut Dice(0));
        let [earlier, later] = [1, 2].map(|third| log.column(1).rows(third * STEPS / 3, STEPS / 3).norm());
        if !later.is_finite() || later > earlier.max(1e-9) {
            return f64::INFINITY;
        }
        let frequencies = (0..=1200).map(|k| PI * 1e-5f64.powf(f64::from(k) / 1200.0));
        frequencies.map(|frequency| self.sensitivity(controller, frequency)).fold(0.0, f64::max)
    }

    /// Of each sensor.
    pub fn response(&self, frequency: f64) -> Vec<Pole> {
        let states =
            self.system.response(frequency) * Pole::new(frequency.cos(), -frequency.sin()).powu(self.delay as u32);
        self.sensors.iter().map(|weights| weights.map(Pole::from).dot(&states)).collect()
    }

    pub fn sensitivity(&self, controller: &Controller, frequency: f64) -> f64 {
        let z = Pole::new(frequency.cos(), frequency.sin());
        let readings = self.response(frequency);
        let built = controller.on_derivative * (1.0 - z.conj()) / self.period
            - controller.on_integral * self.period / (z - 1.0);
        let proportional: Pole =
            readings.iter().zip(&controller.on_sensors).map(|(reading, entry)| reading * entry).sum();
        1.0 / (1.0 - proportional - built * readings[0]).norm_sqr().sqrt()
    }
}
