//! Many numbers in one allocation, laid out as a kernel wants them.

use num_bigint::BigUint;
use zeroize::Zeroize;

pub const MAX_LANES: usize = 32;

/// How a kernel stores numbers: in packs of `lanes`, limb by limb, lowest limb first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// 1, 2, 8, 16 or 32.
    pub lanes: usize,
    pub limbs: usize,
    /// Bits in a limb: at most 60.
    pub radix: u32,
}

impl Layout {
    /// One number in whole blocks of limbs, with R = 2^(radix·limbs) at least 4p.
    pub fn for_montgomery(modulus: &BigUint, radix: u32, block: usize) -> Self {
        Self { lanes: 1, limbs: (modulus.bits() as usize + 2).div_ceil(radix as usize).next_multiple_of(block), radix }
    }

    pub fn pack_words(self) -> usize {
        self.lanes * self.limbs
    }

    /// Where the lowest limb of a number lies; its others follow at strides of `lanes`.
    fn start(self, index: usize) -> usize {
        let lane = index & (self.lanes - 1);
        (index - lane) * self.limbs + lane
    }

    /// The limbs of a value that fits this layout.
    pub fn split(self, value: &BigUint) -> impl Iterator<Item = u64> {
        let mut digits = value.iter_u64_digits();
        let (mut pending, mut held) = (0u128, 0);
        (0..self.limbs).map(move |_| {
            if held < self.radix {
                pending |= u128::from(digits.next().unwrap_or(0)) << held;
                held += 64;
            }
            let limb = pending as u64 & (u64::MAX >> (64 - self.radix));
            pending >>= self.radix;
            held -= self.radix;
            limb
        })
    }

    pub fn join(self, limbs: impl DoubleEndedIterator<Item = u64>) -> BigUint {
        limbs.rev().fold(BigUint::ZERO, |high, limb| (high << self.radix) + limb)
    }
}

/// Residues in a kernel's own form: each is below 2p, and each limb below 2^radix.
#[derive(Clone)]
pub struct Batch {
    pub(super) layout: Layout,
    /// Whole packs. Spare lanes of the last one hold numbers that nobody reads.
    pub(super) words: Vec<u64>,
    len: usize,
}

impl Batch {
    pub(super) fn zeros(layout: Layout, len: usize) -> Self {
        let words = vec![0; len.div_ceil(layout.lanes) * layout.pack_words()];
        Self { layout, words, len }
    }

    /// Stores the values as they are, with no change of form.
    pub(super) fn raw(layout: Layout, values: &[BigUint]) -> Self {
        let mut batch = Self::zeros(layout, values.len());
        for (index, value) in values.iter().enumerate() {
            batch.set(index, layout.split(value));
        }
        batch
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn packs(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.layout.pack_words())
    }

    #[inline]
    pub(super) fn limbs(&self, index: usize) -> impl DoubleEndedIterator<Item = u64> + '_ {
        let Layout { lanes, limbs, .. } = self.layout;
        let start = self.layout.start(index);
        (0..limbs).map(move |limb| self.words[start + limb * lanes])
    }

    /// A number as it is stored.
    pub(super) fn value(&self, index: usize) -> BigUint {
        self.layout.join(self.limbs(index))
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, limbs: impl Iterator<Item = u64>) {
        let start = self.layout.start(index);
        for (position, limb) in limbs.enumerate() {
            self.words[start + position * self.layout.lanes] = limb;
        }
    }

    /// The numbers at the given positions, which may repeat.
    pub fn select(&self, positions: &[usize]) -> Self {
        let mut chosen = Self::zeros(self.layout, positions.len());
        chosen.gather(self, positions);
        chosen
    }

    /// Overwrites this batch with the numbers of `source` at the given positions, a pack at a time.
    pub(super) fn gather(&mut self, source: &Self, positions: &[usize]) {
        let (lanes, size) = (self.layout.lanes, self.layout.pack_words());
        for (pack, positions) in self.words.chunks_exact_mut(size).zip(positions.chunks(lanes)) {
            // A constant length lets the compiler unroll the copy.
            match lanes {
                32 => source.fill_pack::<32>(pack, positions),
                16 => source.fill_pack::<16>(pack, positions),
                8 => source.fill_pack::<8>(pack, positions),
                2 => source.fill_pack::<2>(pack, positions),
                _ => source.fill_pack::<1>(pack, positions),
            }
        }
    }

    fn fill_pack<const LANES: usize>(&self, pack: &mut [u64], positions: &[usize]) {
        if let Layout { lanes: 1, limbs, .. } = self.layout {
            // The limbs of a table's entry are adjacent, so it is read whole.
            for (lane, position) in (0..LANES).zip(positions) {
                let rows = pack.as_chunks_mut::<LANES>().0.iter_mut();
                rows.zip(&self.words[position * limbs..][..limbs]).for_each(|(lanes, &limb)| lanes[lane] = limb);
            }
            return;
        }
        let starts: [usize; LANES] = std::array::from_fn(|lane| self.layout.start(*positions.get(lane).unwrap_or(&0)));
        // Most packs repeat one number, or are runs of eight neighbours, which move as whole vectors.
        let is_run =
            |starts: &[usize], step: usize| starts.iter().enumerate().all(|(i, &start)| start == starts[0] + i * step);
        let (repeated, neighbours) = (is_run(&starts, 0), LANES >= 8 && starts.chunks(8).all(|eight| is_run(eight, 1)));
        for (limb, lanes) in pack.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let words = &self.words[limb * self.layout.lanes..];
            if repeated {
                *lanes = [words[starts[0]]; LANES];
            } else if neighbours {
                for (run, eight) in lanes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                    eight.copy_from_slice(&words[starts[8 * run]..][..8]);
                }
            } else {
                *lanes = std::array::from_fn(|lane| words[starts[lane]]);
            }
        }
    }

    /// Overwrites the numbers, where they reveal a key.
    pub fn wipe(mut self) {
        self.words.zeroize();
    }
}
