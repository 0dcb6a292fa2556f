//! A simulated experiment on a rig: its sensors, its disturbance, and perhaps a fault.

use nalgebra::{DMatrix, DVector};

use super::linear::{Pole, System};
use super::rigs::{Dice, Rig};

/// A fault of the record, by the kind of warning that should name it.
pub const FAULTS: [&str; 7] =
    ["input-shift", "sensor-lag", "held-signal", "saturation", "clipped-signal", "wrap", "fault-code"];

/// Ways in which a linear rig does not start from zero.
pub const STARTS: [&str; 3] = ["load", "sensor-offsets", "initial-state"];

pub struct Experiment {
    pub plant: System,
    /// In z.
    pub poles: Vec<Pole>,
    period: f64,
    /// Whether state 2 is measured as the last step of state 1 over the period.
    is_differenced: bool,
    /// u and then the states, a column for each.
    pub log: DMatrix<f64>,
}

impl Experiment {
    pub fn new(rig: &Rig, fault: Option<&str>, dice: &mut Dice) -> Self {
        // From 20 to 400 samples in a cycle of the wanted loop.
        let period = dice.scale(0.015, 0.3) / rig.speed;
        let samples = (dice.scale(25.0, 150.0) / rig.speed / period).clamp(300.0, 4000.0) as usize;
        let in_z = |share: f64| {
            rig.poles
                .iter()
                .map(|pole| Pole::from((pole.re * share * period).exp()) * turn(pole.im * share * period))
                .collect::<Vec<_>>()
        };
        let plant = rig.plant.sampled(period);
        let feedback = if rig.needs_feedback { plant.place(&in_z(0.7)) } else { DVector::zeros(plant.order()) };
        let hold = (dice.between(1.0, 4.0) / rig.speed / period) as usize;
        let excitation = excitation(samples, hold, fault.is_none() && dice.chance(0.2), dice);
        let has_encoder = rig.has_position && fault.is_none() && dice.chance(0.4);
        let log = DMatrix::zeros(samples, plant.order() + 1);
        let mut experiment = Self { plant, poles: in_z(1.0), period, is_differenced: false, log };

        // A run with perfect sensors gives the size of each signal.
        let perfect = Conditions::perfect(feedback.len());
        experiment.run(&feedback, &excitation, &perfect, dice);
        let sizes =
            DVector::from_fn(feedback.len(), |j, _| experiment.log.column(j + 1).norm() / (samples as f64).sqrt());
        let mut conditions = Conditions {
            noise: &sizes * dice.scale(0.001, if fault.is_some() { 0.01 } else { 0.05 }),
            count: if has_encoder { sizes[0] * dice.scale(0.0005, 0.02) } else { 0.0 },
            push: if dice.chance(0.3) { 0.05 } else { 0.0 },
            limit: if fault == Some("saturation") { 0.7 * experiment.log.column(0).amax() } else { f64::INFINITY },
            ..perfect
        };
        match fault {
            Some("load") => conditions.load = dice.between(-1.0, 1.0),
            Some("initial-state") => conditions.start = sizes.map(|size| size * dice.between(-2.0, 2.0)),
            Some("friction") => conditions.friction = dice.between(0.05, 0.4),
            _ => {}
        }
        experiment.is_differenced = has_encoder;
        experiment.run(&feedback, &excitation, &conditions, dice);
        match fault {
            Some("sensor-offsets") => experiment.add_offsets(dice),
            Some(fault) => experiment.spoil(fault, dice),
            None => {}
        }
        experiment
    }

    fn run(&mut self, feedback: &DVector<f64>, excitation: &[f64], conditions: &Conditions, dice: &mut Dice) {
        let order = feedback.len();
        let memory = 1.0 - 10.0 / excitation.len() as f64;
        let mut state = conditions.start.clone();
        let mut last_position = 0.0;
        let mut push = 0.0;
        for (t, v) in excitation.iter().enumerate() {
            let mut measured = &state + conditions.noise.map(|deviation| deviation * dice.gaussian());
            if conditions.count > 0.0 {
                measured[0] = (state[0] / conditions.count).round() * conditions.count;
                measured[1] = (measured[0] - last_position) / self.period;
                last_position = measured[0];
            }
            let command = v + feedback.dot(&measured);
            self.log[(t, 0)] = command;
            self.log.view_mut((t, 1), (1, order)).copy_from(&measured.transpose());
            push = memory * push + conditions.push * (1.0 - memory * memory).sqrt() * dice.gaussian();
            let drive = command.clamp(-conditions.limit, conditions.limit) + push + conditions.load;
            state = &self.plant.a * state + &self.plant.b * drive;
            // Friction takes what it can of the speed, and never turns it round.
            let against = (state[1] / self.plant.b[1]).clamp(-conditions.friction, conditions.friction);
            state -= &self.plant.b * if conditions.friction > 0.0 { against } else { 0.0 };
        }
    }

