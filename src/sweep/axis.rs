//! The axes of a grid, as users type them. Ranges include both ends.

use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::crypto::{Gamma, Kappa};
use crate::error::{Error, Result, input, require};

pub const MAX_POINTS: u64 = 10_000_000;
/// For messages about a grid that is far smaller or larger than was meant.
pub const STEP_IS_NO_COUNT: &str = "what follows a colon is a step, and not a count";
/// From one γ of a linear range to the next, as a factor.
const LARGEST_LEAP: f64 = 5.0;

/// `FROM..TO`, `FROM..TO:STEP`, or one value.
#[derive(Clone, Debug)]
struct Span<T> {
    from: T,
    to: T,
    step: Option<BigUint>,
}

fn ends<T: PartialOrd>(text: &str, parse: impl Fn(&str) -> Result<T>) -> Result<(T, T)> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let from = from.trim();
    let to = to.trim();
    require!(!from.is_empty() && !to.is_empty(), "{text:?} is empty or lacks an end; write a value or FROM..TO");
    require!(!to.starts_with('.'), "{text:?} has too many dots; write FROM..TO");
    let first = parse(from)?;
    let last = parse(to)?;
    require!(first <= last, "the range {from}..{to} is reversed; write {to}..{from}");
    Ok((first, last))
}

impl<T: FromStr<Err = Error> + PartialOrd> Span<T> {
    fn parse(text: &str) -> Result<Self> {
        let Some((range, step)) = text.split_once(':') else {
            let (from, to) = ends(text, str::parse)?;
            return Ok(Self { from, to, step: None });
        };
        require!(range.contains(".."), "{text:?} is no range; write FROM..TO or FROM..TO:STEP");
        let (from, to) = ends(range, str::parse)?;
        let step: Gamma = step.parse().map_err(|_| input!("the step of {text:?} must be a whole number ≥ 1"))?;
        Ok(Self { from, to, step: Some(step.value().clone()) })
    }
}

fn spans<T: FromStr<Err = Error> + PartialOrd>(text: &str) -> Result<Vec<Span<T>>> {
    let is_spaced = |item: &&str| !item.contains("..") && item.split_whitespace().count() > 1;
    if let Some(item) = text.split(',').find(is_spaced) {
        let list = item.split_whitespace().collect::<Vec<_>>().join(",");
        return Err(input!("a list has commas between its values, as in {list}, and a number has no spaces"));
    }
    text.split(',').map(Span::parse).collect()
}

/// Key sizes: `250..300`, `250..300:5` or `256,280`.
#[derive(Clone, Debug)]
pub struct KappaAxis(pub Vec<Kappa>);

impl FromStr for KappaAxis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let values = |span: Span<Kappa>| {
            let step = span.step.map_or(1, |step| step.to_u16().unwrap_or(u16::MAX));
            (span.from.bits()..=span.to.bits()).step_by(step.into()).map(|bits| Kappa::nearest(bits.into()))
        };
        let distinct: std::collections::BTreeSet<_> = spans(text)?.into_iter().flat_map(values).collect();
        Ok(Self(distinct.into_iter().collect()))
    }
}

/// Exact values of γ, or linear ranges: `1.92e9,5e9`, `1e6..1e7` or `1e6..1e7:5e5`.
#[derive(Clone, Debug)]
pub struct GammaAxis {
    spans: Vec<Span<Gamma>>,
    /// As it was typed.
    pub text: String,
}

impl FromStr for GammaAxis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self { spans: spans(text)?, text: text.into() })
    }
}

impl Span<Gamma> {
    fn width(&self) -> BigUint {
        self.to.value() - self.from.value()
    }

    fn count(&self, steps: Option<u64>) -> u64 {
        match &self.step {
            Some(step) => (self.width() / step + 1u8).to_u64().unwrap_or(u64::MAX),
            None if self.from == self.to => 1,
            None => steps.unwrap_or_else(|| default_steps(self.to.log10() - self.from.log10())),
        }
    }

    fn value(&self, index: u64, count: u64) -> Gamma {
        let gaps = (count - 1).max(1);
        let offset =
            self.step.as_ref().map_or_else(|| (self.width() * index * 2u8 + gaps) / (2 * gaps), |step| step * index);
        Gamma::at_least_one(BigInt::from(self.from.value() + offset))
    }
}

impl GammaAxis {
    pub fn log10_largest(&self) -> f64 {
        self.spans.iter().map(|span| span.to.log10()).fold(0.0, f64::max)
    }

