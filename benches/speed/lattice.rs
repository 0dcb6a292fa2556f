//! Whole BFV points at the certified pair, with fresh keys.

use cfrit_sweep::{Scheme, Setup, StandardGroup, probes};

use crate::gmp;
use crate::measure::{Race, group, heading, time};
use crate::points::gamma_for;
use crate::program::{chain, run};

pub fn points() {
    let (problem, mut setup) = (probes::problem(None).unwrap(), Setup::default());
    setup.scheme = Scheme::Bfv;
    let (kappa, gamma) = setup.certify(&problem).unwrap();
    let ours = || assert!(setup.run(&problem, kappa, &gamma).unwrap().class.is_admissible());
    Race::heading();
    if let Some(peer) = gmp::point(&problem, group(280), &gamma_for(280)) {
        Race::run(11, 0.6, &ours, &peer).report("a BFV point against ElGamal at κ = 280 on GMP", 1.0);
    }
    let standard = || _ = Setup::default().run(&problem, StandardGroup::Ffdhe3072, &gamma_for(280)).unwrap();
    Race::run(1, 2.0, &ours, &standard).report("a BFV point against our ElGamal in ffdhe3072", 1.0);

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
