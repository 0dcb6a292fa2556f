//! The regression x(t+1) − x(t) = (A − I)·x(t) + B·u(t), with both sides smoothed.
//!
//! Every sum has one fixed order, so that all machines and thread counts find the same bits.

use nalgebra::DMatrix;

use super::allowance::Allowance;
use super::fitted::Fitted;
use crate::control::{Built, BuiltState, Plant, Signals, Smoothing, inner, reach};

/// Keeps the equations solvable where two causes are the same. It is far below any real signal's share.
const RIDGE: f64 = 1e-13;

/// Each signal is divided by its peak, so that units do not matter.
pub struct Regression<'a> {
    /// The smoothed states but for the integrals, then u, and then the pushes that are allowed for.
    pub(super) causes: Vec<Vec<f64>>,
    /// The numbers of those states. The logged ones come first.
    states: Vec<usize>,
    /// The smoothed steps of the logged states.
    steps: Vec<Vec<f64>>,
    /// Of those states and u.
    peaks: Vec<f64>,
    built: Built,
    smoothing: Smoothing,
    allowance: &'a Allowance,
}

/// A column for each logged state, and a row for each cause.
pub type Coefficients = DMatrix<f64>;

impl<'a> Regression<'a> {
    /// The record has at least two samples.
    pub fn new(signals: &Signals, smoothing: Smoothing, allowance: &'a Allowance) -> Self {
        let smoothed = |column| smoothing.apply(allowance.masked(column));
        let mut regression = Self {
            causes: Vec::new(),
            states: signals.causes(),
            steps: Vec::new(),
            peaks: Vec::new(),
            built: signals.built.clone(),
            smoothing,
            allowance,
        };
        let every_state = signals.every_state();
        for signal in regression.states.iter().map(|&state| &every_state[state][..]).chain([&signals.input[..]]) {
            let peak = reach(signal, 0.0).max(f64::MIN_POSITIVE);
            regression.causes.push(smoothed(signal[..signal.len() - 1].iter().map(|value| value / peak).collect()));
            regression.peaks.push(peak);
        }
        regression.causes.extend(allowance.pushes.iter().cloned().map(smoothed));
        for (state, peak) in signals.states.iter().zip(&regression.peaks) {
            regression.steps.push(smoothed(state.windows(2).map(|pair| pair[1] / peak - pair[0] / peak).collect()));
        }
        regression
    }

    /// Other states with the same input, past inputs and pushes, scaled and smoothed as the causes are.
    pub(super) fn causes_from(&self, states: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let mut causes = Vec::new();
        let derivatives = self.built.states.iter().filter(|state| matches!(state, BuiltState::Derivative(_))).count();
        for (mut state, peak) in states.into_iter().take(self.steps.len() + derivatives).zip(&self.peaks) {
            state.pop();
            state.iter_mut().for_each(|value| *value /= peak);
            causes.push(self.smoothing.apply(self.allowance.masked(state)));
        }
        causes.extend_from_slice(&self.causes[causes.len()..]);
        causes
    }

    /// Whether no cause is so nearly a combination of the others that doubles cannot tell them apart.
    pub(super) fn is_solvable(&self) -> bool {
        let mut gram = moments(&self.causes, &self.causes, ..);
        let squares = gram.diagonal();
        for k in 0..gram.nrows() {
            // A pivot over its first value is the squared sine of the angle to the earlier causes.
            if gram[(k, k)].is_nan() || gram[(k, k)] <= 10.0 * RIDGE * squares[k] {
                return false;
            }
            for i in k + 1..gram.nrows() {
                let factor = gram[(i, k)] / gram[(k, k)];
                (k..gram.ncols()).for_each(|j| gram[(i, j)] -= factor * gram[(k, j)]);
            }
        }
        true
    }

