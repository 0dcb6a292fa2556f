//! Reference models, operating points, and the account that is given of a gain.

use crate::inputs::{CLEAN, inputs, is_near, with_data};
use crate::sandbox::{Sandbox, assert_has};

const PRBS: &str = "[excitation]\nsamples = 200\nprbs = { seed = 3, hold = 5 }";

/// A log of x(t+1) = a·x + b·u about an operating point, with `step` from sample 20 on.
fn lag(a: f64, b: f64, [u0, x0]: [f64; 2], step: impl Fn(f64) -> f64) -> String {
    let row = |x: &mut f64, t: i32| {
        let u = if t < 20 { 0.0 } else { step(f64::from(t - 20)) };
        let before = *x;
        *x = a * before + b * u;
        Some(format!("{},{},{}\n", t * 500, u + u0, before + x0))
    };
    format!("t_ms,u,x1\n{}", (0..120).scan(0.0, row).collect::<String>())
}

fn design(sandbox: &Sandbox, text: &str) -> crate::sandbox::Said {
    sandbox.write("it.toml", text);
    sandbox.run("design it.toml --json")
}

#[test]
fn a_raw_log_and_poles_give_the_gain_that_places_them() {
    let sandbox = Sandbox::new();
    let pole = (-0.4f64 * 0.5).exp();
    let expected = [(pole - 0.95) / 0.02];
    let inputs: [fn(f64) -> f64; 3] = [|_| 10.0, |t| 0.1 * t, |t| (0.02 * t).sin()];
    for step in inputs {
        sandbox.write("raw.csv", lag(0.95, 0.02, [30.0, 21.5], step));
        let transfer = format!("transfer = '{}/(s + 0.4)'", 0.02 * 0.4 / (1.0 - pole));
        for model in ["plane = 's'\npoles = -0.4", &format!("plane = 'z'\npoles = {pole}"), &transfer] {
            let said = design(&sandbox, &format!("[data]\nsignals = 'raw.csv'\noffset = 'rest'\n[reference]\n{model}"));
            assert!(is_near(&said.json(), &expected, 1e-9) && !said.err.contains("warning"), "{model}: {}", said.err);
            assert!(said.json()["misfit"].as_f64().unwrap() < 1e-9);
        }
    }
    let unasked = design(&sandbox, "[data]\nsignals = 'raw.csv'\n[reference]\nplane = 's'\npoles = -0.4");
    assert_has(&unasked.err, &["does not start at rest", "spoils the gain", "offset = \"rest\""]);
    // With two poles for one state there is no second opinion, so the looks decide.
    let by_looks = "[data]\nsignals = 'raw.csv'\n[reference]\ntransfer = '0.02/(z - 0.8)/(z - 0.1)'";
    assert_has(&design(&sandbox, by_looks).err, &["x1 = 21.5", "cannot tell", "offset = \"fit\""]);
    sandbox.write("raw.csv", lag(0.95, 0.02, [0.5, 0.0], |_| 10.0));
    assert_has(&sandbox.run("design it.toml").err, &["u = 0.5 with no answer"]);
}

#[test]
fn what_a_log_does_not_show_is_asked_for() {
    let sandbox = inputs();
    sandbox.write("ticks.csv", lag(0.95, 0.02, [0.0; 2], |_| 1.0).replace("t_ms", "time"));
    let cases = [
        ("signals = 'ticks.csv'\n[reference]\npoles = 0.5", "plane = \"s\" or plane = \"z\""),
        ("signals = 'ticks.csv'\n[reference]\ntransfer = '1/(s+1)'", "sample_time = SECONDS"),
        ("signals = 'ticks.csv'\noffset = [1]\n[reference]\ntransfer = '1/z'", "data.offset: there are 1 values"),
        ("signals = 'ticks.csv'\nrows = '22..'\noffset = 'rest'\n[reference]\ntransfer = '1/z'", "never moves"),
        ("signals = 'clean.csv'\n[reference]\ntransfer = ['1/(s-1)', '0', '0']", "left half"),
    ];
    for (text, cause) in cases {
        sandbox.write("it.toml", format!("[data]\n{text}"));
        assert_has(&sandbox.fails(2, "design it.toml").err, &[cause]);
    }
    let given =
        design(&sandbox, "[data]\nsignals = 'ticks.csv'\nsample_time = 2\n[reference]\nplane = 's'\npoles = -0.1");
    assert!(is_near(&given.json(), &[((-0.2f64).exp() - 0.95) / 0.02], 1e-9));
}

