//! How long a run will take, from a moment of timing on this machine.

use std::time::Instant;

use num_bigint::BigUint;
use num_traits::One;

use super::{Engine, Grid, Setup};
use crate::cfrit::sums_without_overflow;
use crate::control::Problem;
use crate::crypto::Kappa;
use crate::error::Result;
use crate::modular::{Backend, Exponent, Field, MAX_LANES};

/// At most so many values of each axis are timed; the others count as their nearest.
const PROBES: usize = 6;

/// Wall-clock seconds for the given points, on the current thread pool.
pub fn estimate_seconds(problem: &Problem, setup: &Setup, grid: &Grid, points: &[usize]) -> Result<f64> {
    let terms = problem.terms() as f64 * problem.order() as f64;
    let encrypted = setup.engine == Engine::Encrypted;
    let products = probe(&grid.kappas, |&kappa| {
        Ok((product_seconds(kappa, setup.backend)?, product_seconds(kappa, Backend::Portable)?))
    })?;
    let plain = probe(&grid.gammas, |gamma| {
        let start = Instant::now();
        let factors = setup.factors(problem, gamma);
        std::hint::black_box(sums_without_overflow(&factors));
        Ok((factors.largest_term().bits(), start.elapsed().as_secs_f64()))
    })?;

    let (mut seconds, mut searched) = (0.0, None);
    for &index in points {
        let (row, column) = (index / grid.gammas.len(), index % grid.gammas.len());
        let (kappa, (product, portable), (term_bits, factorized)) =
            (grid.kappas[row].bits(), products(row), plain(column));
        let (overflows, bits) = (term_bits > kappa.into(), f64::from(kappa));
        // Two exponentiations a term, of a little over one product a bit; a wrapped term costs about three products.
        seconds += factorized + if encrypted { terms * 2.4 * bits * product } else { 0.0 };
        seconds += if overflows { terms * 3.0 * portable } else { 0.0 };
        if (encrypted || overflows) && searched.replace(row) != Some(row) {
            // About κ²/1000 candidates outlive the sieve, and each takes κ squarings.
            seconds += bits * bits / 1000.0 * bits * product;
        }
    }
    Ok(seconds / rayon::current_num_threads() as f64)
}

/// Measures a few evenly spread values, and looks up the nearest of them by position.
fn probe<T, R: Copy>(values: &[T], measure: impl Fn(&T) -> Result<R>) -> Result<impl Fn(usize) -> R> {
    let stride = values.len().div_ceil(PROBES);
    let results = values.chunks(stride).map(|run| measure(&run[run.len() / 2])).collect::<Result<Vec<_>>>()?;
    Ok(move |position: usize| results[position / stride])
}

/// One modular squaring. A modulus of the right form will do, so no prime is searched for.
fn product_seconds(kappa: Kappa, backend: Backend) -> Result<f64> {
    let modulus = (BigUint::one() << (kappa.bits() + 1)) - 65_535u32;
    let field = Field::new(&modulus, backend)?;
    let (mut numbers, exponent) = (field.batch(&vec![&modulus / 3u8; MAX_LANES]), Exponent::new(&[0, 1]));
    let time = |_| {
        let start = Instant::now();
        field.pow(&mut numbers, &exponent);
        start.elapsed().as_secs_f64() / (64 * MAX_LANES) as f64
    };
    Ok((0..3).map(time).fold(f64::INFINITY, f64::min))
}
