//! Warnings that name keys: what they say, and that following them helps.

use serde_json::{Value, json};

use crate::built::{PERIOD, log, rig};
use crate::sandbox::{Sandbox, assert_has};

const ONE_POLE: &str = "plane = 'z'\npoles = [0.6]";

fn design(sandbox: &Sandbox) -> Value {
    sandbox.run("design it.toml --json").json()
}

fn warning(answer: &Value, kind: &str) -> String {
    let at = answer["warning_kinds"].as_array().unwrap().iter().position(|other| other == kind);
    answer["warnings"][at.unwrap_or_else(|| panic!("no {kind} in {answer}"))].as_str().unwrap().to_owned()
}

/// Puts the lines that end a warning into the sweep file.
fn paste(sandbox: &Sandbox, warning: &str) {
    let mut file: toml::Table = sandbox.read("it.toml").parse().unwrap();
    for clause in warning.split("under [").skip(1) {
        let (table, lines) = clause.trim_end_matches("; ").split_once("], set ").unwrap();
        let keys: toml::Table = lines.replace(" and ", "\n").parse().unwrap();
        let table = file[table].as_table_mut().unwrap();
        if keys.contains_key("poles") {
            table.remove("transfer");
        }
        if keys.contains_key("peak") {
            table.clear();
        }
        table.extend(keys);
    }
    sandbox.write("it.toml", file.to_string());
}

