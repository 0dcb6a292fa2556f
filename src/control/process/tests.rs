//! Process models on noisy simulated records whose plant is known.

use super::*;
use crate::control::poles::on_circle;
use crate::control::{Built, Law, Margins, Noise, Plant, magnitude};

/// Levels that change every so many samples, after a rest.
fn levels(samples: usize, hold: usize) -> Vec<f64> {
    (0..samples).map(|t| libm::sin(((t / hold) * (t / hold)) as f64)).collect()
}

/// The first state of a continuous plant, late by so many samples and with noise. Time is in samples.
struct Rig {
    plant: Plant,
    dead_time: usize,
}

impl Rig {
    fn new(a: &[&[f64]], b: &[f64], dead_time: usize) -> Self {
        let plant = Plant::new(a.iter().map(|row| row.to_vec()).collect(), b.into()).unwrap();
        Self { plant: plant.sampled(1.0).unwrap(), dead_time }
    }

    fn lag(time_constant: f64, dead_time: usize) -> Self {
        Self::new(&[&[-1.0 / time_constant]], &[2.0 / time_constant], dead_time)
    }

    /// Under u = v − feedback·y.
    fn record(&self, commands: &[f64], feedback: f64, std: f64) -> Signals {
        let Plant { a, b } = &self.plant;
        let mut state = vec![0.0; b.len()];
        let mut record = Signals::new(Vec::new(), vec![Vec::new()]);
        for ((t, command), noise) in commands.iter().enumerate().zip(Noise { deviations: vec![std], seed: 7 }.samples())
        {
            record.states[0].push(state[0] + noise);
            record.input.push(command - feedback * (state[0] + noise));
            let arriving = t.checked_sub(self.dead_time).map_or(0.0, |sent| record.input[sent]);
            state = a.iter().zip(b).map(|(row, b)| crate::control::inner(row, &state) + b * arriving).collect();
        }
        record
    }

    /// The best model, once its response at this frequency is seen to be within 5% of the plant's.
    #[track_caller]
    fn fitted(&self, record: &Signals, frequency: f64) -> ProcessModel {
        let models = ProcessModels::new(record, &[libm::exp(-frequency).into()], true);
        let model = models.of_state(record, 0).unwrap().best.clone();
        let z = on_circle(frequency);
        let truth = self.plant.response_at(&[], z)[0] * z.conj().powu(self.dead_time as u32);
        assert!(magnitude(model.response_at(z) / truth - 1.0) < 0.05, "{model:?}");
        model
    }
}

#[test]
fn a_dead_time_of_hundreds_of_samples_is_found_under_slow_and_brisk_inputs() {
    for (rig, hold) in [(Rig::lag(80.0, 300), 150), (Rig::lag(0.5, 137), 1)] {
        let model = rig.fitted(&rig.record(&levels(2000, hold), 0.0, 0.02), 0.004);
        assert!(model.dead_time.abs_diff(rig.dead_time) <= rig.dead_time / 50, "{model:?}");
    }
}

#[test]
fn no_dead_time_is_made_up_and_noise_alone_is_not_explained() {
    let rig = Rig::lag(30.0, 0);
    for (std, is_explained) in [(0.0, true), (0.02, true), (0.3, true), (30.0, false)] {
        let record = rig.record(&levels(1500, 60), 0.0, std);
        let models = ProcessModels::new(&record, &[0.9.into()], true);
        let fit = models.of_state(&record, 0).unwrap();
        assert_eq!(fit.explained > 0.5, is_explained, "{std}: {}", fit.explained);
        assert!(!(is_explained && fit.has_dead_time), "{std}: {:?}", fit.best);
    }
}

#[test]
fn a_resonance_behind_a_lag_is_seen() {
    let rig = Rig::new(&[&[0.0, 1.0, 0.0], &[-0.04, -0.03, 0.04], &[0.0, 0.0, -0.02]], &[0.0, 0.0, 0.02], 4);
    rig.fitted(&rig.record(&levels(1500, 70), 0.0, 0.005), 0.2);
}

