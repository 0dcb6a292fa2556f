//! Ratios of polynomials in one variable, as an expression builds them up.

use crate::control::{Pole, value_at};
use crate::error::{Result, require};

/// Well above the degree of any model, so that an expression cannot grow without end.
const MAX_DEGREE: usize = 128;

/// Coefficients run from the highest power down, and the first is zero only if it is alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Ratio {
    pub numerator: Vec<f64>,
    pub denominator: Vec<f64>,
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
    }
    product
}

fn sum(a: Vec<f64>, b: Vec<f64>) -> Vec<f64> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.iter_mut().rev().zip(short.iter().rev()).for_each(|(sum, term)| *sum += term);
    long
}

impl Ratio {
    /// Cancels common powers of the variable, which sums of z⁻¹ make, and no other factor.
    fn new(mut numerator: Vec<f64>, mut denominator: Vec<f64>) -> Result<Self> {
        for polynomial in [&mut numerator, &mut denominator] {
            require!(polynomial.iter().all(|c| c.is_finite()), "it is not a finite number");
            require!(polynomial.len() <= MAX_DEGREE + 1, "its degree is over {MAX_DEGREE}");
            polynomial.drain(..polynomial.iter().position(|&c| c != 0.0).unwrap_or(polynomial.len() - 1));
        }
        require!(denominator != [0.0], "it divides by zero");
        while matches!((&numerator[..], &denominator[..]), ([_, .., 0.0], [_, .., 0.0])) {
            numerator.pop();
            denominator.pop();
        }
        match denominator[..] {
            [divisor] if divisor != 1.0 => Self::new(numerator.iter().map(|c| c / divisor).collect(), vec![1.0]),
            _ => Ok(Self { numerator, denominator }),
        }
    }

    pub(super) fn constant(value: f64) -> Result<Self> {
        Self::new(vec![value], vec![1.0])
    }

    pub(super) fn variable() -> Self {
        Self { numerator: vec![1.0, 0.0], denominator: vec![1.0] }
    }

    pub(super) fn as_constant(&self) -> Option<f64> {
        (self.numerator.len() == 1 && self.denominator.len() == 1).then(|| self.numerator[0])
    }

    pub(super) fn at(&self, point: Pole) -> Pole {
        let value = |polynomial: &[f64]| value_at(polynomial, point);
        if self.denominator == [1.0] {
            value(&self.numerator)
        } else {
            value(&self.numerator) / value(&self.denominator)
        }
    }

    pub(super) fn negated(self) -> Self {
        Self { numerator: self.numerator.iter().map(|c| -c).collect(), ..self }
    }

    pub(super) fn plus(self, other: Self) -> Result<Self> {
        if self.denominator == other.denominator {
            return Self::new(sum(self.numerator, other.numerator), self.denominator);
        }
        let numerator = sum(product(&self.numerator, &other.denominator), product(&other.numerator, &self.denominator));
        Self::new(numerator, product(&self.denominator, &other.denominator))
    }

    pub(super) fn times(self, other: &Self) -> Result<Self> {
        Self::new(product(&self.numerator, &other.numerator), product(&self.denominator, &other.denominator))
    }

    pub(super) fn over(self, other: Self) -> Result<Self> {
        self.times(&Self { numerator: other.denominator, denominator: other.numerator })
    }

    pub(super) fn power(self, exponent: f64) -> Result<Self> {
        if let Some(base) = self.as_constant() {
            return Self::constant(libm::pow(base, exponent));
        }
        require!(exponent.fract() == 0.0, "a power of s or z must be a whole number, not {exponent}");
        let power = (0..exponent.abs().min(MAX_DEGREE as f64 + 1.0) as usize)
            .try_fold(Self::constant(1.0)?, |power, _| power.times(&self))?;
        if exponent < 0.0 { Self::constant(1.0)?.over(power) } else { Ok(power) }
    }
}
