//! Where the rows of a block lie in polynomials, so that their products hold every sum.
//!
//! A left polynomial holds a columns of [Ŵ Ê], and a right one b columns of Ŵ, reversed. A block has m = ⌊4096/(ab)⌋ rows.
//! Column i of a left one starts at degree i·m, and column j of a right one at j·a·m. Their product has the sum of the
//! two at degree i·m + j·a·m + m − 1, which no other pair reaches: they are m degrees apart, and what wraps around
//! X⁴⁰⁹⁶ = −1 ends below degree m − 1.

use std::ops::Range;

use super::sums::{Sum, sums};
use crate::control::Size;
use crate::crypto::bfv::{DEGREE, MAX_PRODUCTS, SUITE};

/// Blocks that are multiplied at a time. More would save little, and take more memory on each thread.
const BATCH: usize = 4;

#[derive(Clone, Copy)]
pub struct Layout {
    pub size: Size,
    /// a.
    pub left_columns: usize,
    /// b.
    pub right_columns: usize,
}

/// A left and a right polynomial of a block, by their numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pair {
    pub left: usize,
    pub right: usize,
}

impl Layout {
    /// The one with the fewest bytes in job and reply together. Among equals it has the least a, and then the least b.
    pub fn smallest(size: Size) -> Self {
        let mut best = Self { size, left_columns: 1, right_columns: 1 };
        for left_columns in 1..=size.order + 1 {
            for right_columns in 1..=size.order {
                let layout = Self { size, left_columns, right_columns };
                if layout.job_bytes() + layout.reply_bytes() < best.job_bytes() + best.reply_bytes() {
                    best = layout;
                }
            }
        }
        best
    }

    /// In one channel, as is the reply's.
    pub(super) fn job_bytes(self) -> u64 {
        self.blocks() as u64 * (self.polynomials() * SUITE.fresh_bytes) as u64
    }

    pub(super) fn reply_bytes(self) -> u64 {
        self.runs().count() as u64 * (self.pairs().len() * SUITE.product_bytes) as u64
    }

    /// m.
    fn block_rows(self) -> usize {
        DEGREE / (self.left_columns * self.right_columns)
    }

    pub fn blocks(self) -> usize {
        self.size.rows.div_ceil(self.block_rows())
    }

    pub(super) fn rows_of(self, block: usize) -> Range<usize> {
        block * self.block_rows()..self.size.rows.min((block + 1) * self.block_rows())
    }

    /// The blocks whose products the server adds up. The client adds the runs, so the noise does not grow with N.
    pub fn runs(self) -> impl Iterator<Item = Range<usize>> {
        pieces(0..self.blocks(), MAX_PRODUCTS)
    }

    pub(super) fn batches(run: Range<usize>) -> Vec<Range<usize>> {
        pieces(run, BATCH).collect()
    }

    /// The left polynomials of a block come first, and then the right ones.
    pub(super) fn lefts(self) -> usize {
        (self.size.order + 1).div_ceil(self.left_columns)
    }

    pub(super) fn polynomials(self) -> usize {
        self.lefts() + self.size.order.div_ceil(self.right_columns)
    }

    pub(super) fn pair_of(self, sum: Sum) -> Pair {
        Pair { left: sum.left / self.left_columns, right: self.lefts() + sum.right / self.right_columns }
    }

    /// Those whose product holds a sum, in the order of their first sums.
    pub(super) fn pairs(self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for pair in sums(self.size.order).map(|sum| self.pair_of(sum)) {
            if !pairs.contains(&pair) {
                pairs.push(pair);
            }
        }
        pairs
    }

    /// The degrees of a column's rows in its left polynomial, and in its right one, where they run downwards.
    pub(super) fn left_degrees(self, column: usize) -> Range<usize> {
        let start = column % self.left_columns * self.block_rows();
        start..start + self.block_rows()
    }

    pub(super) fn right_degrees(self, column: usize) -> Range<usize> {
        let start = column % self.right_columns * self.left_columns * self.block_rows();
        start..start + self.block_rows()
    }

    pub(super) fn degree_of(self, sum: Sum) -> usize {
        self.left_degrees(sum.left).start + self.right_degrees(sum.right).end - 1
    }
}

fn pieces(all: Range<usize>, longest: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(longest).map(move |start| start..all.end.min(start + longest))
}
