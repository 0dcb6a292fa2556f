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
    /// Of the values 0, 1, 2 and so on, if they stand for texts.
    names: Vec<String>,
}

impl Axis {
    /// An axis around the finite values, with `margin` of their spread on each side. It has room even for one or none.
    pub fn around(values: impl IntoIterator<Item = f64>, margin: f64, ticks: Ticks, title: &str) -> Self {
        let finite: Vec<_> = values.into_iter().filter(|value| value.abs() < 1e300).collect();
        let least = finite.iter().copied().reduce(f64::min).unwrap_or_default();
        let most = finite.iter().copied().reduce(f64::max).unwrap_or_default();
        let spread = most - least;
        let is_flat = spread <= 1e-9 * most.abs().max(1e-280);
        let room = if is_flat { 0.5f64.max(1e-6 * most.abs()) } else { spread * margin };

        Self { low: least - room, high: most + room, title: title.into(), ticks, names: Vec::new() }
    }

    /// An axis on which these texts stand at 0, 1, 2 and so on.
    pub fn of_names(names: Vec<String>, title: &str) -> Self {
        let room = 0.4f64.max(0.03 * names.len() as f64);
        Self { low: -room, high: names.len() as f64 - 1.0 + room, title: title.into(), ticks: Ticks::Whole, names }
    }

    /// The space that two labels need between them. A reader can fill in a number that is left out, but not a name.
    pub fn label_gap(&self) -> f64 {
        if self.names.is_empty() { 45.0 } else { 10.0 }
    }

    pub fn is_whole(&self) -> bool {
        self.ticks == Ticks::Whole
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
        if !self.names.is_empty() {
            let every = self.names.len().div_ceil(most.max(2));
            return self.names.iter().enumerate().step_by(every).map(|(at, name)| (at as f64, name.clone())).collect();
        }
        if self.ticks == Ticks::Decades && self.high.floor() - self.low.ceil() < 1.0 {
            return self.ticks_within_a_decade(most);
        }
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

        values.into_iter().map(|value| (value, self.label(value, step).replace('-', "−"))).collect()
    }

    /// For a logarithmic axis that holds no two powers of ten: round multiples of one, such as 2×10⁶.
    fn ticks_within_a_decade(&self, most: usize) -> Vec<(f64, String)> {
        let decade = self.low.floor();
        let [low, high] = [self.low, self.high].map(|log| 10f64.powf(log - decade));
        let multiples = if high > 6.0 * low {
            [1, 2, 5, 10, 20, 50].map(|multiple| (multiple.into(), multiple.to_string())).into()
        } else {
            Self { low, high, ticks: Ticks::Real, ..self.clone() }.ticks(most.min(6))
        };
        let tick = |(multiple, digits): (f64, String)| {
            let label = match multiple {
                10.0.. => format!("{}×{}", (multiple * 1e8).round() / 1e9, power_of_ten(decade + 1.0)),
                _ => format!("{digits}×{}", power_of_ten(decade)),
            };
            (decade + multiple.log10(), label)
        };
        multiples.into_iter().map(tick).filter(|(log, _)| self.contains(*log)).collect()
    }

    /// With the digits that tell apart two ticks a `step` from each other.
    fn label(&self, value: f64, step: f64) -> String {
        let last_place = (step * 1.001).log10().floor();
        let first_place = self.low.abs().max(self.high.abs()).log10().floor();
        match self.ticks {
            Ticks::Decades => power_of_ten(value),
            _ if value.abs() < step * 1e-6 => "0".into(),
            Ticks::Whole => format!("{value:.0}"),
            Ticks::Real if (-3.0..6.0).contains(&first_place) => format!("{value:.*}", (-last_place).max(0.0) as usize),
            Ticks::Real => format!("{value:.*e}", (first_place - last_place).max(0.0) as usize),
        }
    }
}

fn power_of_ten(exponent: f64) -> String {
    format!("10{}", (exponent.round() as i64).to_string().chars().map(superscript).collect::<String>())
}

fn superscript(c: char) -> char {
    c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
}