#[test]
fn the_misfit_stands_beside_every_gain() {
    let sandbox = inputs();
    for command in
        ["design", "tune --no-plots --allow-doubts", "--dry-run", "--engine plain --no-plots --kappa 200 --gamma 1e7"]
    {
        let said = sandbox.run(&format!("{command} wrong-column.toml"));
        assert_has(&said.out, &["F*", "misfit", "about the encryption, not the data"]);
        assert_has(&said.err, &["warning: the misfit is", "swapped columns"]);
    }
    let misfit = sandbox.run("tune wrong-column.toml --json --no-plots --allow-doubts").json()["misfit"].clone();
    assert!(misfit.as_f64().unwrap() > 0.3 && misfit == sandbox.json("results/wrong-column.json")["misfit"]);

    // With H* = 1/z, E = [0, 1, 1, -1] and W = [0, 0, 2, 1]; so F* = -0.2, the residual's square is 2.8, and x's is 5.
    sandbox.write("tiny.csv", "u,x1\n1,0\n0,2\n1,1\n0,0");
    let tiny = design(&sandbox, "[data]\nsignals = 'tiny.csv'\n[reference]\ntransfer = '1/z'").json();
    assert!((tiny["misfit"].as_f64().unwrap() - 0.56f64.sqrt()).abs() < 1e-15);
}

#[test]
fn mistakes_that_leave_the_misfit_small_are_warned_of() {
    let sandbox = inputs();
    let cases = [
        (
            "[data]\nsignals = 'delay.csv'\n[reference]\nnumerators = [[1], [1, 0]]\ndenominator = [8, 6, 1]".into(),
            "s-plane",
        ),
        ("[data]\nsignals = 'heater.csv'\n[reference]\nplane = 'z'\npoles = -0.05".into(), "s-plane"),
        (format!("[plant]\na = -0.1\nb = 1\nsample_time = 0.5\n[reference]\ngain = -0.3\n{PRBS}"), "continuous = true"),
        (
            format!(
                "[plant]\na = '[0 1; 0 0]'\nb = [0, 1]\nsample_time = 0.1\n[reference]\nplane = 's'\npoles = [-1, -2]\n{PRBS}"
            ),
            "continuous = true",
        ),
        (
            "[data]\nsignals = 'fast.csv'\n[reference]\ntransfer = ['4e-5/(z^2 - 1.9871 z + 0.9872)', '0.04/z']".into(),
            "only 5 digits",
        ),
        (
            "[data]\nsignals = 'offset-input.csv'\n[reference]\nplane = 'z'\npoles = [0.5, 0.6, 0.7]".into(),
            "does not start at rest",
        ),
        (
            "[data]\nsignals = 'heater.csv'\n[reference]\ntransfer = '0.00001/(z - 0.5)'".into(),
            "tuned loop is unstable",
        ),
    ];
    for (text, words) in cases {
        assert_has(&design(&sandbox, &text).err, &[words]);
    }
    sandbox
        .write("it.toml", format!("[plant]\na = '[0 1; -2 -3]'\nb = [0, 1]\n[reference]\npoles = [0.5, 0.6]\n{PRBS}"));
    assert_has(&sandbox.fails(2, "design it.toml").err, &["continuous = true"]);
}

#[test]
fn no_example_and_no_textbook_plant_draws_a_warning() {
    let sandbox = Sandbox::new();
    let textbook = [
        "a = '[0 1; -0.16 -1]'\nb = [0, 1]\n[reference]\npoles = '0.5±0.5i'",
        "a = '[0 1; -0.16 -1]'\nb = [0, 1]\nsample_time = 1\n[reference]\npoles = [0, 0]",
        "a = '[1 0.1; 0 1]'\nb = [0.005, 0.1]\nsample_time = 0.1\ninitial_gain = [-1, -1]\n[reference]\nplane = 's'\npoles = '-2±2i'",
        "a = '[0 1; 0 0]'\nb = [0, 1]\n[reference]\npoles = [0.5, -0.2]",
        "a = '[-10 1; -0.02 -2]'\nb = [0, 2]\ncontinuous = true\nsample_time = 0.001\n[reference]\npoles = '-5±1i'",
        "a = '[0 1; 9.8 0]'\nb = [0, 1]\ncontinuous = true\nsample_time = 0.02\ninitial_gain = [-15, -3]\n[reference]\npoles = [-4, -5]",
        "a = '[0 1; -0.5 1.2]'\nb = [0, 1]\n[reference]\nnumerators = [[1], [1, 0]]\ndenominator = [1, -1.98, 0.9801]",
    ];
    for (number, plant) in textbook.iter().enumerate() {
        sandbox.write(&format!("textbook-{number}.toml"), format!("[plant]\n{plant}\n{PRBS}"));
    }
    for file in sandbox.list("").iter().filter(|file| file.ends_with(".toml") && *file != "envelope.toml") {
        let said = sandbox.run(&format!("{file} --dry-run --kappa 200 --gamma 1e6")).err;
        assert!(!said.contains("warning"), "{file}: {said}");
    }
}

#[test]
fn tune_draws_a_logs_response_on_the_fitted_plant() {
    let sandbox = inputs();
    with_data(&sandbox, "signals = 'offset-everywhere.csv'\noffset = 'rest'");
    let said = sandbox.run("tune it.toml --json --format svg");
    assert!(is_near(&said.json(), &CLEAN, 1e-6));
    assert_has(&said.err, &["Subtracted [3.0, 2.5, 0.0, -1.0]", "fitted to the log"]);
    assert_has(&sandbox.read("plots/it-response.svg"), &["on the fitted plant", "x₃"]);
}
