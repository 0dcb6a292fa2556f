//! Powers of one base to many exponents, from a table.

use num_bigint::BigUint;
use num_traits::One;
use zeroize::Zeroizing;

use super::batch::{Batch, Layout};
use super::{Exponent, Field};

/// No table is wider than fits here, so that it stays in cache and memory does not grow with the work.
const TABLE_BYTES: usize = 512 << 10;

/// base^(digit·2^(width·place)) for every digit and place: a power is one product a place.
pub struct FixedBase {
    width: usize,
    places: usize,
    /// 64-bit digits in an exponent.
    digits: usize,
    /// One number a pack, so that a look-up reads adjacent words.
    table: Batch,
}

impl FixedBase {
    /// A table for about `uses` exponents of up to `bits` bits.
    pub fn new(field: &Field, base: &BigUint, bits: usize, uses: usize) -> Self {
        let layout = field.layout();
        let entries = |width: usize| bits.div_ceil(width) << width;
        let width = (4..=10)
            .filter(|&width| width == 4 || entries(width) * layout.limbs * 8 <= TABLE_BYTES)
            .min_by_key(|&width| entries(width) + uses * bits.div_ceil(width))
            .unwrap_or(4);
        let places = bits.div_ceil(width);

        let mut steps = Batch::zeros(layout, places);
        let mut step = field.batch(std::slice::from_ref(base));
        let next_place = Exponent::new(&[1 << width]);
        for place in 0..places {
            steps.set(place, step.limbs(0));
            field.pow(&mut step, &next_place);
        }

        let mut table = Batch::zeros(Layout { lanes: 1, ..layout }, entries(width));
        let mut powers = field.batch(&vec![BigUint::one(); places]);
        for digit in 0..1 << width {
            for place in 0..places {
                table.set((place << width) + digit, powers.limbs(place));
            }
            field.mul(&mut powers, &steps);
        }
        Self { width, places, digits: bits.div_ceil(64), table }
    }

    /// The base to each exponent. The exponents lie end to end, as 64-bit digits from the lowest up.
    pub fn powers(&self, field: &Field, exponents: &[u64]) -> Batch {
        let mut positions = Zeroizing::new(vec![0; exponents.len() / self.digits]);
        let mut look_up = |place: usize, entries: &mut Batch| {
            let digit = place * self.width / 64;
            let shift = place * self.width % 64;
            for (position, exponent) in positions.iter_mut().zip(exponents.chunks_exact(self.digits)) {
                let above = exponent.get(digit + 1).copied().unwrap_or(0);
                let bits = ((u128::from(above) << 64 | u128::from(exponent[digit])) >> shift) as usize;
                *position = (place << self.width) + bits % (1 << self.width);
            }
            entries.gather(&self.table, &positions);
        };
        let mut product = Batch::zeros(field.layout(), exponents.len() / self.digits);
        let mut entries = product.clone();
        look_up(0, &mut product);
        for place in 1..self.places {
            look_up(place, &mut entries);
            field.mul(&mut product, &entries);
        }
        entries.wipe();
        product
    }
}
