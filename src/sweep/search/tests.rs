//! Each judge of the search, held to the plain engine.

use num_bigint::BigUint;
use proptest::prelude::*;

use super::kernel::BATCH;
use super::*;
use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::design::Tolerance;
use crate::exact::Ball;
use crate::sweep::{Scheme, Setup};
use crate::testing::{paper_problem, seeded, skipped, wavy_problem};

/// Zeros, whole numbers, short decimals, ties at a half and tiny values, beside ordinary ones.
fn value() -> impl Strategy<Value = f64> {
    prop_oneof![
        4 => -2.0..2.0f64,
        1 => Just(0.0),
        1 => (-3..=3).prop_map(f64::from),
        2 => (-200..=200).prop_map(|hundredths| f64::from(hundredths) / 100.0),
        1 => (-16..=16).prop_map(|eighths| f64::from(eighths) / 8.0),
        1 => (-1.0..1.0f64, 1..12).prop_map(|(value, zeros)| value / 10f64.powi(zeros)),
    ]
}

/// Values come again, exactly and nearly, as they do in the W of a linear plant.
fn problem() -> impl Strategy<Value = Problem> {
    let places = prop::collection::vec((0..12usize, 0..4u8), 36);
    (1..=3usize, 0..=6usize, prop::collection::vec(value(), 12), places).prop_filter_map(
        "Ψ is singular",
        |(order, more_rows, pool, places)| {
            let values: Vec<_> =
                places.iter().map(|&(at, ulps)| pool[at] * (1.0 + f64::from(ulps / 3) * 4e-16)).collect();
            let rows: Vec<_> = values.chunks(order + 1).take(order + more_rows).collect();
            let w: Vec<_> = rows.iter().map(|row| &row[..order]).collect();
            Problem::new(&Vec::from_iter(rows.iter().map(|row| row[order])), &w).ok()
        },
    )
}

fn setup() -> impl Strategy<Value = Setup> {
    (prop::sample::select(Scheme::ALL), prop_oneof![2 => Just(0), 1 => -4..=4]).prop_map(|(scheme, exponent)| Setup {
        scheme,
        data_scale: DataScale::from_exponent(exponent).unwrap(),
        ..Setup::default()
    })
}

fn gamma(value: u64) -> Gamma {
    Gamma::new(value.into()).unwrap()
}

/// Checks all that the sieve, on each unit, and the balls say of these γ. It returns whether each meets ε, and how many
/// the sieve decided.
fn checked(plan: &Plan, gammas: &Progression) -> (Vec<bool>, usize) {
    let values = plan.method.sensitivities(plan.setup.data_scale);
    let sieve = Sieve::new(&values, gammas.at(gammas.count).bits());
    let tolerance = plan.setup.tolerance.nearly();
    let judges = Judges { plan, values: &values, sieve, unit: VectorUnit::widest(), tolerance };
    let truths: Vec<_> = (0..gammas.count).map(|place| plan.is_accurate(&gammas.gamma(place))).collect();
    for (place, &truth) in (0..).zip(&truths) {
        let by_balls = values.meets(&gammas.at(place).into(), Ball::of(&judges.tolerance), judges.unit);
        assert_ne!(by_balls, Some(!truth), "the balls are wrong at γ = {}", gammas.at(place));
    }
    let Some(pass) = judges.pass(gammas) else { return (truths, 0) };
    let mut sifted = 0;
    for (batch, truths) in truths.chunks(BATCH).enumerate() {
        let first = (batch * BATCH) as u64;
        let met = truths.iter().rev().fold(0, |bits, &truth| bits << 1 | u64::from(truth));
        let on_widest = pass.sift(first, VectorUnit::widest());
        sifted += (on_widest.met | on_widest.missed).count_ones() as usize;
        for unit in VectorUnit::available() {
            let decided = pass.sift(first, unit);
            assert!(
                decided.met & !met == 0 && decided.missed & met == 0,
                "the sieve is wrong from γ = {}",
                gammas.at(first)
            );
            assert!(decided == on_widest || unit.name() == "any CPU");
        }
    }
    (truths, sifted)
}

/// The tolerance is such that the bound vouches for this γ, if it does for any.
fn with_certified_near(problem: &Problem, setup: Setup, last: u64) -> Option<Plan<'_>> {
    let mut plan = Plan::new(problem, setup);
    plan.setup.tolerance =
        Tolerance::new(plan.worst_square(&gamma(last))?.root_above().approximately() * 1.001).ok()?;
    Some(plan)
}

