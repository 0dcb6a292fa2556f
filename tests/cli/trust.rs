//! Noisy and faulty logs: the figures beside a gain, the causes that are named, and `--strict`.

use serde_json::{Value, json};

use crate::inputs::is_near;
use crate::sandbox::{Sandbox, assert_has};

/// The gain of the servo that most of `tests/data/logs` are from.
pub const SERVO: [f64; 2] = [-4.437563789, -0.5561616251];
const FIGURES: [&str; 3] = ["smoothed_misfit", "spread", "predicted_error"];

pub fn logs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/logs", "");
    sandbox
}

/// The rows of a comma-separated log with one line of names.
pub fn numbers(text: &str) -> Vec<Vec<f64>> {
    text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

/// Runs `design` on the log of a case, with each row of time, u, x1 and x2 changed.
fn changed(sandbox: &Sandbox, case: &str, change: impl Fn(usize, &[Vec<f64>], &mut [f64])) -> Value {
    let rows = numbers(&sandbox.read(&format!("{case}.csv")));
    let mut text = String::from("time [s],u,x1,x2\n");
    for (t, mut row) in rows.iter().cloned().enumerate() {
        row[0] = ((rows[1][0] - rows[0][0]) * 100.0).round() / 100.0 * t as f64;
        change(t, &rows, &mut row);
        text += &format!("{},{},{},{}\n", row[0], row[1], row[2], row[3]);
    }
    sandbox.write("it.csv", text);
    sandbox.edit(&format!("{case}.toml"), "it.toml", &format!("{case}.csv"), "it.csv");
    sandbox.run("design it.toml --json --scheme bfv").json()
}

#[test]
fn noise_neither_spoils_the_gain_nor_draws_a_warning() {
    let sandbox = logs();
    let answer = sandbox.run("design noise-a.toml --json --strict").json();
    assert!(is_near(&answer, &[-0.9890007444, -1.64998888], 0.05), "{answer}");
    assert!(is_near(&sandbox.run("design oven.toml --json --strict").json(), &[-2.304, -0.965], 0.15));
    assert_eq!(answer["frit_gain"], sandbox.run("design noise-a.toml --json --threads 3").json()["frit_gain"]);

    // An encoder of 0.02 rad, and a speed that is its differenced angle.
    let count = |t: usize, rows: &[Vec<f64>]| (rows[t][2] / 0.02).round() * 0.02;
    let encoded = changed(&sandbox, "jitter-a", |t, rows, row| {
        row[2] = count(t, rows);
        row[3] = (count(t, rows) - count(t.saturating_sub(1), rows)) / 0.02;
    });
    assert_eq!(encoded["warnings"], json!([]));
}

#[test]
fn each_fault_is_named_with_its_signal_and_line() {
    let sandbox = logs();
    let cases = [
        (
            "row-order",
            "input-shift",
            "the input \"u\" seems to be logged one sample early, or to act after a dead time (line 41)",
        ),
        ("slow-sensor", "sensor-lag", "as through a sensor's filter (line 47)"),
        ("limit", "saturation", "line 12: the drive seems to saturate near -0.85 and 0.85"),
        ("turns", "wrap", "line 39: \"x1\" jumps by 6.283"),
        ("fault-code", "fault-code", "line 52: \"x2\" reads 9.9e37"),
    ];
    for (case, kind, words) in cases {
        let answer = sandbox.run(&format!("design {case}-a.toml --json --scheme bfv")).json();
        assert_eq!(answer["warning_kinds"][0], kind);
        assert_has(answer["warnings"][0].as_str().unwrap(), &[words]);
    }
    sandbox.edit("row-order-a.toml", "it.toml", "[data]", "[data]\ninput_shift = 1");
    assert!(is_near(&sandbox.run("design it.toml --json --strict").json(), &SERVO, 1e-5));

    type Change = fn(usize, &[Vec<f64>], &mut [f64]);
    let others: [(Change, &str); 7] = [
        (|t, rows, row| row[1] = rows[t.saturating_sub(2)][1], "input_shift = -2"),
        (|t, rows, row| row[3] = rows[t - t % 3][3], "\"x2\" is refreshed only about every 3 rows"),
        (|t, rows, row| row[3] = rows[t.saturating_sub(1)][3], "\"x2\" lags by about 1 samples"),
        (|_, _, row| row[2] = row[2].min(2.0), "\"x1\" is clipped at 2"),
        (|_, _, row| row[2] = (row[2] * 100.0).rem_euclid(128.0), "\"x1\" jumps by 128"),
        (|t, _, row| row[2] = if (60..63).contains(&t) { -127.0 } else { row[2] }, "line 62: \"x1\" reads -127"),
        (|t, _, row| row[1] = if t == 30 { 9999.0 } else { row[1] }, "line 32: \"u\" reads 9999"),
    ];
    for (change, words) in others {
        assert_has(changed(&sandbox, "jitter-a", change)["warnings"][0].as_str().unwrap_or("none"), &[words]);
    }
}

#[test]
fn a_sample_time_that_does_not_suit_the_model_is_to_be_confirmed() {
    let sandbox = logs();
    for (period, words) in [("20", "settles within one sample"), ("2e-5", "slower than the whole record")] {
        sandbox.edit("ticks-a.toml", "it.toml", "[data]", &format!("[data]\nsample_time = {period}"));
        assert_has(&sandbox.run("design it.toml --scheme bfv").err, &[words, "confirm sample_time"]);
    }
}

#[test]
fn the_unit_of_a_state_changes_no_figure_and_no_warning() {
    let sandbox = logs();
    for case in ["noise-a", "slow-sensor-a"] {
        let plain = changed(&sandbox, case, |_, _, _| ());
        for column in [2, 3] {
            let scaled = changed(&sandbox, case, |_, _, row| row[column] *= 1000.0);
            assert_eq!(scaled["warning_kinds"], plain["warning_kinds"]);
            // F* itself weighs the states by their units, and moves the other two with it.
            let by_frit = if case == "noise-a" { 0.01 } else { 0.05 };
            for (figure, within) in FIGURES.into_iter().zip([by_frit, 1e-9, by_frit]) {
                let change = scaled[figure].as_f64().unwrap() - plain[figure].as_f64().unwrap();
                assert!(change.abs() < within, "{case}: {figure} changes by {change}");
            }
        }
    }
}

#[test]
fn the_figures_and_the_warnings_go_wherever_the_gain_does() {
    let sandbox = logs();
    let design = sandbox.run("design limit-a.toml --json").json();
    sandbox.run("encrypt limit-a.toml --allow-doubts");
    sandbox.run("evaluate limit-a.job");
    let answers = [
        sandbox.run("decrypt limit-a.reply --json").json(),
        sandbox.run("tune limit-a.toml --json --no-plots --scheme bfv --allow-doubts").json(),
        sandbox.run("limit-a.toml --json --engine plain --kappa 200 --gamma 1e7 --format html").json(),
        sandbox.json("results/limit-a.json"),
    ];
    for key in FIGURES.into_iter().chain([
        "verdict",
        "sensitivity_peak",
        "gain_margin",
        "phase_margin",
        "warnings",
        "warning_kinds",
    ]) {
        assert!(!design[key].is_null() && answers.iter().all(|answer| answer[key] == design[key]), "{key}");
    }
    assert_has(&sandbox.run("decrypt limit-a.reply --verbose").out, &["smoothed misfit", "spread", "predicted error"]);
    for text in [sandbox.run("decrypt limit-a.reply").out, sandbox.read("plots/limit-a.html")] {
        assert_has(&text, &["unsafe: ", "sensitivity peak", "do NOT use it"]);
    }

    sandbox.edit("limit-a.toml", "keyed.toml", "[data]", "strict = true\n[data]");
    for command in
        ["design keyed.toml", "tune limit-a.toml --strict", "limit-a.toml --strict", "decrypt limit-a.reply --strict"]
    {
        let said = sandbox.fails(1, command);
        assert!(said.out.is_empty() && said.err.contains("in doubt (saturation)"), "{command}: {}", said.err);
    }
    assert!(cfrit_sweep::Sweep::load(sandbox.path("keyed.toml")).is_err());
}

#[test]
fn an_infinite_figure_is_stored_and_read_again() {
    let sandbox = logs();
    sandbox.run("fault-code-a.toml --scheme bfv --engine plain --kappa 200 --gamma 1e7 --no-plots");
    assert_eq!(sandbox.json("results/fault-code-a.json")["predicted_error"], "inf");
    assert_has(&sandbox.run("merge results/fault-code-a.csv --out again --no-plots").out, &["infinite"]);
}

#[test]
fn the_response_figure_has_the_fit_and_the_logs_names() {
    let sandbox = Sandbox::new();
    sandbox.edit("oven.csv", "oven.csv", ";Sensor", ";Sensor [<b>&\u{1}]");
    sandbox.run("tune oven.toml --scheme bfv --format svg,png");
    assert_has(&sandbox.read("plots/oven-response.svg"), &["\nfitted plant", "Element", "Sensor [&lt;b&gt;&amp; ]"]);
}

#[test]
fn e_and_w_may_have_any_number_of_rows() {
    let sandbox = Sandbox::new();
    let row = |t: i32| [1, 2, 3].map(|k| f64::from(k * t * t + k).sin());
    let e = |other: f64| {
        (0..100).map(|t| format!("{}\n", 2.0 * row(t)[0] - row(t)[2] + other * f64::from(t).cos())).collect::<String>()
    };
    sandbox.write("W.csv", (0..100).map(|t| row(t).map(|w| w.to_string()).join(",") + "\n").collect::<String>());
    sandbox.write("E.csv", e(0.0));
    sandbox.write("pid.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    for (name, options) in [("a", "--scheme bfv"), ("b", "--scheme elgamal --kappa 300")] {
        let tuned = sandbox.run(&format!("tune pid.toml --json --strict {options}")).json();
        assert!(is_near(&tuned, &[-2.0, 0.0, 1.0], 1e-12) && tuned["relative_residual"].as_f64().unwrap() < 1e-12);
        assert_has(
            &sandbox.run(&format!("encrypt pid.toml --name {name} {options} --insecure")).out,
            &["n = 3, 100 rows"],
        );
        sandbox.run(&format!("evaluate {name}.job"));
        assert_eq!(sandbox.run(&format!("decrypt {name}.reply --json")).json()["gain"], tuned["gain"]);
    }
    sandbox.write("E.csv", e(3.0));
    assert_eq!(sandbox.run("design pid.toml --json").json()["warning_kinds"], json!(["residual"]));
}
