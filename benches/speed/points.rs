//! Whole encrypted points of the paper's example.

use cfrit_sweep::{Backend, Gamma, Setup, probes};

use crate::gmp;
use crate::measure::{Race, group, heading, median, runs_here, time};

fn on(backend: Backend) -> Setup {
    let mut setup = Setup::default();
    setup.backend = backend;
    setup
}

/// The paper's γ, or where that would overflow one that does not.
pub fn gamma_for(bits: u64) -> Gamma {
    Gamma::new(if bits >= 256 { 1_920_000_000 } else { 10_000 }).unwrap()
}

pub fn race(backend: Backend, bits: u64) {
    let problem = probes::problem(None).unwrap();
    let group = group(bits);
    let gamma = gamma_for(bits);
    if let Some(peer) = runs_here(backend).then(|| gmp::point(&problem, group, &gamma)).flatten() {
        let ours = || assert_eq!(on(backend).run(&problem, group, &gamma).unwrap().overflowed_terms, 0);
        let (rounds, span) = if bits <= 300 { (11, 0.6) } else { (3, 2.0) };
        Race::run(rounds, span, &ours, &peer).report(&format!("a point at κ = {bits}, `{backend}` against GMP"), 1.0);
    }
}

pub fn against_gmp() {
    Race::heading();
    for backend in [Backend::Ifma, Backend::Portable, Backend::Avx2] {
        [280, 128, 512, 1024].into_iter().for_each(|bits| race(backend, bits));
    }
    race(Backend::Scalar, 280);
}

/// The median seconds in each phase of a point at κ = 280.
pub fn phase_medians(backend: Backend, rounds: usize) -> Vec<(&'static str, f64)> {
    let problem = probes::problem(None).unwrap();
    let run = |_| probes::phase_seconds(&problem, &on(backend), group(280), &gamma_for(280)).unwrap();
    let runs: Vec<_> = (0..rounds).map(run).collect();
    (0..runs[0].len()).map(|phase| (runs[0][phase].0, median(runs.iter().map(|run| run[phase].1).collect()))).collect()
}

pub fn phases() {
    let backends: Vec<_> = [Backend::Ifma, Backend::Portable, Backend::Avx2, Backend::Scalar]
        .into_iter()
        .filter(|&backend| runs_here(backend))
        .collect();
    let tables: Vec<_> = backends.iter().map(|&backend| phase_medians(backend, 21)).collect();
    // The first phase is the search for the group, which only the first run has.
    heading(&std::iter::once("κ = 280").chain(tables[0][1..].iter().map(|phase| phase.0)).collect::<Vec<_>>());
    for (backend, phases) in backends.iter().zip(&tables) {
        let total: f64 = phases.iter().map(|phase| phase.1).sum();
        let cells =
            phases[1..].iter().map(|(_, seconds)| format!(" {} ({:.1}%) |", time(*seconds), 100.0 * seconds / total));
        println!("| `{backend}` |{}", cells.collect::<String>());
    }
}