    pub fn least_squares(&self) -> Option<Coefficients> {
        let mut gram = moments(&self.causes, &self.causes, ..);
        for k in 0..gram.nrows() {
            gram[(k, k)] += RIDGE * gram[(k, k)] + f64::MIN_POSITIVE;
        }
        solve(gram, &moments(&self.causes, &self.steps, ..))
    }

    /// What the coefficients leave of each state's steps.
    pub(super) fn residuals(&self, coefficients: &Coefficients) -> Vec<Vec<f64>> {
        let mut residuals = self.steps.clone();
        for (residual, weights) in residuals.iter_mut().zip(coefficients.column_iter()) {
            for (cause, weight) in self.causes.iter().zip(weights.iter()) {
                residual.iter_mut().zip(cause).for_each(|(left, value)| *left -= weight * value);
            }
        }
        residuals
    }

    /// The volume that the residuals span, over that of the steps: the root of Wilks' Λ.
    ///
    /// It has no unit, and a disturbance that reaches every state counts once. A residual below the share `exact` of
    /// its state's steps counts as none. `as_measured` filters a column for each state, if the sensors do.
    pub fn unexplained(&self, coefficients: &Coefficients, exact: f64, as_measured: &dyn Fn(&mut [Vec<f64>])) -> f64 {
        let mut residuals = self.residuals(coefficients);
        let mut steps = self.steps.clone();
        as_measured(&mut residuals);
        as_measured(&mut steps);
        let lengths: Vec<_> = steps.iter().map(|steps| inner(steps, steps).sqrt()).collect();
        let squared_volume = |columns: &[Vec<f64>]| {
            let gram = moments(columns, columns, ..);
            let entry = |i: usize, j: usize| gram[(i, j)] / lengths[i] / lengths[j] + f64::from(i == j) * exact * exact;
            DMatrix::from_fn(lengths.len(), lengths.len(), entry).lu().determinant()
        };
        (squared_volume(&residuals) / squared_volume(&steps)).sqrt()
    }

    /// A and B in the record's own units. `None` unless they are finite.
    pub fn plant(&self, coefficients: &Coefficients) -> Option<Plant> {
        let logged = self.steps.len();
        let entry = |state: usize, cause: usize| coefficients[(cause, state)] * (self.peaks[state] / self.peaks[cause]);
        let mut a = vec![vec![0.0; logged + self.built.states.len()]; logged];
        for (i, row) in a.iter_mut().enumerate() {
            for (cause, &j) in self.states.iter().enumerate() {
                row[j] = f64::from(i == j) + entry(i, cause);
            }
        }
        let plant = self.built.plant(a, (0..logged).map(|i| entry(i, self.states.len())).collect());
        plant.a.iter().flatten().chain(&plant.b).all(|entry| entry.is_finite()).then_some(plant)
    }

    /// The plant with its pushes. `None` unless it is controllable.
    pub(super) fn fitted(&self, coefficients: &Coefficients) -> Option<Fitted> {
        let weights = |cause: usize| {
            let of_logged = (0..self.steps.len()).map(|state| coefficients[(cause, state)] * self.peaks[state]);
            self.built.push(of_logged.collect())
        };
        let plant = self.plant(coefficients).filter(Plant::is_controllable)?;
        Some(Fitted { plant, pushes: (self.peaks.len()..self.causes.len()).map(weights).collect() })
    }
}

/// The inner product of each left column with each right one, over some rows.
pub(super) fn moments<R>(left: &[Vec<f64>], right: &[Vec<f64>], rows: R) -> DMatrix<f64>
where
    R: std::slice::SliceIndex<[f64], Output = [f64]> + Clone,
{
    DMatrix::from_fn(left.len(), right.len(), |i, j| inner(&left[i][rows.clone()], &right[j][rows.clone()]))
}

/// `None` unless the solution is finite. nalgebra's LU uses no CPU-specific kernel, as its products of matrices do.
pub fn solve(matrix: DMatrix<f64>, right: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    matrix.full_piv_lu().solve(right).filter(|solution| solution.iter().all(|entry| entry.is_finite()))
}
