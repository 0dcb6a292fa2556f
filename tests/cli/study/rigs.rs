//! Plants such as a teaching lab has, with parameters drawn at random.

use super::linear::{Pole, System};

/// A seeded stream of draws, by Knuth's 64-bit congruential generator.
pub struct Dice(pub u64);

impl Dice {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Evenly in the logarithm.
    pub fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub fn gaussian(&mut self) -> f64 {
        (0..12).map(|_| self.between(-0.5, 0.5)).sum()
    }
}

pub struct Rig {
    /// In continuous time.
    pub plant: System,
    /// The speed of the wanted loop, in radians a second.
    pub speed: f64,
    /// In s.
    pub poles: Vec<Pole>,
    /// Whether it must be under feedback while it is logged.
    pub needs_feedback: bool,
    /// Whether state 1 is a position and state 2 its speed.
    pub has_position: bool,
}

pub const KINDS: [fn(&mut Dice) -> Rig; 6] = [servo, motor, oven, hanging_pendulum, cart_and_pole, levitator];

/// Those whose input is a force on state 2, as friction is.
pub const DRIVEN_BY_FORCE: [fn(&mut Dice) -> Rig; 3] = [servo, hanging_pendulum, cart_and_pole];

fn pair(speed: f64) -> Vec<Pole> {
    vec![Pole::new(-0.8, 0.6) * speed, Pole::new(-0.8, -0.6) * speed]
}

fn with_real(mut poles: Vec<Pole>, speed: f64) -> Vec<Pole> {
    poles.push((-speed).into());
    poles
}

/// Angle and speed.
fn servo(dice: &mut Dice) -> Rig {
    let friction = dice.scale(2.0, 20.0);
    let speed = friction * dice.between(1.0, 3.0);
    let plant = System::new(&[&[0.0, 1.0], &[0.0, -friction]], &[0.0, dice.scale(10.0, 200.0)]);
    Rig { plant, speed, poles: pair(speed), needs_feedback: dice.chance(0.6), has_position: true }
}

/// Angle, speed and current.
fn motor(dice: &mut Dice) -> Rig {
    let electrical = dice.scale(15.0, 60.0);
    let torque = dice.scale(20.0, 80.0);
    let back = electrical * dice.between(2.0, 4.0) / torque;
    let plant = System::new(&[&[0.0, 1.0, 0.0], &[0.0, -0.5, torque], &[0.0, -back, -electrical]], &[0.0, 0.0, 20.0]);
    let speed = dice.between(5.0, 10.0);
    let poles = with_real(pair(speed), 1.1 * electrical);
    Rig { plant, speed, poles, needs_feedback: dice.chance(0.6), has_position: true }
}

/// The heater's temperature and the load's.
fn oven(dice: &mut Dice) -> Rig {
    let heater = 1.0 / dice.scale(20.0, 80.0);
    let load = 1.0 / dice.scale(40.0, 200.0);
    let plant = System::new(&[&[-1.3 * heater, 0.3 * heater], &[load, -1.1 * load]], &[0.8 * heater, 0.0]);
    let speed = (heater * load).sqrt() * dice.between(1.5, 3.0);
    Rig { plant, speed, poles: pair(speed), needs_feedback: false, has_position: false }
}

fn hanging_pendulum(dice: &mut Dice) -> Rig {
    let natural = dice.between(3.0, 8.0);
    let damping = 2.0 * natural * dice.between(0.02, 0.2);
    let plant = System::new(&[&[0.0, 1.0], &[-natural * natural, -damping]], &[0.0, dice.scale(5.0, 40.0)]);
    let speed = natural * dice.between(1.2, 2.0);
    Rig { plant, speed, poles: pair(speed), needs_feedback: false, has_position: true }
}

/// The cart's place and speed, and the upright pole's angle and rate.
fn cart_and_pole(dice: &mut Dice) -> Rig {
    let length = dice.between(0.3, 1.0);
    let friction = dice.between(0.5, 3.0);
    let rows: [&[f64]; 4] = [
        &[0.0, 1.0, 0.0, 0.0],
        &[0.0, -friction, -1.0, 0.0],
        &[0.0, 0.0, 0.0, 1.0],
        &[0.0, friction / length, 10.8 / length, 0.0],
    ];
    let speed = (10.8 / length).sqrt();
    let poles = [pair(0.6 * speed), pair(1.3 * speed)].concat();
    Rig {
        plant: System::new(&rows, &[0.0, 1.0, 0.0, -1.0 / length]),
        speed,
        poles,
        needs_feedback: true,
        has_position: true,
    }
}

/// A ball's height and speed, and the coil's current.
fn levitator(dice: &mut Dice) -> Rig {
    let fall = dice.between(25.0, 50.0);
    let coil = dice.scale(60.0, 150.0);
    let plant =
        System::new(&[&[0.0, 1.0, 0.0], &[fall * fall, 0.0, -20.0], &[0.0, 0.0, -coil]], &[0.0, 0.0, 0.1 * coil]);
    let speed = fall * dice.between(1.0, 1.6);
    Rig { plant, speed, poles: with_real(pair(speed), 1.1 * coil), needs_feedback: true, has_position: true }
}
