//! The public structure of the sum: which factors make up which term.

use crate::control::{Problem, Size};
use std::ops::Range;

/// Rows of E and W that are encrypted at a time. Job files rest on this number and the next.
pub(super) const ROWS: usize = 256;

/// Terms that a thread holds at a time. Both sizes are whole packs for every backend.
const TERMS: usize = 256;

/// A permutation σ of the n − 1 columns of a minor.
pub(super) struct Permutation {
    images: [u8; 7],
    pub is_odd: bool,
}

/// The Leibniz expansion that all the minors of Ψ share.
pub(super) struct Expansion {
    pub order: usize,
    pub permutations: Vec<Permutation>,
}

/// The minor of Ψ without row ι (`entry`, the entry of the gain) and column l.
#[derive(Clone, Copy)]
pub(super) struct Minor {
    pub entry: usize,
    pub column: usize,
}

impl Minor {
    /// Whether (−1)^(l+ι) is −1.
    pub fn is_odd(self) -> bool {
        (self.entry + self.column) % 2 == 1
    }

    /// Whether −(−1)^(l+ι)·sgn σ is −1.
    pub fn negates(self, permutation: &Permutation) -> bool {
        self.is_odd() == permutation.is_odd
    }
}

impl Expansion {
    pub fn new(order: usize) -> Self {
        // The digits of `rank` in the factorial base pick the images, and add up to the inversions.
        let permutation = |mut rank: usize| {
            let mut unused: Vec<u8> = (0..order as u8 - 1).collect();
            let mut images = [0; 7];
            let mut inversions = 0;
            for image in &mut images[..order - 1] {
                let digit = rank % unused.len();
                rank /= unused.len();
                inversions += digit;
                *image = unused.remove(digit);
            }
            Permutation { images, is_odd: inversions % 2 == 1 }
        };
        Self { order, permutations: (0..(1..order).product()).map(permutation).collect() }
    }

    /// Where minor[ξ, σ(ξ)] lies in Ψ, counted row by row.
    pub fn position(&self, minor: Minor, permutation: &Permutation, xi: usize) -> usize {
        let skipping = |index: usize, skipped: usize| index + usize::from(index >= skipped);
        skipping(xi, minor.entry) * self.order + skipping(permutation.images[xi].into(), minor.column)
    }

    /// How many blocks the terms of so many rows make.
    pub fn blocks(&self, rows: usize) -> usize {
        self.order * (rows * self.permutations.len()).div_ceil(TERMS)
    }

    pub fn block(&self, rows: usize, index: usize) -> Block {
        let start = index / self.order * TERMS;
        Block::new(index % self.order, rows, start..(rows * self.permutations.len()).min(start + TERMS))
    }

    /// ξ = 0..n−1: the rows of a minor.
    pub fn rows(&self) -> Range<usize> {
        0..self.order - 1
    }
}

/// A run of terms for one column of W and a block of rows, which each entry of the gain has alike.
pub(super) struct Block {
    pub column: usize,
    /// The permutations that the terms use.
    pub permutations: Range<usize>,
    /// For each term its permutation, counted from the first one used.
    pub permutation_of: Vec<usize>,
    pub row_of: Vec<usize>,
}

impl Block {
    /// Term t pairs permutation t / `rows` with row t % `rows`.
    fn new(column: usize, rows: usize, terms: Range<usize>) -> Self {
        let permutations = terms.start / rows..terms.end.div_ceil(rows);
        let mut permutation_of = Vec::with_capacity(terms.len());
        let mut row_of = Vec::with_capacity(terms.len());
        for (counted, first) in permutations.clone().map(|permutation| permutation * rows).enumerate() {
            row_of.extend(terms.start.saturating_sub(first)..rows.min(terms.end - first));
            permutation_of.resize(row_of.len(), counted);
        }
        Self { column, permutations, permutation_of, row_of }
    }

    pub fn minor(&self, entry: usize) -> Minor {
        Minor { entry, column: self.column }
    }
}

impl Size {
    /// M, the number of terms in each entry of the gain.
    pub fn terms(self) -> u64 {
        (1..=self.order as u64).product::<u64>() * self.rows as u64
    }
}

impl Problem {
    /// M, the number of ElGamal's terms in each entry of the gain: n! for each row, which makes (n−1)!·n²·N.
    pub fn terms(&self) -> u64 {
        self.size().terms()
    }
}
