//! Products of any length, four rows at a time.

use super::limbs::{normalized, wide};
use crate::modular::batch::Layout;
use crate::modular::kernel::Multiplier;

/// Rows in a block: four products then share one load and store of their column.
pub(super) const ROWS: usize = 4;
/// The zeros that `add_rows` needs on each side of a number.
pub(super) const MARGIN: usize = ROWS - 1;
/// Enough for 4097 bits in either radix.
pub(super) const MAX_LIMBS: usize = 76;

/// Brings the columns of a product back to a value below 2p.
pub(super) trait Reduction: Send + Sync {
    const MONTGOMERY: bool;
    const RADIX: u32;
    /// Each factor is shifted up by so many bits first.
    const FACTOR_SHIFT: u32;

    fn limbs(&self) -> usize;
    fn reduce(&self, columns: &mut [u128], result: &mut [u64]);
}

pub(super) struct Looped<R>(pub R);

/// A number, and room to multiply it in.
#[derive(Clone)]
pub(super) struct Number {
    /// Whole blocks. The extra limbs stay zero.
    limbs: Vec<u64>,
    /// The other factor, shifted, between margins.
    factor: Vec<u64>,
    columns: Vec<u128>,
}

impl<R: Reduction> Looped<R> {
    /// Clears the columns, and puts a factor in place.
    fn prepare(columns: &mut [u128], room: &mut [u64], factor: &[u64]) {
        columns.fill(0);
        for (shifted, limb) in room[MARGIN..].iter_mut().zip(factor) {
            *shifted = limb << R::FACTOR_SHIFT;
        }
    }
}

impl<R: Reduction> Multiplier for Looped<R> {
    type Pack = Number;
    const MONTGOMERY: bool = R::MONTGOMERY;

    fn layout(&self) -> Layout {
        Layout { lanes: 1, limbs: self.0.limbs(), radix: R::RADIX }
    }

    fn blank(&self) -> Number {
        let padded = self.0.limbs().next_multiple_of(ROWS);
        assert!(padded <= MAX_LIMBS, "moduli have at most 4097 bits");
        Number { limbs: vec![0; padded], factor: vec![0; padded + 2 * MARGIN], columns: vec![0; 2 * padded] }
    }

    fn load(&self, number: &mut Number, words: &[u64]) {
        number.limbs[..words.len()].copy_from_slice(words);
    }

    fn store(&self, number: &Number, words: &mut [u64]) {
        words.iter_mut().zip(normalized(&number.limbs, R::RADIX)).for_each(|(word, limb)| *word = limb);
    }

    fn mul(&self, Number { limbs, factor, columns }: &mut Number, other: &Number) {
        Self::prepare(columns, factor, &other.limbs);
        for (block, rows) in limbs.as_chunks().0.iter().enumerate() {
            add_rows(&mut columns[ROWS * block..], rows.map(|limb| limb << R::FACTOR_SHIFT), factor);
        }
        self.0.reduce(columns, limbs);
    }

    fn square(&self, Number { limbs, factor, columns }: &mut Number) {
        Self::prepare(columns, factor, limbs);
        for start in (0..limbs.len()).step_by(ROWS) {
            // A block leaves the factor, meets itself, and then meets what is left twice over.
            let rows: [u64; ROWS] = std::array::from_fn(|i| std::mem::take(&mut factor[MARGIN + start + i]));
            let near = &mut columns[2 * start..2 * (start + ROWS)];
            for i in 0..ROWS {
                for j in i..ROWS {
                    near[i + j] += wide(rows[i] << u32::from(i < j), rows[j]);
                }
            }
            add_rows(&mut columns[2 * start + ROWS..], rows.map(|limb| limb << 1), &factor[start + ROWS..]);
        }
        self.0.reduce(columns, limbs);
    }
}

/// Adds `rows` × `limbs` to the columns. `limbs` has a margin of zeros on each side.
#[inline(never)]
pub(super) fn add_rows(columns: &mut [u128], rows: [u64; ROWS], limbs: &[u64]) {
    for (column, window) in columns.iter_mut().zip(limbs.windows(ROWS)) {
        *column +=
            wide(rows[0], window[3]) + wide(rows[1], window[2]) + wide(rows[2], window[1]) + wide(rows[3], window[0]);
    }
}
