//! The search for a boundary, against the plain engine and against a search in doubles that proves nothing.

use std::process::Command;

use cfrit_sweep::{Gamma, Scheme, Setup, probes};

use crate::measure::{Race, heading, time};
use crate::program::{chain, run};

/// The plain engine would take half an hour, so it is timed on so many γ, spread evenly.
const BY_PLAIN_ENGINE: u64 = 5000;

pub fn search() {
    let problem = probes::problem(None).unwrap();
    Race::heading();
    for scheme in [Scheme::ElGamal, Scheme::Bfv] {
        let mut setup = Setup::default();
        setup.scheme = scheme;
        let tried: u64 = setup.boundary(&problem).unwrap().bins.iter().map(|bin| bin.tried).sum();
        let gammas: Vec<_> =
            (1..=BY_PLAIN_ENGINE).map(|k| Gamma::new((k * tried / BY_PLAIN_ENGINE).into()).unwrap()).collect();
        let plain = || _ = probes::met_by_plain_engine(&problem, setup, &gammas);
        for (unit, search) in probes::boundary_searches(&problem, setup) {
            Race::run(3, 0.0, &|| _ = search().unwrap(), &plain)
                .scaled(tried as f64 / BY_PLAIN_ENGINE as f64)
                .report(&format!("every γ under {scheme} on {unit}, against the plain engine"), 1.0);
        }
    }
    // A shell command that tries the same γ under ElGamal.
    if let Ok(peer) = std::env::var("EVERY_GAMMA") {
        let theirs = || assert!(Command::new("sh").args(["-c", &peer]).output().unwrap().status.success());
        Race::run(5, 0.0, &|| _ = run(None, "boundary --no-plots --threads 1"), &theirs)
            .report("the whole command, against EVERY_GAMMA", 1.0);
    }

    println!();
    heading(&["n", "N", "flags", "design", "its memory", "boundary", "its memory"]);
    let cases = [
        (2, 50, ""),
        (2, 50, "--tolerance 1e-30"),
        (4, 5000, "--data-scale auto --tolerance 1e-2"),
        (4, 5000, "--scheme bfv"),
        (8, 50, "--scheme bfv"),
        (2, 1_000_000, "--data-scale auto"),
        (2, 1_000_000, "--scheme bfv"),
    ];
    for (order, samples, flags) in cases {
        let [design, boundary] = ["design", "boundary --no-plots"].map(|command| {
            let usage = run(Some(&chain(order, samples)), &format!("{command} {flags} --threads 1"));
            format!("{} | {:.0} MB", time(usage.seconds), usage.megabytes)
        });
        println!("| {order} | {samples} | {flags} | {design} | {boundary} |");
    }
}
