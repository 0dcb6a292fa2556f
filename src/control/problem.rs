//! The data E and W, and everything about them that does not depend on κ or γ.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Norms;
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, Minors, dot, quotient, root_of_quotient};

pub const MAX_ORDER: usize = 8;
pub const MAX_SAMPLES: usize = 1_000_000;

pub fn check_order(order: usize) -> Result<()> {
    require!(
        (1..=MAX_ORDER).contains(&order),
        "the order n = {order} is out of range; it must be from 1 to {MAX_ORDER}, as the terms grow like (n-1)!"
    );
    Ok(())
}

pub fn check_samples(samples: usize) -> Result<()> {
    require!(samples <= MAX_SAMPLES, "too many samples: the limit is N = 1,000,000; use a shorter record");
    Ok(())
}

/// How large E and W are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub order: usize,
    pub rows: usize,
}

impl Size {
    /// From n and N as a stored file has them. It states the rows only if they are not n·N.
    pub fn stored(order: usize, samples: usize, rows: Option<usize>) -> Self {
        Self { order, rows: rows.unwrap_or(order.saturating_mul(samples)) }
    }

    pub fn samples(self) -> usize {
        self.rows.div_ceil(self.order)
    }

    /// The rows, unless they are n·N.
    pub fn odd_rows(self) -> Option<usize> {
        self.rows_unless_of(self.samples())
    }

    /// The rows, unless they are n times these samples. Built states have no rows of their own.
    pub fn rows_unless_of(self, samples: usize) -> Option<usize> {
        Some(self.rows).filter(|&rows| rows != self.order.saturating_mul(samples))
    }
}

/// A FRIT problem: E, W, and the exact gain F* = −EᵀW(WᵀW)⁻¹.
#[derive(Clone, Debug)]
pub struct Problem {
    e: Vec<f64>,
    w: Vec<Vec<f64>>,
    /// Ψ = WᵀW, row by row.
    pub(crate) gram: Vec<Dyadic>,
    /// WᵀE.
    pub(crate) correlation: Vec<Dyadic>,
    /// det Ψ, which is positive.
    pub(crate) determinant: Dyadic,
    /// F* · det Ψ.
    pub(crate) gain_numerators: Vec<Dyadic>,
    /// ‖E + W·F*ᵀ‖₂² · det Ψ.
    pub(crate) residual_numerator: Dyadic,
    /// ‖E‖₂².
    e_square: Dyadic,
    /// ‖x‖₂², if E and W were made from a record.
    state_square: Option<Dyadic>,
    /// The length of that record.
    record_length: Option<usize>,
    pub(crate) norms: Norms,
    /// For each column l, the rows that no other row beats in both |Eᵢ| and |Wᵢₗ|.
    /// Quantizing keeps order, so the largest term is among them at every γ.
    pub(crate) leading_rows: Vec<Vec<usize>>,
}

impl Problem {
    /// Takes E, and as many rows of W, of n values each. FRIT has nN rows, but any number will do.
    pub fn new(e: &[f64], w: &[impl AsRef<[f64]>]) -> Result<Self> {
        let order = w.first().map_or(0, |row| row.as_ref().len());
        if let Some(row) = w.iter().position(|row| row.as_ref().len() != order) {
            return Err(input!("row {} of W has {} values, but row 1 has {order}", row + 1, w[row].as_ref().len()));
        }
        Self::from_columns(e.to_vec(), (0..order).map(|l| w.iter().map(|row| row.as_ref()[l]).collect()).collect())
    }

