//! Deciding most γ from the error's first order, with a proved margin. "Trying every γ" in `docs/bound.md` has the proof.

use std::collections::BTreeMap;

use super::kernel::{ALIKE, BATCH, Batch, CHUNK, Decided, Phase, Radius};
use super::progression::Progression;
use crate::design::{Sensitivities, Slope};
use crate::exact::{Ball, Dyadic, Multiplier};
use crate::vector_unit::VectorUnit;

/// All that single precision and the phases' 32 bits can do, as a share of the sum of the slopes' lengths.
const ARITHMETIC: f64 = 1.0 / (1 << 18) as f64;
/// And all that doubles can do to a radius, as a share of it.
const OF_A_RADIUS: f64 = 1.0 / (1u64 << 40) as f64;
/// A slope below this share of the sum is taken as none. It would make subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-18;

pub(super) struct Sieve<'a> {
    values: &'a Sensitivities<'a>,
    /// For each term, the number of its smallest value. Those that can do the most come first.
    terms: Vec<u32>,
    slopes: Vec<f32>,
    slacks: Vec<f64>,
    /// The slopes of `values` are divided by 2 to this power, so that their lengths add up to about 1.
    log2_sum: i32,
}

/// Values that round alike.
struct Term {
    first: u32,
    /// Where its slope and its length are, among those of all terms.
    number: u32,
    /// The most that rounding them to the nearest step can do.
    reach: f64,
}

/// The sieve, set for one progression.
pub(super) struct Pass<'a> {
    sieve: &'a Sieve<'a>,
    count: u64,
    phases: Vec<Phase>,
    biases: Vec<(u64, Slope<f64>)>,
    inner: Radius,
    outer: Radius,
}

impl<'a> Sieve<'a> {
    /// For γ below 2^`bits`. `None` if the slopes are beyond doubles.
    pub fn new(values: &'a Sensitivities<'a>, bits: u64) -> Option<Self> {
        let order = values.order();
        let mut terms = Vec::new();
        let mut sums = Vec::new();
        // A length below about 1e-150 underflows, and the margin for this covers any number of those.
        let mut sum_of_lengths = 1e-100;
        let mut uncertainty = 0.0;
        values.for_each_group(bits as i64, ALIKE, |size, members| {
            let mut sum = Slope::<Ball>::default();
            let mut lengths = 0.0;
            for slope in members.iter().map(|&value| values.slope::<Ball>(value as usize)) {
                sum.iter_mut().zip(&slope[..order]).for_each(|(sum, &entry)| *sum = *sum + entry);
                lengths += slope.iter().map(|entry| entry.centre * entry.centre).sum::<f64>().sqrt();
            }
            let reach = lengths * size.shifted(bits as i64).min(0.5);
            terms.push(Term { first: members[0], number: terms.len() as u32, reach });
            sums.extend(sum[..order].iter().map(|entry| entry.centre).chain([lengths]));
            sum_of_lengths += lengths;
            uncertainty += sum.iter().map(|entry| entry.radius).sum::<f64>();
        });
        if !(sum_of_lengths + uncertainty).is_finite() {
            return None;
        }
        let log2_sum = libm::ilogb(sum_of_lengths);
        let in_unit = |value: f64| libm::ldexp(value, -log2_sum);
        terms.sort_unstable_by(|a, b| b.reach.total_cmp(&a.reach).then(a.number.cmp(&b.number)));
        let (terms, left_out) = terms.split_at(terms.partition_point(|term| in_unit(term.reach) > NEGLIGIBLE));

        let mut slopes = Vec::with_capacity(terms.len() * (order + 1));
        for term in terms {
            let sum = &sums[term.number as usize * (order + 1)..];
            let of_phase = |entry: f64| if entry.abs() > NEGLIGIBLE { -entry / (1u64 << 32) as f64 } else { 0.0 };
            slopes.extend(sum[..order].iter().map(|&entry| of_phase(in_unit(entry)) as f32));
            slopes.push(in_unit(sum[order]) as f32);
        }

        let reach_of = |terms: &[Term]| terms.iter().map(|term| term.reach).sum::<f64>();
        let mut slack = ARITHMETIC * sum_of_lengths + 4.0 * uncertainty + reach_of(left_out);
        let mut slacks = vec![in_unit(slack)];
        for chunk in terms.chunks(CHUNK).skip(1).rev() {
            slack += reach_of(chunk);
            slacks.push(in_unit(slack));
        }
        slacks.reverse();
        Some(Self { values, terms: terms.iter().map(|term| term.first).collect(), slopes, slacks, log2_sum })
    }

