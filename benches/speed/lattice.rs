//! Whole BFV points, with fresh keys and with the parameters already built.

use cfrit_sweep::{Gamma, Kappa, Problem, Scheme, Setup, probes};

use crate::gmp;
use crate::measure::{Race, group, heading, threads, time};
use crate::points::gamma_for;
use crate::program::{chain, run};
use crate::seal::Seal;

fn bfv() -> Setup {
    let mut setup = Setup::default();
    setup.scheme = Scheme::Bfv;
    setup
}

fn chain_problem(order: usize, samples: usize) -> Problem {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, chain(order, samples)).unwrap();
    probes::problem(Some(file.path())).unwrap()
}

/// A point in two channels, which must meet the usual tolerance.
fn point(problem: &Problem) -> impl Fn() + Sync {
    let kappa = Kappa::new(64).unwrap();
    let gamma = Gamma::new(if problem.samples() == 50 { 10_000_000 } else { 1_000_000 }).unwrap();
    move || assert!(bfv().run(problem, kappa, &gamma).unwrap().class.is_admissible())
}

pub fn against_seal() {
    Race::heading();
    for problem in
        [probes::problem(None).unwrap(), chain_problem(4, 500), chain_problem(4, 50_000), chain_problem(8, 5000)]
    {
        let Some(seal) = Seal::start(&problem) else { return };
        let ours = point(&problem);
        ours();
        let work = format!("n = {}, N = {}, against SEAL", problem.order(), problem.samples());
        Race::run(7, 0.5, &ours, &|| seal.run()).report(&work, 1.0);
    }
}

pub fn points() {
    let problem = probes::problem(None).unwrap();
    let (kappa, gamma) = bfv().certify(&problem).unwrap();
    let ours = || assert!(bfv().run(&problem, kappa, &gamma).unwrap().class.is_admissible());
    Race::heading();
    if let Some(peer) = gmp::point(&problem, group(280), &gamma_for(280)) {
        Race::run(11, 0.6, &ours, &peer).report("a BFV point against ElGamal at κ = 280 on GMP", 1.0);
    }

    let long = chain_problem(4, 50_000);
    let on = |count: usize| {
        let pool = threads(count);
        let point = point(&long);
        move || pool.install(&point)
    };
    Race::run(7, 0.5, &on(2), &on(1)).report("a BFV point with N = 50,000, two threads against one", 1.0);

    println!();
    heading(&["N, with n = 4", "E and W", "time", "peak memory"]);
    for samples in [5000, 50_000] {
        let usage = run(Some(&chain(4, samples)), "--scheme bfv --kappa 64 --gamma 1e6 --no-plots --threads 1");
        println!(
            "| {samples} | {:.1} MB | {} | {:.1} MB |",
            (20 * 8 * samples) as f64 / 1e6,
            time(usage.seconds),
            usage.megabytes
        );
    }
}
