//! A long autoregression: each logged state from a constant, and from the last rows of all of them and of u.
//!
//! It assumes nothing of which states the plant has, so it sees a delay, a lag or a mode that they leave out, under
//! feedback too. nalgebra's QR, LU and Schur forms use no CPU-specific kernel, as its products of matrices do.

use nalgebra::{DMatrix, DVector};

use crate::control::{Pole, Signals, deviation, mean};

/// Akaike's criterion chooses among these numbers of rows.
const LAGS: [usize; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 20, 32, 48, 64];
/// A plant that is sampled fast needs a long look back, or the sensor's noise hides a lag. More rows than this are for
/// records with so few signals that the causes stay within `MOST_CAUSES`.
const USUAL_LAGS: usize = 20;
const MOST_CAUSES: usize = 128;
/// There are at least so many samples for each coefficient.
const SAMPLES_FOR_EACH: usize = 8;
/// As a share of each signal's deviation. It keeps a log with no noise solvable.
const RIDGE: f64 = 1e-7;
/// Where the input has less than this share of its power at a frequency, as beside a sine, the ridge and the log's
/// rounding set the response there. Its deviation does not show that.
const LEAST_POWER: f64 = 1e-5;
/// The factorization takes so many rows at a time, which stay in the cache.
const BLOCK: usize = 1024;
/// The rows that are used, times the square of the columns, stay below this. So the cost does not grow with the record.
const MOST_WORK: usize = 1 << 27;

/// In the regression a signal is less its mean and over its deviation. The causes are the constant, and then for each
/// lag the logged states and u.
pub struct WiderFit {
    /// How many rows it looks back.
    pub lags: usize,
    /// How many it could have.
    pub most_lags: usize,
    /// Of the regression.
    rows: usize,
    /// The deviations of the logged states, and then that of u.
    scales: Vec<f64>,
    /// A row for each cause, and a column for each logged state.
    coefficients: DMatrix<f64>,
    /// R, where RᵀR is the Gram matrix of the causes.
    triangle: DMatrix<f64>,
    /// That of the residuals.
    covariance: DMatrix<f64>,
}

/// The response of the logged states to u at one frequency, in the record's units.
pub struct Response {
    pub values: Vec<Pole>,
    /// The variances grow in proportion to it.
    pub leverage: f64,
    /// Whether the input tells them at all.
    is_excited: bool,
    /// To first order.
    covariance: DMatrix<Pole>,
}

impl Response {
    /// The deviation of a weighted sum of the values. It is infinite where the record says nothing.
    pub fn deviation_of(&self, weights: &[Pole]) -> f64 {
        let mut variance = Pole::ZERO;
        for (i, left) in weights.iter().enumerate() {
            for (j, right) in weights.iter().enumerate() {
                variance += left * self.covariance[(i, j)] * right.conj();
            }
        }
        if self.is_excited { variance.re.abs().sqrt() } else { f64::INFINITY }
    }

    /// The likeliest values whose weighted sum differs from that of these by `change`.
    pub fn nearest_with(&self, weights: &[Pole], change: Pole) -> Vec<Pole> {
        let with_sum =
            |i: usize| weights.iter().enumerate().map(|(j, weight)| self.covariance[(i, j)] * weight.conj()).sum();
        let direction: Vec<Pole> = (0..self.values.len()).map(with_sum).collect();
        let variance: Pole = weights.iter().zip(&direction).map(|(weight, part)| weight * part).sum();
        self.values.iter().zip(direction).map(|(value, part)| value + part * change / variance).collect()
    }
}

impl WiderFit {
    /// `None` if the record is too short, or a signal never moves. One that `is_from_zero` is known before its first row.
    pub fn of(record: &Signals, is_from_zero: bool) -> Option<Self> {
        let logged = record.states.len();
        let width = logged + 1;
        let room = (record.input.len() / SAMPLES_FOR_EACH / width).min(USUAL_LAGS.max(MOST_CAUSES / width));
        let most_lags = *LAGS.iter().rfind(|&&lags| lags <= room)?;
        let most_causes = 1 + most_lags * width;
        let stretch = record.liveliest(MOST_WORK / (most_causes + logged).pow(2));
        let padding = if is_from_zero && stretch.start == 0 { most_lags } else { 0 };

        let mut signals = Vec::new();
        let mut scales = Vec::new();
        for signal in record.states.iter().chain([&record.input]) {
            let values = [&vec![0.0; padding], &signal[stretch.clone()]].concat();
            let scale = Some(deviation(&values)).filter(|scale| scale.is_normal())?;
            let level = mean(&values);
            signals.push(values.iter().map(|value| (value - level) / scale).collect());
            scales.push(scale);
        }
        let rows = signals.first().map_or(0, Vec::len) - most_lags;
        let triangle = factorize(&signals, most_lags);

        // The first columns of R are those of every shorter regression, and the rows below them hold its residuals.
        let covariance = |lags: usize| {
            let causes = 1 + lags * width;
            let left = triangle.view_range(causes.., most_causes..);
            DMatrix::from_fn(logged, logged, |i, j| left.column(i).dot(&left.column(j)) / rows as f64)
        };
        let criterion = |lags: usize| {
            rows as f64 * libm::log(covariance(lags).lu().determinant()) + (2 * logged * lags * width) as f64
        };
        let choices = LAGS.into_iter().filter(|&lags| lags <= most_lags).map(|lags| (lags, criterion(lags)));
        let (lags, _) = choices.filter(|(_, value)| value.is_finite()).min_by(|(_, a), (_, b)| a.total_cmp(b))?;

        let causes = 1 + lags * width;
        let of_causes = triangle.view_range(..causes, ..causes).into_owned();
        let coefficients = of_causes.solve_upper_triangular(&triangle.view_range(..causes, most_causes..))?;
        Some(Self { lags, most_lags, rows, scales, coefficients, triangle: of_causes, covariance: covariance(lags) })
    }

