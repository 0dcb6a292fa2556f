//! The error to first order: γ·(F_E − F*) ≈ Σ δₖ·sₖ, where rounding adds δₖ/γ to the size of the value xₖ.
//!
//! `docs/bound.md` has the vectors sₖ. They are worked out when they are asked for, so this is small whatever N is.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg};

use num_traits::Signed;
use rayon::prelude::*;

use crate::cfrit::DataScale;
use crate::control::{MAX_ORDER, Problem};
use crate::exact::{Ball, Dyadic, Multiplier, Product, Ratio, Split};

/// What a rounded value is part of.
#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    E,
    W,
    Gram,
    InverseDeterminant,
}

/// A vector sₖ, of which the first n entries count.
pub type Slope<T> = [T; MAX_ORDER];

/// A double, or a ball around one.
pub trait Number:
    Copy + From<f64> + From<Ball> + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> + Sum
{
}
impl Number for f64 {}
impl Number for Ball {}

/// A value that ElGamal rounds beside E and W: an entry of Ψ with its mirror, or 1/det Ψ. It is that of the scaled data.
pub(super) struct Derived {
    pub quantity: Quantity,
    pub value: Ratio,
    /// ∂F_E/∂x times the unscaled det Ψ.
    pub slope: Vec<Dyadic>,
}

/// The rounded values are numbered: W column by column, then E, and then the derived ones.
pub struct Sensitivities<'a> {
    pub(super) problem: &'a Problem,
    /// log₂ of the data scale.
    pub(super) shift: i64,
    /// Doubles are for E and W over 2 to this power, which brings ‖W‖max near 1.
    pub(super) log2_size: i64,
    /// Ψ⁻¹ of those, row by row.
    pub(super) inverse: Vec<Ball>,
    pub(super) gain: Vec<Ball>,
    /// Ψ's lower triangle row by row, and then 1/det Ψ. BFV has none.
    pub(super) derived: Vec<Derived>,
    /// Slopes are in units of 2 to this power, which keeps them within a double.
    pub log2_unit: i64,
    /// Ψ⁻¹ and the derived values' slopes in that unit.
    inverse_in_unit: Vec<Ball>,
    derived_slopes: Vec<Vec<Ball>>,
    /// 2^−`log2_size`.
    pub(super) to_size: f64,
    /// det Ψ over 2 to its binade.
    pub(super) determinant: Ball,
}

impl<'a> Sensitivities<'a> {
    /// `adjugate` is Ψ⁻¹·det Ψ, row by row.
    pub(super) fn new(problem: &'a Problem, scale: DataScale, adjugate: &[Dyadic], derived: Vec<Derived>) -> Self {
        let shift = i64::from(scale.exponent());
        let log2_size = i64::from(libm::ilogb(problem.norms.w_max));
        let over_determinant = |values: &[Dyadic], power: i64| -> Vec<_> {
            values.iter().map(|value| Ball::quotient(&value.shifted(power), &problem.determinant)).collect()
        };
        let largest = |values: &[Dyadic]| values.iter().map(Dyadic::binade).fold(i64::MIN / 4, i64::max);
        // A slope of E or W is about Ψ⁻¹ times one of their values.
        let log2_e = i64::from(libm::ilogb(problem.norms.e_max)).max(log2_size);
        let of_derived = derived.iter().map(|derived| largest(&derived.slope));
        let log2_unit = of_derived.fold(largest(adjugate) + log2_e - shift, i64::max) - problem.determinant.binade();
        Self {
            problem,
            shift,
            log2_size,
            inverse: over_determinant(adjugate, 2 * log2_size),
            gain: over_determinant(&problem.gain_numerators, 0),
            log2_unit,
            inverse_in_unit: over_determinant(adjugate, log2_size - shift - log2_unit),
            derived_slopes: derived.iter().map(|derived| over_determinant(&derived.slope, -log2_unit)).collect(),
            derived,
            determinant: Ball::of(&problem.determinant.shifted(-problem.determinant.binade())),
            to_size: libm::ldexp(1.0, -log2_size as i32),
        }
    }

    pub fn order(&self) -> usize {
        self.problem.order()
    }

    /// Whether the scheme is ElGamal. It rounds Ψ and 1/det Ψ too, and a value below half a step becomes a whole one.
    pub fn has_no_zero(&self) -> bool {
        !self.derived.is_empty()
    }

    /// Of E and W.
    fn data_count(&self) -> usize {
        self.problem.e().len() * (self.order() + 1)
    }

    pub fn count(&self) -> usize {
        self.data_count() + self.derived.len()
    }

    /// Column n is E.
    pub(super) fn column(&self, column: usize) -> &[f64] {
        self.problem.w().get(column).map_or(self.problem.e(), Vec::as_slice)
    }

    /// The column and the row of a value of E or W.
    fn place(&self, value: usize) -> (usize, usize) {
        let rows = self.problem.e().len();
        (value / rows, value % rows)
    }

    fn datum(&self, value: usize) -> f64 {
        let (column, row) = self.place(value);
        self.column(column)[row]
    }

    fn as_derived(&self, value: usize) -> Option<&Derived> {
        self.derived.get(value.checked_sub(self.data_count())?)
    }

    pub fn quantity(&self, value: usize) -> Quantity {
        match self.as_derived(value) {
            Some(derived) => derived.quantity,
            None if self.place(value).0 == self.order() => Quantity::E,
            None => Quantity::W,
        }
    }

    /// γ·|x|.
    pub fn product(&self, value: usize, gamma: &Multiplier) -> Product {
        match self.as_derived(value) {
            Some(derived) => gamma.times_ratio(&derived.value),
            None => gamma.times_double(self.datum(value), self.shift),
        }
    }