    pub(crate) fn from_columns(e: Vec<f64>, w: Vec<Vec<f64>>) -> Result<Self> {
        let order = w.len();
        check_order(order)?;
        let rows = w[0].len();
        require!(e.len() == rows, "E has {} values but W has {rows} rows; they need as many", e.len());
        check_samples(rows.div_ceil(order))?;
        if let Some(row) = (0..rows).find(|&i| !e[i].is_finite() || w.iter().any(|column| !column[i].is_finite())) {
            return Err(input!("row {} of E and W holds a value that is not finite", row + 1));
        }

        let inner = |a: &[f64], b: &[f64]| dot(a.iter().copied().zip(b.iter().copied()));
        let lower: Vec<Vec<_>> =
            (0..order).into_par_iter().map(|a| (0..=a).map(|b| inner(&w[a], &w[b])).collect()).collect();
        let gram: Vec<_> = (0..order)
            .flat_map(|a| (0..order).map(move |b| (a, b)))
            .map(|(a, b)| lower[a.max(b)][a.min(b)].clone())
            .collect();
        let correlation: Vec<_> = w.par_iter().map(|column| inner(&e, column)).collect();

        let mut minors = Minors::new(order, gram.clone());
        let norms = Norms::of(&e, &w, &mut minors)?;
        let gain_numerators: Vec<_> =
            (0..order).map(|i| -Minors::with_column(&gram, i, &correlation).determinant()).collect();
        // The residual is orthogonal to W, so its square is EᵀE + F*·WᵀE.
        let explained: Dyadic = gain_numerators.iter().zip(&correlation).map(|(f, s)| f * s).sum();
        let e_square = inner(&e, &e);
        let problem = Self {
            residual_numerator: &e_square * &minors.determinant() + explained,
            e_square,
            state_square: None,
            record_length: None,
            gain_numerators,
            determinant: minors.determinant(),
            leading_rows: leading_rows(&e, &w),
            e,
            w,
            gram,
            correlation,
            norms,
        };
        require!(problem.frit_gain().iter().all(|f| f.is_finite()), "F* is too large for a double; change the units");
        Ok(problem)
    }

    pub(super) fn of_record(self, samples: usize, state_square: Dyadic) -> Self {
        Self { state_square: Some(state_square), record_length: Some(samples), ..self }
    }

    /// ‖E + W·F*ᵀ‖₂ / ‖x‖₂: how far the record is from the reference model under the best gain.
    /// It is `None` for a problem that was given as E and W, which do not hold x.
    pub fn misfit(&self) -> Option<f64> {
        self.state_square
            .as_ref()
            .map(|square| root_of_quotient(&self.residual_numerator, &(square * &self.determinant)))
    }

    /// ‖E + W·F*ᵀ‖₂ / ‖E‖₂: the share of E that the best gain leaves. It is 0 if E is.
    pub fn relative_residual(&self) -> f64 {
        if self.e_square.is_zero() {
            return 0.0;
        }
        root_of_quotient(&self.residual_numerator, &(&self.e_square * &self.determinant))
    }

    /// E + W·Fᵀ, in doubles.
    pub(crate) fn residual(&self, gain: &[f64]) -> Vec<f64> {
        let mut residual = self.e.clone();
        for (column, entry) in self.w.iter().zip(gain) {
            residual.iter_mut().zip(column).for_each(|(sum, w)| *sum += entry * w);
        }
        residual
    }

    /// n, the number of states.
    pub fn order(&self) -> usize {
        self.w.len()
    }

    /// N, the number of samples in the record. For E and W alone, it is their rows over n, rounded up.
    pub fn samples(&self) -> usize {
        self.record_length.unwrap_or(self.size().samples())
    }

    pub(crate) fn size(&self) -> Size {
        Size { order: self.order(), rows: self.e.len() }
    }

    /// F*, each entry rounded once.
    pub fn frit_gain(&self) -> Vec<f64> {
        self.gain_numerators.iter().map(|numerator| quotient(numerator, &self.determinant)).collect()
    }

    pub(crate) fn e(&self) -> &[f64] {
        &self.e
    }

    /// The columns of W.
    pub(crate) fn w(&self) -> &[Vec<f64>] {
        &self.w
    }

    /// SHA-256 of n, E and W, in hexadecimal. The quantizer cannot tell −0 from 0, so neither does this.
    pub(crate) fn fingerprint(&self) -> String {
        let mut hash = Sha256::new().chain_update((self.order() as u64).to_le_bytes());
        for value in self.e.iter().chain(self.w.iter().flatten()) {
            hash.update((value + 0.0).to_le_bytes());
        }
        crate::digest::hex(hash)
    }
}

fn leading_rows(e: &[f64], w: &[Vec<f64>]) -> Vec<Vec<usize>> {
    let mut rows: Vec<_> = (0..e.len()).collect();
    rows.par_sort_unstable_by(|&a, &b| e[b].abs().total_cmp(&e[a].abs()));
    let leaders = |column: &Vec<f64>| {
        let mut record = -1.0;
        let sets_record = |&row: &usize| {
            let beaten = column[row].abs() > record;
            record = column[row].abs().max(record);
            beaten
        };
        rows.iter().copied().filter(sets_record).collect()
    };
    w.iter().map(leaders).collect()
}
