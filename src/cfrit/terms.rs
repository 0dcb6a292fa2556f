//! The public structure of the sum: which factors make up which term.

use std::ops::Range;

/// A permutation σ of the n − 1 columns of a minor.
pub(super) struct Permutation {
    images: [u8; 7],
    pub is_odd: bool,
}

/// The Leibniz expansion that all the minors of Ψ share.
pub(super) struct Expansion {
    order: usize,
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
            let (mut images, mut inversions) = ([0; 7], 0);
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

    /// ξ = 0..n−1: the rows of a minor.
    pub fn rows(&self) -> Range<usize> {
        0..self.order - 1
    }
}

/// A run of one minor's terms for a block of rows. Term t pairs permutation t / rows with row t % rows.
pub(super) struct Block {
    pub minor: Minor,
    pub rows: usize,
    pub terms: Range<usize>,
}

impl Block {
    /// The permutations that the terms use.
    pub fn permutations(&self) -> Range<usize> {
        self.terms.start / self.rows..self.terms.end.div_ceil(self.rows)
    }

    /// For each term its permutation, counted from the first one used; and for each term its row.
    pub fn positions(&self) -> (Vec<usize>, Vec<usize>) {
        let (mut permutations, mut rows) = (Vec::with_capacity(self.terms.len()), Vec::with_capacity(self.terms.len()));
        for (counted, first) in self.permutations().map(|permutation| permutation * self.rows).enumerate() {
            rows.extend(self.terms.start.saturating_sub(first)..self.rows.min(self.terms.end - first));
            permutations.resize(rows.len(), counted);
        }
        (permutations, rows)
    }
}
