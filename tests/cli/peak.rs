//! `peak` under `[reference]`: a PI or a PID by its margin.

use std::collections::VecDeque;

use serde_json::Value;

use crate::built::rig;
use crate::figures::text_of;
use crate::sandbox::{Sandbox, assert_has, rows};

const PI: &str = "offset = 'rest'\nintegral = ['y']";
const PID: &str = "offset = 'rest'\nintegral = ['y']\nderivative = ['y']";
const PEAK: &str = "peak = 1.6";
const PERIOD: f64 = 0.5;
const DEAD_TIME: usize = 200;

/// Two lags of 100 s and 25 s and a gain of −3, behind a dead time of 100 s.
struct Cooler {
    on_its_way: VecDeque<f64>,
    lags: [f64; 2],
}

impl Cooler {
    fn new() -> Self {
        Self { on_its_way: vec![0.0; DEAD_TIME].into(), lags: [0.0; 2] }
    }

    fn reading(&self) -> f64 {
        -3.0 * self.lags[1]
    }

    fn step(&mut self, input: f64) {
        self.on_its_way.push_back(input);
        let arriving = self.on_its_way.pop_front().unwrap();
        self.lags[1] += (self.lags[0] - self.lags[1]) * PERIOD / 25.0;
        self.lags[0] += (arriving - self.lags[0]) * PERIOD / 100.0;
    }
}

/// A bump from 40 to 45 and back. `sensor` is given the row and the true reading.
fn bump(sensor: impl Fn(usize, f64) -> f64) -> String {
    let mut plant = Cooler::new();
    let mut text = String::from("time [s],u,y\n");
    for t in 0..4000 {
        let input = if (200..2000).contains(&t) { 5.0 } else { 0.0 };
        let reading = sensor(t, 20.0 + plant.reading() + 0.002 * ((t * t) as f64).sin());
        text += &format!("{},{},{reading:.4}\n", t as f64 * PERIOD, 40.0 + input);
        plant.step(input);
    }
    text
}

fn cooler(keys: &str) -> Sandbox {
    rig(&bump(|_, reading| reading), keys, PEAK)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn each_simulated_test_gives_the_peak_and_nearly_the_best_integral_gain() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/margins", "");
    for (case, least_ki) in [("bump", 0.395), ("step", 0.198), ("level", 0.521), ("cooler", 0.75)] {
        let answer = sandbox.run(&format!("design peak-{case}.toml --json --scheme bfv")).json();
        assert!(answer["verdict"] == "good" && (number(&answer["sensitivity_peak"]) - 1.6).abs() < 0.05, "{answer}");
        assert!(number(&answer["controller"]["ki"]).abs() >= least_ki, "{case}: {answer}");
        assert_eq!(answer, sandbox.run(&format!("design peak-{case}.toml --json --scheme bfv --threads 1")).json());
    }
}

/// The readings under a stock block, whose P, I and D all act on the error. The setpoint steps to 1 at once, and a load
/// of 1 comes halfway.
fn under_a_stock_block([kp, ti, td]: [f64; 3], samples: usize) -> Vec<f64> {
    let mut plant = Cooler::new();
    let mut integral = 0.0;
    let mut last_error = 0.0;
    let step = |t: usize| {
        let error = 1.0 - plant.reading();
        integral += error * PERIOD;
        let input = kp * (error + integral / ti + td * (error - last_error) / PERIOD);
        last_error = error;
        plant.step(input + f64::from(t >= samples / 2));
        plant.reading()
    };
    (0..samples).map(step).collect()
}

