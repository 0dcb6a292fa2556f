//! A linear axis: its range, its ticks and their labels.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

#[derive(Clone, Copy, PartialEq)]
pub enum Ticks {
    Real,
    Whole,
    /// The values are logarithms, labelled as powers of ten.
    Decades,
}

#[derive(Clone)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub title: String,
    ticks: Ticks,
}

impl Axis {
    /// An axis around the finite values, with `margin` of their spread on each side. It has room even for one or none.
    pub fn around(values: impl IntoIterator<Item = f64>, margin: f64, ticks: Ticks, title: &str) -> Self {
        let finite = values.into_iter().filter(|value| value.abs() < 1e300);
        let (low, high) = finite
            .fold(None, |range, x| Some(range.map_or((x, x), |(a, b): (f64, f64)| (a.min(x), b.max(x)))))
            .unwrap_or_default();
        let spread = high - low;
        let margin =
            if spread > 1e-9 * high.abs().max(1e-280) { spread * margin } else { 0.5f64.max(1e-6 * high.abs()) };
        let (low, high) = (low - margin, high + margin);
        let (low, high) =
            if ticks == Ticks::Decades && high - low < 2.0 { (low.floor(), high.ceil()) } else { (low, high) };
        Self { low, high, title: title.into(), ticks }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// Up to about `most` round values, each with its label.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        // plotters finds round values only for ranges of ordinary size.
        let unit = 10f64.powf((self.high - self.low).log10().floor());
        let round_values = |most| RangedCoordf64::from(self.low / unit..self.high / unit).key_points(most);
        // It takes two to give a scale.
        let mut values =
            (most.max(3)..most + 10).map(round_values).find(|values| values.len() >= 2).unwrap_or_default();
        values.iter_mut().for_each(|value| *value *= unit);
        let step = if let [first, second, ..] = values[..] { second - first } else { unit };
        values.retain(|&value| {
            self.contains(value) && (self.ticks == Ticks::Real || (value - value.round()).abs() < 1e-6)
        });

        let (place, size) = ((step * 1.001).log10().floor(), self.low.abs().max(self.high.abs()).log10().floor());
        let label = |value: f64| match self.ticks {
            Ticks::Decades => {
                format!("10{}", (value.round() as i64).to_string().chars().map(superscript).collect::<String>())
            }
            _ if value.abs() < step * 1e-6 => "0".into(),
            Ticks::Whole => format!("{value:.0}"),
            Ticks::Real if (-3.0..6.0).contains(&size) => format!("{value:.*}", (-place).max(0.0) as usize),
            Ticks::Real => format!("{value:.*e}", (size - place).max(0.0) as usize),
        };
        values.into_iter().map(|value| (value, label(value).replace('-', "−"))).collect()
    }
}

fn superscript(c: char) -> char {
    c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
}
