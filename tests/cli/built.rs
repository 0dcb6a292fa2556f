//! States that the controller builds, on a simulated plant with one sensor.

use serde_json::{Value, json};

use crate::inputs::is_near;
use crate::sandbox::{Sandbox, assert_has};

pub const PERIOD: f64 = 0.1;

/// y(t+1) = 1.5·y(t) − 0.56·y(t−1) + 0.1·u(t−2): two lags, and a delay of two samples.
pub fn next_output(inputs: &[f64], outputs: &[f64]) -> f64 {
    let back = |signal: &[f64], rows: usize| signal.iter().rev().nth(rows).copied().unwrap_or(0.0);
    1.5 * back(outputs, 0) - 0.56 * back(outputs, 1) + 0.1 * back(inputs, 2)
}

/// The rows from `first` on of a log that starts at rest, with these levels added to u and y.
pub fn log(first: usize, [of_input, of_output]: [f64; 2]) -> String {
    let mut inputs = Vec::new();
    let mut outputs = Vec::new();
    let mut text = String::from("time [s],u,y\n");
    for t in 0..400 {
        let output = next_output(&inputs, &outputs);
        let input = if t < 10 { 0.0 } else { (((t / 5) * (t / 5)) as f64).sin() };
        if t >= first {
            text += &format!("{:.1},{},{}\n", t as f64 * PERIOD, input + of_input, output + of_output);
        }
        inputs.push(input);
        outputs.push(output);
    }
    text
}

const PID: &str = "derivative = ['y']\nintegral = ['y']\npast_inputs = 2";
const POLES: &str = "plane = 'z'\npoles = [0.5, 0.6, 0.7]";
const WRITTEN: &str = "transfer = '0.1 (z - 1)/(z (z - 0.5)(z - 0.6)(z - 0.7))'";

/// By matching the coefficients of the loop's characteristic polynomial.
const GAIN: [f64; 5] = [-3.824, -0.4256, 6.0, -0.7, -0.76];

pub fn rig(log: &str, keys: &str, model: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("rig.csv", log);
    sandbox.write("it.toml", format!("scheme = 'bfv'\n[data]\nsignals = 'rig.csv'\n{keys}\n[reference]\n{model}"));
    sandbox
}

fn pid() -> Sandbox {
    rig(&log(0, [0.0; 2]), PID, POLES)
}

#[test]
fn every_offset_and_either_kind_of_model_gives_the_one_gain() {
    let cases = [
        (log(0, [0.0; 2]), ""),
        (log(0, [30.0, -7.0]), "offset = 'rest'"),
        (log(0, [30.0, -7.0]), "offset = [30, -7]"),
        (log(57, [30.0, -7.0]), "offset = 'fit'"),
    ];
    for (log, keys) in cases {
        for model in [POLES, "plane = 'z'\npoles = [0, 0.5, 0.6, 0, 0.7]", WRITTEN] {
            let answer = rig(&log, &format!("{PID}\n{keys}"), model).run("design it.toml --json --strict").json();
            assert!(is_near(&answer, &GAIN, 1e-7), "{keys}, {model}: {answer}");
        }
    }
}

/// The right side of a printed law, such as `u(t) = -2*y(t) + 0.5*u(t-1)`.
fn evaluate(law: &str, value_of: impl Fn(&str) -> f64) -> f64 {
    let terms = law.strip_prefix("u(t) = ").unwrap().replace(" - ", " + -");
    let term = |term: &str| term.split_once('*').map(|(gain, symbol)| gain.parse::<f64>().unwrap() * value_of(symbol));
    terms.split(" + ").map(|text| term(text).unwrap()).sum()
}

#[test]
fn the_printed_law_gives_the_wanted_response_to_a_setpoint() {
    let report = pid().run("tune it.toml --no-plots").out;
    let law = report.lines().find_map(|line| line.strip_prefix("law")).unwrap().trim();
    let mut inputs = vec![0.0; 2];
    let mut outputs = vec![0.0];
    let mut sum = 0.0;
    let mut wanted = vec![0.0; 4];
    for t in 0..80 {
        let output = next_output(&inputs, &outputs);
        let input = evaluate(law, |symbol| match symbol {
            "y(t)" => output,
            "d(t)" => (output - outputs[t]) / PERIOD,
            "s(t)" => sum,
            "u(t-1)" => inputs[t + 1],
            "u(t-2)" => inputs[t],
            other => panic!("{other} is not explained"),
        });
        sum += PERIOD * (1.0 - output);
        inputs.push(input);
        outputs.push(output);
        // The three poles and the delay, with a steady gain of 1.
        wanted.push(1.8 * wanted[t + 3] - 1.07 * wanted[t + 2] + 0.21 * wanted[t + 1] + 0.06);
        assert!((output - wanted[t]).abs() < 1e-4, "{output} is not {} at {t}", wanted[t]);
    }
    assert!((outputs[80] - 1.0).abs() < 1e-9);
}

