//! The verdict: what each command gives or withholds, and the margins behind it.

use nalgebra::Complex;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_has, rows};

fn margins() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/margins", "");
    sandbox
}

/// The shipped duct under a PI.
fn duct(poles: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let data = "[data]\nsignals = 'duct.csv'\noffset = 'rest'\nintegral = ['y']";
    sandbox.write("it.toml", format!("scheme = 'bfv'\n{data}\n[reference]\nplane = 's'\npoles = {poles}"));
    sandbox
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

#[test]
fn each_log_has_its_verdict_and_the_true_plants_peak() {
    let sandbox = margins();
    let cases = [
        ("as-asked", "good", 1.18, json!([])),
        ("not-as-asked", "safe", 1.68, json!(["missing-states"])),
        ("too-slow", "unsafe", 3.77, json!(["fragile"])),
        ("long-delay", "unsafe", f64::INFINITY, json!(["missing-states", "unstable"])),
        ("filtered-speed", "unsafe", f64::INFINITY, json!(["missing-states", "unstable"])),
    ];
    for (case, verdict, peak, kinds) in cases {
        let answer = sandbox.run(&format!("design {case}.toml --json --scheme bfv")).json();
        assert!(answer["verdict"] == verdict && answer["warning_kinds"] == kinds, "{case}: {answer}");
        let found = number(&answer["sensitivity_peak"]);
        assert!(found == peak || (found / peak - 1.0).abs() < 0.05, "{case}: {found}");
        assert_eq!(answer, sandbox.run(&format!("design {case}.toml --json --scheme bfv --threads 1")).json());
        sandbox.fails(i32::from(verdict == "unsafe"), &format!("tune {case}.toml --scheme bfv --no-plots"));
    }
    assert_has(&sandbox.run("design too-slow.toml").err, &["Kp has the wrong sign"]);
    assert_eq!(sandbox.run("design long-delay.toml --json").json()["dead_time"], 50);
}

#[test]
fn a_dead_time_is_named_as_one() {
    let said = margins().run("design long-dead-time-a.toml --json");
    assert_has(&said.err, &["the states leave out a dead time of about 4"]);
    assert!((number(&said.json()["dead_time"]) - 45.0).abs() <= 2.0, "{}", said.out);
    assert!(!said.err.contains("friction") && !said.err.contains("filter"), "{}", said.err);
}

#[test]
fn an_unsafe_gain_is_withheld_unless_it_is_asked_for() {
    let sandbox = duct("[-2, -2.5]");
    let before = sandbox.list("");
    for command in ["tune it.toml", "tune it.toml --json", "encrypt it.toml", "encrypt it.toml --dry-run"] {
        let said = sandbox.fails(1, command);
        assert_has(&said.err, &["the verdict is unsafe: the loop is unstable", "--allow-doubts"]);
        assert!(said.out.is_empty() && sandbox.list("") == before, "{command}");
    }
    let design = sandbox.run("design it.toml --json").json();
    assert_eq!([&design["controller"], &design["gain_margin"]], [&Value::Null, &json!(0.0)]);
    let report = sandbox.run("design it.toml").out;
    assert!(report.starts_with("verdict") && !report.contains("Kp") && !report.contains("u(t)"), "{report}");

    sandbox.write("keyed.toml", format!("allow_doubts = true\n{}", sandbox.read("it.toml")));
    sandbox.run("encrypt keyed.toml");
    sandbox.run("evaluate keyed.job");
    for command in ["tune it.toml --allow-doubts --no-plots", "design keyed.toml", "decrypt keyed.reply"] {
        let answer = sandbox.run(&format!("{command} --json")).json();
        assert!(answer["verdict"] == "unsafe" && answer["controller"]["kp"].is_number(), "{command}: {answer}");
    }
}

#[test]
fn strict_and_allow_doubts_exclude_each_other_and_a_flag_wins_over_a_key() {
    let sandbox = duct("[-2, -2.5]");
    let with_keys = |keys: &str| sandbox.write("keyed.toml", format!("{keys}\n{}", sandbox.read("it.toml")));
    assert_has(&sandbox.fails(2, "tune it.toml --strict --allow-doubts").err, &["cannot be used with"]);
    with_keys("strict = true\nallow_doubts = true");
    assert_has(&sandbox.fails(2, "tune keyed.toml").err, &["allow_doubts", "cannot go with strict"]);
    with_keys("strict = true");
    sandbox.run("tune keyed.toml --allow-doubts --no-plots");
    with_keys("allow_doubts = true");
    sandbox.fails(1, "tune keyed.toml --strict");
}

#[test]
fn a_safe_gain_is_given_with_one_warning() {
    let sandbox = duct("[-0.4, -0.5]");
    let said = sandbox.run("tune it.toml --no-plots");
    assert_eq!(said.err.matches("warning").count(), 1);
    assert_has(&said.err, &["the loop is robust, but will not respond as asked", "derivative = [\"y\"]"]);
    assert_has(said.out.lines().next().unwrap(), &["verdict safe", "sensitivity peak 1.6", "a dead time of about 3"]);
    assert_has(&said.out, &["Kp = 2.66"]);
    sandbox.fails(1, "tune it.toml --strict");
}

#[test]
fn a_sweep_and_a_scan_go_on_and_show_the_verdict() {
    let sandbox = duct("[-2, -2.5]");
    let report = sandbox.run("it.toml --engine plain --kappa 64 --gamma 1e6 --no-plots").out;
    assert_has(report.lines().next().unwrap(), &["verdict unsafe: the loop is unstable"]);
    assert_eq!(sandbox.json("results/it.json")["sensitivity_peak"], "inf");

    let speeds = "[scan]\n'reference.poles' = [[-0.4, -0.5], [-2, -2.5], [1, 2]]";
    sandbox.write("it.toml", format!("{}\n{speeds}", sandbox.read("it.toml")));
    let said = sandbox.fails(1, "scan it.toml --engine plain --no-plots");
    assert_has(said.out.lines().next().unwrap(), &["verdict safe in 1 case, unsafe in 1 case"]);
    assert_has(&said.err, &["unstable in 1 case"]);
    let rows = rows(&sandbox.read("results/it-scan.csv"));
    let cells: Vec<_> = rows.iter().map(|row| format!("{} {:.3}", row["verdict"], row["sensitivity_peak"])).collect();
    assert_eq!(cells, ["safe 1.6", "unsafe inf", " "]);
}

#[test]
fn e_and_w_are_unchecked_and_so_are_stored_gains_that_drew_no_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("E.csv", "1\n2\n3");
    sandbox.write("W.csv", "2\n4\n6.1");
    sandbox.write("it.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    assert_has(&sandbox.run("tune it.toml --strict").out, &["verdict unchecked: E and W hold no loop"]);
    assert_eq!(sandbox.run("tune it.toml --json").json()["sensitivity_peak"], Value::Null);

    sandbox.copy_in("tests/data/release-0.4", "");
    assert_eq!(sandbox.run("decrypt pid.reply --json").json()["verdict"], "unchecked");
    assert_eq!(sandbox.run("decrypt unstable.reply --json").json()["verdict"], "unsafe");
}

/// x(t+1) = 0.5·x(t) + u(t) under u = −1.3·x has L = 1.3/(z − 0.5), which is −13/15 at z = −1.
#[test]
fn a_given_plant_has_its_exact_margins_and_is_never_called_fragile() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "it.toml",
        "[plant]\na = [[0.5]]\nb = [1]\n[reference]\ngain = [-1.3]\n[excitation]\nsamples = 30\nprbs = {}",
    );
    let answer = sandbox.run("tune it.toml --json --no-plots --strict").json();
    let crossover = Complex::new(-0.44, (1.0f64 - 0.44 * 0.44).sqrt());
    let phase = 180.0 - crossover.im.atan2(crossover.re - 0.5).to_degrees();
    for (key, expected) in [("sensitivity_peak", 7.5), ("gain_margin", 15.0 / 13.0), ("phase_margin", phase)] {
        assert!((number(&answer[key]) / expected - 1.0).abs() < 1e-3, "{key}: {answer}");
    }
    assert_eq!([&answer["verdict"], &answer["dead_time"]], [&json!("good"), &Value::Null]);
}

