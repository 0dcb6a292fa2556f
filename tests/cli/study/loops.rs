//! The study of loops with built states.

use nalgebra::{DMatrix, DVector};

use super::counts::{Counts, Outcome, for_each_log, tune};
use super::experiment::excitation;
use super::linear::{Pole, System};
use super::one_sensor::{Loop, States};
use super::rigs::Dice;

fn tune_loop(rig: &Loop, states: States, poles: &[f64], keys: &str) -> Outcome {
    tune_under(&format!("plane = 's'\npoles = {poles:?}"), rig, states, poles, keys)
}

/// The error is against the loop with these poles, whatever the model.
fn tune_under(model: &str, rig: &Loop, states: States, poles: &[f64], keys: &str) -> Outcome {
    let named = |is_built: bool| if is_built { "['y']" } else { "[]" };
    let keys = format!(
        "sample_time = {}\nderivative = {}\nintegral = {}\npast_inputs = {}\n{keys}\n\
         [reference]\n{model}",
        rig.period,
        named(states.derivative),
        named(states.integral),
        states.past_inputs
    );
    let log = DMatrix::from_row_slice(rig.log.len(), 2, rig.log.as_flattened());
    let outcome = tune("u,y", &log, &keys, |gain| rig.error_of(gain, states, poles));
    let is_fragile = outcome.error.is_finite() && rig.peak_of(&outcome.gain, states) > 2.5;
    Outcome { is_fragile, ..outcome }
}

/// Half of the logs are tuned with no operating point.
fn offset(dice: &mut Dice) -> &'static str {
    if dice.chance(0.5) { "offset = 'fit'" } else { "" }
}

