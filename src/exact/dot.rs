//! The exact inner product of doubles.

use super::{Dyadic, Split};

/// The least exponent that a `Split` has.
const LEAST: i64 = -1074;

/// Σ a·b. Products of one exponent share an `i128`, so a long sum makes few big integers.
pub fn dot(pairs: impl Iterator<Item = (f64, f64)>) -> Dyadic {
    let worth = |bin: usize, sum: i128| Dyadic::new(sum, bin as i64 + 2 * LEAST);
    let mut bins = vec![0i128; 4096];
    let mut total = Dyadic::default();
    for (a, b) in pairs {
        let a = Split::of(a);
        let b = Split::of(b);
        let bin = (a.exponent + b.exponent - 2 * LEAST) as usize;
        let product = i128::from(a.mantissa) * i128::from(b.mantissa);
        bins[bin] = bins[bin].checked_add(product).unwrap_or_else(|| {
            total += worth(bin, bins[bin]);
            product
        });
    }
    total + bins.into_iter().enumerate().filter(|&(_, sum)| sum != 0).map(|(bin, sum)| worth(bin, sum)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_lost_to_cancellation_or_to_a_full_bin() {
        let tiny = dot([(f64::MAX, f64::MAX), (5e-324, 5e-324), (-f64::MAX, f64::MAX)].into_iter());
        assert!((&tiny - &Dyadic::new(1, -2148)).is_zero());

        let value = 1.0 - f64::EPSILON / 2.0;
        let count = 5_000_000;
        let expected = &(&Dyadic::from(value) * &Dyadic::from(value)) * &Dyadic::whole(count);
        assert!((&dot(std::iter::repeat_n((value, value), count)) - &expected).is_zero());
    }
}
