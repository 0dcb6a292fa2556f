//! The real program: threads, the two engines, and growth in time and memory.

use std::process::Command;
use std::time::Instant;

use cfrit_sweep::{Setup, probes};

use crate::measure::{Race, group, heading, median, threads, time};
use crate::points::gamma_for;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_cfrit-sweep");

pub struct Usage {
    pub seconds: f64,
    /// NaN where GNU time, which measures it, is missing.
    pub megabytes: f64,
}

/// Runs the program in an empty folder, on the given sweep file or else the paper's.
pub fn run(sweep: Option<&str>, args: &str) -> Usage {
    run_in(&tempfile::tempdir().unwrap(), sweep, args)
}

pub fn run_in(folder: &tempfile::TempDir, sweep: Option<&str>, args: &str) -> Usage {
    let has_time = Command::new("time").args(["-f", "%M", "true"]).output().is_ok_and(|output| output.status.success());
    let mut command = Command::new(if has_time { "time" } else { PROGRAM });
    command.args(["-f", "%M", PROGRAM].iter().filter(|_| has_time)).args(args.split_whitespace()).current_dir(folder);
    if let Some(sweep) = sweep {
        std::fs::write(folder.path().join("chain.toml"), sweep).unwrap();
        command.arg("chain.toml");
    }
    let start = Instant::now();
    let output = command.output().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
    Usage {
        seconds,
        megabytes: said.lines().last().and_then(|line| line.parse().ok()).unwrap_or(f64::NAN) * 1024.0 / 1e6,
    }
}

fn repeat(times: usize, work: &dyn Fn()) {
    (0..times).for_each(|_| work());
}

pub fn scaling() {
    let problem = probes::problem(None).unwrap();
    let gamma = gamma_for(280);
    let point = |count| {
        let pool = threads(count);
        let problem = &problem;
        let gamma = &gamma;
        move || _ = pool.install(|| Setup::default().run(problem, group(280), gamma).unwrap())
    };
    let grid = |count: usize| {
        move || _ = run(None, &format!("--kappa 278..281 --gamma-steps 25 --no-plots --threads {count}"))
    };
    Race::heading();
    Race::run(11, 1.5, &point(2), &point(1)).report("a single point, two threads against one", 1.0);
    Race::run(7, 0.0, &grid(2), &grid(1)).report("a grid of 100 points, two threads against one", 1.0);
    let long = |count: usize| {
        move || _ = run(Some(&chain(4, 2000)), &format!("--kappa 280 --gamma 1000 --no-plots --threads {count}"))
    };
    Race::run(7, 0.0, &long(2), &long(1)).report("a single point with N = 2000, two threads against one", 1.0);
    let engine = |name: &'static str| move || _ = run(None, &format!("--engine {name} --no-plots --threads 1"));
    Race::run(1, 8.0, &engine("plain"), &engine("encrypted"))
        .report("the paper's grid, `plain` against `encrypted`", 1.0);

    // Two vCPUs may share a core, so the most that a second thread can give is measured too.
    let split = point(2);
    let alone = [point(1), point(1)];
    let side_by_side =
        || std::thread::scope(|scope| alone.iter().for_each(|point| _ = scope.spawn(|| repeat(8, point))));
    let share = Race::run(21, 0.0, &|| repeat(16, &split), &side_by_side).ratio;
    println!(
        "\nA point split over two threads has {:.0}% of the speed of two unrelated points at once.",
        100.0 * share
    );

    let whole = run(None, "--threads 2");
    println!(
        "\nThe paper's sweep with its figures, on two threads: {}, {:.0} MB.",
        time(whole.seconds),
        whole.megabytes
    );
}

/// A simulated chain of first-order lags under a PRBS.
pub fn chain(order: usize, samples: usize) -> String {
    let entry = |i: usize, j: usize| [0.3, 0.8].get(i.wrapping_sub(j)).copied().unwrap_or(0.0);
    let a: Vec<Vec<_>> = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect();
    let b: Vec<_> = (0..order).map(|i| f64::from(i == 0)).collect();
    let poles = vec![0.2; order];
    format!(
        "[plant]\na = {a:?}\nb = {b:?}\n[reference]\npoles = {poles:?}\n[excitation]\nsamples = {samples}\nprbs = {{}}"
    )
}

