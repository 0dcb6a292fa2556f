//! Plain measures of a signal.

/// The furthest that the values lie from a level.
pub fn reach(values: &[f64], level: f64) -> f64 {
    values.iter().fold(0.0, |most, value| (value - level).abs().max(most))
}

/// Exact for values that are all the same.
pub fn mean(values: &[f64]) -> f64 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

/// The root mean square of the values' distances from their mean.
pub fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let peak = reach(values, mean).max(f64::MIN_POSITIVE);
    let scaled: Vec<_> = values.iter().map(|value| (value - mean) / peak).collect();
    peak * (inner(&scaled, &scaled) / values.len() as f64).sqrt()
}

/// The value that this share of the values lie below, and 0 for no values. At ½ it is the upper median.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let at = ((values.len() as f64 * share) as usize).min(last);
    let (_, value, _) = values.select_nth_unstable_by(at, f64::total_cmp);
    *value
}

pub fn median(values: Vec<f64>) -> f64 {
    quantile(values, 0.5)
}

/// The deviation of the white noise on a signal that is otherwise smooth, from the second differences near its start.
pub fn noise(signal: &[f64]) -> f64 {
    // A second difference has √6 times the deviation, and half of a Gaussian lies within 0.6745 deviations.
    const MEDIAN_OVER_DEVIATION: f64 = 1.652;
    let bends = signal.windows(3).take(10_000).map(|run| (run[0] - 2.0 * run[1] + run[2]).abs());
    median(bends.collect()) / MEDIAN_OVER_DEVIATION
}

/// Σ a·b, in four running sums of one fixed order.
pub fn inner(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// From a lag of 1 up to a quarter of the signal.
fn autocorrelations(signal: &[f64]) -> impl Iterator<Item = f64> {
    let square = inner(signal, signal);
    (1..signal.len() / 4).map(move |lag| inner(&signal[lag..], &signal[..signal.len() - lag]) / square)
}

/// 1 + 2·Σ ρ, over the autocorrelations ρ before the first that is not positive. It is about 1 for white noise.
pub fn correlation_time(signal: &[f64]) -> f64 {
    1.0 + 2.0 * autocorrelations(signal).take_while(|&correlation| correlation > 0.0).sum::<f64>()
}

/// Whether a signal is neither slow nor ringing. The autocorrelations of white noise have a deviation of 1/√N.
pub fn is_white(signal: &[f64]) -> bool {
    let limit = 0.05 + 3.0 / (signal.len() as f64).sqrt();
    correlation_time(signal) < 1.5 && autocorrelations(signal).take(16).all(|correlation| correlation.abs() < limit)
}

/// The frequency at which a signal has most power, in radians a sample, to within 2%. By Goertzel's recursion.
pub fn strongest_frequency(signal: &[f64]) -> f64 {
    let power = |frequency: f64| {
        let twice_cosine = 2.0 * libm::cos(frequency);
        let [last, before] =
            signal.iter().fold([0.0; 2], |[last, before], value| [value - before + twice_cosine * last, last]);
        last * last + before * before - twice_cosine * last * before
    };
    let lowest = 4.0 * std::f64::consts::PI / signal.len() as f64;
    let frequencies = std::iter::successors(Some(3.0), |frequency| Some(frequency / 1.04));
    let powers = frequencies.take_while(|&frequency| frequency > lowest).map(|frequency| (frequency, power(frequency)));
    powers.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(lowest, |(frequency, _)| frequency)
}