proptest! {
    #![proptest_config(seeded(120))]

    /// At the least γ, Ψ̂ is often singular.
    #[test]
    fn every_decision_on_a_small_problem_is_the_plain_engines(problem in problem(), setup in setup(), last in 100..3000u64) {
        let Some(plan) = with_certified_near(&problem, setup, last) else { return Ok(()) };
        let boundary = plan.boundary(VectorUnit::widest(), &()).unwrap();
        let mut truths = Vec::new();
        for (bin, span) in boundary.bins.iter().zip(bins(&boundary.certified.gamma)) {
            let (of_bin, _) = checked(&plan, &Progression::over(&span, last));
            prop_assert_eq!([bin.tried, bin.met], [of_bin.len(), of_bin.iter().filter(|&&met| met).count()].map(|count| count as u64));
            truths.extend(of_bin);
        }
        prop_assert_eq!(&boundary.certified.gamma, &gamma(truths.len() as u64));
        let first = truths.iter().position(|&met| met).unwrap() + 1;
        let threshold = truths.iter().rposition(|&met| !met).map_or(1, |missed| missed + 2);
        prop_assert_eq!(&boundary.first.gamma, &gamma(first as u64));
        prop_assert_eq!(boundary.threshold.unwrap().gamma, gamma(threshold as u64));
        prop_assert_eq!(plan.measured(&boundary.certified.gamma), boundary.first);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// There the remainder is nothing, and only the margin for the arithmetic keeps the sieve from a wrong answer.
    #[test]
    fn a_large_gamma_whose_error_is_all_but_the_tolerance_is_not_misjudged(
        problem in problem(),
        setup in setup(),
        (digits, bits, stride) in (any::<u128>(), 12..200u32, prop_oneof![Just(1), 1..1000u64]),
        (place, gap) in (0..70u64, prop::sample::select(&[-1e-7, -1e-12, 0.0, 1e-12, 1e-7][..])),
    ) {
        let start = (BigUint::from(digits | 1 << 127) << bits) >> 127u8;
        let gammas = Progression { start, stride: stride.into(), count: 70 };
        let mut plan = Plan::new(&problem, setup);
        let Ok(tolerance) = Tolerance::new(plan.unwrapped_error(&gammas.gamma(place)).0 * (1.0 + gap)) else { return Ok(()) };
        plan.setup.tolerance = tolerance;
        checked(&plan, &gammas);
    }
}

#[test]
fn the_sieve_decides_nearly_all_at_every_order() {
    for unit in
        ["AVX-512", "AVX2", "NEON"].iter().filter(|name| VectorUnit::available().all(|unit| unit.name() != **name))
    {
        skipped(&format!("the sieve on {unit}, which this CPU lacks"));
    }
    for (order, &scheme) in (1..=8).flat_map(|order| Scheme::ALL.iter().map(move |scheme| (order, scheme))) {
        let problem = wavy_problem(order, 12, 0.3);
        let mut plan = Plan::new(&problem, Setup { scheme, ..Setup::default() });
        plan.setup.data_scale = plan.best_scale();
        let gammas = Progression { start: 1_000_000_007u32.into(), stride: 1009u32.into(), count: 100 };
        plan.setup.tolerance =
            Tolerance::new(plan.expected_square(&gammas.gamma(0)).root_above().approximately()).unwrap();
        let (truths, sifted) = checked(&plan, &gammas);
        assert!(sifted >= 97 && truths.contains(&true) && truths.contains(&false), "order {order}, {scheme}: {sifted}");
    }
}

#[test]
fn a_sample_is_spread_over_its_bin_and_over_the_roundings_of_short_decimals() {
    let last = "1e30".parse().unwrap();
    for span in bins(&last).skip(60) {
        let gammas = Progression::over(&span, 100);
        let end = gammas.at(gammas.count - 1);
        assert!((100..=300).contains(&gammas.count) || span.width() == gammas.count.into());
        assert!(
            gammas.start >= *span.from.value() && end <= *span.to.value() && end + &gammas.stride > *span.to.value()
        );
        let residues: std::collections::BTreeSet<_> = (0..100).map(|place| gammas.at(place) % 100u8).collect();
        assert_eq!(residues.len(), 100);
    }
}

#[test]
fn a_search_that_would_cost_too_much_tries_fewer_and_says_so() {
    let problem = paper_problem();
    let plan = Plan::new(&problem, Setup { scheme: Scheme::Bfv, ..Setup::default() });
    let values = plan.method.sensitivities(plan.setup.data_scale);
    let last = gamma(1000);
    let search = Search::new(&plan, &values, &last, VectorUnit::widest());
    // The remainder leaves all of these open.
    let span = Span { from: gamma(500), to: gamma(999) };
    let allowed = 100 * search.judges.costs(last.value()).balls;
    let mut effort = Effort { whole: EVERY_GAMMA, open: allowed, of_a_sample: allowed };
    assert!(search.whole(&span, &mut effort).is_none() && effort.whole == 0);
    let count = search.sample(span, allowed);
    assert!((1..=150).contains(&count.tried) && !count.is_whole());
}
