use num_bigint::BigInt;
use proptest::prelude::*;
use serde_json::Value;

use super::protocol::exchange;
use super::*;
use crate::cfrit::{DataScale, Phases};
use crate::control::Problem;
use crate::crypto::elgamal::keygen;
use crate::crypto::{Gamma, Group};
use crate::exact::Dyadic;
use crate::modular::Backend;
use crate::testing::{backends, group, seeded, tiny, wavy_problem};

fn encrypted(factors: &Factors, group: Group, backend: Backend) -> Vec<BigInt> {
    run_encrypted(factors, group, backend, &Phases::default(), &()).unwrap()
}

fn texts(values: impl IntoIterator<Item = impl ToString>) -> Value {
    values.into_iter().map(|value| value.to_string()).collect()
}

#[test]
fn both_engines_give_the_reference_integers_on_every_backend() {
    let (problem, reference) = tiny();
    let gain = problem.gain_numerators.iter().map(|numerator| numerator.over(&problem.determinant).reduced());
    assert_eq!(texts(gain), reference["frit_gain"]);
    for point in reference["points"].as_array().unwrap() {
        let group = group(point["kappa"].as_u64().unwrap());
        let gamma = point["gamma"].to_string().parse().unwrap();
        let circuit = point["circuit"].as_str().unwrap().parse().unwrap();
        let factors = Factors::new(&problem, circuit, DataScale::default(), &gamma);
        let plain = predict(&factors, group, &()).unwrap();
        assert_eq!(texts(&plain.sums), point["sums"], "{point}");
        assert_eq!(plain.overflowed_terms, point["overflowed_terms"], "{point}");
        assert_eq!(plain.term_bits, point["term_bits"], "{point}");
        for &backend in backends() {
            assert_eq!(texts(encrypted(&factors, group, backend)), point["sums"], "{backend} {point}");
        }
    }
}

#[test]
fn a_wrong_key_gives_a_wrong_gain() {
    let problem = tiny().0;
    let gamma = Gamma::new(1000).unwrap();
    let factors = Factors::new(&problem, Circuit::Published, DataScale::default(), &gamma);
    let plain = predict(&factors, group(128), &()).unwrap();
    let [(public, secret), (_, wrong)] = [0, 1].map(|_| keygen(group(128), Backend::Auto, 1).unwrap());
    let run = |key| exchange(&factors, &public, key, &Phases::default(), |_, _, terms| terms);
    assert_eq!(run(secret), plain.sums);
    assert!(run(wrong).iter().zip(&plain.sums).all(|(wrong, right)| wrong != right));
}

#[test]
fn changing_any_element_of_one_ciphertext_trips_the_comparison() {
    let problem = tiny().0;
    let gamma = Gamma::new(1000).unwrap();
    let factors = Factors::new(&problem, Circuit::Published, DataScale::default(), &gamma);
    let plain = predict(&factors, group(128), &()).unwrap();
    // A garbled sign half still decodes to the right sign about half the time, so each element gets many keys.
    for (element, term) in (0..4).flat_map(|element| (0..6).map(move |term| (element, term))) {
        let tripped = (0..64).any(|_| {
            let (public, secret) = keygen(group(128), Backend::Auto, 1).unwrap();
            let sums = exchange(&factors, &public, secret, &Phases::default(), |block, entry, mut terms| {
                if (entry, block.column) == (1, 0) {
                    let change: Vec<_> = (0..6).map(|at| if at == term { 2u8 } else { 1 }.into()).collect();
                    let target = terms.masks.iter_mut().chain(&mut terms.bodies).nth(element).unwrap();
                    public.field().mul(target, &public.field().batch(&change));
                }
                terms
            });
            plain.confirm(&sums).is_err_and(|error| error.to_string().contains("sum 2"))
        });
        assert!(tripped, "element {element} of term {term}");
    }
}

#[test]
fn the_engines_agree_at_every_order_and_across_blocks() {
    let gamma = Gamma::new(40).unwrap();
    for (order, samples) in [(1, 2100), (2, 131), (3, 91), (4, 3), (5, 2), (6, 1), (7, 1), (8, 1)] {
        let problem = wavy_problem(order, samples, 0.5);
        let factors = Factors::new(&problem, Circuit::Published, DataScale::default(), &gamma);
        for bits in if order < 8 { vec![104, 20] } else { vec![104] } {
            let plain = predict(&factors, group(bits), &()).unwrap();
            assert_eq!(plain.overflowed_terms > 0, bits == 20, "n = {order}");
            assert_eq!(encrypted(&factors, group(bits), Backend::Auto), plain.sums, "n = {order}, κ = {bits}");
        }
    }
}

#[test]
fn scaling_is_the_same_as_multiplying_the_data() {
    let problem = wavy_problem(3, 4, 0.0);
    let gamma = Gamma::new(1000).unwrap();
    let times_eight = |values: &[f64]| values.iter().map(|value| value * 8.0).collect();
    let scaled = Problem::from_columns(times_eight(problem.e()), problem.w().iter().map(|w| times_eight(w)).collect());
    let sums = |problem, scale: &str| {
        predict(&Factors::new(problem, Circuit::Lean, scale.parse().unwrap(), &gamma), group(128), &()).unwrap().sums
    };
    assert_eq!(sums(&problem, "8"), sums(&scaled.unwrap(), "1"));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_engines_agree_around_overflow(
        (order, samples, phase) in (1..5usize, 2..6usize, 0.0..6.0f64),
        (digits, spare_bits, circuit) in (0..24u32, -3..3i64, prop::sample::select(Circuit::ALL)),
        far_too_small: bool,
    ) {
        let problem = wavy_problem(order, samples, phase);
        let gamma = Gamma::new(7u128.pow(digits)).unwrap();
        let factors = Factors::new(&problem, circuit, DataScale::default(), &gamma);
        let largest = factors.largest_term();
        let bits = if far_too_small { 16 } else { (Dyadic::from(&largest).binade() + spare_bits).max(16) };
        let plain = predict(&factors, group(bits as u64), &()).unwrap();
        prop_assert_eq!(plain.overflowed_terms > 0, largest >= *group(bits as u64).order(&()));
        // The term-by-term count must agree with the shortcut that found the largest term.
        prop_assert_eq!(wrap::sums(&factors, group(bits as u64), &()).unwrap(), (plain.sums.clone(), plain.overflowed_terms));
        prop_assert_eq!(encrypted(&factors, group(bits as u64), Backend::Auto), plain.sums);
    }
}