/// A log of y(t+1) = 0.9·y(t) + 0.2·u(t − delay), with a little noise. `control` is given t and the reading.
fn lag(delay: usize, header: &str, mut control: impl FnMut(usize, f64) -> Vec<f64>) -> String {
    let mut inputs = vec![0.0; delay];
    let mut output = 0.0;
    let mut text = format!("t,{header}\n");
    for t in 0..500 {
        let row = control(t, output + 0.002 * ((t * t) as f64).sin());
        inputs.push(row[0]);
        output = 0.9 * output + 0.2 * inputs[t];
        text += &format!("{:.1},{}\n", t as f64 * PERIOD, row.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
    }
    text
}

fn levels(t: usize) -> f64 {
    if t < 20 { 0.0 } else { (((t / 20) * (t / 20)) as f64).sin() }
}

#[test]
fn the_states_that_are_advised_cure_the_doubt() {
    let sandbox = rig(&log(0, [0.0; 2]), "", ONE_POLE);
    let answer = design(&sandbox);
    assert_eq!(answer["wider_error"], "inf");
    assert_eq!(answer, sandbox.run("design it.toml --json --threads 1").json());
    assert_has(&sandbox.run("tune it.toml --format svg --allow-doubts").out, &["unsafe: the loop is unstable"]);
    assert_has(&sandbox.read("plots/it-response.svg"), &["tuned gain on the wider fit"]);

    paste(&sandbox, &warning(&answer, "missing-states"));
    assert_has(&sandbox.read("it.toml"), &["past_inputs = 2", "derivative = [\"y\"]"]);
    let cured = sandbox.run("tune it.toml --json --strict --format svg").json();
    assert!(cured["wider_error"].as_f64().unwrap() < 0.01);
    assert!(!sandbox.read("plots/it-response.svg").contains("wider fit"));
}

#[test]
fn an_unsafe_pi_or_pid_is_given_a_peak_that_was_tried() {
    let cases = [
        ("integral = 'y'", "plane = 'z'\npoles = [0.8, 0.85]"),
        ("integral = 'y'\nderivative = 'y'\npast_inputs = 2", "plane = 'z'\npoles = [0.7, 0.8, 0.85]"),
    ];
    for (keys, model) in cases {
        let sandbox = rig(&lag(15, "u,y", |t, y| vec![levels(t), y]), keys, model);
        let answer = design(&sandbox);
        let cause = warning(&answer, "missing-states");
        assert!(cause.contains("a dead time of about 1") && !cause.contains('='), "{cause}");

        let advice = warning(&answer, "unstable");
        assert_has(&advice, &["a peak of 1.6, as tried on this record", "set peak = 1.6"]);
        paste(&sandbox, &advice);
        let tuned = sandbox.run("tune it.toml --json --no-plots --strict").json();
        assert!((tuned["sensitivity_peak"].as_f64().unwrap() - 1.6).abs() < 0.05, "{tuned}");
    }
}

#[test]
fn with_no_integral_a_delay_that_no_states_can_hold_is_given_poles_that_were_tried() {
    let sandbox = rig(&lag(15, "u,y", |t, y| vec![levels(t), y]), "", ONE_POLE);
    paste(&sandbox, &warning(&design(&sandbox), "unstable"));
    let tuned = sandbox.run("tune it.toml --json --no-plots").json();
    assert!(tuned["verdict"] != "unsafe" && tuned["sensitivity_peak"].as_f64().unwrap() < 2.0, "{tuned}");
}

#[test]
fn a_late_input_is_a_delay_first_and_a_loggers_error_second() {
    let said = warning(&design(&rig(&lag(2, "u,y", |t, y| vec![levels(t), y]), "", ONE_POLE)), "input-shift");
    let (of_delay, of_logger) = said.split_once("only if the logger is at fault").unwrap();
    assert!(of_delay.contains("past_inputs = 2") && !of_delay.contains("input_shift"), "{said}");
    assert_has(of_logger, &["input_shift = 2"]);
}

#[test]
fn a_single_step_is_never_told_to_fit_its_offset_and_is_warned_if_it_does() {
    for (rest, feedback) in [(1, 0.0), (3, 0.0), (30, 0.0), (1, 0.5)] {
        let log = lag(0, "u,y", |t, y| vec![f64::from(t >= rest) - feedback * y, 40.0 + y]);
        for offset in ["", "offset = 'rest'", "offset = [-1, 40]"] {
            let said = rig(&log, offset, ONE_POLE).run("design it.toml").err;
            assert!(!said.contains("offset = \"fit\""), "{rest}, {offset}: {said}");
        }
        let said = warning(&design(&rig(&log, "offset = 'fit'", ONE_POLE)), "not-at-rest");
        assert_has(&said, &["only one move", if rest == 30 { "offset = \"rest\"" } else { "offset = [u, x1, ...]" }]);
    }
}

#[test]
fn a_log_with_no_rest_is_told_to_fit_its_offset_only_if_that_works() {
    let drifting = |input: fn(usize) -> f64| lag(0, "u,y", move |t, y| vec![input(t), y + 9.0 * 0.9f64.powi(t as i32)]);
    let refusal = |log: String| rig(&log, "offset = 'rest'", ONE_POLE).fails(2, "design it.toml").err;
    assert_has(&refusal(drifting(levels)), &["those are no rest", "offset = \"fit\""]);
    assert!(!refusal(drifting(|t| f64::from(t >= 20))).contains("\"fit\""));
}

#[test]
fn a_logged_integral_is_named_with_the_lines_that_build_it() {
    let mut sum = 0.0;
    let log = lag(0, "u,x1,x2", |t, y| {
        let row = vec![((2.0 * sum - y) * 1e6f64).round() / 1e6, y, sum];
        sum += PERIOD * (levels(t) - y);
        row
    });
    let sandbox = rig(&log, "", "plane = 'z'\npoles = [0.6, 0.7]");
    let said = warning(&design(&sandbox), "setpoint-driven");
    assert_has(&said, &["Drop the column \"x2\"", "integral = [\"x1\"]"]);
    paste(&sandbox, &said);
    // 0.9 − 0.2·Kp + 1 = 0.6 + 0.7, and (0.9 − 0.2·Kp) + 0.2·0.1·Ki = 0.6·0.7.
    assert!(crate::inputs::is_near(&sandbox.run("design it.toml --json --strict").json(), &[-3.0, 6.0], 0.02));
}

#[test]
fn an_error_for_a_state_and_feedback_alone_are_named() {
    let of_error = lag(0, "u,x1", |t, y| vec![2.0 * (levels(t) - y), levels(t) - y]);
    let undriven = lag(0, "u,x1", |_, y| vec![-2.0 * y, y]);
    for (log, words) in [(of_error, "a setpoint less an output"), (undriven, "nothing but feedback")] {
        let output = rig(&log, "", ONE_POLE).command("design it.toml").output().unwrap();
        assert_has(&String::from_utf8_lossy(&output.stderr), &[words]);
    }
    // From rest, a constant command is a step.
    let stepped = lag(0, "u,x1", |_, y| vec![1.0 - 0.5 * y, y]);
    assert!(!rig(&stepped, "", ONE_POLE).run("design it.toml").err.contains("nothing but feedback"));
}

#[test]
fn a_model_out_of_reach_is_given_its_factor_or_its_numerators_and_poles() {
    let log = lag(0, "u,y", |t, y| vec![levels(t), y]);
    // The plant's numerator is 0.2.
    let cases = [
        ("", "transfer = '0.4/(z - 0.6)'", "a factor of 0.5"),
        ("integral = 'y'", "transfer = '0.12/((z - 0.6)(z - 0.7))'", "the numerators [0."),
    ];
    for (keys, model, words) in cases {
        let sandbox = rig(&log, keys, model);
        let said = warning(&design(&sandbox), "out-of-reach");
        assert_has(&said, &[words, "feedback moves only the poles"]);
        paste(&sandbox, &said);
        sandbox.run("design it.toml --strict");
    }
}

#[test]
fn a_short_record_says_so_only_if_its_fit_leaves_something() {
    let kinds = |noise: f64| {
        let log = lag(0, "u,y", |t, y| vec![levels(10 * t + 10), y + noise * (7.0 * t as f64).sin()]);
        design(&rig(&log, "rows = '2..31'", ONE_POLE))["warning_kinds"].clone()
    };
    assert_eq!(kinds(0.0), json!([]));
    assert_eq!(kinds(0.08), json!(["unchecked"]));
}