pub fn growth() {
    heading(&["n", "N", "κ", "terms", "time", "a term", "peak memory"]);
    let by_order = (2..=7).map(|order| (order, 50, 280));
    let by_samples = [500, 5000, 50_000].map(|samples| (4, samples, 280));
    let by_size = [128, 512, 1024, 2048].map(|bits| (4, 50, bits));
    for (order, samples, bits) in by_order.chain(by_samples).chain(by_size) {
        let terms = (1..=order).product::<usize>() * order * order * samples;
        let args = format!("--kappa {bits} --gamma 1000 --data-scale auto --no-plots --threads 1");
        let rounds = if terms * bits * bits < 1 << 38 { 3 } else { 1 };
        let runs: Vec<_> = (0..rounds).map(|_| run(Some(&chain(order, samples)), &args)).collect();
        let seconds = median(runs.iter().map(|run| run.seconds).collect());
        let megabytes = runs[0].megabytes;
        println!(
            "| {order} | {samples} | {bits} | {terms} | {} | {} | {megabytes:.1} MB |",
            time(seconds),
            time(seconds / terms as f64)
        );
    }
}

/// Reading a long simulated log with time stamps, up to the dry run's report.
pub fn logs() {
    heading(&["rows", "file", "time", "peak memory"]);
    for rows in [100_000, 300_000, 1_000_000] {
        let row = |x: &mut [f64; 2], t: usize| {
            let u = f64::from(t > 9 && (t / 50).count_ones() % 2 == 1);
            let [a, b] = *x;
            let (s, ms) = (t / 100, t % 100 * 10);
            *x = [0.9 * a + 0.1 * u, 0.2 * a + 0.8 * b];
            Some(format!("2026-01-05 {:02}:{:02}:{:02}.{ms:03},{u},{a:.6},{b:.6}\n", s / 3600, s / 60 % 60, s % 60))
        };
        let folder = tempfile::tempdir().unwrap();
        let log = (0..rows).scan([0.0; 2], row).collect::<String>();
        std::fs::write(folder.path().join("log.csv"), format!("Rate,100\ntime,u,x1,x2\n{log}")).unwrap();
        let sweep = "[data]\nsignals = 'log.csv'\n[reference]\nplane = 's'\npoles = [-20, -30]";
        let runs: Vec<_> =
            (0..3).map(|_| run_in(&folder, Some(sweep), "--dry-run --kappa 300 --gamma 1e6 --threads 1")).collect();
        let seconds = median(runs.iter().map(|run| run.seconds).collect());
        println!("| {rows} | {:.1} MB | {} | {:.0} MB |", log.len() as f64 / 1e6, time(seconds), runs[0].megabytes);
    }
}

/// The share map of noisy records on the paper's grid, against a plain sweep of each.
pub fn scan() {
    let paper = include_str!("../../sweeps/paper.toml");
    let record = |seed: usize| paper.replace("[grid]", &format!("noise = {{ std = 0.005, seed = {seed} }}\n[grid]"));
    let scan = |cases: usize| {
        run(
            Some(&record(0)),
            &format!("scan --vary excitation.noise.seed=1..{cases} --engine plain --no-plots --threads 1"),
        )
    };
    let sweeps = || (1..=200).for_each(|seed| _ = run(Some(&record(seed)), "--engine plain --no-plots --threads 1"));
    Race::heading();
    Race::run(1, 0.0, &|| _ = scan(200), &sweeps).report("the shares of 200 records, against 200 plain sweeps", 1.0);

    println!();
    heading(&["cases", "time", "peak memory"]);
    for cases in [20, 200, 2000] {
        let usage = scan(cases);
        println!("| {cases} | {} | {:.1} MB |", time(usage.seconds), usage.megabytes);
    }
}