    fn add_offsets(&mut self, dice: &mut Dice) {
        let scale = dice.scale(0.05, 3.0);
        for mut signal in self.log.column_iter_mut() {
            let offset = signal.amax() * scale * dice.between(-1.0, 1.0);
            signal.add_scalar_mut(offset);
        }
    }

    /// The faults that lie in the logger alone.
    fn spoil(&mut self, fault: &str, dice: &mut Dice) {
        let signal = if fault == "input-shift" { 0 } else { dice.between(1.0, self.log.ncols() as f64) as usize };
        let sound = self.log.column(signal).into_owned();
        let samples = sound.len();
        let peak = sound.amax();
        let rows = dice.between(2.0, 6.0) as usize;
        let spoiled = dice.between(0.2, 0.9) * samples as f64;
        let mut filtered = 0.0;
        for t in 0..samples {
            filtered += (sound[t] - filtered) / (rows + 1) as f64;
            self.log[(t, signal)] = match fault {
                "input-shift" if rows.is_multiple_of(2) => sound[t.saturating_sub(1)],
                "input-shift" => sound[(t + 1).min(samples - 1)],
                "sensor-lag" => filtered,
                "held-signal" => sound[t - t % rows],
                "clipped-signal" => sound[t].clamp(-0.7 * peak, 0.7 * peak),
                "wrap" => (sound[t] + 0.7 * peak).rem_euclid(1.4 * peak) - 0.7 * peak,
                "fault-code" if t == spoiled as usize => [9.9e37, -127.0 * peak][rows % 2],
                _ => sound[t],
            };
        }
    }

    pub fn wanted_loop(&self) -> System {
        self.plant.closed(&self.plant.place(&self.poles))
    }

    /// The largest distance of a state's frequency response from the wanted one, as a share of that one's peak.
    /// It is infinite if the loop is unstable.
    pub fn error_of(&self, gain: &[f64]) -> f64 {
        // One more state holds the last position, for a speed that is differenced.
        let order = self.plant.order();
        let mut plant = System { a: self.plant.a.clone().resize(order + 1, order + 1, 0.0), b: self.plant.b.push(0.0) };
        plant.a[(order, 0)] = 1.0;
        let mut feedback = DVector::from_row_slice(gain).push(0.0);
        if self.is_differenced {
            feedback[0] += gain[1] / self.period;
            feedback[1] = 0.0;
            feedback[order] = -gain[1] / self.period;
        }
        plant.closed(&feedback).distance_from(&self.wanted_loop(), order)
    }
}

struct Conditions {
    /// The deviation for each state.
    noise: DVector<f64>,
    /// One count of the encoder, or 0 if there is none.
    count: f64,
    /// The deviation of a slow disturbance on the input.
    push: f64,
    /// Where the drive saturates.
    limit: f64,
    /// A constant on the input.
    load: f64,
    /// The dry friction on state 2, in units of u.
    friction: f64,
    start: DVector<f64>,
}

impl Conditions {
    fn perfect(order: usize) -> Self {
        let zeros = DVector::zeros(order);
        Self {
            noise: zeros.clone(),
            count: 0.0,
            push: 0.0,
            limit: f64::INFINITY,
            load: 0.0,
            friction: 0.0,
            start: zeros,
        }
    }
}

fn turn(angle: f64) -> Pole {
    Pole::new(angle.cos(), angle.sin())
}

/// A rest, and then one step, or a level of ±1 or ±½ that changes at random.
pub fn excitation(samples: usize, hold: usize, is_step: bool, dice: &mut Dice) -> Vec<f64> {
    let mut values = vec![0.0; samples / 30];
    while values.len() < samples {
        let level = if is_step { 1.0 } else { [-1.0, -0.5, 0.5, 1.0][dice.between(0.0, 4.0) as usize] };
        values.extend(vec![level; hold.max(1)]);
    }
    values.truncate(samples);
    values
}
