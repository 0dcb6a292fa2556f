//! Expected values are from SciPy 1.17.1: `cont2discrete`, `place_poles` and `lfilter`.

use super::*;

fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (a, b) in actual.iter().zip(expected) {
        assert!((a - b).abs() <= tolerance * b.abs(), "{actual:?} is not {expected:?}");
    }
}

fn motor() -> Plant {
    let a = vec![vec![0.0, 1.0, 0.0], vec![0.0, -0.5, 2.0], vec![-1.0, -3.0, -8.0]];
    Plant::new(a, vec![0.0, 0.0, 4.0]).unwrap().sampled(0.05).unwrap()
}

#[test]
fn zero_order_hold_matches_scipy() {
    let a = [
        [0.9999624546154747, 0.04926777814635822, 0.002176063196248103],
        [-0.002176063196248104, 0.9688003759535513, 0.08112705072273163],
        [-0.04110754116042785, -0.12277860768222153, 0.6645739357433076],
    ];
    assert_close(&motor().a.concat(), a.as_flattened(), 1e-12);
    assert_close(&motor().b, &[0.0001501815381011912, 0.008704252784992414, 0.16443016464171137], 1e-12);
}

#[test]
fn pole_placement_matches_scipy_with_the_sign_changed() {
    let gain = motor().place(&[Pole::new(0.9, 0.1), Pole::new(0.7, 0.0), Pole::new(0.9, -0.1)]).unwrap();
    assert_close(&gain, &[-7.130359776918233, -3.122281724263659, -0.6391089417738754], 1e-9);
}

#[test]
fn filtering_matches_scipy() {
    let function = TransferFunction::new(&[0.5, -0.2], &[2.0, -1.2, 0.4, 0.1]).unwrap();
    assert_close(
        &function.filter(&[1.0, 0.0, -2.0, 0.5, 3.0, 0.0]),
        &[0.0, 0.0, 0.25, 0.04999999999999999, -0.52, -0.009500000000000008],
        1e-14,
    );
}

#[test]
fn a_fast_sampled_chain_of_eight_integrators_is_controllable_and_can_be_stabilized() {
    let a = (0..8).map(|i| (0..8).map(|j| f64::from(j == i + 1)).collect()).collect();
    let plant = Plant::new(a, (0..8).map(|i| f64::from(i == 7)).collect()).unwrap().sampled(0.001).unwrap();
    let gain = plant.place(&[Pole::new(0.999, 0.0); 8]).unwrap();
    assert!(Reference::closed_loop(&plant, gain).is_ok());
}

#[test]
fn a_plant_that_is_controllable_only_by_rounding_is_refused() {
    // B is an eigenvector of A in decimal, though not in binary.
    let error = Plant::new(vec![vec![0.1, 0.2], vec![0.7, -0.4]], vec![1.0, 1.0]).unwrap_err();
    assert!(error.to_string().contains("not controllable"));
}

#[test]
fn an_integrator_is_no_stable_reference_and_the_pole_is_named() {
    let error = |denominator| TransferFunction::new(&[1.0], denominator).unwrap_err().to_string();
    assert!(error(&[1.0, -1.9, 0.9]).contains("magnitude 1.0000"));
    assert!(error(&[1.0, 0.0, 6.25]).contains("magnitude 2.5000"));
}

#[test]
fn ill_scaled_columns_keep_their_smallest_eigenvalue() {
    // Ψ = [2, s; s, 2s²], whose smaller eigenvalue is 1.5·s² for a tiny s.
    let problem = Problem::new(&[1.0; 4], &[[1.0, 0.0], [1.0, 1e-20], [0.0, 1e-20], [0.0, 0.0]]).unwrap();
    assert_close(&[problem.norms.lambda_min], &[1.5e-40], 1e-12);
}

#[test]
fn seeded_signals_are_balanced_and_follow_their_seed() {
    let prbs = |seed| Excitation::Prbs { amplitude: 2.0, seed, hold: 2 }.values(20_000);
    assert!(prbs(1) == prbs(1) && prbs(1) != prbs(2));
    assert!(prbs(1).chunks(2).all(|held| held[0] == held[1] && held[0].abs() == 2.0));
    assert!(prbs(1).iter().sum::<f64>().abs() < 2000.0);

    let noise = Noise { deviations: vec![0.5], seed: 3 };
    let variance = noise.samples().take(20_000).map(|x| x * x).sum::<f64>() / 20_000.0;
    assert_close(&[variance], &[0.25], 0.05);
}