fn with_all_states(logs: usize) -> Counts {
    Counts::of(logs, |_, dice| {
        let rig = Loop::new(dice);
        let states = rig.needed(dice.chance(0.7));
        tune_loop(&rig, states, &rig.poles(states), offset(dice))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Change {
    MoreStates,
    OtherPoles,
    Peak,
}

/// What comes of a log, and of the keys that its warning advises.
struct Advised {
    at_first: Outcome,
    afterwards: Option<Outcome>,
    change: Change,
    has_integral: bool,
}

/// A P, PI, PD or PID with no past inputs, on a plant that needs more.
fn with_too_few_states(logs: usize) -> Vec<Advised> {
    let outcomes = for_each_log(logs, |_, dice| {
        let rig = Loop::new(dice);
        let needed = rig.needed(dice.chance(0.7));
        let states = States { derivative: needed.derivative && dice.chance(0.5), past_inputs: 0, ..needed };
        if states == needed {
            return None;
        }
        let offset = offset(dice);
        let poles = rig.poles(states);
        let at_first = tune_loop(&rig, states, &poles, offset);
        let has_integral = states.integral;
        if let Some(warning) = at_first.warnings.iter().find(|warning| warning.ends_with("set peak = 1.6")) {
            let states = States { derivative: states.derivative && !warning.contains("derivative = []"), ..states };
            let afterwards = Some(tune_under("peak = 1.6", &rig, states, &rig.poles(states), offset));
            return Some(Advised { at_first, afterwards, change: Change::Peak, has_integral });
        }
        let afterwards = advice(&at_first, states, poles);
        let has_more_states = afterwards.as_ref().is_some_and(|(advised, _)| *advised != states);
        let change = if has_more_states { Change::MoreStates } else { Change::OtherPoles };
        let afterwards = afterwards.map(|(states, poles)| tune_loop(&rig, states, &poles, offset));
        Some(Advised { at_first, afterwards, change, has_integral })
    });
    outcomes.into_iter().flatten().collect()
}

/// The states and the poles, once the lines that end a warning are pasted.
fn advice(outcome: &Outcome, mut states: States, mut poles: Vec<f64>) -> Option<(States, Vec<f64>)> {
    let has_lines = |warning: &&String| warning.contains("], set ") && !warning.contains("offset");
    let warning = outcome.warnings.iter().rfind(has_lines)?;
    // A late input has a second way out, in brackets.
    let advice = if warning.ends_with("instead)") { warning.split_once(" (only if")?.0 } else { warning };
    let (_, lines) = advice.split_once("], set ")?;
    let keys: toml::Table = lines.replace("; under [reference], set ", "\n").replace(" and ", "\n").parse().unwrap();
    for (key, value) in keys {
        match key.as_str() {
            "derivative" => states.derivative = true,
            "past_inputs" => states.past_inputs = value.try_into().unwrap(),
            "poles" => poles = value.try_into().unwrap(),
            other => panic!("{other} was advised"),
        }
    }
    Some((states, poles))
}

/// A position servo under state feedback with an integrator, whose setpoint changes.
struct Servo {
    /// The position, the speed, and the integral of −position.
    plant: System,
    period: f64,
    /// In z.
    poles: Vec<Pole>,
    /// u, the position, the speed, and the controller's integral of the setpoint less the position.
    log: DMatrix<f64>,
}

impl Servo {
    fn new(dice: &mut Dice) -> Self {
        let friction = dice.scale(2.0, 20.0);
        let speed = friction * dice.between(1.0, 3.0);
        let period = dice.scale(0.03, 0.2) / speed;
        let motor = System::new(&[&[0.0, 1.0], &[0.0, -friction]], &[0.0, dice.scale(10.0, 200.0)]).sampled(period);
        let mut plant = System { a: motor.a.resize(3, 3, 0.0), b: motor.b.push(0.0) };
        plant.a[(2, 0)] = -period;
        plant.a[(2, 2)] = 1.0;
        let poles = |speed: f64| {
            let in_z = |re: f64, im: f64| {
                Pole::new((im * speed * period).cos(), (im * speed * period).sin()) * (re * speed * period).exp()
            };
            vec![in_z(-0.8, 0.6), in_z(-0.8, -0.6), in_z(-0.7, 0.0)]
        };
        let feedback = plant.place(&poles(speed * dice.between(0.4, 0.8)));
        let hold = (dice.between(4.0, 10.0) / speed / period) as usize;
        let setpoints = excitation(dice.scale(1000.0, 3000.0) as usize, hold, false, dice);
        let noise = dice.scale(0.002, 0.02) * DVector::from_row_slice(&[0.7, 0.1 * speed, 0.0]);

        let mut log = DMatrix::zeros(setpoints.len(), 4);
        let mut state = DVector::zeros(3);
        for (t, setpoint) in setpoints.into_iter().enumerate() {
            let measured = &state + noise.map(|deviation| deviation * dice.gaussian());
            let input = feedback.dot(&measured);
            log.row_mut(t).copy_from_slice(&[input, measured[0], measured[1], measured[2]]);
            state = &plant.a * state + &plant.b * input;
            state[2] = measured[2] + period * (setpoint - measured[0]);
        }
        Self { plant, period, poles: poles(speed), log }
    }

    fn tune(&self, keys: &str) -> Outcome {
        let poles: Vec<_> = self.poles.iter().map(|pole| [pole.re, pole.im]).collect();
        let keys = format!("sample_time = {}\n{keys}\n[reference]\nplane = 'z'\npoles = {poles:?}", self.period);
        let wanted = self.plant.closed(&self.plant.place(&self.poles));
        tune("u,x1,x2,x3", &self.log, &keys, |gain| {
            self.plant.closed(&DVector::from_row_slice(gain)).distance_from(&wanted, 2)
        })
    }
}

const BUILT: &str = "states = ['x1', 'x2']\nintegral = ['x1']";

fn servos(logs: usize, keys: &str) -> Counts {
    Counts::of(logs, |_, dice| Servo::new(dice).tune(keys))
}

fn check_all_states(logs: usize) {
    let counts = with_all_states(logs);
    println!("one sensor, all states: {counts:?}");
    assert!(counts.good * 100 >= 85 * counts.logs && counts.silently_bad * 100 < counts.logs);
    assert!(counts.good_with_a_warning * 9 <= counts.good && counts.unstable_and_given == 0);
}

fn check_too_few_states(logs: usize) {
    let outcomes = with_too_few_states(logs);
    let before: Counts = outcomes.iter().map(|outcome| &outcome.at_first).collect();
    let advised = |change: Change| {
        let bad = outcomes.iter().filter(move |outcome| outcome.at_first.is_bad() && outcome.change == change);
        bad.flat_map(|bad| &bad.afterwards)
    };
    let after: Counts = advised(Change::MoreStates).collect();
    let others = || advised(Change::OtherPoles).chain(advised(Change::Peak));
    println!("one sensor, too few states: {before:?}\nwith the advised states: {after:?}");
    let unsafe_pids: Vec<_> = outcomes.iter().filter(|one| one.has_integral && !one.at_first.is_given).collect();
    for change in [Change::Peak, Change::MoreStates, Change::OtherPoles] {
        let count = unsafe_pids.iter().filter(|one| one.change == change && one.afterwards.is_some()).count();
        println!("of {} unsafe PIs and PIDs, {count} are advised {change:?}", unsafe_pids.len());
    }

    assert!(before.unstable >= 10 && before.unstable_and_given == 0 && before.silently_bad * 100 <= 6 * before.bad);
    assert!(2 * (after.logs + others().count()) > before.bad && after.good * 100 >= 92 * after.logs);
    let is_sound = |outcome: &Outcome| outcome.is_given && outcome.error.is_finite() && !outcome.is_fragile;
    assert!(after.unstable == 0 && others().all(is_sound));
    assert!(3 * advised(Change::Peak).count() >= 2 * unsafe_pids.len());
}

fn check_servos(logs: usize) {
    let built = servos(logs, BUILT);
    let logged = servos(logs, "");
    println!("servo, built integral: {built:?}\nservo, logged integral: {logged:?}");
    assert!(built.good * 100 >= 88 * built.logs && built.with("setpoint-driven") == 0);
    assert!(built.good_with_a_warning * 9 <= built.good && built.unstable_and_given == 0);
    assert!(logged.with("setpoint-driven") * 100 >= 80 * logged.logs && logged.silently_bad == 0);
    assert_eq!(logged.unstable_and_given, 0);
}

#[test]
fn one_sensor_gives_good_gains_with_all_the_states_that_it_needs() {
    check_all_states(200);
}

#[test]
fn a_delay_or_a_lag_that_is_left_out_is_named_and_the_advice_cures_it() {
    check_too_few_states(80);
}

#[test]
fn a_built_integral_serves_a_servo_and_a_logged_one_is_named() {
    check_servos(30);
}

#[test]
#[ignore = "the loops of docs/checks.md: make study"]
fn study() {
    check_all_states(1200);
    check_too_few_states(1200);
    check_servos(240);
}
