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
        let bit = |position: usize| (digits[position / 64] >> (position % 64)) as u32 & 1;
        let length = (0..digits.len() * 64).rfind(|&position| bit(position) == 1).map_or(0, |top| top + 1);
        assert!(length > 0, "an exponent is positive");
        // Multiplications: the table of odd powers, then about one for each width + 1 bits.
        let width = (1..=7).min_by_key(|width| (1 << (width - 1)) + length / (width + 1)).unwrap_or(1);

        // Sized once, so that growing leaves no copy of a key behind.
        let mut windows = Vec::with_capacity(length.div_ceil(width));
        let (mut unread, mut squarings) = (length, 0);
        while unread > 0 {
            if bit(unread - 1) == 0 {
                squarings += 1;
                unread -= 1;
                continue;
            }
            let mut low = unread.saturating_sub(width);
            while bit(low) == 0 {
                low += 1;
            }
            let value = (low..unread).rev().fold(0, |value, position| value * 2 + bit(position));
            squarings = if windows.is_empty() { 0 } else { squarings + (unread - low) as u32 };
            windows.push(Window { squarings, odd_power: value / 2 });
            (unread, squarings) = (low, 0);
        }
        let odd_powers = windows.iter().map(|window| window.odd_power as usize + 1).max().unwrap_or(1);
        Self { windows, last_squarings: squarings, odd_powers }
    }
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
