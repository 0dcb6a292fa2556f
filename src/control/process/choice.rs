//! Which process models a record bears out for one state.
//!
//! The plainest form has a gain, two stable poles and a dead time. A zero or a third pole stays only if the record calls
//! for it: one that only fits noise can multiply the gain at high frequencies, where a derivative acts.

use super::dead_time::Search;
use super::form::{Form, Third, Zero};
use super::model::ProcessModel;
use super::output_error::{Candidate, OutputError};
use super::window::{HighPass, Window};
use crate::control::{Signals, correlation_time, inner, is_white, reach, strongest_frequency};

/// With fewer points, a model of this many numbers may fit anything.
const FEWEST_POINTS: usize = 24;
/// A dead time is ruled out if it fits worse than the best by so many deviations.
const TO_RULE_OUT: f64 = 2.0;
/// A zero must fit better by so many. A third pole needs more, as a resonance can be sought at any frequency.
const FOR_A_ZERO: f64 = 3.5;
const FOR_A_THIRD_POLE: f64 = 4.5;
/// An unstable pole or a slow zero must also leave so many times less. The one looks ahead and the other follows drift,
/// so both gain a little on any log.
const FAR_BETTER: f64 = 2.0;
/// So many deviations of the estimate of the white noise.
const NOISE_LEFT_IN: f64 = 1.5;
/// A cost below this share of the state's own counts as none. Rounding in a file stays below it.
const EXACT: f64 = 1e-8;

/// A model's cost over that of another fit.
#[derive(Default)]
pub struct CostRatio {
    pub whole: f64,
    pub without_white_noise: f64,
}

/// What a record says of one logged state.
pub struct ProcessFit {
    pub best: ProcessModel,
    /// The one with the longest dead time that the record cannot rule out.
    pub latest: ProcessModel,
    /// Those of other forms that it does not rule out either.
    pub rivals: Vec<ProcessModel>,
    /// Whether the record rules out that there is no dead time.
    pub has_dead_time: bool,
    /// The share of the state's deviation that the best one explains, white noise aside.
    pub explained: f64,
    /// Whether it leaves nothing but noise that is independent from point to point.
    pub leaves_white_noise: bool,
    /// With no model, and with the best.
    whole: f64,
    cost: f64,
    /// The part of that cost which no model could lower.
    white: f64,
    window: Window,
    data: OutputError,
    /// What the state was divided by.
    unit: f64,
}

impl ProcessFit {
    /// It heeds neither drift nor what is slower than `corner`, in radians a sample.
    pub(super) fn of(record: &Signals, state: usize, window: &Window, is_from_zero: bool, corner: f64) -> Option<Self> {
        if window.points() < FEWEST_POINTS {
            return None;
        }
        let (input, of_input) = normalized(window.of_input(&record.input))?;
        let (values, unit) = normalized(window.of_state(&record.states[state]))?;
        let filter = HighPass::for_drift(window.points()).or_higher(HighPass::at(corner * window.stride as f64));
        let data = OutputError::new(input, values.clone(), is_from_zero, filter);
        let judge = Judge { data: &data, whole: data.cost_of(values) };

        let Forms { mut search, of_pair, unstable, with_no_slow_zero } = judge.try_forms(record.states.len() == 1);
        let limit = judge.limit(search.best(), TO_RULE_OUT);
        let has_dead_time = search.cost_at_once() > limit;
        let latest = search.latest_within(limit);
        let best = search.best();

        let in_samples = |Candidate { form, exponents, weights, dead_time, .. }| {
            let lags = form.lags(exponents).stretched(window.stride as f64);
            ProcessModel::new(lags, weights.map(|weight| weight * (unit / of_input)), dead_time * window.stride)
        };
        let residual = judge.residual_of(best);
        // White noise adds to the cost, but not to the product of neighbours. Some of it is left in, so that nothing
        // seems to be explained where the noise swamps all.
        let of_noise = best.cost - inner(&residual[1..], &residual[..residual.len() - 1]).max(0.0);
        let white = of_noise * (1.0 - NOISE_LEFT_IN / (residual.len() as f64).sqrt());
        let leaves_white_noise = is_white(&residual);
        let mut rivals =
            Vec::from_iter(unstable.filter(|&unstable| unstable.cost <= limit && judge.may_run_away(best, unstable)));
        // A resonance can be fitted to a slow load, too.
        if best.form.third == Third::Stable && !leaves_white_noise && !judge.is_far_better(best, of_pair) {
            rivals.push(of_pair);
        }
        // So can a slow zero, which may then turn the sign of the steady gain.
        if best.form.zero == Zero::Any {
            rivals.push(with_no_slow_zero);
        }
        Some(Self {
            best: in_samples(best),
            latest: in_samples(latest),
            rivals: rivals.into_iter().map(in_samples).collect(),
            has_dead_time,
            explained: 1.0 - ((best.cost - white) / (judge.whole - white)).sqrt(),
            leaves_white_noise,
            whole: judge.whole,
            cost: best.cost,
            white,
            window: window.clone(),
            data,
            unit,
        })
    }

