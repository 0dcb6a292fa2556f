//! The study of the verdict: which gains are given, against the sensitivity peak on the true plant.

use std::collections::BTreeMap;
use std::fmt;

use nalgebra::DMatrix;

use super::counts::{Outcome, for_each_log, tune};
use super::processes::{Controller, PROCESSES, Process, Sampled, Trouble, filtered_motor};
use super::rigs::Dice;

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Step,
    Bump,
    ManySteps,
    ClosedLoop,
}

pub const TESTS: [Test; 4] = [Test::Step, Test::Bump, Test::ManySteps, Test::ClosedLoop];

/// A gain whose `error` is its true sensitivity peak.
struct Judged {
    plant: &'static str,
    is_plant_unstable: bool,
    outcome: Outcome,
    /// The same under the poles or the peak that its warning advises.
    as_advised: Option<Outcome>,
    /// Whether a dead time of many samples was taken for friction or for a filter.
    is_misnamed: bool,
}

/// A rest and then the test's moves, for a plant that answers within so many samples.
pub fn commands(test: Test, time_scale: f64, dice: &mut Dice) -> Vec<f64> {
    let length = match test {
        Test::Step => dice.between(5.0, 9.0),
        Test::Bump => dice.between(8.0, 14.0),
        Test::ManySteps | Test::ClosedLoop => dice.between(15.0, 35.0),
    };
    let samples = (length * time_scale).clamp(120.0, 6000.0) as usize;
    let mut values = vec![0.0; (samples as f64 * dice.between(0.03, 0.1)).max(15.0) as usize];
    match test {
        Test::Step => values.resize(samples, 1.0),
        Test::Bump => values.resize(values.len().midpoint(samples), 1.0),
        Test::ManySteps | Test::ClosedLoop => {
            while values.len() < samples {
                let hold = (time_scale * dice.between(0.4, 3.0)).ceil() as usize;
                values.extend(vec![dice.between(-1.0, 1.0); hold]);
            }
        }
    }
    values.resize(samples, 0.0);
    values
}

/// With noise of 0.2% to 3% of each sensor's range, an operating point, and in a quarter of the logs a slow load.
pub fn record(plant: &Sampled, commands: &[f64], controller: Option<&Controller>, dice: &mut Dice) -> DMatrix<f64> {
    let perfect = plant.run(commands, controller, &Trouble { noise: &[], load: 0.0 }, dice);
    let share = dice.scale(0.002, 0.03);
    let noise: Vec<_> = perfect.column_iter().skip(1).map(|sensor| share * (sensor.max() - sensor.min())).collect();
    let load = if dice.chance(0.25) { 0.03 * perfect.column(0).amax() } else { 0.0 };
    plant.run(commands, controller, &Trouble { noise: &noise, load }, dice).add_scalar(20.0)
}

/// The PI that a plant is logged under: the firmest of a few that keep its peak under 1.8.
pub fn cautious_pi(process: &Process, plant: &Sampled, steady_gain: f64) -> Controller {
    let pi = |halvings: i32| {
        let kp = 0.5f64.powf(f64::from(halvings) / 2.0) * 16.0 / steady_gain;
        Controller { on_sensors: vec![-kp], on_derivative: 0.0, on_integral: kp / (1.5 * process.time_scale) }
    };
    let is_cautious = |pi: &Controller| {
        let mut frequencies = (0..40).map(|k| plant.period / process.dead_time * 0.03 * 1.15f64.powi(k));
        frequencies.all(|frequency| plant.sensitivity(pi, frequency) < 1.8) && plant.peak(pi) < 1.8
    };
    (0..24).map(pi).find(is_cautious).unwrap_or_else(|| panic!("no PI holds {}", process.name))
}

/// Tunes with these poles, and again with those or the peak that a warning gives. `tune` takes the keys of `[reference]`,
/// and whether to drop the derivative.
fn with_advice(tune: impl Fn(&str, bool) -> Outcome, poles: &str) -> (Outcome, Option<Outcome>) {
    let outcome = tune(&format!("plane = 's'\npoles = {poles}"), false);
    let advice = outcome.warnings.iter().find(|warning| warning.contains("a robust loop with a peak of"));
    let as_advised = advice.map(|advice| {
        let line = advice.rsplit_once("set ").unwrap().1;
        let plane = if line.starts_with("poles") { "plane = 's'" } else { "" };
        tune(&format!("{plane}\n{line}"), advice.contains("derivative = []"))
    });
    (outcome, as_advised)
}

/// Up to the keys of `[reference]`.
pub fn keys_of_a_pid(plant: &Sampled, offset: &str, has_derivative: bool) -> String {
    let derivative = if has_derivative { "['y']" } else { "[]" };
    format!(
        "sample_time = {}\noffset = '{offset}'\nintegral = ['y']\nderivative = {derivative}\n[reference]",
        plant.period
    )
}

