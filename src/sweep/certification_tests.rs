//! The certified pair and the error model, against real errors.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Class, Engine, Setup};
use crate::cfrit::{Circuit, DataScale, sums_without_overflow};
use crate::control::Problem;
use crate::crypto::{Gamma, Group};
use crate::design::{Deviation, ErrorModel, Pair, Tolerance, best_scale, paper};
use crate::exact::Dyadic;
use crate::testing::{paper_problem, seeded};

/// Simulated data: n from 1 to 5, units from 1e-4 to 1e4, cond(Ψ) up to 1e10, exact zeros and noise.
fn random_problem(rng: &mut StdRng) -> Problem {
    loop {
        let order = rng.random_range(1..=5);
        let rows = order * rng.random_range(2..=12);
        let (unit, condition) = (10f64.powf(rng.random_range(-4.0..4.0)), 10f64.powf(rng.random_range(0.0..10.0)));
        let (zeros, noise) = (rng.random_range(-0.3..0.3), [0.0, 1e-6, 1e-2, 1.0][rng.random_range(0..4)]);

        // Zero rows, as at the start of a record, leave the condition number as it was built.
        let live: Vec<_> = (0..rows).map(|i| i < order || rng.random_range(0.0..1.0) > zeros).collect();
        let mut orthonormal = |rows: usize| {
            DMatrix::from_fn(rows, order, |i, _| if live[i] { rng.random_range(-1.0..1.0) } else { 0.0 }).qr().q()
        };
        let spectrum = |i: usize| unit * condition.powf(-0.5 * i as f64 / (order - 1).max(1) as f64);
        let singular = DMatrix::from_fn(order, order, |i, j| if i == j { spectrum(i) } else { 0.0 });
        let w = orthonormal(rows) * singular * orthonormal(order);
        let gain = DMatrix::from_fn(order, 1, |_, _| rng.random_range(-2.0..2.0));
        let mut e = -(&w * gain);
        for value in e.iter_mut() {
            *value += noise * unit * rng.random_range(-1.0..1.0);
            *value *= f64::from(rng.random_range(0.0..1.0) > zeros);
        }
        let w: Vec<Vec<_>> = w.row_iter().map(|row| row.iter().copied().collect()).collect();
        if let Ok(problem) = Problem::new(e.as_slice(), &w) {
            return problem;
        }
    }
}

fn class_of(problem: &Problem, setup: &Setup, pair: &Pair) -> Class {
    Setup { engine: Engine::Plain, ..*setup }.run(problem, pair.kappa().unwrap(), &pair.gamma).unwrap().class
}

/// The error that γ gives when κ is large enough.
fn error_at(problem: &Problem, setup: &Setup, gamma: &Gamma) -> Deviation {
    let factors = setup.factors(problem, gamma);
    Deviation::new(problem, &sums_without_overflow(&factors), &factors.denominator())
}

/// Whether the bound is at least the real error at this γ.
fn bound_holds(problem: &Problem, model: &ErrorModel, setup: &Setup, gamma: &Gamma) -> bool {
    !error_at(problem, setup, gamma).square_exceeds(&model.worst_square(setup.data_scale, gamma))
}

