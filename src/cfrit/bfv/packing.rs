//! Where the rows of a block lie in two polynomials, so that their product holds every sum.
//!
//! A block has m rows. The left polynomial holds column a of [Ŵ Ê] from degree a·m. The right one holds column b of Ŵ,
//! reversed, from degree b(n+1)m. Their product has sum (a, b) at degree a·m + b(n+1)m + m − 1, which no other pair
//! reaches: they are m degrees apart, and what wraps around X⁴⁰⁹⁶ = −1 ends below degree m − 1.

use std::ops::Range;

use crate::cfrit::row_blocks;
use crate::crypto::bfv::DEGREE;

#[derive(Clone, Copy)]
pub struct Packing {
    pub order: usize,
    pub length: usize,
}

impl Packing {
    /// m.
    fn rows(self) -> usize {
        DEGREE / (self.order * (self.order + 1))
    }

    pub fn block_count(self) -> usize {
        self.length.div_ceil(self.rows())
    }

    pub(super) fn blocks(self) -> impl Iterator<Item = Range<usize>> {
        row_blocks(self.length, self.rows())
    }

    pub(super) fn left_degree(self, column: usize, row: usize) -> usize {
        column * self.rows() + row
    }

    pub(super) fn right_degree(self, column: usize, row: usize) -> usize {
        column * (self.order + 1) * self.rows() + self.rows() - 1 - row
    }

    /// The columns (a, b) of the n(n+3)/2 sums: the upper triangle of Ψ̂ column by column, and then Ŝ.
    pub fn sums(self) -> impl Iterator<Item = (usize, usize)> {
        (0..=self.order).flat_map(move |a| (0..self.order.min(a + 1)).map(move |b| (a, b)))
    }
}
