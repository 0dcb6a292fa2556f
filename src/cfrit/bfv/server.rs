//! The server: it has ciphertexts and no key of any kind. It multiplies pairs within each block, and adds the products.

use super::layout::{Layout, Pair};
use crate::crypto::bfv::{Channel, Ciphertext, Products};
use crate::error::Result;

/// For each pair of the layout, the sum of its products over some blocks of one run. The default is empty.
#[derive(Default)]
pub(super) struct Totals(Vec<Products>);

impl Totals {
    pub fn plus_blocks(mut self, layout: Layout, blocks: &[Vec<Ciphertext>]) -> Self {
        let pairs: Vec<_> = layout.pairs().into_iter().map(|Pair { left, right }| (left, right)).collect();
        self.0.resize_with(pairs.len(), Products::zero);
        Products::add_to_each(&mut self.0, &pairs, blocks);
        self
    }

    pub fn plus(mut self, other: Self) -> Self {
        if self.0.is_empty() {
            return other;
        }
        self.0.iter_mut().zip(&other.0).for_each(|(total, more)| total.add(more));
        self
    }

    pub fn finish(self, channel: &Channel) -> Result<Vec<Ciphertext>> {
        self.0.into_iter().map(|total| total.finish(channel)).collect()
    }
}
