//! The steps of a run, for the benchmark to time and to give its peers.

use std::path::Path;

use num_bigint::{BigInt, BigUint};

use crate::cfrit::Phases;
use crate::cfrit::elgamal::{Factors, sums_without_overflow};
use crate::crypto::elgamal::keygen;
use crate::experiment::{Overrides, Request};
use crate::input::SweepFile;
use crate::modular::{Exponent, Field};
use crate::sweep::Plan;
use crate::vector_unit::VectorUnit;
use crate::{Backend, Boundary, Gamma, Group, Problem, Result, Setup};

/// The problem of a sweep file, or with no path the paper's.
pub fn problem(path: Option<&Path>) -> Result<Problem> {
    Ok(Request::new(SweepFile::open(path)?, &Overrides::default())?.load()?.problem)
}

/// The columns of W and then E, end to end.
pub fn columns(problem: &Problem) -> impl Iterator<Item = f64> {
    problem.w().iter().flatten().chain(problem.e()).copied()
}

/// p.
pub fn modulus(group: Group) -> BigUint {
    group.modulus()
}

/// The quantized factors of a point, for a peer to encrypt, and the sums that it must arrive at.
pub struct Quantized {
    /// E.
    pub e: Vec<BigInt>,
    /// The columns of W.
    pub w: Vec<Vec<BigInt>>,
    /// Ψ, row by row.
    pub gram: Vec<BigInt>,
    /// 1 / det Ψ.
    pub inverse_determinant: BigInt,
    /// For each entry of the gain, if nothing overflows.
    pub sums: Vec<BigInt>,
}

impl Quantized {
    /// For the default setup.
    pub fn new(problem: &Problem, gamma: &Gamma) -> Self {
        let factors = Factors::new(problem, Default::default(), Default::default(), gamma);
        let quantize = |values: &[f64]| values.iter().map(|&value| factors.datum(value)).collect();
        Self {
            e: quantize(problem.e()),
            w: problem.w().iter().map(|column| quantize(column)).collect(),
            sums: sums_without_overflow(&factors),
            gram: factors.gram,
            inverse_determinant: factors.inverse_determinant,
        }
    }
}

/// Runs a point, and returns the seconds spent in each phase.
pub fn phase_seconds(
    problem: &Problem,
    setup: &Setup,
    group: Group,
    gamma: &Gamma,
) -> Result<Vec<(&'static str, f64)>> {
    let phases = Phases::default();
    Plan::new(problem, *setup).run(group, gamma, &phases, &()).map(|_| phases.seconds())
}

/// For each vector unit of this CPU, its name and a function that finds a boundary on it.
pub fn boundary_searches<'a>(
    problem: &'a Problem,
    setup: Setup,
) -> Vec<(&'static str, impl Fn() -> Result<Boundary> + 'a)> {
    VectorUnit::available().map(|unit| (unit.name(), move || Plan::new(problem, setup).boundary(unit, &()))).collect()
}

/// How many of these γ meet ε, by the plain engine.
pub fn met_by_plain_engine(problem: &Problem, setup: Setup, gammas: &[Gamma]) -> usize {
    let plan = Plan::new(problem, setup);
    gammas.iter().filter(|gamma| plan.is_accurate(gamma)).count()
}

/// Encrypts 1..=`count`, and returns a function that decrypts them all and gives their sum.
pub fn decryption(group: Group, backend: Backend, count: u32) -> Result<impl Fn() -> BigInt> {
    let (public, secret) = keygen(group, backend, count as usize)?;
    let ciphertexts = public.encrypt(&(1..=count).map(BigInt::from).collect::<Vec<_>>());
    Ok(move || {
        secret.decrypt(ciphertexts.clone(), public.field()).decode_and_sum(std::iter::repeat(false), public.field())
    })
}

/// Returns a function that raises `count` numbers to one exponent.
pub fn powers(modulus: &BigUint, exponent: &BigUint, backend: Backend, count: u32) -> Result<impl Fn() + use<>> {
    let field = Field::new(modulus, backend)?;
    let exponent = Exponent::new(&exponent.to_u64_digits());
    let bases = field.batch(&vec![modulus / 3u8; count as usize]);
    Ok(move || field.pow(&mut bases.clone(), &exponent))
}