/// Feedback does not depend on the coordinates, but rounding does.
#[test]
fn a_chain_of_integrators_has_the_same_margins_in_any_coordinates() {
    let sandbox = Sandbox::new();
    let margins = |a: &str, b: &str| {
        let plant = format!("[plant]\na = {a}\nb = {b}\ncontinuous = true\nsample_time = 0.05");
        let rest = "[reference]\nplane = 's'\npoles = [-1, -2, -3]\n[excitation]\nsamples = 40\nprbs = {}";
        sandbox.write("it.toml", format!("{plant}\n{rest}"));
        let answer = sandbox.run("design it.toml --json --scheme bfv").json();
        ["sensitivity_peak", "gain_margin", "phase_margin"].map(|key| number(&answer[key]))
    };
    let plain = margins("[[0, 1, 0], [0, 0, 1], [0, 0, 0]]", "[0, 0, 1]");
    let mixed = margins("[[-1, 1, 0], [0, 0, 1], [1, -1, 1]]", "[0, 0, 1]");
    assert!(plain.iter().zip(mixed).all(|(plain, mixed)| (mixed / plain - 1.0).abs() < 1e-3), "{plain:?} {mixed:?}");
    // In continuous time, s³ + k·(6s² + 11s + 6) is stable from k = 1/11 on, and sampling ends that near k = 7.
    assert!((6.0..8.0).contains(&plain[1]), "{plain:?}");
}

#[test]
fn a_gain_that_is_smaller_than_the_tolerance_is_withheld_until_that_is_tightened() {
    let sandbox = margins();
    let log = crate::trust::numbers(&sandbox.read("as-asked.csv"));
    let in_counts: String = log.iter().map(|row| format!("{},{}\n", row[0], row[1] * 1e6)).collect();
    sandbox.write("as-asked.csv", format!("u,y\n{in_counts}"));
    for command in ["tune --no-plots", "encrypt --scheme elgamal"] {
        let said = sandbox.fails(1, &format!("{command} as-asked.toml"));
        assert_has(&said.err, &["F* is so small", "--tolerance 1e-9", "the verdict is unsafe"]);
        assert_eq!(said.out, "");
    }
    let loose = sandbox.run("tune as-asked.toml --json --no-plots --allow-doubts").json();
    assert!(loose["verdict"] == "unsafe" && loose["warning_kinds"] == json!(["too-few-digits"]), "{loose}");
    let tight = sandbox.run("tune as-asked.toml --json --no-plots --strict --tolerance 1e-9").json();
    assert!((number(&tight["gain"][1]) / number(&tight["frit_gain"][1]) - 1.0).abs() < 0.01, "{tight}");
}