    /// The best model against another fit, given the state as that one simulates it.
    pub fn against(&self, simulated: &[f64], state: &[f64]) -> CostRatio {
        let both = self.window.of_state(simulated).into_iter().zip(self.window.of_state(state));
        let other = self.data.cost_of(both.map(|(simulated, logged)| (simulated - logged) / self.unit).collect());
        // A fit whose response leaves the range of a double explains nothing.
        let other = if other.is_nan() { f64::INFINITY } else { other };
        let cost = self.cost.max(EXACT * self.whole);
        CostRatio { whole: self.cost / other, without_white_noise: (cost - self.white) / (other - self.white).max(0.0) }
    }
}

/// Tells a better fit from luck.
struct Judge<'a> {
    data: &'a OutputError,
    /// The cost with no model at all.
    whole: f64,
}

/// The search over the form that fits best, and the best models of some others.
struct Forms<'a> {
    search: Search<'a>,
    of_pair: Candidate,
    /// If one was tried, and is not the best.
    unstable: Option<Candidate>,
    with_no_slow_zero: Candidate,
}

impl<'a> Judge<'a> {
    /// Further sensors show further poles to the states' own fit. One sensor leaves them to this one.
    fn try_forms(&self, is_the_only_sensor: bool) -> Forms<'a> {
        let mut search = Search::over_all(self.data, Form { third: Third::None, zero: Zero::Fast });
        let of_pair = search.best();
        let mut unstable = None;
        if is_the_only_sensor {
            search = self.with_a_stable_third(search);
            let other = self.with_an_unstable_third(search.best());
            // A stable model can explain most of an unstable plant's log, but its margins then mean nothing.
            if self.is_far_better(other.best(), search.best()) {
                search = other;
            } else {
                unstable = Some(other.best());
            }
        }
        let search = self.without_a_needless_zero(search);
        Forms { with_no_slow_zero: search.best(), search: self.with_a_slow_zero(search), of_pair, unstable }
    }

    /// The cost that is so many deviations of one parameter above a model's. A slow residual has few independent values.
    fn limit(&self, model: Candidate, deviations: f64) -> f64 {
        let independent = self.data.points() as f64 / correlation_time(&self.residual_of(model));
        (model.cost + EXACT * self.whole) * (1.0 + deviations * deviations / independent)
    }

    /// A stable one may be a lag beside a resonance, which the pair took for a part of the dead time.
    fn with_a_stable_third(&self, of_pair: Search<'a>) -> Search<'a> {
        let best @ Candidate { dead_time, exponents: [p, q, _], .. } = of_pair.best();
        let ringing = libm::log(strongest_frequency(&self.residual_of(best)));
        // A damping ratio of a tenth, and a third pole that is as slow as the pair was.
        let poles = [ringing + libm::log(0.2), 2.0 * ringing, p - q];
        let dead_times = [0, dead_time / 3, 2 * dead_time / 3, dead_time];
        let richer = Search::near(self.data, Form { third: Third::Stable, zero: Zero::Fast }, &dead_times, poles);
        if best.cost > self.limit(richer.best(), FOR_A_THIRD_POLE) { richer } else { of_pair }
    }

    fn with_an_unstable_third(&self, stable: Candidate) -> Search<'a> {
        let points = self.data.points();
        let form = Form { third: Third::Unstable, zero: Zero::None };
        Search::near(self.data, form, &[0, points / 200, points / 50], stable.exponents)
    }

    /// Whether a stable model is all but an integrator, and an unstable one has its pole in that one's place. A faster
    /// unstable pole would only smooth.
    fn may_run_away(&self, stable: Candidate, unstable: Candidate) -> bool {
        let time_scale = |model: Candidate| model.form.lags(model.exponents).time_scale();
        time_scale(stable) > self.data.points() as f64 && time_scale(unstable) < 0.0
    }

    /// A pendulum's speed has no steady gain, and so a zero at the origin.
    fn with_a_slow_zero(&self, other: Search<'a>) -> Search<'a> {
        let best = other.best();
        let form = Form { third: Third::None, zero: Zero::Any };
        let slow = Search::near(self.data, form, &[best.dead_time], best.exponents);
        if self.is_far_better(slow.best(), best) { slow } else { other }
    }

    fn is_far_better(&self, model: Candidate, than: Candidate) -> bool {
        than.cost > self.limit(model, FOR_A_THIRD_POLE).max(FAR_BETTER * model.cost)
    }

    fn residual_of(&self, model: Candidate) -> Vec<f64> {
        self.data.fit(model.form, model.exponents, model.dead_time).1
    }

    fn without_a_needless_zero(&self, with_zero: Search<'a>) -> Search<'a> {
        let best = with_zero.best();
        let plain = Search::near(self.data, Form { zero: Zero::None, ..best.form }, &[best.dead_time], best.exponents);
        if plain.best().cost > self.limit(best, FOR_A_ZERO) { with_zero } else { plain }
    }
}

/// A signal over its peak, and that peak.
fn normalized(mut signal: Vec<f64>) -> Option<(Vec<f64>, f64)> {
    let peak = Some(reach(&signal, 0.0)).filter(|peak| peak.is_normal())?;
    signal.iter_mut().for_each(|value| *value /= peak);
    Some((signal, peak))
}
