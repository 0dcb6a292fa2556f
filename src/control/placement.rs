//! Controllability and pole placement, in exact arithmetic.
//!
//! Fast sampling makes [B, AB, …] too ill-conditioned for doubles, even for a harmless plant.

use super::{Plant, Pole};
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, Minors, quotient};

impl Plant {
    /// False if det [B, AB, …] is zero, or is so only by the last digits of A and B.
    pub(super) fn is_controllable(&self) -> bool {
        let mut wobble = super::excitation::uniform(0);
        let mut nudge = |value: &f64| value * (1.0 - 3e-14 * wobble.next().unwrap_or(0.0));
        let a = self.a.iter().map(|row| row.iter().map(&mut nudge).collect()).collect();
        self.is_as_controllable_as(&Self { a, b: self.b.iter().map(nudge).collect() })
    }

    /// Whether det [B, AB, …] of the other plant is within a quarter of this one's.
    pub(super) fn is_as_controllable_as(&self, nudged: &Self) -> bool {
        let [exact, moved] = [self, nudged].map(|plant| plant.controllability().determinant());
        exact.abs().shifted(-2).exceeds(&(&exact - &moved).abs())
    }

    /// The transpose of [B, AB, …, Aⁿ⁻¹B].
    fn controllability(&self) -> Minors {
        let first: Vec<_> = self.b.iter().map(|&b| Dyadic::from(b)).collect();
        let next = |column: &Vec<Dyadic>| {
            Some(self.a.iter().map(|row| row.iter().zip(column).map(|(&a, x)| x * &a.into()).sum()).collect())
        };
        Minors::new(self.order(), std::iter::successors(Some(first), next).take(self.order()).flatten().collect())
    }

    /// The F that gives A + BF these poles, by Ackermann's formula: F = −eₙᵀ[B, AB, …]⁻¹·φ(A).
    pub fn place(&self, poles: &[Pole]) -> Result<Vec<f64>> {
        let order = self.order();
        require!(poles.len() == order, "there are {} poles, but the plant has {order} states", poles.len());
        let times_a = |row: &[Dyadic]| -> Vec<Dyadic> {
            (0..order).map(|j| row.iter().zip(&self.a).map(|(x, a)| x * &a[j].into()).sum()).collect()
        };
        let plus_multiple = |sum: Vec<Dyadic>, factor: &Dyadic, row: &[Dyadic]| -> Vec<Dyadic> {
            sum.into_iter().zip(row).map(|(sum, x)| sum + factor * x).collect()
        };

        let mut controllability = self.controllability();
        let mut row: Vec<_> = (0..order).map(|j| -controllability.cofactor(order - 1, j)).collect();
        let mut remaining = poles.to_vec();
        while let Some(pole) = remaining.pop() {
            let shift = Dyadic::from(-pole.re);
            let shifted = |row: &[Dyadic]| plus_multiple(times_a(row), &shift, row);
            row = if pole.im == 0.0 {
                shifted(&row)
            } else {
                let partner = remaining.iter().position(|&other| other == pole.conj());
                remaining.swap_remove(partner.ok_or_else(|| input!("complex poles must come in conjugate pairs"))?);
                // (A − re)² + im².
                plus_multiple(shifted(&shifted(&row)), &(&Dyadic::from(pole.im) * &pole.im.into()), &row)
            };
        }
        let determinant = controllability.determinant();
        let gain: Vec<_> = row.iter().map(|entry| quotient(entry, &determinant)).collect();
        require!(gain.iter().all(|f| f.is_finite()), "the gain for these poles is too large for a double");
        Ok(gain)
    }
}