#[test]
fn the_printed_settings_run_as_a_stock_pid_on_the_true_plant() {
    let mut areas = Vec::new();
    for keys in [PI, PID] {
        let sandbox = cooler(keys);
        let report = sandbox.run("tune it.toml --no-plots --strict").out;
        let line = report.lines().find(|line| line.starts_with("standard form")).unwrap();
        let setting =
            |name: &str| line.split_once(name).map(|(_, rest)| rest.split([' ', ',']).next().unwrap().parse().unwrap());
        let settings @ [kp, ti, td] = ["Kp = ", "Ti = ", "Td = "].map(|name| setting(name).unwrap_or(0.0));
        assert!(kp < 0.0 && ti > 0.0 && (td > 5.0) == (keys == PID) && td <= 0.26 * ti, "{line}");
        assert_eq!(report.contains("backward difference with no filter"), keys == PID);
        assert_has(&report, &[" /s", &format!("Ti = {ti} s"), "a dead time of about 20"]);
        let law = &sandbox.run("tune it.toml --no-plots --json").json()["controller"];
        let in_json = ["kp", "ti", "td"].map(|key| number(&law[key]));
        assert!(law["time_unit"] == "s" && in_json.iter().zip(settings).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs()));

        let readings = under_a_stock_block(settings, 12_000);
        let (of_setpoint, of_load) = readings.split_at(6000);
        assert!(of_setpoint.iter().all(|&reading| reading < 1.3), "it overshoots");
        for half in [of_setpoint, of_load] {
            assert!(half[3000..].iter().all(|reading| (reading - 1.0).abs() < 0.01), "it does not settle");
        }
        // Under an integral, a load of 1 leaves an area of 1/Ki.
        let area: f64 = of_load.iter().map(|reading| (reading - 1.0) * PERIOD).sum();
        assert!((area * kp / ti - 1.0).abs() < 0.01);
        areas.push(area.abs());

        // A peak of 1.6 leaves a gain margin of over 2.6.
        let doubled = under_a_stock_block([2.0 * kp, ti, td], 80_000);
        assert!((doubled[79_999] - 1.0).abs() < 0.01);
    }
    assert!(areas[1] < 0.8 * areas[0], "the derivative gains too little: {areas:?}");
}

#[test]
fn every_command_and_both_schemes_take_it() {
    let sandbox = cooler(PI);
    let tuned = sandbox.run("tune it.toml --json --format svg").json();
    assert_has(&text_of(&sandbox, "plots/it-response.svg"), &["process model", "r steps by 1", "a load of 1"]);
    let is_the_gain =
        |gain: &Value| (0..2).all(|at| (number(&gain[at]) - number(&tuned["frit_gain"][at])).abs() < 1e-5);

    sandbox.run("encrypt it.toml");
    sandbox.run("evaluate it.job");
    let decrypted = sandbox.run("decrypt it.reply --json").json();
    assert!(is_the_gain(&decrypted["gain"]) && decrypted["controller"]["ti"].is_number(), "{decrypted}");
    assert!(is_the_gain(
        &sandbox.run("tune it.toml --scheme elgamal --data-scale auto --json --no-plots").json()["gain"]
    ));
    assert!(is_the_gain(&sandbox.run("it.toml --engine plain --json --no-plots").json()["smallest"]["gain"]));
    assert_eq!(sandbox.run("boundary it.toml --tolerance 1e-4 --json --no-plots").json()["verdict"], "good");

    sandbox.run("scan it.toml --vary reference.peak=1.2..2:0.4 --engine plain --no-plots");
    let cases = rows(&sandbox.read("results/it-scan.csv"));
    let column = |name: &str| cases.iter().map(|row| row[name].parse().unwrap()).collect::<Vec<f64>>();
    assert!(column("sensitivity_peak").iter().zip([1.2, 1.6, 2.0]).all(|(found, asked)| (found - asked).abs() < 0.03));
    assert!(column("f2").is_sorted_by(|gentler, firmer| gentler.abs() < firmer.abs()));
}

#[test]
fn the_operating_point_may_be_given_fitted_or_left_out() {
    let ki = |offset: &str| {
        let answer = cooler(&format!("{offset}\nintegral = ['y']")).run("design it.toml --json --strict").json();
        number(&answer["controller"]["ki"])
    };
    let at_rest = ki("offset = 'rest'");
    for offset in ["offset = [40, 20]", "offset = 'fit'", ""] {
        assert!((ki(offset) / at_rest - 1.0).abs() < 0.02, "{offset}");
    }
}

#[test]
fn the_integral_names_the_sensor_among_other_columns() {
    let log = bump(|_, reading| reading);
    let wider = log.replace('\n', ",21\n").replacen("y,21", "Temp,setpoint", 1);
    let gain = |log: &str, keys: &str| rig(log, keys, PEAK).run("design it.toml --json").json()["frit_gain"].clone();
    assert_eq!(gain(&wider, &PI.replace("'y'", "'Temp'")), gain(&log, PI));
}

