//! The steps on limbs that every scalar kernel takes.

#[inline(always)]
pub(super) fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// Passes on the carry that a fold leaves in limb 1.
pub(super) fn normalized(limbs: &[u64], radix: u32) -> impl Iterator<Item = u64> {
    limbs.iter().scan(0, move |carry, &limb| {
        let sum = limb + *carry;
        *carry = sum >> radix;
        Some(sum % (1 << radix))
    })
}