/// Whether ε is met, and the bound holds, at the certified γ and at larger ones.
fn holds_upwards(problem: &Problem, model: &ErrorModel, setup: &Setup, least: &Gamma, rng: &mut StdRng) -> bool {
    let least = BigInt::from(least.value().clone());
    let larger =
        [1001, 1100, 2000, 10_000, 1_000_000_000u64].map(|most| &least * rng.random_range(1000..most) / 1000 + 1);
    larger.into_iter().chain([least]).map(Gamma::at_least_one).all(|gamma| {
        error_at(problem, setup, &gamma).is_within(setup.tolerance) && bound_holds(problem, model, setup, &gamma)
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_certified_pair_never_fails(
        seed: u64,
        circuit in prop::sample::select(Circuit::ALL),
        decades in -2..12i32,
        scale in prop_oneof![Just(0), -12..12i32],
    ) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (problem, tolerance) = (random_problem(rng), Tolerance::new(0.1f64.powi(decades)).unwrap());
        let setup = Setup { circuit, tolerance, data_scale: DataScale::from_exponent(scale).unwrap(), ..Setup::default() };
        let model = ErrorModel::new(&problem);
        let pair = setup.certified(&model);
        prop_assert!(pair.kappa().is_err() || class_of(&problem, &setup, &pair).is_admissible());
        prop_assert!(holds_upwards(&problem, &model, &setup, &pair.gamma, rng));

        // Nothing smaller would do: one bit fewer overflows, and one step down is not certified.
        let largest = setup.factors(&problem, &pair.gamma).largest_term();
        prop_assert!(pair.bits == 16 || pair.bits > 4096 || !Group::from(crate::Kappa::nearest(pair.bits - 1)).exceeds(&largest));
        if (2..100).contains(&pair.gamma.value().bits()) {
            let below = Gamma::at_least_one(BigInt::from(pair.gamma.value() - 1u8));
            prop_assert!(!tolerance.covers(&model.worst_square(setup.data_scale, &below), &Dyadic::whole(1)));
        }
    }

    #[test]
    fn the_bound_holds_and_falls_even_where_higher_orders_rule(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (problem, setup) = (random_problem(rng), Setup::default());
        let model = ErrorModel::new(&problem);
        let gammas: Vec<_> = (0..30).map(|power| Gamma::new(3u128.pow(power)).unwrap()).collect();
        prop_assert!(gammas.iter().all(|gamma| bound_holds(&problem, &model, &setup, gamma)));
        prop_assert!(gammas.iter().map(|gamma| model.worst_square(setup.data_scale, gamma)).is_sorted_by(|a, b| !b.exceeds(a)));
    }
}

#[test]
fn the_automatic_scale_is_the_best_of_a_wide_scan() {
    (0..12).into_par_iter().for_each(|seed| {
        let problem = random_problem(&mut StdRng::seed_from_u64(seed));
        let (model, setup) = (ErrorModel::new(&problem), Setup::default());
        let bits = |data_scale| Setup { data_scale, ..setup }.certified(&model).bits;
        let scanned = (-40..40).map(|exponent| bits(DataScale::from_exponent(exponent).unwrap())).min();
        assert_eq!(Some(bits(best_scale(&model, setup.tolerance, setup.circuit))), scanned, "seed {seed}");
    });
}

#[test]
fn the_expected_error_is_within_a_fifth_of_the_measured_one() {
    let (problem, setup, rng) = (paper_problem(), Setup::default(), &mut StdRng::seed_from_u64(1));
    let model = ErrorModel::new(&problem);
    let (mut measured, mut expected) = (0.0, 0.0);
    for gamma in (0..300).map(|_| 10f64.powf(rng.random_range(6.0..10.0)).round()) {
        let exact = Gamma::new(gamma as u128).unwrap();
        measured += (error_at(&problem, &setup, &exact).norm() * gamma).powi(2) / 300.0;
        expected += 10f64.powf(model.expected_square(setup.data_scale, &exact).log10()) * gamma * gamma / 300.0;
    }
    println!("root mean square: expected {:.1}/γ, measured {:.1}/γ", expected.sqrt(), measured.sqrt());
    assert!((expected.sqrt() / measured.sqrt() - 1.0).abs() < 0.2);
}

#[test]
#[ignore = "the 10,000-problem study of docs/parameters.md: make study"]
fn study() {
    const PROBLEMS: u64 = 10_000;
    let outcome = |seed: u64| {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (problem, setup) = (random_problem(rng), Setup::default());
        let model = ErrorModel::new(&problem);
        let scaled = Setup { data_scale: best_scale(&model, setup.tolerance, setup.circuit), ..setup };
        let recipes = [
            (setup, paper::pair(&problem, setup.tolerance)),
            (setup, setup.certified(&model)),
            (scaled, scaled.certified(&model)),
        ];
        assert!(
            recipes[1..].iter().all(|(setup, pair)| holds_upwards(&problem, &model, setup, &pair.gamma, rng)),
            "seed {seed}"
        );
        recipes.map(|(setup, pair)| (class_of(&problem, &setup, &pair), pair.bits))
    };
    let outcomes: Vec<_> = (0..PROBLEMS).into_par_iter().map(outcome).collect();

    println!(
        "\n| pair, over {PROBLEMS} problems | overflows | misses ε | median κ | largest κ |\n|---|---|---|---|---|"
    );
    for (recipe, name) in ["paper", "certified", "certified, --data-scale auto"].into_iter().enumerate() {
        let count = |class| outcomes.iter().filter(|outcome| outcome[recipe].0 == class).count();
        let (overflows, misses) = (count(Class::Overflow), count(Class::OverTolerance));
        let mut bits: Vec<_> = outcomes.iter().map(|outcome| outcome[recipe].1).collect();
        bits.sort_unstable();
        println!("| {name} | {overflows} | {misses} | {} | {} |", bits[bits.len() / 2], bits[bits.len() - 1]);
        assert!(recipe == 0 || overflows + misses == 0);
    }
}
