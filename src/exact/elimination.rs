//! Linear equations in whole numbers, by Bareiss's elimination, in which every division is exact.

use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The solution of the equations whose rows end in their right-hand sides, as numerators over ± the determinant.
/// `None` if that is zero.
pub fn solve_whole(mut rows: Vec<Vec<BigInt>>) -> Option<(Vec<BigInt>, BigInt)> {
    let order = rows.len();
    let mut last_pivot = BigInt::one();
    for k in 0..order {
        let chosen = (k..order).find(|&row| !rows[row][k].is_zero())?;
        rows.swap(k, chosen);
        let pivot_row = rows[k].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(at, _)| at != k) {
            for column in k + 1..=order {
                row[column] = (&pivot_row[k] * &row[column] - &row[k] * &pivot_row[column]) / &last_pivot;
            }
        }
        last_pivot = pivot_row[k].clone();
    }
    Some((rows.into_iter().filter_map(|mut row| row.pop()).collect(), last_pivot))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_passes_a_zero_pivot_and_finds_a_singular_matrix() {
        let whole = |rows: [[i32; 4]; 3]| rows.map(|row| row.map(BigInt::from).to_vec()).to_vec();
        // The solution is (1, −2, 3), and the determinant is 17.
        let (numerators, determinant) = solve_whole(whole([[0, 2, 1, -1], [3, 1, 0, 1], [1, 4, -1, -10]])).unwrap();
        assert_eq!(determinant.magnitude(), &17u8.into());
        assert_eq!(numerators, [1, -2, 3].map(|entry| entry * &determinant));
        assert!(solve_whole(whole([[1, 2, 3, 1], [2, 4, 6, 1], [0, 1, 1, 1]])).is_none());
    }
}
