//! The certified pair and the error model, against real errors.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Class, Engine, EnvelopePlan, Plan, Scheme, Setup};
use crate::cfrit::{Circuit, DataScale, Phases};
use crate::control::Problem;
use crate::crypto::{Gamma, Kappa};
use crate::design::{Envelope, Margin, Pair, Tolerance};
use crate::exact::Dyadic;
use crate::testing::{paper_problem, seeded};

/// Simulated data: n from 1 to 5, units from 1e-4 to 1e4, cond(Ψ) up to 1e10, exact zeros and noise.
pub(super) fn random_problem(rng: &mut StdRng) -> Problem {
    loop {
        let order = rng.random_range(1..=5);
        let rows = order * rng.random_range(2..=12);
        let unit = 10f64.powf(rng.random_range(-4.0..4.0));
        let condition = 10f64.powf(rng.random_range(0.0..10.0));
        let zeros = rng.random_range(-0.3..0.3);
        let noise = [0.0, 1e-6, 1e-2, 1.0][rng.random_range(0..4)];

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

fn in_scheme(problem: &Problem, scheme: Scheme) -> Plan<'_> {
    Plan::new(problem, Setup { scheme, engine: Engine::Plain, ..Setup::default() })
}

pub(super) fn class_of(plan: &Plan, pair: &Pair) -> Class {
    plan.run(pair.kappa().unwrap().into(), &pair.gamma, &Phases::default(), &()).unwrap().class
}

/// Whether the bound, where there is one, is at least the real error at this γ.
fn bound_holds(plan: &Plan, gamma: &Gamma) -> bool {
    plan.worst_square(gamma).is_none_or(|bound| !plan.deviation(gamma).unwrap().square_exceeds(&bound))
}

/// Whether ε is met, and the bound holds, at the certified γ and at larger ones.
fn holds_upwards(plan: &Plan, least: &Gamma, rng: &mut StdRng) -> bool {
    let least = BigInt::from(least.value().clone());
    let larger =
        [1001, 1100, 2000, 10_000, 1_000_000_000u64].map(|most| &least * rng.random_range(1000..most) / 1000 + 1);
    larger
        .into_iter()
        .chain([least])
        .map(Gamma::at_least_one)
        .all(|gamma| plan.deviation(&gamma).unwrap().is_within(plan.setup.tolerance) && bound_holds(plan, &gamma))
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
        let problem = random_problem(rng);
        let tolerance = Tolerance::new(0.1f64.powi(decades)).unwrap();
        let data_scale = DataScale::from_exponent(scale).unwrap();
        for &scheme in Scheme::ALL {
            let plan = Plan::new(&problem, Setup { scheme, circuit, tolerance, data_scale, engine: Engine::Plain, ..Setup::default() });
            let pair = plan.certified();
            prop_assert!(pair.kappa().is_err() || class_of(&plan, &pair).is_admissible());
            prop_assert!(holds_upwards(&plan, &pair.gamma, rng));

            // Nothing smaller would do: one bit fewer overflows, and one step down is not certified.
            let largest = plan.method.largest(data_scale, &pair.gamma);
            prop_assert!(pair.bits == 16 || pair.bits > 4096 || !plan.method.exceeds(Kappa::nearest(pair.bits - 1).into(), &largest));
            if (2..100).contains(&pair.gamma.value().bits()) {
                let below = Gamma::at_least_one(BigInt::from(pair.gamma.value() - 1u8));
                prop_assert!(plan.worst_square(&below).is_none_or(|bound| !tolerance.covers(&bound, &Dyadic::whole(1))));
            }
            prop_assert!(scheme != Scheme::Bfv || class_of(&plan, &plan.theoretical()) == Class::Feasible);
        }
    }

    #[test]
    fn the_bound_holds_and_falls_even_where_higher_orders_rule(seed: u64) {
        let problem = random_problem(&mut StdRng::seed_from_u64(seed));
        let gammas: Vec<_> = (0..30).map(|power| Gamma::new(3u128.pow(power)).unwrap()).collect();
        for plan in Scheme::ALL.iter().map(|&scheme| in_scheme(&problem, scheme)) {
            prop_assert!(gammas.iter().all(|gamma| bound_holds(&plan, gamma)));
            let bounds = gammas.iter().map(|gamma| plan.worst_square(gamma)).skip_while(Option::is_none);
            prop_assert!(bounds.map(Option::unwrap).is_sorted_by(|a, b| !b.exceeds(a)));
        }
    }
}