#[test]
fn what_it_cannot_serve_is_refused_with_what_would() {
    let log = bump(|_, reading| reading);
    let two_sensors = Sandbox::new().read("oven.csv");
    let cases = [
        (&log, PI, "peak = 1.05", "from 1.1 to 2.2"),
        (&log, PI, "peak = 3", "from 1.1 to 2.2"),
        (&log, PI, "peak = 1.6\nplane = 's'\npoles = [-1, -2]", "take the other keys out"),
        (&log, "offset = 'rest'", PEAK, "add integral = [\"y\"]"),
        (&log, "integral = ['y']\npast_inputs = 2", PEAK, "take this key out, or give poles"),
        (
            &two_sensors,
            "input = 'Power'\nstates = ['Element', 'Sensor']\nintegral = 'Sensor'",
            PEAK,
            "name just the one",
        ),
        (&Sandbox::new().read("log.csv"), "integral = 'x1'", PEAK, "there are 3 logged states"),
        (&bump(|t, _| (t as f64 / 37.0).sin()), "integral = 'y'", PEAK, "no process model explains the log"),
        (&bump(|_, _| 20.0), PI, PEAK, "both the input and the sensor move"),
    ];
    for (log, keys, model, words) in cases {
        assert_has(&rig(log, keys, model).fails(2, "tune it.toml").err, &[words]);
    }
    let sandbox = Sandbox::new();
    sandbox.write(
        "it.toml",
        "[plant]\na = [[0.5]]\nb = [1]\n[reference]\npeak = 1.6\n[excitation]\nsamples = 30\nprbs = {}",
    );
    assert_has(&sandbox.fails(2, "tune it.toml").err, &["reference.peak", "with a [plant], give poles"]);
}

/// A slow zero would explain this log too, with a steady gain of the other sign.
#[test]
fn a_drift_against_a_single_step_never_turns_the_sign_of_the_law() {
    let row = |t: usize| {
        let since = t.saturating_sub(60) as f64;
        let reading = 1.0 - (-since / 25.0).exp() - 0.0006 * since + 0.002 * ((t * t) as f64).sin();
        format!("{},{},{reading:.4}\n", t as f64 * PERIOD, u8::from(t >= 60))
    };
    let log = format!("time [s],u,y\n{}", (0..1000).map(row).collect::<String>());
    assert_has(&rig(&log, PI, PEAK).fails(2, "tune it.toml").err, &["there is no PI with a peak of 1.6"]);
}

#[test]
fn damaged_samples_and_a_broken_clock_still_keep_the_gain_back() {
    let with_a_code = bump(|t, reading| if t == 3000 { -127.0 } else { reading });
    let clipped = bump(|_, reading| reading.max(13.0));
    let with_a_gap: String = bump(|_, reading| reading)
        .split_inclusive('\n')
        .enumerate()
        .filter(|(at, _)| !(450..550).contains(at))
        .map(|(_, line)| line)
        .collect();
    for (log, words) in
        [(with_a_code, "looks like a fault code"), (clipped, "is clipped at 13"), (with_a_gap, "uneven")]
    {
        let said = rig(&log, PI, PEAK).command("tune it.toml --no-plots").output().unwrap();
        assert_has(&String::from_utf8_lossy(&said.stderr), &[words]);
        assert!(!said.status.success() && said.stdout.is_empty(), "{words}");
    }
}

#[test]
fn a_law_with_past_inputs_or_mixed_signs_has_no_standard_form() {
    let sandbox = Sandbox::new();
    let report = sandbox.run("tune duct.toml --no-plots").out;
    assert!(!report.contains("PID") && report.contains("without them these gains can be unstable"), "{report}");
    assert_eq!(sandbox.run("design duct.toml --json").json()["controller"]["ti"], Value::Null);

    sandbox.copy_in("tests/data/margins", "");
    assert_has(&sandbox.run("design too-slow.toml --allow-doubts").out, &["none, as the gains differ in sign"]);
}

#[test]
fn a_record_so_long_that_its_coarse_fit_misses_the_input_gives_a_law() {
    let input = |t: usize| (((t / 40) * (t / 40)) as f64).sin();
    let mut lags = [0.0; 3];
    let mut text = String::from("u,y\n");
    for t in 0..1_000_000 {
        text += &format!("{:.5},{:.5}\n", input(t), lags[2] + 0.005 * (t as f64).powi(2).sin());
        let drivers = [input(t.saturating_sub(25)), lags[0], lags[1]];
        lags.iter_mut().zip(drivers).for_each(|(lag, driver)| *lag += 0.1 * (driver - *lag));
    }
    let sandbox = rig(&text, "offset = 'fit'\nintegral = ['y']\nsample_time = 1", PEAK);
    let answer = sandbox.run("it.toml --dry-run --json --engine plain --kappa 128 --gamma 1e7").json();
    // On the true plant, the best Ki with that peak is 0.0133.
    assert!(answer["verdict"] == "good" && (number(&answer["frit_gain"][1]) / 0.0133 - 1.0).abs() < 0.1, "{answer}");
}
