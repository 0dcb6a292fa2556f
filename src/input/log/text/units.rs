//! Units in the cells of a signal. A meter that sets its own range writes `980 mV`, and then `1.02 V`.

use crate::error::{Result, input, require};
use crate::input::table::quantity;
use crate::input::text::excerpt;

const PREFIXES: [(&str, i32); 8] =
    [("p", -12), ("n", -9), ("u", -6), ("µ", -6), ("μ", -6), ("m", -3), ("k", 3), ("M", 6)];

/// More than there are prefixes.
const MAX_UNITS: usize = 12;

pub(super) struct CellUnits {
    /// Whether the cells have units at all. If not, a stray one is damage.
    are_expected: bool,
    /// Those that were seen. The empty one is that of a bare number.
    units: Vec<String>,
    /// For each sample, which of them it has.
    of_samples: Vec<u8>,
}

impl CellUnits {
    /// For a column in which this is a usual cell.
    pub fn like(cell: &str) -> Self {
        let are_expected = quantity(cell).is_some_and(|(_, unit)| !unit.is_empty());
        Self { are_expected, units: Vec::new(), of_samples: Vec::new() }
    }

    /// Notes the unit of the next cell, and returns its number.
    pub fn strip<'a>(&mut self, cell: &'a str) -> Result<&'a str> {
        let Some((number, unit)) = self.are_expected.then(|| quantity(cell)).flatten() else { return Ok(cell) };
        if !self.units.iter().any(|known| known == unit) {
            self.units.push(unit.into());
            let named: Vec<_> = self.named().collect();
            require!(
                named.len() < 2 || (named.len() < MAX_UNITS && common_base(&named).is_some()),
                "{} has another unit than the {:?} of the cells above; give the whole column one unit",
                excerpt(cell),
                named[0]
            );
        }
        self.of_samples.push(self.units.iter().position(|known| known == unit).unwrap_or(0) as u8);
        Ok(number)
    }

    fn named(&self) -> impl Iterator<Item = &str> {
        self.units.iter().map(String::as_str).filter(|unit| !unit.is_empty())
    }

    /// Takes values of several units to the one with no prefix, and returns that. With one unit they stay as they are.
    pub fn convert(&self, values: &mut [f64]) -> Result<Option<&str>> {
        let named: Vec<_> = self.named().collect();
        let Some(base) = common_base(&named).filter(|_| named.len() > 1) else { return Ok(None) };
        for (value, &which) in values.iter_mut().zip(&self.of_samples) {
            match power_over(&self.units[usize::from(which)], base) {
                Some(power @ 0..) => *value *= 10f64.powi(power),
                Some(power) => *value /= 10f64.powi(-power),
                None if *value == 0.0 => {}
                None => return Err(input!("the cells are in {}, and {value} has no unit", named.join(" and "))),
            }
        }
        Ok(Some(base))
    }
}

/// The unit that each of these is, with a prefix or none.
fn common_base<'a>(units: &[&'a str]) -> Option<&'a str> {
    let first = *units.first()?;
    let bases = std::iter::once(first).chain(PREFIXES.iter().filter_map(|(prefix, _)| first.strip_prefix(prefix)));
    // The prefix of mm² is squared too, so such units are not converted.
    bases
        .filter(|base| !base.is_empty() && !base.split('/').next().unwrap_or(base).contains(['²', '³']))
        .find(|base| units.iter().all(|unit| power_over(unit, base).is_some()))
}

/// How many powers of ten a unit is above its base.
fn power_over(unit: &str, base: &str) -> Option<i32> {
    match unit.strip_suffix(base)? {
        "" => Some(0),
        prefix => PREFIXES.iter().find(|(known, _)| *known == prefix).map(|&(_, power)| power),
    }
}
