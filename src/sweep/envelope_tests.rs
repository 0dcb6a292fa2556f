//! An envelope's pair, against the problems within it.

use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::certification_tests::{class_of, random_problem};
use super::{Engine, EnvelopePlan, Plan, Scheme, Setup};
use crate::cfrit::{Circuit, DataScale};
use crate::control::Problem;
use crate::crypto::Gamma;
use crate::design::{Envelope, Limits, Margin, Tolerance};
use crate::testing::{paper_problem, seeded};

const PRINTED: Limits = Limits { e_max: 0.2398, w_max: 0.555, lambda_min: 0.0258, lambda_max: 8.27, gain_max: None };

/// A problem that meets every limit but the gain's with equality. W is blocks of a diagonal matrix, whose zeros
/// ElGamal rounds by a whole step, and every value of E is ±e.
fn problem_on_the_edge(rng: &mut StdRng) -> (Problem, Envelope) {
    let order = rng.random_range(1..=5);
    let blocks = rng.random_range(1..=6);
    // Numbers of twenty bits have exact squares.
    let unit = 2f64.powi(rng.random_range(-30..-10));
    let mut number = || unit * f64::from(rng.random_range(1 << 14..1 << 20));
    let diagonal: Vec<_> = (0..order).map(|_| number()).collect();
    let e_max = number();
    let negative_share = [0.0, 0.5][rng.random_range(0..2)];
    let e: Vec<_> = (0..order * blocks).map(|_| if rng.random_bool(negative_share) { -e_max } else { e_max }).collect();
    let row = |row: usize| (0..order).map(|l| if l == row % order { diagonal[l] } else { 0.0 }).collect();
    let w: Vec<Vec<_>> = (0..e.len()).map(row).collect();

    let w_max = diagonal.iter().copied().fold(0.0, f64::max);
    let w_min = diagonal.iter().copied().fold(w_max, f64::min);
    let eigenvalue = |entry: f64| entry * entry * blocks as f64;
    let limits = Limits { e_max, w_max, lambda_min: eigenvalue(w_min), lambda_max: eigenvalue(w_max), gain_max: None };
    (Problem::new(&e, &w).unwrap(), Envelope::new(order, e.len(), limits).unwrap())
}

fn problem_and_envelope(rng: &mut StdRng) -> (Problem, Envelope) {
    if rng.random_bool(0.4) {
        return problem_on_the_edge(rng);
    }
    let problem = random_problem(rng);
    let margin = Margin::new([1.0, 1.0, 1.25, 3.0][rng.random_range(0..4)]).unwrap();
    let envelope = Envelope::around(&problem, margin).unwrap();
    (problem, envelope)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_problem_of_an_envelope_fails_at_its_pair(
        seed: u64,
        circuit in prop::sample::select(Circuit::ALL),
        decades in -2..12i32,
        scale in prop_oneof![Just(0), -12..12i32],
    ) {
        let (problem, envelope) = problem_and_envelope(&mut StdRng::seed_from_u64(seed));
        envelope.check(&problem).unwrap();
        let tolerance = Tolerance::new(0.1f64.powi(decades)).unwrap();
        let data_scale = DataScale::from_exponent(scale).unwrap();
        for &scheme in Scheme::ALL {
            let setup = Setup { scheme, circuit, tolerance, data_scale, engine: Engine::Plain, ..Setup::default() };
            let plan = Plan::new(&problem, setup);
            let bounds = EnvelopePlan::new(envelope, setup);
            let pair = bounds.pair();
            prop_assert!(pair.kappa().is_err() || class_of(&plan, &pair).is_admissible());
            prop_assert!(plan.deviation(&pair.gamma).unwrap().is_within(tolerance));

            // The bound on a term holds at any γ, also where rounding rules.
            for gamma in (0..12).map(|power| Gamma::new(17u128.pow(power)).unwrap()) {
                prop_assert!(plan.method.largest(data_scale, &gamma) <= bounds.largest(&gamma));
            }
        }
    }

    #[test]
    fn the_least_step_beyond_a_limit_is_seen(seed: u64) {
        let (problem, envelope) = problem_on_the_edge(&mut StdRng::seed_from_u64(seed));
        let limits = envelope.limits();
        let narrower = [
            ("e_max", Limits { e_max: limits.e_max.next_down(), ..limits }),
            ("w_max", Limits { w_max: limits.w_max.next_down(), lambda_min: limits.lambda_min / 2.0, ..limits }),
            ("lambda_min", Limits { lambda_min: limits.lambda_min.next_up(), lambda_max: limits.lambda_max * 2.0, w_max: limits.w_max * 2.0, ..limits }),
            ("lambda_max", Limits { lambda_max: limits.lambda_max.next_down(), lambda_min: limits.lambda_min / 2.0, ..limits }),
        ];
        for (key, limits) in narrower {
            let breaches = Envelope::new(envelope.order(), envelope.rows(), limits).unwrap().breaches(&problem);
            prop_assert_eq!(breaches.iter().map(|breach| breach.key).collect::<Vec<_>>(), [key]);
        }
    }
}

#[test]
fn a_gain_on_its_limit_is_inside() {
    let problem = Problem::new(&[3.0, 4.0], &[[1.0, 0.0], [0.0, 1.0]]).unwrap();
    let within = |gain_max| {
        let limits = Limits { e_max: 4.0, w_max: 1.0, lambda_min: 1.0, lambda_max: 1.0, gain_max: Some(gain_max) };
        Envelope::new(2, 2, limits).unwrap().check(&problem).is_ok()
    };
    assert!(within(5.0) && !within(5f64.next_down()));
}

#[test]
fn the_papers_example_has_these_pairs() {
    let printed = |gain_max| Envelope::new(4, 200, Limits { gain_max, ..PRINTED }).unwrap();
    let near = |margin| Envelope::around(&paper_problem(), Margin::new(margin).unwrap()).unwrap();
    let elgamal = Setup::default();
    let bfv = Setup { scheme: Scheme::Bfv, ..elgamal };
    let paper = elgamal.forecast(&printed(None)).paper;
    assert_eq!((paper.kappa, paper.gamma.short()), (280, "1.92e9".into()));

    let cases = [
        (printed(None), elgamal),
        (printed(Some(1.2)), elgamal),
        (near(1.25), elgamal),
        (near(2.0), elgamal.scaled_for(&near(2.0))),
    ];
    let pairs = cases.map(|(envelope, setup)| {
        let pair = setup.forecast(&envelope).envelope;
        format!("{} {:.2e} {}", pair.kappa, 10f64.powf(pair.gamma.log10()), bfv.forecast(&envelope).envelope.kappa)
    });
    assert_eq!(pairs, ["281 6.96e9 62", "255 7.54e8 60", "275 2.87e9 62", "296 9.30e9 68"]);
}

#[test]
fn the_automatic_scale_of_an_envelope_is_the_best_of_a_wide_scan() {
    for seed in 0..6 {
        let (_, envelope) = problem_and_envelope(&mut StdRng::seed_from_u64(seed));
        let bits = |data_scale| EnvelopePlan::new(envelope, Setup { data_scale, ..Setup::default() }).pair().bits;
        let scanned = (-40..40).map(|exponent| bits(DataScale::from_exponent(exponent).unwrap())).min();
        assert_eq!(Some(bits(Setup::default().scaled_for(&envelope).data_scale)), scanned, "seed {seed}");
    }
}
