//! Picking numbers out of one batch into another.

use super::batch::Batch;

impl Batch {
    /// The numbers at the given positions, which may repeat.
    pub fn select(&self, positions: &[usize]) -> Self {
        let mut chosen = Self::zeros(self.layout, positions.len());
        chosen.gather(self, positions);
        chosen
    }

    /// Overwrites this batch with the numbers of `source` at the given positions.
    pub(super) fn gather(&mut self, source: &Self, positions: &[usize]) {
        // A constant length lets the compiler unroll the copy.
        match self.layout.lanes {
            32 => self.gather_packs::<32>(source, positions),
            16 => self.gather_packs::<16>(source, positions),
            8 => self.gather_packs::<8>(source, positions),
            2 => self.gather_packs::<2>(source, positions),
            _ => self.gather_packs::<1>(source, positions),
        }
    }

    fn gather_packs<const LANES: usize>(&mut self, source: &Self, positions: &[usize]) {
        let packs = self.words.as_chunks_mut::<LANES>().0.chunks_exact_mut(self.layout.limbs);
        for (pack, positions) in packs.zip(positions.chunks(LANES)) {
            if source.layout.lanes == 1 {
                fill_from_table(pack, &source.words, positions);
            } else {
                fill_from_packs(pack, source, positions);
            }
        }
    }
}

/// The limbs of a table's entry are adjacent. Four entries are read at a time, so that their cache misses overlap.
fn fill_from_table<const LANES: usize>(pack: &mut [[u64; LANES]], table: &[u64], positions: &[usize]) {
    let limbs = pack.len();
    for first in (0..positions.len().min(LANES)).step_by(4) {
        let entries: [&[u64]; 4] =
            std::array::from_fn(|i| &table[positions.get(first + i).unwrap_or(&0) * limbs..][..limbs]);
        for (limb, lanes) in pack.iter_mut().enumerate() {
            for i in 0..LANES.min(4) {
                lanes[first + i] = entries[i][limb];
            }
        }
    }
}

/// Most packs repeat one number, or are runs of eight neighbours, which move as whole vectors.
fn fill_from_packs<const LANES: usize>(pack: &mut [[u64; LANES]], source: &Batch, positions: &[usize]) {
    let stride = source.layout.lanes;
    let limbs = pack.iter_mut().enumerate().map(|(limb, lanes)| (lanes, &source.words[limb * stride..]));
    if positions.iter().all(|&position| position == positions[0]) {
        let start = source.layout.start(positions[0]);
        return limbs.for_each(|(lanes, words)| *lanes = [words[start]; LANES]);
    }

    let starts: [usize; LANES] = std::array::from_fn(|lane| source.layout.start(*positions.get(lane).unwrap_or(&0)));
    let is_run = |eight: &[usize]| eight.iter().enumerate().all(|(i, &start)| start == eight[0] + i);
    let neighbours = LANES >= 8 && starts.chunks(8).all(is_run);
    for (lanes, words) in limbs {
        if neighbours {
            for (run, eight) in lanes.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                eight.copy_from_slice(&words[starts[8 * run]..][..8]);
            }
        } else {
            *lanes = std::array::from_fn(|lane| words[starts[lane]]);
        }
    }
}
