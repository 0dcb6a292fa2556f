//! Ball arithmetic: a double, and a radius within which the true value is sure to lie.
//!
//! A result that leaves the range of doubles has a centre or a radius that is not finite, so it proves nothing.

use std::iter::Sum;
use std::ops::{Add, IndexMut, Mul, Neg, Sub};

use super::Dyadic;

/// Far above all that an underflow can lose, and far enough above the subnormal doubles, which are slow.
const UNDERFLOW: f64 = 1e-290;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    pub centre: f64,
    pub radius: f64,
}

impl Ball {
    /// `radius` has been worked out in a few rounded operations, and `centre` in one.
    fn rounded(centre: f64, radius: f64) -> Self {
        Self { centre, radius: (radius + centre.abs() * f64::EPSILON) * (1.0 + 8.0 * f64::EPSILON) + UNDERFLOW }
    }

    pub fn of(value: &Dyadic) -> Self {
        Self::rounded(value.approximately(), 0.0)
    }

    /// a/b for b ≠ 0, which may both be beyond a double.
    pub fn quotient(a: &Dyadic, b: &Dyadic) -> Self {
        Self::of(&a.shifted(-b.binade())) * Self::of(&b.shifted(-b.binade())).reciprocal()
    }

    /// It is boundless if the ball comes near zero.
    pub fn reciprocal(self) -> Self {
        let size = self.centre.abs();
        let radius = if 2.0 * self.radius < size { self.radius / size / (size - self.radius) } else { f64::INFINITY };
        Self::rounded(self.centre.recip(), radius)
    }

    /// Whether the true value is at most 1, if the ball tells.
    pub fn is_at_most_one(self) -> Option<bool> {
        let Self { centre, radius } = self - Self::from(1.0);
        (centre.abs() > radius).then_some(centre < 0.0)
    }

    /// Solves a system whose rows end in their right sides, by Gauss and Jordan's method. It returns the determinant, and
    /// leaves the solution in the last column.
    pub fn solve(rows: &mut [impl IndexMut<usize, Output = Self>]) -> Self {
        let order = rows.len();
        let mut determinant = Self::from(1.0);
        for column in 0..order {
            let size = |row: &usize| rows[*row][column].centre.abs();
            let pivot = (column..order).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(column);
            rows.swap(column, pivot);
            determinant = determinant * if pivot == column { rows[column][column] } else { -rows[column][column] };
            let reciprocal = rows[column][column].reciprocal();
            for right in column + 1..=order {
                let entry = rows[column][right] * reciprocal;
                for row in rows.iter_mut() {
                    row[right] = row[right] - row[column] * entry;
                }
                rows[column][right] = entry;
            }
        }
        determinant
    }
}

impl From<f64> for Ball {
    fn from(centre: f64) -> Self {
        Self { centre, radius: 0.0 }
    }
}

impl From<Ball> for f64 {
    fn from(ball: Ball) -> Self {
        ball.centre
    }
}

impl Add for Ball {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::rounded(self.centre + other.centre, self.radius + other.radius)
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl Sub for Ball {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let radius = self.centre.abs() * other.radius + self.radius * (other.centre.abs() + other.radius);
        Self::rounded(self.centre * other.centre, radius)
    }
}

impl Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(balls: I) -> Self {
        balls.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::Minors;

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn a_ball_holds_the_exact_solution(entries in prop::collection::vec(-1e3..1e3f64, 12), nearness in 0..16) {
            let mut rows: Vec<Vec<_>> = entries.chunks(4).map(<[f64]>::to_vec).collect();
            rows[2] = rows[2].iter().zip(&rows[0]).map(|(own, first)| own / 10f64.powi(nearness) + first).collect();
            let matrix: Vec<_> = rows.iter().flat_map(|row| &row[..3]).map(|&entry| Dyadic::from(entry)).collect();
            let right: Vec<_> = rows.iter().map(|row| Dyadic::from(row[3])).collect();
            let exact = Minors::new(3, matrix.clone()).determinant();

            let mut balls: Vec<Vec<_>> = rows.iter().map(|row| row.iter().copied().map(Ball::from).collect()).collect();
            let determinant = Ball::solve(&mut balls);
            let holds = |ball: Ball, top: &Dyadic, bottom: &Dyadic| {
                let is_beyond = || (&(&Dyadic::from(ball.centre) * bottom) - top).abs().exceeds(&(&ball.radius.into() * &bottom.abs()));
                if ball.radius.is_finite() { !is_beyond() } else { nearness > 9 }
            };
            prop_assert!(holds(determinant, &exact, &Dyadic::whole(1)));
            for (entry, row) in balls.iter().enumerate() {
                prop_assert!(holds(row[3], &Minors::with_column(&matrix, entry, &right).determinant(), &exact));
            }
        }
    }
}