#[test]
fn the_controller_goes_wherever_the_gain_does_but_not_to_the_server() {
    let sandbox =
        rig(&log(0, [0.0; 2]).replace(",y", ",Nozzle"), &format!("states = 3\n{}", PID.replace("'y'", "3")), POLES);
    let check = |answer: Value| {
        let controller = &answer["controller"];
        let states = ["Nozzle", "derivative of Nozzle", "integral of Nozzle", "u(t-1)", "u(t-2)"];
        assert_eq!(controller["states"], json!(states));
        for (key, expected) in [("kp", -GAIN[0]), ("kd", -GAIN[1]), ("ki", GAIN[2]), ("sample_time", PERIOD)] {
            assert!((controller[key].as_f64().unwrap() - expected).abs() < 1e-5, "{key}: {controller}");
        }
    };
    check(sandbox.run("design it.toml --json").json());
    check(sandbox.run("tune it.toml --json --no-plots --scheme elgamal --data-scale auto").json());
    sandbox.run("encrypt it.toml");
    sandbox.run("evaluate it.job");
    check(sandbox.run("decrypt it.reply --json").json());
    assert_has(&sandbox.run("decrypt it.reply").out, &["the logged \"Nozzle\"", "Kp = "]);
    for file in ["it.job", "it.reply"] {
        let text = String::from_utf8_lossy(&std::fs::read(sandbox.path(file)).unwrap()).into_owned();
        assert!(!["Nozzle", "controller", "period"].iter().any(|word| text.contains(word)), "{file}");
    }
    assert_eq!(sandbox.run("design oven.toml --json").json()["controller"], Value::Null);
}

#[test]
fn a_stored_key_still_names_its_controller() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/v2/controller", "");
    let controller = &sandbox.run("decrypt pi.reply --json").json()["controller"];
    assert_eq!(controller["states"], json!(["y", "integral of y"]));
    assert!((controller["kp"].as_f64().unwrap() - 0.8).abs() < 1e-2, "{controller}");
}

#[test]
fn the_envelopes_pair_serves_and_a_scan_varies_the_keys() {
    let sandbox = pid();
    let table = sandbox.run("design it.toml --margin 1.1").out;
    sandbox
        .write("within.toml", format!("{}\n{}", sandbox.read("it.toml"), &table[table.find("[envelope]").unwrap()..]));
    assert!(is_near(&sandbox.run("tune within.toml --json --no-plots").json(), &GAIN, 1e-7));

    let scan = sandbox.run("scan it.toml --vary data.past_inputs=0,2 --engine plain --no-plots --json").json();
    let cell = |row: usize, column: &str| scan["rows"][row][column].clone();
    assert_eq!([cell(0, "order"), cell(1, "order"), cell(1, "samples")], [json!(3), json!(5), json!(400)]);
    assert_eq!(cell(1, "warning_kinds"), json!([]));
    assert_has(&cell(0, "warning_kinds").to_string(), &["missing-states"]);
}

#[test]
fn each_mistake_in_the_keys_says_what_would_be_right() {
    let timed = log(0, [0.0; 2]);
    let untimed: String = timed.lines().map(|line| format!("{}\n", line.split_once(',').unwrap().1)).collect();
    let two = "plane = 'z'\npoles = [0.5, 0.6]";
    let cases = [
        (&timed, "integral = ['z']", two, "data.integral: \"z\" is no logged state; choose from \"y\""),
        (&timed, "integral = [2]", two, "number 2 is no logged state"),
        (&timed, "derivative = ['y', 3]", POLES, "data.derivative: number 3 is given twice"),
        (
            &timed,
            "integral = 'y'\npast_inputs = 7",
            two,
            "there are 9 states (1 logged, 1 from integral, 7 from past_inputs)",
        ),
        (&timed, "integral = 'y'\npast_inputs = 1e18", two, "set past_inputs = 6 or less"),
        (&untimed, "integral = 'y'", two, "add sample_time = SECONDS"),
        (&timed, "integral = 'y'", POLES, "give 2 poles, one for each state"),
        (&timed, PID, two, "give 3 poles, not 2"),
        (&timed, "integral = 'y'", "transfer = ['1/(z - 0.5)', '1/(z - 0.5)']", "for each logged state, which is 1"),
        (&timed, "states = 'y'", two, "or build the others with derivative or integral"),
    ];
    for (log, keys, model, words) in cases {
        assert_has(&rig(log, keys, model).fails(2, "design it.toml").err, &[words]);
    }
}

#[test]
fn y_is_the_state_only_where_there_is_no_other_signal() {
    let wider: String = log(0, [0.0; 2])
        .lines()
        .map(|line| format!("{line},{}\n", line.replace('y', "z").rsplit(',').next().unwrap()))
        .collect();
    assert_has(&rig(&wider, PID, POLES).fails(2, "design it.toml").err, &["name their columns"]);
}
