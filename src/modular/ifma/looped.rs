//! Products of any length, four rows at a time.

use super::RADIX;
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::kernel::Multiplier;

/// Rows in a block: eight multiplications then share two loads and a store.
pub(super) const ROWS: usize = 4;
/// Enough for 4097 bits and the headroom of either reduction.
const MAX_LIMBS: usize = 80;

type Eight = Vector<1>;

/// Brings the columns of a product back to a value below 2p.
pub(super) trait Reduction: Send + Sync {
    const MONTGOMERY: bool;

    fn limbs(&self) -> usize;
    fn reduce(&self, columns: &mut [Eight], result: &mut [Eight]);
}

pub(super) struct Looped<R>(pub R);

impl<R: Reduction> Looped<R> {
    /// Limbs in whole blocks. The extra ones stay zero.
    fn padded(&self) -> usize {
        let padded = self.0.limbs().next_multiple_of(ROWS);
        assert!(padded <= MAX_LIMBS, "moduli have at most 4097 bits");
        padded
    }

    /// Splits a pack into its limbs and cleared room for their product.
    #[inline(always)]
    fn open<'a>(&self, pack: &'a mut [Eight]) -> (&'a mut [Eight], &'a mut [Eight]) {
        let (limbs, columns) = pack.split_at_mut(self.padded());
        columns.fill(Eight::ZERO);
        (limbs, columns)
    }
}

impl<R: Reduction> Multiplier for Looped<R> {
    /// The limbs, then twice as many columns to work in.
    type Pack = Vec<Eight>;
    const MONTGOMERY: bool = R::MONTGOMERY;

    fn layout(&self) -> Layout {
        Layout { lanes: Eight::LANES, limbs: self.0.limbs(), radix: RADIX }
    }

    fn blank(&self) -> Self::Pack {
        vec![Eight::ZERO; 3 * self.padded()]
    }

    #[inline(always)]
    fn load(&self, pack: &mut Self::Pack, words: &[u64]) {
        Eight::load(pack, words);
    }

    #[inline(always)]
    fn store(&self, pack: &Self::Pack, words: &mut [u64]) {
        Eight::store(pack, words);
    }

    #[inline(always)]
    fn mul(&self, pack: &mut Self::Pack, factor: &Self::Pack) {
        let (a, columns) = self.open(pack);
        for (block, rows) in a.as_chunks().0.iter().enumerate() {
            add_rows(&mut columns[ROWS * block..], rows, &factor[..a.len()]);
        }
        self.0.reduce(columns, a);
    }

    #[inline(always)]
    fn square(&self, pack: &mut Self::Pack) {
        let (a, columns) = self.open(pack);
        for (block, rows) in a.as_chunks::<ROWS>().0.iter().enumerate() {
            let columns = &mut columns[2 * ROWS * block..];
            for i in 0..ROWS {
                for j in i + 1..ROWS {
                    Eight::add_product(&mut columns[..2 * ROWS], i + j, rows[i], rows[j]);
                }
            }
            add_rows(&mut columns[ROWS..], rows, &a[ROWS * (block + 1)..]);
        }
        Eight::complete_square(columns, a);
        self.0.reduce(columns, a);
    }
}

/// Adds `rows` × `limbs` to the columns, of which those still growing stay in registers.
#[inline(always)]
pub(super) fn add_rows(columns: &mut [Eight], rows: &[Eight; ROWS], limbs: &[Eight]) {
    let rows = *rows;
    let mut window = [Eight::ZERO; ROWS + 1];
    for (column, &limb) in columns.iter_mut().zip(limbs) {
        for (i, &row) in rows.iter().enumerate() {
            Eight::add_product(&mut window, i, row, limb);
        }
        *column = column.plus(window[0]);
        window = [window[1], window[2], window[3], window[4], Eight::ZERO];
    }
    for (i, column) in columns[limbs.len()..limbs.len() + ROWS].iter_mut().enumerate() {
        *column = column.plus(window[i]);
    }
}
