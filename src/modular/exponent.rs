//! An exponent as a sliding-window schedule, worked out once for any number of bases.

use zeroize::Zeroize;

/// Square `squarings` times, then multiply by base^(2·`odd_power` + 1).
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub squarings: u32,
    pub odd_power: u32,
}

/// A positive exponent. It may be a secret key, so it is wiped when dropped and cannot be printed.
pub struct Exponent {
    /// From the top bit down; the first window has no squarings.
    pub(super) windows: Vec<Window>,
    /// The zero bits below the last window.
    pub(super) last_squarings: u32,
    /// How many of base, base³, base⁵ … the windows draw on.
    pub(super) odd_powers: usize,
}

impl Exponent {
    /// Takes 64-bit digits, lowest first, of which at least one is not zero.
    pub fn new(digits: &[u64]) -> Self {
        let top = digits.iter().rposition(|&digit| digit != 0).expect("an exponent is positive");
        let length = 64 * top + digits[top].ilog2() as usize + 1;
        // A product builds each odd power and applies each window. The best table has about one
        // power for every 20 bits, and need not stop at a power of two.
        let sizes = (length / 48 + 1..=length / 12 + 1).step_by(length / 512 + 1);
        let products = |&size: &usize| size + windows(digits, length, size).count();
        let odd_powers = sizes.min_by_key(products).unwrap_or(1);

        // Sized once, so that growing leaves no copy of a key behind.
        let mut schedule = Vec::with_capacity(windows(digits, length, odd_powers).count());
        let mut unread = None;
        for (low, value) in windows(digits, length, odd_powers) {
            schedule
                .push(Window { squarings: unread.replace(low).map_or(0, |above| above - low), odd_power: value / 2 });
        }
        Self { windows: schedule, last_squarings: unread.unwrap_or(0), odd_powers }
    }
}

/// From the top down, the longest runs of bits that are odd numbers within the table: each as the
/// position of its lowest bit, and its value.
fn windows(digits: &[u64], mut unread: usize, odd_powers: usize) -> impl Iterator<Item = (u32, u32)> {
    let bit = |position: usize| (digits[position / 64] >> (position % 64)) as u32 & 1;
    std::iter::from_fn(move || {
        let first = (0..unread).rfind(|&position| bit(position) == 1)?;
        let prefixes = (0..=first).rev().scan(0, |value, low| {
            *value = *value * 2 + bit(low);
            Some((low as u32, *value))
        });
        let window =
            prefixes.take_while(|run| (run.1 as usize) < 2 * odd_powers).filter(|run| run.1 % 2 == 1).last()?;
        unread = window.0 as usize;
        Some(window)
    })
}

impl Drop for Exponent {
    fn drop(&mut self) {
        for window in &mut self.windows {
            window.squarings.zeroize();
            window.odd_power.zeroize();
        }
        self.last_squarings.zeroize();
    }
}