#[test]
fn the_automatic_scale_is_the_best_of_a_wide_scan() {
    (0..12).into_par_iter().for_each(|seed| {
        let problem = random_problem(&mut StdRng::seed_from_u64(seed));
        let mut plan = in_scheme(&problem, Scheme::ElGamal);
        let best = plan.best_scale();
        let mut bits = |scale| {
            plan.setup.data_scale = scale;
            plan.certified().bits
        };
        let scanned = (-40..40).map(|exponent| bits(DataScale::from_exponent(exponent).unwrap())).min();
        assert_eq!(Some(bits(best)), scanned, "seed {seed}");
    });
}

#[test]
fn the_expected_error_is_within_a_fifth_of_the_measured_one() {
    for &scheme in Scheme::ALL {
        let problem = paper_problem();
        let rng = &mut StdRng::seed_from_u64(1);
        let plan = in_scheme(&problem, scheme);
        let mut measured = 0.0;
        let mut expected = 0.0;
        for gamma in (0..300).map(|_| 10f64.powf(rng.random_range(6.0..10.0)).round()) {
            let exact = Gamma::new(gamma as u128).unwrap();
            measured += (plan.deviation(&exact).unwrap().norm() * gamma).powi(2) / 300.0;
            expected += 10f64.powf(plan.expected_square(&exact).log10()) * gamma * gamma / 300.0;
        }
        println!(
            "root mean square under {scheme}: expected {:.1}/γ, measured {:.1}/γ",
            expected.sqrt(),
            measured.sqrt()
        );
        assert!((expected.sqrt() / measured.sqrt() - 1.0).abs() < 0.2);
    }
}

#[test]
#[ignore = "the 10,000-problem study of docs/parameters.md: make study"]
fn study() {
    const PROBLEMS: u64 = 10_000;
    let outcome = |seed: u64| {
        let rng = &mut StdRng::seed_from_u64(seed);
        let problem = random_problem(rng);
        let [plan, mut scaled, bfv] =
            [Scheme::ElGamal, Scheme::ElGamal, Scheme::Bfv].map(|scheme| in_scheme(&problem, scheme));
        scaled.setup.data_scale = scaled.best_scale();
        let envelope = Envelope::around(&problem, Margin::default()).unwrap();
        let mut near = in_scheme(&problem, Scheme::ElGamal);
        near.setup = near.setup.scaled_for(&envelope);
        let of_envelope = |plan: &Plan| EnvelopePlan::new(envelope, plan.setup).pair();
        let recipes = [
            (&plan, plan.theoretical()),
            (&plan, plan.certified()),
            (&scaled, scaled.certified()),
            (&bfv, bfv.certified()),
            (&plan, of_envelope(&plan)),
            (&near, of_envelope(&near)),
            (&bfv, of_envelope(&bfv)),
        ];
        assert!(recipes[1..].iter().all(|(plan, pair)| holds_upwards(plan, &pair.gamma, rng)), "seed {seed}");
        recipes.map(|(plan, pair)| (class_of(plan, &pair), pair.bits))
    };
    let outcomes: Vec<_> = (0..PROBLEMS).into_par_iter().map(outcome).collect();
    println!(
        "\n| pair, over {PROBLEMS} problems | overflows | misses ε | median κ | largest κ |\n|---|---|---|---|---|"
    );
    for (recipe, name) in [
        "paper",
        "certified",
        "certified, --data-scale auto",
        "certified, --scheme bfv",
        "envelope",
        "envelope, --data-scale auto",
        "envelope, --scheme bfv",
    ]
    .into_iter()
    .enumerate()
    {
        let count = |class| outcomes.iter().filter(|outcome| outcome[recipe].0 == class).count();
        let overflows = count(Class::Overflow);
        let misses = count(Class::OverTolerance);
        let mut bits: Vec<_> = outcomes.iter().map(|outcome| outcome[recipe].1).collect();
        bits.sort_unstable();
        println!("| {name} | {overflows} | {misses} | {} | {} |", bits[bits.len() / 2], bits[bits.len() - 1]);
        assert!(recipe == 0 || overflows + misses == 0);
    }
}