    /// `remainder` bounds what the first order leaves of the error, at every γ of the progression.
    pub fn pass(&self, gammas: &Progression, tolerance: &Dyadic, remainder: &Dyadic) -> Pass<'_> {
        let [start, stride] = [&gammas.start, &gammas.stride].map(|whole| Multiplier::from(whole.clone()));
        let phase = |&value: &u32| {
            let [start, step] = [&start, &stride].map(|whole| self.values.product(value as usize, whole).fraction);
            Phase { start, step }
        };
        let radius = |side: f64| {
            let widened = Dyadic::from(1.0 + side * OF_A_RADIUS);
            let error = &(tolerance * &widened + remainder * &side.into()) * &widened;
            let error = error.shifted(-self.values.log2_unit - i64::from(self.log2_sum));
            let [start, step] = [&gammas.start, &gammas.stride].map(|whole| (&error * &whole.into()).approximately());
            Radius { start, step }
        };
        Pass {
            sieve: self,
            count: gammas.count,
            phases: self.terms.iter().map(phase).collect(),
            biases: self.biases(gammas),
            inner: radius(-1.0),
            outer: radius(1.0),
        }
    }

    /// Under ElGamal a value that rounds to 0 becomes 1, so its slope is added until γ has outgrown that.
    fn biases(&self, gammas: &Progression) -> Vec<(u64, Slope<f64>)> {
        let [first, last] = [0, gammas.count - 1].map(|place| Multiplier::from(gammas.at(place)));
        let mut ending_at = BTreeMap::from([(gammas.count, Slope::default())]);
        for value in (0..self.values.count()).filter(|_| self.values.has_no_zero()) {
            let is_tiny = |gamma: &Multiplier| self.values.product(value, gamma).is_below_half();
            if !is_tiny(&first) {
                continue;
            }
            let mut tiny = if is_tiny(&last) { gammas.count - 1 } else { 0 };
            let mut end = gammas.count;
            while end - tiny > 1 {
                let middle = tiny.midpoint(end);
                if is_tiny(&gammas.at(middle).into()) { tiny = middle } else { end = middle }
            }
            let sum: &mut Slope<f64> = ending_at.entry(end).or_default();
            sum.iter_mut().zip(self.values.slope::<f64>(value)).for_each(|(sum, entry)| *sum += entry);
        }

        // From the end back, more and more values are tiny.
        let mut biases = Vec::new();
        let mut bias = Slope::<f64>::default();
        while let Some((_, slope)) = ending_at.pop_last() {
            bias.iter_mut().zip(slope).for_each(|(sum, entry)| *sum += libm::ldexp(entry, -self.log2_sum));
            biases.push((ending_at.last_key_value().map_or(0, |(&end, _)| end), bias));
        }
        biases.reverse();
        biases
    }
}

impl Pass<'_> {
    /// The batch that starts at this place.
    pub fn sift(&self, first: u64, unit: VectorUnit) -> Decided {
        let Self { sieve, count, phases, biases, inner, outer } = self;
        let present = u64::MAX >> (BATCH as u64).saturating_sub(count - first);
        let Sieve { values, slopes, slacks, .. } = sieve;
        unit.run(&Batch {
            order: values.order(),
            slopes,
            phases,
            slacks,
            first,
            present,
            biases,
            inner: *inner,
            outer: *outer,
        })
    }
}