    pub fn logged(&self) -> usize {
        self.scales.len() - 1
    }

    /// What a signal, so many rows back, adds to a logged state, in the record's units. The last signal is u.
    pub(super) fn weight(&self, state: usize, signal: usize, lag: usize) -> f64 {
        self.coefficients[(self.cause(signal, lag), state)] * self.scales[state] / self.scales[signal]
    }

    fn cause(&self, signal: usize, lag: usize) -> usize {
        1 + (lag - 1) * self.scales.len() + signal
    }

    /// G = A⁻¹B, at a point of the unit circle. Its covariance is (φᴴΦ⁻¹φ)·A⁻¹ΣA⁻ᴴ, where φ is the response of the
    /// causes to u, Φ their Gram matrix, and Σ the covariance of the residuals.
    pub fn response_at(&self, z: Pole) -> Option<Response> {
        let logged = self.logged();
        let delay = |lag: usize| z.conj().powu(lag as u32);
        let over_lags = |state: usize, signal: usize| -> Pole {
            (1..=self.lags).map(|lag| delay(lag) * self.coefficients[(self.cause(signal, lag), state)]).sum()
        };
        let inverse =
            DMatrix::from_fn(logged, logged, |i, j| f64::from(i == j) - over_lags(i, j)).lu().try_inverse()?;
        let scaled: Vec<Pole> =
            (0..logged).map(|i| (0..logged).map(|j| inverse[(i, j)] * over_lags(j, logged)).sum()).collect();

        let unit = |state: usize| self.scales[state] / self.scales[logged];
        let values: Vec<Pole> = (0..logged).map(|state| scaled[state] * unit(state)).collect();
        let leverage = self.leverage(z, &values)?;
        let covariance = DMatrix::from_fn(logged, logged, |i, j| {
            let pairs = (0..logged).flat_map(|k| (0..logged).map(move |l| (k, l)));
            let sum: Pole =
                pairs.map(|(k, l)| inverse[(i, k)] * self.covariance[(k, l)] * inverse[(j, l)].conj()).sum();
            sum * leverage * unit(i) * unit(j)
        });
        Some(Response { values, leverage, is_excited: leverage * self.rows as f64 * LEAST_POWER < 1.0, covariance })
    }

    /// φᴴΦ⁻¹φ, for a plant whose logged states have this response to u.
    pub fn leverage(&self, z: Pole, response: &[Pole]) -> Option<f64> {
        let of_input = self.scales[self.logged()];
        let scaled = || response.iter().zip(&self.scales).map(|(value, scale)| value * (of_input / scale));
        let mut of_causes = vec![Pole::ZERO];
        for lag in 1..=self.lags {
            of_causes.extend(scaled().chain([Pole::ONE]).map(|response| response * z.conj().powu(lag as u32)));
        }
        let mut leverage = 0.0;
        for part in [|value: &Pole| value.re, |value: &Pole| value.im] {
            let part = DVector::from_iterator(of_causes.len(), of_causes.iter().map(part));
            leverage += self.triangle.tr_solve_upper_triangular(&part)?.norm_squared();
        }
        Some(leverage)
    }
}

/// R of the matrix whose columns are the causes and then the logged states. The last signal is u.
fn factorize(signals: &[Vec<f64>], lags: usize) -> DMatrix<f64> {
    let causes = 1 + lags * signals.len();
    let columns = causes + signals.len() - 1;
    let entry = |t: usize, column: usize| match column {
        0 => 1.0,
        _ if column < causes => signals[(column - 1) % signals.len()][t - 1 - (column - 1) / signals.len()],
        _ => signals[column - causes][t],
    };
    let end = signals[0].len();
    let mut triangle = DMatrix::identity(columns, columns) * (RIDGE * (end as f64).sqrt());
    for start in (lags..end).step_by(BLOCK) {
        let stacked = DMatrix::from_fn(columns + BLOCK.min(end - start), columns, |row, column| {
            if row < columns { triangle[(row, column)] } else { entry(start + row - columns, column) }
        });
        triangle = stacked.qr().unpack_r();
    }
    triangle
}
