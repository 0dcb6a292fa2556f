//! Times with no unit, which are taken as seconds. They may be milliseconds, or a spreadsheet's or MATLAB's days.

use super::Doubt;

/// A time column with no unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unitless {
    pub step: f64,
    pub start: f64,
    pub is_called_time: bool,
}

/// `suits` says whether the reference model is neither too fast nor too slow for the record at some period.
///
/// There is no doubt only where the column is called time, and seconds are the one unit that suits the model.
pub fn check(times: Unitless, suits: impl Fn(f64) -> bool) -> Option<Doubt> {
    // From 1954 to 2118 in a spreadsheet, or from 1916 to 2190 in MATLAB.
    let may_be_a_date = (20_000.0..80_000.0).contains(&times.start) || (700_000.0..800_000.0).contains(&times.start);
    let in_days = Some(times.step * 86_400.0).filter(|&period| may_be_a_date && suits(period));
    let is_sure = times.is_called_time && times.step <= 1.0 && in_days.is_none() && !suits(times.step / 1000.0);
    (!is_sure).then_some(Doubt::AssumedSeconds { period: times.step, in_days })
}
