//! Dry friction, or a dead zone in the drive. A linear fit takes either for damping, or for a weaker input.
//!
//! While a speed keeps its sign, friction is a constant force. So the plant is fitted on those steps alone, with a
//! constant, and with the sign as a further cause if the speed goes both ways.

use super::trial::{EXACT, WINDOW};
use crate::control::{Allowance, Pole, Regression, Signals, Smoothing, reach};
use crate::review::opinion::{Opinion, Stance, Tuned};

/// A speed is still while it is within this share of its peak.
const STILL: f64 = 0.015;
const FACTOR: f64 = 1.5;
/// A direction that has fewer than this share of the moving steps is noise or a rebound, and its steps are skipped.
const RARE: f64 = 0.02;

pub struct Friction {
    /// The state that is the speed.
    pub speed: usize,
    /// In units of u.
    pub force: f64,
    /// How far the gain moves when it is allowed for.
    pub distance: f64,
    /// How many times smaller the residual then is.
    pub factor: f64,
}

/// `offsets` were subtracted from the signals. A speed is still at the log's own zero, or else at that of a rest.
pub fn find(signals: &Signals, offsets: &[f64], is_rest: bool, poles: &[Pole], tuned: &Tuned) -> Option<Friction> {
    let stretch = signals.part(signals.liveliest(WINDOW));
    let mut as_logged = stretch.clone();
    as_logged.subtract(&offsets.iter().map(|level| -level).collect::<Vec<_>>());
    let best_in = |signals: &Signals| {
        let findings = (0..signals.states.len()).filter_map(|speed| try_speed(signals, speed, poles, tuned));
        findings.max_by(|a, b| a.factor.total_cmp(&b.factor))
    };
    best_in(&as_logged).or_else(|| if is_rest { best_in(&stretch) } else { None })
}

fn try_speed(signals: &Signals, speed: usize, poles: &[Pole], tuned: &Tuned) -> Option<Friction> {
    let Directions { signs, is_one_way } = Directions::of(&signals.states[speed]);
    let skipped: Vec<_> = (0..signs.len()).filter(|&step| signs[step] == 0.0).collect();
    if signs.len() - skipped.len() < 5 * (signals.order() + 2) {
        return None;
    }
    let mut with_friction = Allowance::for_any_start(signals).without_steps(skipped);
    let without = if is_one_way { Allowance::for_any_start(signals) } else { with_friction.clone() };
    if !is_one_way {
        with_friction.pushes.push(signs);
    }

    let factor = residual(signals, poles, &without)? / residual(signals, poles, &with_friction)?;
    if factor <= FACTOR {
        return None;
    }
    let opinion = Opinion::of(signals, poles, &with_friction)?;
    let Stance::Objects(distance) = opinion.on(tuned) else { return None };
    let force = opinion.fitted.input_against(with_friction.pushes.len() - 1, speed).abs();
    Some(Friction { speed, force, distance, factor })
}

fn residual(signals: &Signals, poles: &[Pole], allowance: &Allowance) -> Option<f64> {
    let regression = Regression::new(signals, Smoothing::new(poles, signals.input.len() / 10), allowance);
    Some(regression.unexplained(&regression.least_squares()?, EXACT, &|_| ())).filter(|residual| residual.is_finite())
}

struct Directions {
    /// For each step, ±1 if the speed keeps moving that way, and otherwise 0.
    signs: Vec<f64>,
    is_one_way: bool,
}

impl Directions {
    fn of(speed: &[f64]) -> Self {
        let band = STILL * reach(speed, 0.0);
        let sign = |pair: &[f64]| f64::from(pair[0].min(pair[1]) > band) - f64::from(pair[0].max(pair[1]) < -band);
        let mut signs: Vec<_> = speed.windows(2).map(sign).collect();
        let count = |way: f64| signs.iter().filter(|&&sign| sign == way).count() as f64;
        let only = [1.0, -1.0].into_iter().find(|&way| count(-way) < RARE * count(way));
        if let Some(way) = only {
            signs.iter_mut().filter(|sign| **sign != way).for_each(|sign| *sign = 0.0);
        }
        Self { signs, is_one_way: only.is_some() }
    }
}