#[test]
fn a_speed_with_no_steady_gain_keeps_its_zero() {
    let rig = Rig::new(&[&[-0.01, -0.0009], &[1.0, 0.0]], &[0.03, 0.0], 15);
    assert_eq!(rig.fitted(&rig.record(&levels(2000, 90), 0.0, 0.005), 0.08).dead_time, 15);
}

#[test]
fn an_unstable_plant_is_told_from_a_stable_one() {
    let rig = Rig::new(&[&[0.02]], &[0.02], 6);
    let model = rig.fitted(&rig.record(&levels(1500, 120), 3.0, 0.005), 0.05);
    assert!(model.growth().is_some_and(|growth| (growth / 0.02 - 1.0).abs() < 0.1), "{model:?}");
    // It needs a gain of over 1, and the dead time allows one of about 11.
    let peak = |kp: f64| margins_on(&[&model], Law { built: &Built::default(), gain: &[-kp] }).peak;
    assert!(peak(0.8).is_infinite() && peak(3.0) < 2.0 && peak(14.0).is_infinite());
}

#[test]
fn a_long_record_is_fitted_at_the_pace_of_the_wanted_loop() {
    let slow = Rig::lag(4000.0, 3000);
    slow.fitted(&slow.record(&levels(200_000, 9000), 0.0, 0.05), 2e-4);
    let fast = Rig::lag(20.0, 9);
    fast.fitted(&fast.record(&levels(200_000, 40), 0.0, 0.01), 0.06);
}

/// With y(t) = u(t − 21) under u = −0.4·y, L is 0.4 at every frequency.
#[test]
fn the_margins_of_a_pure_delay_are_the_known_ones() {
    let lags = lags::Lags { damping: 60.0, frequency: 30.0, third: 0.0 };
    let model = ProcessModel::new(lags, [1.0, 0.0], 20);
    let margins = |gain: f64| margins_on(&[&model], Law { built: &Built::default(), gain: &[gain] });
    let Margins { peak, gain, phase } = margins(-0.4);
    assert!((peak * 0.6 - 1.0).abs() < 0.01 && (gain * 0.4 - 1.0).abs() < 0.01 && phase.is_infinite());
    assert_eq!([margins(-1.01), margins(1.01)], [Margins::UNSTABLE; 2]);
}

/// The curve's turns are counted against an exact test, on a plant that holds the dead time as states.
#[test]
fn nyquists_criterion_agrees_with_the_characteristic_polynomial() {
    let lags = lags::Lags { damping: 0.3, frequency: 0.25, third: 0.0 };
    let model = ProcessModel::new(lags, [1.0, 0.0], 3);
    let Plant { a, b } = Rig::new(&[&[0.0, 0.25], &[-0.25, -0.3]], &[0.0, 0.25], 0).plant;
    // The pair, the integral of −y, and u(t−1) to u(t−3).
    let rows = [
        [a[0][0], a[0][1], 0.0, 0.0, 0.0, b[0]],
        [a[1][0], a[1][1], 0.0, 0.0, 0.0, b[1]],
        [-1.0, 0.0, 1.0, 0.0, 0.0, 0.0],
        [0.0; 6],
        [0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 1.0, 0.0],
    ];
    let plant = Plant { a: rows.map(Vec::from).into(), b: vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0] };
    let built = Built::new(&[], &[0], 1, 1.0);
    let noise = Noise { deviations: vec![1.0], seed: 1 };
    let mut draws = noise.samples();
    let mut stable = 0;
    for _ in 0..300 {
        let [on_y, on_sum, on_input] = [0.8, 0.08, 0.6].map(|size| size * draws.next().unwrap());
        let peak = margins_on(&[&model], Law { built: &built, gain: &[on_y, on_sum, on_input] }).peak;
        assert_eq!(peak.is_finite(), plant.is_stable_under(&[on_y, 0.0, on_sum, on_input, 0.0, 0.0]), "{peak}");
        stable += usize::from(peak.is_finite());
    }
    assert!((50..250).contains(&stable), "{stable}");
}