/// A PI and a PID, each with poles from far slower than the dead time allows to faster.
fn on_a_process(number: usize, dice: &mut Dice) -> Vec<Judged> {
    let process = &PROCESSES[number % PROCESSES.len()];
    let test = TESTS[number % TESTS.len()];
    let steady_gain = dice.scale(0.2, 20.0) * if dice.chance(0.2) { -1.0 } else { 1.0 };
    let plant = process.sampled(process.dead_time / dice.scale(3.0, 50.0), steady_gain);
    let is_closed = test == Test::ClosedLoop || process.is_unstable();
    let pi = is_closed.then(|| cautious_pi(process, &plant, steady_gain));
    let log = record(&plant, &commands(test, process.time_scale / plant.period, dice), pi.as_ref(), dice);

    let judged = |has_derivative: bool| {
        let offset =
            if matches!(test, Test::ManySteps | Test::ClosedLoop) && dice.chance(0.5) { "fit" } else { "rest" };
        let speed = dice.scale(0.15, 1.8) / process.dead_time * (process.dead_time / process.time_scale).powf(0.3);
        let poles = [-speed, -1.3 * speed, -1.6 * speed];
        let poles = if has_derivative { &poles[..] } else { &poles[..2] };
        let under = |model: &str, drops_derivative: bool| {
            let keys = keys_of_a_pid(&plant, offset, has_derivative && !drops_derivative);
            tune("u,y", &log, &format!("{keys}\n{model}"), |gain| plant.peak(&Controller::pid(gain)))
        };
        let (outcome, as_advised) = with_advice(under, &format!("{poles:?}"));
        let is_misnamed =
            plant.delay >= 8 && outcome.kinds.iter().any(|kind| kind == "friction" || kind == "sensor-lag");
        Judged { plant: process.name, is_plant_unstable: process.is_unstable(), outcome, as_advised, is_misnamed }
    };
    [false, true].map(judged).into()
}

/// State feedback that does not know of the filter.
fn on_a_motor(number: usize, dice: &mut Dice) -> Vec<Judged> {
    let filter = dice.scale(0.03, 0.6);
    let plant = filtered_motor(filter, number % 2, (filter / dice.scale(2.0, 20.0)).min(0.04));
    let test = TESTS[1 + number % 3];
    let holding = Controller { on_sensors: vec![-0.08, 0.0], on_derivative: 0.0, on_integral: 0.0 };
    let log = record(
        &plant,
        &commands(test, 1.5 / plant.period, dice),
        Some(&holding).filter(|_| test == Test::ClosedLoop),
        dice,
    );

    let speed = dice.scale(1.5, 3.0 / filter);
    let peak = |gain: &[f64]| plant.peak(&Controller { on_sensors: gain.into(), ..holding.clone() });
    let keys = format!("sample_time = {}\noffset = 'rest'\n[reference]", plant.period);
    let under = |model: &str, _| tune("u,x1,x2", &log, &format!("{keys}\n{model}"), peak);
    let (outcome, as_advised) = with_advice(under, &format!("['-{0}±{0}i']", 0.7 * speed));
    vec![Judged { plant: "a motor", is_plant_unstable: false, outcome, as_advised, is_misnamed: false }]
}

#[derive(Default)]
struct Given {
    given: usize,
    of: usize,
}

impl fmt::Debug for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} given", self.given, self.of)
    }
}

/// By the true peak. A plant that is unstable by itself is never called fragile, so its high peaks are counted apart.
#[derive(Debug, Default)]
struct Tally {
    robust: Given,
    between: Given,
    fragile: Given,
    high_on_an_unstable_plant: Given,
    unstable: Given,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome, is_plant_unstable: bool) {
        let class = match outcome.error {
            f64::INFINITY => &mut self.unstable,
            ..=2.0 => &mut self.robust,
            ..=2.5 => &mut self.between,
            _ if is_plant_unstable => &mut self.high_on_an_unstable_plant,
            _ => &mut self.fragile,
        };
        class.of += 1;
        class.given += usize::from(outcome.is_given);
    }
}

/// Checks every limit but that on the robust gains, and returns the share of those that is withheld.
fn check(process_logs: usize, motor_logs: usize) -> f64 {
    let mut all = for_each_log(process_logs, on_a_process);
    all.extend(for_each_log(motor_logs, on_a_motor));
    let mut whole = Tally::default();
    let mut advised = Tally::default();
    let mut by_plant = BTreeMap::<_, Tally>::new();
    for Judged { plant, is_plant_unstable, outcome, as_advised, .. } in all.iter().flatten() {
        whole.add(outcome, *is_plant_unstable);
        by_plant.entry(plant).or_default().add(outcome, *is_plant_unstable);
        as_advised.iter().for_each(|outcome| advised.add(outcome, *is_plant_unstable));
    }
    let misnamed = all.iter().flatten().filter(|judged| judged.is_misnamed).count();
    by_plant.iter().for_each(|(plant, tally)| println!("{plant}: {tally:?}"));
    println!("in all: {whole:?}\nas advised: {advised:?}\ndead times that are misnamed: {misnamed}");

    assert!(whole.unstable.of >= 20 && whole.fragile.of >= 20 && whole.robust.of >= 20);
    assert!(whole.unstable.given == 0 && 100 * whole.fragile.given <= 3 * whole.fragile.of);
    assert!(advised.unstable.of == 0 && 50 * advised.fragile.of <= advised.robust.of, "advice must not harm");
    assert_eq!(advised.robust.given, advised.robust.of);
    assert!(100 * misnamed <= process_logs);
    1.0 - whole.robust.given as f64 / whole.robust.of as f64
}

/// Some 70 robust gains leave their share a deviation of 3.5%, so only the whole study is held to a tenth.
#[test]
fn no_unstable_gain_is_given_and_few_robust_ones_are_withheld() {
    assert!(check(PROCESSES.len() * TESTS.len(), 24) <= 0.15);
}

#[test]
#[ignore = "the verdicts of docs/checks.md: make study"]
fn study() {
    assert!(check(12 * PROCESSES.len() * TESTS.len(), 240) <= 0.1);
}
