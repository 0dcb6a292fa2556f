//! The constants that each way of reducing needs from the modulus.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// p = 2^k − c, seen in limbs of a given radix: k = radix·(limbs − 1) + `top_bits`.
///
/// The limbs hold any value below 2p.
#[derive(Clone, Copy)]
pub(super) struct FoldShape {
    pub limbs: usize,
    pub top_bits: u32,
    /// c, below 2³².
    pub offset: u64,
    /// d = c·2^(radix − top_bits), which is 2^(radix·limbs) mod p, in two limbs.
    pub wrap: [u64; 2],
}

impl FoldShape {
    /// Below this, what a fold adds back is not small beside p.
    const MIN_BITS: u64 = 104;

    pub fn of(modulus: &BigUint, radix: u32) -> Option<Self> {
        let bits = modulus.bits();
        let offset = ((BigUint::one() << bits) - modulus).to_u32().filter(|_| bits >= Self::MIN_BITS)?;
        let top_bits = (bits % u64::from(radix)) as u32;
        let wrap = u128::from(offset) << (radix - top_bits);
        Some(Self {
            limbs: (bits / u64::from(radix)) as usize + 1,
            top_bits,
            offset: offset.into(),
            wrap: [(wrap % (1 << radix)) as u64, (wrap >> radix) as u64],
        })
    }

    /// Whether the top limb is so short that d, or what lies above bit k, may need a second limb.
    #[inline(always)]
    pub fn is_wide(&self) -> bool {
        self.wrap[1] != 0 || self.top_bits < 10
    }
}

/// −1/p mod 2⁶⁴, for Montgomery reduction. Each Newton step doubles the bits that are right.
pub(super) fn negated_inverse(modulus: &BigUint) -> u64 {
    let low = modulus.iter_u64_digits().next().unwrap_or(1);
    let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(x)));
    (0..6).fold(1, refine).wrapping_neg()
}
