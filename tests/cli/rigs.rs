//! What measured rigs do to a record, on simulated ones: an operating point, an initial state, and friction.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::inputs::is_near;
use crate::sandbox::{Said, Sandbox, assert_has};

const PERIOD: f64 = 0.05;

/// The speed obeys v(t+1) = 0.9·v + 0.2·u, so this gain puts its pole at 0.85.
const SPEED_POLE: &str = "[reference]\nplane = 'z'\npoles = 0.85";
const SPEED_GAIN: [f64; 1] = [-0.25];

/// The position adds up the speed, so this gain puts both poles at 0.8.
const SERVO_POLES: &str = "[reference]\nplane = 'z'\npoles = [0.8, 0.8]";
const SERVO_WRITTEN: &str = "[reference]\ntransfer = ['0.01/(z - 0.8)^2', '0.2 (z - 1)/(z - 0.8)^2']";
const SERVO_GAIN: [f64; 2] = [-4.0, -1.5];

#[derive(Clone, Default)]
struct Rig {
    /// Position and speed.
    start: [f64; 2],
    /// What the log adds to u, the position and the speed.
    offsets: [f64; 3],
    /// In units of u.
    friction: f64,
}

impl Rig {
    fn log(&self, samples: usize, input: impl Fn(usize) -> f64) -> String {
        let [mut position, mut speed] = self.start;
        let [du, dp, dv] = self.offsets;
        let mut text = String::from("t [s],u,position,speed\n");
        for t in 0..samples {
            let u = input(t);
            text += &format!("{},{},{},{}\n", t as f64 * PERIOD, u + du, position + dp, speed + dv);
            position += PERIOD * speed;
            speed = 0.9 * speed + 0.2 * u;
            speed -= speed.clamp(-0.2 * self.friction, 0.2 * self.friction);
        }
        text
    }
}

/// Ten samples of rest, and then levels between −1 and 1.5.
fn both_ways(t: usize) -> f64 {
    if t < 10 { 0.0 } else { [1.0, -0.7, 1.5, 0.6, -1.0, 0.9, -0.8][(t - 10) / 23 % 7] }
}

fn one_way(t: usize) -> f64 {
    if t < 10 { 0.0 } else { 2.0 + both_ways(t) }
}

fn design(log: &str, keys: &str, model: &str) -> Said {
    let sandbox = Sandbox::new();
    let states = if model == SPEED_POLE { "'speed'" } else { "['position', 'speed']" };
    sandbox.write("rig.csv", log);
    sandbox.write("it.toml", format!("[data]\nsignals = 'rig.csv'\nstates = {states}\n{keys}\n{model}"));
    sandbox.run("design it.toml --json --scheme bfv")
}

fn kinds(said: &Said) -> Vec<String> {
    serde_json::from_value(said.json()["warning_kinds"].clone()).unwrap()
}

#[track_caller]
fn assert_quiet(said: &Said, gain: &[f64], within: f64) {
    assert!(kinds(said).is_empty() && is_near(&said.json(), gain, within), "{}{}", said.out, said.err);
}

#[test]
fn a_first_row_that_is_no_operating_point_is_named_and_cured() {
    let log = Rig::default().log(200, |t| one_way(t + 10));
    for model in [SERVO_POLES, SERVO_WRITTEN] {
        let said = design(&log, "offset = [3, 0, 0]", model);
        assert_eq!(kinds(&said)[0], "not-at-rest");
        assert_has(&said.err, &["moves the loop gain by", "offset = \"fit\""]);
        assert!(!said.err.contains("\"rest\""), "{}", said.err);
        assert_quiet(&design(&log, "offset = 'fit'", model), &SERVO_GAIN, 1e-8);
    }
}

#[test]
fn a_rest_is_advised_only_where_the_log_has_one() {
    let rig = Rig { offsets: [3.0, 0.0, -5.0], ..Rig::default() };
    assert_has(&design(&rig.log(200, both_ways), "", SPEED_POLE).err, &["offset = \"rest\"", "offset = \"fit\""]);
    let said = design(&rig.log(200, |t| both_ways(t + 10)), "", SPEED_POLE);
    assert!(said.err.contains("offset = \"fit\"") && !said.err.contains("\"rest\""), "{}", said.err);
}

#[test]
fn a_start_that_does_no_harm_draws_no_warning() {
    let moving = Rig { start: [0.0, 0.4], ..Rig::default() };
    assert_quiet(&design(&moving.log(600, both_ways), "", SPEED_POLE), &SPEED_GAIN, 0.01);
    // This one leaves much of the record unexplained, and the gain good all the same.
    let thrown = Rig { start: [0.0, 4.0], ..Rig::default() };
    assert_quiet(&design(&thrown.log(600, both_ways), "", SPEED_POLE), &SPEED_GAIN, 0.2);
    let chirp = Rig::default().log(200, |t| (0.001 * (t * t) as f64).sin());
    assert_quiet(&design(&chirp, "offset = 'rest'", SPEED_POLE), &SPEED_GAIN, 1e-8);
}

#[test]
fn friction_is_named_with_its_speed_and_its_force() {
    let rig = Rig { friction: 0.4, ..Rig::default() };
    let cases = [
        (rig.log(300, both_ways), "offset = 'rest'", SPEED_POLE),
        (rig.log(300, both_ways), "", SERVO_POLES),
        (rig.log(300, both_ways), "offset = 'fit'", SERVO_POLES),
        (rig.log(300, |t| if t / 60 % 2 == 0 { 0.0 } else { 0.5 * one_way(t) }), "offset = 'rest'", SPEED_POLE),
    ];
    for (log, keys, model) in cases {
        let said = design(&log, keys, model);
        assert_eq!(kinds(&said)[0], "friction", "{keys}: {}", said.err);
        assert_has(&said.err, &["hold back \"speed\", by about 0.4 in units of u", "one direction"]);
    }
    // The cure that the warning gives.
    let moving = Rig { start: [0.0, 2.0], ..rig }.log(300, |t| one_way(t + 10));
    assert_quiet(&design(&moving, "offset = 'fit'", SPEED_POLE), &SPEED_GAIN, 1e-8);
}

#[test]
fn a_first_instant_that_is_written_twice_shows_the_rest() {
    let log = Rig { offsets: [2.0, 0.5, 0.0], ..Rig::default() }.log(100, |_| 1.0);
    let twice = log.replacen('\n', "\n0,2,0.5,0\n", 1);
    assert_quiet(&design(&twice, "offset = 'rest'", SERVO_POLES), &SERVO_GAIN, 1e-8);
}

#[test]
fn an_input_that_never_moves_cannot_have_its_offset_fitted() {
    let sandbox = Sandbox::new();
    sandbox.write("rig.csv", Rig::default().log(100, |_| 1.0));
    sandbox.write("it.toml", format!("[data]\nsignals = 'rig.csv'\nstates = 'speed'\noffset = 'fit'\n{SPEED_POLE}"));
    assert_has(&sandbox.fails(2, "design it.toml").err, &["data.offset: the input never moves"]);
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_fitted_offset_makes_the_gain_independent_of_constants_and_of_the_initial_state(
        start in prop::array::uniform2(-5.0..5.0),
        offsets in prop::array::uniform3(-300.0..300.0),
    ) {
        let log = Rig { start, offsets, friction: 0.0 }.log(150, both_ways);
        for model in [SERVO_POLES, SERVO_WRITTEN] {
            assert_quiet(&design(&log, "offset = 'fit'", model), &SERVO_GAIN, 1e-8);
        }
    }
}