    /// A warning for a range with no step whose second value is far above its first, where a log axis was likely meant.
    pub fn skipped_decades(&self, steps: Option<u64>) -> Option<String> {
        // Just the two ends are the same on either axis.
        let mut ranges = self.spans.iter().filter(|span| span.step.is_none() && span.count(steps) > 2);
        ranges.find_map(|span| {
            let second = span.value(1, span.count(steps));
            (second.log10() - span.from.log10() > LARGEST_LEAP.log10()).then(|| {
                format!(
                    "this range is linear, so it leaps from {} to {}, and may miss the least κ; for a log axis, use \
                     --gamma-log {}..{}",
                    span.from.brief(),
                    second.brief(),
                    (span.from.log10() + 1e-9).floor(),
                    (span.to.log10() - 1e-9).ceil()
                )
            })
        })
    }

    /// A warning for a step that is longer than its range.
    pub fn overlong_step(&self) -> Option<String> {
        let is_overlong = |span: &Span<Gamma>| span.step.is_some() && span.from < span.to && span.count(None) == 1;
        let warning = "the step is longer than the range, so only its first value is used";
        self.spans.iter().any(is_overlong).then(|| format!("{warning}; {STEP_IS_NO_COUNT}"))
    }

    /// How many values there are, before duplicates are dropped.
    pub fn count(&self, steps: Option<u64>) -> u64 {
        self.spans.iter().map(|span| span.count(steps)).fold(0, u64::saturating_add)
    }

    pub fn values(&self, steps: Option<u64>) -> Vec<Gamma> {
        let values = |span| {
            let count = Span::count(span, steps);
            (0..count).map(move |index| span.value(index, count))
        };
        self.spans.iter().flat_map(values).collect()
    }
}

/// The exponents of a logarithmic γ axis: `5..10`.
#[derive(Clone, Copy, Debug)]
pub struct LogRange {
    pub(super) from: f64,
    pub(super) to: f64,
}

impl std::fmt::Display for LogRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}..{}", self.from, self.to)
    }
}

impl FromStr for LogRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        require!(
            !text.contains(':'),
            "the exponents take no step; write FROM..TO, and give the number of values with --gamma-steps"
        );
        let is_list = text.contains([',', ';']) || (!text.contains("..") && text.trim().contains(' '));
        require!(
            !is_list,
            "the exponents take no list and no decimal comma; write FROM..TO, such as \"4.5..9\", or list the values \
             of γ themselves, as in --gamma 1e4,1e6"
        );
        let exponent = |text: &str| {
            let exponent = text.parse().ok().filter(|exponent: &f64| exponent.abs() <= 10_000.0);
            exponent.ok_or_else(|| input!("{text:?} is no exponent up to 10000; for γ from 1e5 to 1e10 write 5..10"))
        };
        ends(text, exponent).map(|(from, to)| Self { from, to })
    }
}

impl LogRange {
    pub fn log10_largest(self, scale: f64) -> f64 {
        self.to + scale.log10()
    }

    /// How many values there are, before duplicates are dropped.
    pub fn count(self, steps: Option<u64>) -> u64 {
        if self.from == self.to { 1 } else { steps.unwrap_or_else(|| default_steps(self.to - self.from)) }
    }

    pub fn values(self, scale: f64, steps: Option<u64>) -> Result<Vec<Gamma>> {
        let count = self.count(steps);
        let exponent = |index: u64| self.from + (self.to - self.from) * index as f64 / (count - 1).max(1) as f64;
        (0..count).map(|index| Gamma::on_log_axis(scale, exponent(index))).collect()
    }
}

/// Ten a decade plus one, and at least both ends.
fn default_steps(decades: f64) -> u64 {
    ((decades * 10.0).round() as u64).max(1) + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(values: Vec<impl ToString>) -> String {
        values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn axes_include_both_ends() {
        assert_eq!(joined("280, 250..260:5,255".parse::<KappaAxis>().unwrap().0), "250 255 260 280");
        let linear = |text: &str, steps| joined(text.parse::<GammaAxis>().unwrap().values(steps));
        assert_eq!(linear("1e2..2e2", Some(4)), "100 133 167 200");
        assert_eq!(linear("1.92e9,10..30:10", None), "1920000000 10 20 30");
        assert_eq!("1e6..1e7".parse::<GammaAxis>().unwrap().count(None), 11);
        let log = "5..5.2".parse::<LogRange>().unwrap();
        assert_eq!(joined(log.values(1.92, None).unwrap()), "192000 241714 304299");
        assert_eq!("400".parse::<LogRange>().unwrap().values(2.5, None).unwrap()[0].short(), "2.5e400");
    }
}
