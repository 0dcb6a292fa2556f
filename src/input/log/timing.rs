//! The time column of a log. It is only checked, since FRIT counts in samples.

use crate::input::table::loose_number;

/// How far a step may be from the usual one, as a share of it. Rounded time stamps stay within this.
const JITTER: f64 = 0.05;

/// A number, or a clock time such as `12:30:05.25`, which may follow a date.
pub(super) fn seconds(cell: &str) -> Option<f64> {
    let clock =
        cell.trim_end_matches('Z').rsplit([' ', 'T']).next().filter(|clock| clock.contains(':')).unwrap_or(cell);
    clock.split(':').try_fold(0.0, |total, part| Some(total * 60.0 + loose_number(part)?))
}

/// A warning about the first step that differs from the median one. Each time comes with its line.
pub(super) fn unevenness(times: &[(usize, f64)]) -> Option<String> {
    let steps = || times.windows(2).map(|pair| (pair[1].0, pair[1].1 - pair[0].1));
    let mut sorted: Vec<_> = steps().map(|(_, step)| step).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let usual = *sorted.get(sorted.len() / 2)?;
    let mut odd = steps().filter(|(_, step)| *step <= 0.0 || (step - usual).abs() > JITTER * usual);
    let (line, step) = odd.next()?;
    Some(format!(
        "line {line}: the time column is uneven: it steps by {} here and by {} as a rule (uneven steps in all: {}); \
         the samples are used as if evenly spaced, in the order given",
        step as f32,
        usual as f32,
        odd.count() + 1
    ))
}
