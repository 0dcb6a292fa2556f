//! The best process model of a given form and dead time.
//!
//! Given the poles too, the gain, the zero, a constant and the free responses are linear. So Levenberg and Marquardt's
//! method searches only the poles.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::form::{Exponents, Form, Third, Zero, within_bounds};
use super::window::HighPass;
use crate::control::fit::solve;
use crate::control::{inner, mean};

/// A zero whose time constant is over this share of the window may stand in for drift, and turn the gain's sign.
const SLOWEST_ZERO: f64 = 0.1;
/// Keeps the equations solvable where two causes are the same.
const RIDGE: f64 = 1e-12;
/// The step in an exponent that gives a derivative.
const NUDGE: f64 = 1e-5;

/// The input and one state, without their drift.
pub(super) struct OutputError {
    pub input: Vec<f64>,
    pub state: Vec<f64>,
    /// What the filter makes of a constant.
    constant: Vec<f64>,
    /// And of an impulse, if the initial state is not known. The lags answer that with their free responses.
    impulse: Option<Vec<f64>>,
    filter: HighPass,
}

/// A model, and how well it fits.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub form: Form,
    pub exponents: Exponents,
    pub weights: [f64; 2],
    pub dead_time: usize,
    /// The sum of the squared residuals.
    pub cost: f64,
}

impl Candidate {
    pub fn or_better(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

impl OutputError {
    pub fn new(mut input: Vec<f64>, mut state: Vec<f64>, is_from_zero: bool, filter: HighPass) -> Self {
        let points = input.len();
        if !is_from_zero {
            // Nothing is known of the input before the window, and its first value is the best guess.
            let first = input[0];
            input.iter_mut().for_each(|value| *value -= first);
        }
        let level = mean(&state);
        state.iter_mut().for_each(|value| *value -= level);
        let impulse = (!is_from_zero).then(|| filter.apply((0..points).map(|t| f64::from(t == 0)).collect()));
        let constant = filter.apply(vec![1.0; points]);
        Self { input: filter.apply(input), state: filter.apply(state), constant, impulse, filter }
    }

    pub fn points(&self) -> usize {
        self.state.len()
    }

    /// The cost of any signal that is left of the state, once its drift is taken out.
    pub fn cost_of(&self, left: Vec<f64>) -> f64 {
        let (_, residual) = regress(&self.filter.apply(left), &[&self.constant]);
        inner(&residual, &residual)
    }

    /// The model with these poles and this dead time, and its residual.
    pub fn fit(&self, form: Form, exponents: Exponents, dead_time: usize) -> (Candidate, Vec<f64>) {
        let exponents = within_bounds(exponents, self.points());
        let lags = form.lags(exponents);
        let pair = lags.pair();
        let [output, slope] = pair.response(&lags.through_third(&self.input), dead_time + 1);

        let mut free = Vec::new();
        if let Some(impulse) = &self.impulse {
            free.extend(pair.response(impulse, 0));
        }
        match (form.third, &self.impulse) {
            (Third::Stable, Some(impulse)) => free.push(lags.through_third(impulse)),
            (Third::Unstable, _) => free.push(lags.growth(self.points())),
            _ => {}
        }
        let regress_on = |forced: &[&[f64]]| {
            let mut causes = [forced, &[&self.constant]].concat();
            causes.extend(free.iter().map(Vec::as_slice));
            regress(&self.state, &causes)
        };
        let answer = |weights, residual: Vec<f64>| {
            (Candidate { form, exponents, weights, dead_time, cost: inner(&residual, &residual) }, residual)
        };

        if form.zero != Zero::None {
            let (weights, residual) = regress_on(&[&output, &slope]);
            let time_constant = weights[1] / (weights[0] * lags.frequency);
            if form.zero == Zero::Any || time_constant.abs() <= SLOWEST_ZERO * self.points() as f64 {
                return answer([weights[0], weights[1]], residual);
            }
        }
        let (weights, residual) = regress_on(&[&output]);
        answer([weights[0], 0.0], residual)
    }

    /// The best model that is reached from these poles.
    pub fn descend(&self, form: Form, start: Exponents, dead_time: usize) -> Candidate {
        let (least, residual) = self.fit(form, start, dead_time);
        let descent = Descent { data: self, exponents: least.exponents, residual, least };
        let method = LevenbergMarquardt::new().with_ftol(1e-4).with_xtol(1e-6).with_patience(6);
        // The exponents have one scale, and the first step moves them by a quarter of their size at most.
        method.with_scale_diag(false).with_stepbound(0.25).minimize(descent).0.least
    }
}

/// The weights of the causes by least squares, and what they leave of the signal.
pub(super) fn regress(signal: &[f64], causes: &[&[f64]]) -> (Vec<f64>, Vec<f64>) {
    let count = causes.len();
    let lengths: Vec<_> = causes.iter().map(|cause| inner(cause, cause).sqrt().max(f64::MIN_POSITIVE)).collect();
    let mut gram = DMatrix::identity(count, count) * (1.0 + RIDGE);
    for i in 0..count {
        for j in 0..i {
            gram[(i, j)] = inner(causes[i], causes[j]) / lengths[i] / lengths[j];
            gram[(j, i)] = gram[(i, j)];
        }
    }
    let right = DMatrix::from_fn(count, 1, |i, _| inner(causes[i], signal) / lengths[i]);
    let scaled = solve(gram, &right).unwrap_or_else(|| DMatrix::zeros(count, 1));
    let weights: Vec<_> = scaled.iter().zip(lengths).map(|(weight, length)| weight / length).collect();

    let mut residual = signal.to_vec();
    for (cause, weight) in causes.iter().zip(&weights) {
        residual.iter_mut().zip(*cause).for_each(|(left, value)| *left -= weight * value);
    }
    (weights, residual)
}

/// A search, as the minimizer sees it.
struct Descent<'a> {
    data: &'a OutputError,
    /// Where it stands, which may be out of bounds, and the residual there.
    exponents: Exponents,
    residual: Vec<f64>,
    /// The best that it has passed.
    least: Candidate,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Descent<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, exponents: &DVector<f64>) {
        // A step that is no number would make the matrix exponential panic.
        if exponents.iter().all(|exponent| exponent.is_finite()) {
            self.exponents[..exponents.len()].copy_from_slice(exponents.as_slice());
        }
        let (candidate, residual) = self.data.fit(self.least.form, self.exponents, self.least.dead_time);
        self.residual = residual;
        self.least = self.least.or_better(candidate);
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.exponents[..self.least.form.exponents()])
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.residual.clone().into())
    }

    /// Each nudge points towards zero, so that a search can leave a bound that it starts on.
    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let Candidate { form, dead_time, .. } = self.least;
        let mut columns = Vec::with_capacity(form.exponents() * self.residual.len());
        for which in 0..form.exponents() {
            let nudge = -NUDGE.copysign(self.exponents[which]);
            let mut nudged = self.exponents;
            nudged[which] += nudge;
            let (_, residual) = self.data.fit(form, nudged, dead_time);
            columns.extend(residual.iter().zip(&self.residual).map(|(there, here)| (there - here) / nudge));
        }
        Some(DMatrix::from_vec(self.residual.len(), form.exponents(), columns))
    }
}
