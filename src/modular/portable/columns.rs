//! Products as columns: column k is the sum of aᵢ·bⱼ over i + j = k.

use super::RADIX;

pub(super) trait Columns: Copy {
    /// Below 2¹²⁷, for up to 69 limbs.
    fn column(self, index: usize) -> u128;
}

/// The product of two numbers of one length.
#[derive(Clone, Copy)]
pub(super) struct Product<'a>(pub &'a [u64], pub &'a [u64]);

impl Columns for Product<'_> {
    #[inline(always)]
    fn column(self, index: usize) -> u128 {
        let (first, end) = ((index + 1).saturating_sub(self.0.len()), (index + 1).min(self.0.len()));
        crosswise(&self.0[first..end], &self.1[first..end])
    }
}

/// A square, which needs each aᵢ·aⱼ only once.
#[derive(Clone, Copy)]
pub(super) struct Square<'a> {
    pub limbs: &'a [u64],
    pub doubled: &'a [u64],
}

impl Columns for Square<'_> {
    #[inline(always)]
    fn column(self, index: usize) -> u128 {
        let (first, middle) = ((index + 1).saturating_sub(self.limbs.len()), index / 2);
        let pairs = crosswise(&self.doubled[first..index.div_ceil(2)], &self.limbs[middle + 1..index + 1 - first]);
        if index.is_multiple_of(2) { pairs + wide(self.limbs[middle], self.limbs[middle]) } else { pairs }
    }
}

#[inline(always)]
pub(super) fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// a₀·bₙ + a₁·bₙ₋₁ + … for slices of one length.
#[inline(always)]
pub(super) fn crosswise(a: &[u64], b: &[u64]) -> u128 {
    let mut sum = 0;
    for (&x, &y) in a.iter().zip(b[..a.len()].iter().rev()) {
        sum += wide(x, y);
    }
    sum
}

/// Takes the lowest limb of a sum and leaves its carry.
#[inline(always)]
pub(super) fn take_limb(sum: &mut u128) -> u64 {
    let limb = *sum as u64 & ((1 << RADIX) - 1);
    *sum >>= RADIX;
    limb
}