    fn size(&self, value: usize) -> Size {
        let Some(Derived { value: Ratio { exact: value, .. }, .. }) = self.as_derived(value) else {
            return Size::of_double(self.datum(value), self.shift);
        };
        let shift = value.numer().bits() as i64 - value.denom().bits() as i64;
        let top = Dyadic::whole(value.numer().clone()).shifted(-shift);
        let near = Size::of_double(crate::exact::quotient(&top, &Dyadic::whole(value.denom().clone())), shift);
        Size { is_whole: near.mantissa > 0.0 && (value.numer() % value.denom()).bits() == 0, ..near }
    }

    /// Hands over the values that are rounded, in groups that round alike: at γ = 2^`bits`, each is no more than `steps`
    /// above the first. A derived value is a group of its own, unless it equals another.
    pub fn for_each_group(&self, bits: i64, steps: f64, mut take: impl FnMut(Size, &[u32])) {
        let size = |value: u32| self.size(value as usize);
        let mut data = self.data_by_size();
        data.retain(|&value| !size(value).is_whole);
        let mut rest = &data[..];
        while let Some(first) = rest.first().map(|&value| size(value)) {
            let is_alike = |other: Size| other == first || other.shifted(bits) - first.shifted(bits) <= steps;
            let (group, later) =
                rest.split_at(1 + rest[1..].iter().take_while(|&&value| is_alike(size(value))).count());
            take(first, group);
            rest = later;
        }

        let mut derived: Vec<_> =
            (self.data_count() as u32..self.count() as u32).filter(|&value| !size(value).is_whole).collect();
        let exactly = |value: &u32| self.derived[*value as usize - self.data_count()].value.exact.abs();
        derived.sort_by_cached_key(exactly);
        derived.chunk_by(|a, b| exactly(a) == exactly(b)).for_each(|group| take(size(group[0]), group));
    }

    /// The numbers of the values of E and W, from the smallest value up.
    fn data_by_size(&self) -> Vec<u32> {
        // Positive doubles are in the order of their bits. Sorting a value's first bits with its number in one word is
        // several times as fast as looking each value up.
        let numbers = u64::MAX >> (self.data_count() as u64).leading_zeros();
        let bits = |value: usize| self.datum(value).abs().to_bits();
        let mut words: Vec<_> = (0..self.data_count()).map(|value| bits(value) & !numbers | value as u64).collect();
        words.par_sort_unstable();
        for close in words.chunk_by_mut(|a, b| a & !numbers == b & !numbers) {
            close.sort_by_key(|word| bits((word & numbers) as usize));
        }
        words.into_iter().map(|word| (word & numbers) as u32).collect()
    }

    /// sₖ, for a change of the value's size: it has the value's sign, with + for zero.
    pub fn slope<T: Number>(&self, value: usize) -> Slope<T> {
        let order = self.order();
        let mut slope = [T::from(0.0); MAX_ORDER];
        let sign = |is_negative: bool| T::from(if is_negative { -1.0 } else { 1.0 });
        if let Some(derived) = self.as_derived(value) {
            let sign = sign(derived.value.exact.is_negative());
            for (entry, &ball) in slope.iter_mut().zip(&self.derived_slopes[value - self.data_count()]) {
                *entry = sign * T::from(ball);
            }
            return slope;
        }

        let (column, row) = self.place(value);
        let at = |column: usize| T::from(self.column(column)[row]) * T::from(self.to_size);
        let sign = -sign(self.column(column)[row] < 0.0);
        let inverse_rows = self.inverse_in_unit.chunks(order);
        if column < order && self.has_no_zero() {
            slope
                .iter_mut()
                .zip(inverse_rows)
                .for_each(|(entry, inverse)| *entry = sign * at(order) * inverse[column].into());
            return slope;
        }
        // The rest are Ψ⁻¹ times a vector.
        let mut vector: Slope<T> = std::array::from_fn(|column| if column < order { at(column) } else { 0.0.into() });
        if column < order {
            let residual = at(order) + self.gain.iter().zip(vector).map(|(&entry, w)| T::from(entry) * w).sum();
            vector = vector.map(|w| w * self.gain[column].into());
            vector[column] = vector[column] + residual;
        }
        for (entry, inverse) in slope.iter_mut().zip(inverse_rows) {
            *entry = sign * inverse.iter().zip(vector).map(|(&inverse, entry)| T::from(inverse) * entry).sum();
        }
        slope
    }
}

/// |x| = mantissa · 2^binade, as it is scaled.
#[derive(Clone, Copy, PartialEq)]
pub struct Size {
    pub binade: i64,
    /// From 1 up to 2, or else 0.
    pub mantissa: f64,
    /// Whether it is a whole number above 0, which no γ rounds.
    pub is_whole: bool,
}

impl Size {
    fn of_double(value: f64, shift: i64) -> Self {
        let Split { mantissa, exponent } = Split::of(value);
        let Some(top) = mantissa.unsigned_abs().checked_ilog2() else {
            return Self { binade: i32::MIN.into(), mantissa: 0.0, is_whole: false };
        };
        Self {
            binade: exponent + shift + i64::from(top),
            mantissa: mantissa.unsigned_abs() as f64 / (1u64 << top) as f64,
            is_whole: exponent + shift + i64::from(mantissa.trailing_zeros()) >= 0,
        }
    }

    /// This times 2^`power`.
    pub fn shifted(self, power: i64) -> f64 {
        libm::ldexp(self.mantissa, (self.binade + power).clamp(-3000, 3000) as i32)
    }
}
