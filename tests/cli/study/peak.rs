//! The study of `peak`: each law is judged by its sensitivity peak on the true plant.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::counts::{Outcome, for_each_log, tune};
use super::linear::Pole;
use super::processes::{Controller, PROCESSES, Sampled, Trouble};
use super::rigs::Dice;
use super::verdicts::{TESTS, Test, cautious_pi, commands, keys_of_a_pid, record};

const PEAK: f64 = 1.6;

#[derive(Clone, Copy, Debug)]
enum Hardship {
    /// That of the study of verdicts.
    Usual,
    /// Its deviation is 5% of the sensor's range.
    Noise,
    /// Its deviation is 30% of the largest step of u.
    Load,
}

struct Judged {
    plant: &'static str,
    /// A PI and a PID, whose `error` is the true peak.
    laws: [Outcome; 2],
    /// The PI's Ki over the best that the true plant allows.
    share_of_best: Option<f64>,
}

fn on_a_process(number: usize, hardship: Hardship, dice: &mut Dice) -> Judged {
    let process = &PROCESSES[number % PROCESSES.len()];
    let test = TESTS[number % TESTS.len()];
    let steady_gain = dice.scale(0.2, 20.0) * if dice.chance(0.2) { -1.0 } else { 1.0 };
    let plant = process.sampled(process.dead_time / dice.scale(3.0, 50.0), steady_gain);
    let pi = (test == Test::ClosedLoop || process.is_unstable()).then(|| cautious_pi(process, &plant, steady_gain));
    let commands = commands(test, process.time_scale / plant.period, dice);
    let perfect = plant.run(&commands, pi.as_ref(), &Trouble { noise: &[], load: 0.0 }, dice);
    let range = perfect.column(1).max() - perfect.column(1).min();
    let mut under = |noise: f64, load: f64| {
        let trouble = Trouble { noise: &[noise * range], load: load * perfect.column(0).amax() };
        plant.run(&commands, pi.as_ref(), &trouble, dice).add_scalar(20.0)
    };
    let log = match hardship {
        Hardship::Noise => under(0.05, 0.0),
        Hardship::Load => under(0.005, 0.3),
        Hardship::Usual => record(&plant, &commands, pi.as_ref(), dice),
    };

    let offset = if matches!(test, Test::ManySteps | Test::ClosedLoop) && dice.chance(0.5) { "fit" } else { "rest" };
    let laws = [false, true].map(|has_derivative| {
        let keys = format!("{}\npeak = {PEAK}", keys_of_a_pid(&plant, offset, has_derivative));
        tune("u,y", &log, &keys, |gain| plant.peak(&Controller::pid(gain)))
    });
    let is_compared = matches!(hardship, Hardship::Usual) && laws[0].is_given;
    let share_of_best = is_compared.then(|| 1.0 / best_factor_on_ki(&plant, &laws[0].gain));
    Judged { plant: process.name, laws, share_of_best }
}

/// The largest factor on a PI's Ki with which some Kp keeps the peak on the true plant, by brute force in steps of 1%.
fn best_factor_on_ki(plant: &Sampled, gain: &[f64]) -> f64 {
    let frequencies = (0..=600).map(|k| PI * 1e-4f64.powf(f64::from(k) / 600.0));
    let points: Vec<_> =
        frequencies.map(|at| (plant.response(at)[0], plant.period / (Pole::new(at.cos(), at.sin()) - 1.0))).collect();
    let keeps_the_peak = |kp: f64, ki: f64| {
        let is_within = |&(response, sum): &(Pole, Pole)| {
            let open = response * (kp + ki * sum);
            open.norm_sqr().max(1.0) <= PEAK * PEAK * (1.0 + open).norm_sqr()
        };
        points.iter().all(is_within) && plant.peak(&Controller::pid(&[-kp, ki])).is_finite()
    };
    let serves = |&factor: &f64| (-80..=80).any(|k| keeps_the_peak(-gain[0] * 1.02f64.powi(k), gain[1] * factor));
    (-70..=160).rev().map(|k| 1.01f64.powi(k)).find(serves).unwrap_or(0.5)
}

/// By the true peak.
#[derive(Debug, Default)]
struct Tally {
    robust: usize,
    between: usize,
    fragile_or_unstable: usize,
    refused: usize,
}

impl Tally {
    fn add(&mut self, law: &Outcome) {
        *match law.error {
            _ if !law.is_given => &mut self.refused,
            ..=2.0 => &mut self.robust,
            ..=2.5 => &mut self.between,
            _ => &mut self.fragile_or_unstable,
        } += 1;
    }
}

/// Those of the PI and of the PID, and the median share of the best Ki.
fn count(rounds: usize, hardship: Hardship) -> ([Tally; 2], f64) {
    let all = for_each_log(rounds * PROCESSES.len() * TESTS.len(), |number, dice| on_a_process(number, hardship, dice));
    let mut tallies = [Tally::default(), Tally::default()];
    let mut by_plant = BTreeMap::<_, Tally>::new();
    for Judged { plant, laws, .. } in &all {
        for (tally, law) in tallies.iter_mut().zip(laws) {
            tally.add(law);
            by_plant.entry(plant).or_default().add(law);
        }
    }
    let mut shares: Vec<_> = all.iter().filter_map(|judged| judged.share_of_best).collect();
    shares.sort_by(f64::total_cmp);
    let median = shares.get(shares.len() / 2).copied().unwrap_or(f64::NAN);
    by_plant.iter().for_each(|(plant, tally)| println!("{hardship:?}, {plant}: {tally:?}"));
    println!("peak, {hardship:?}: PI {:?}, PID {:?}", tallies[0], tallies[1]);
    (tallies, median)
}

fn check(rounds: usize, hard_rounds: usize) {
    let (usual, median) = count(rounds, Hardship::Usual);
    let hard = [Hardship::Noise, Hardship::Load].map(|hardship| count(hard_rounds, hardship).0);
    for Tally { robust, between, fragile_or_unstable, refused } in usual {
        assert!(100 * robust >= 97 * (robust + between) && fragile_or_unstable == 0 && 25 * refused <= robust);
    }
    println!("the median Ki of a PI is {median:.3} of the best");
    assert!(median >= 0.9);
    for Tally { robust, between, fragile_or_unstable, refused } in hard.into_iter().flatten() {
        assert!(between + fragile_or_unstable == 0 && 3 * robust >= refused);
    }
}

#[test]
fn a_peak_gives_a_robust_law_or_none() {
    check(1, 1);
}

#[test]
#[ignore = "the peaks of docs/checks.md: make study"]
fn study() {
    check(8, 8);
}
