//! Interruptions, failed writes and second runs lose nothing.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::sandbox::{PROGRAM, Sandbox, assert_has, finish};

/// Slow enough to be caught halfway, on any CPU.
const SWEEP: &str = "logged.toml --kappa 160..320:40 --backend scalar --threads 1 --no-plots";
const POINTS: usize = 35;

static STRAIGHT: LazyLock<String> =
    LazyLock::new(|| Sandbox::new().csv(&SWEEP.replace("--no-plots", "--engine plain")));

fn journals(sandbox: &Sandbox) -> Vec<String> {
    sandbox
        .list("results")
        .iter()
        .filter(|name| name.ends_with(".journal"))
        .map(|name| format!("results/{name}"))
        .collect()
}

pub fn journaled(sandbox: &Sandbox) -> usize {
    journals(sandbox).first().map_or(0, |journal| sandbox.read(journal).matches('\n').count())
}

/// Starts the program with its signals as a terminal has them. The tests may themselves run with some ignored.
fn spawn(sandbox: &Sandbox, args: &str, on_hangup: libc::sighandler_t) -> Child {
    let mut command = sandbox.command(args);
    // SAFETY: `signal` may be called between fork and exec.
    #[allow(unsafe_code)]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::signal(libc::SIGQUIT, libc::SIG_DFL);
            libc::signal(libc::SIGHUP, on_hangup);
            Ok(())
        })
    };
    // In a group of its own it is in no terminal's foreground, so off Linux a SIGINT is not taken for Ctrl-C.
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Starts a sweep, and waits until its journal has so many points.
pub fn start(sandbox: &Sandbox, args: &str, points: usize) -> Child {
    let child = spawn(sandbox, args, libc::SIG_DFL);
    let deadline = Instant::now() + Duration::from_secs(120);
    while journals(sandbox).is_empty() || journaled(sandbox) < points {
        assert!(Instant::now() < deadline, "the journal never reached {points} points");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn signal(child: &Child, name: &str) {
    finish(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]), 0);
}

pub fn stop(child: Child, name: &str) -> String {
    signal(&child, name);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), (name != "KILL").then_some(1));
    String::from_utf8(output.stderr).unwrap()
}

/// Finishes the sweep, and returns what it said on stderr.
#[track_caller]
fn assert_finishes(sandbox: &Sandbox, args: &str, resumed: usize) -> String {
    let said = sandbox.run(&format!("{SWEEP} {args}"));
    assert_eq!(sandbox.read("results/logged.csv"), *STRAIGHT);
    assert_eq!(sandbox.json("results/logged.json")["timings"]["resumed_points"], resumed);
    assert_eq!(said.err.contains(&format!("Resuming: {resumed} of {POINTS}")), resumed > 0);
    said.err
}

#[test]
fn a_sweep_killed_again_and_again_ends_with_the_same_bytes_and_then_recomputes() {
    let sandbox = Sandbox::new();
    for (name, more) in [("KILL", 0), ("INT", 3), ("TERM", 3), ("KILL", 5)] {
        let said = stop(start(&sandbox, SWEEP, journaled(&sandbox) + more), name);
        assert!(name == "KILL" || said.contains("same command to resume"), "{said}");
        assert!(!sandbox.path("results/logged.csv").exists());
    }
    assert_finishes(&sandbox, "", journaled(&sandbox));
    assert_eq!(sandbox.list("results"), ["logged.csv", "logged.json"]);
    assert_finishes(&sandbox, "", 0);
    assert_eq!(sandbox.list("results"), ["logged.csv", "logged.json"]);
}

#[test]
fn an_interrupt_ends_a_point_that_would_take_hours() {
    let sandbox = Sandbox::new();
    sandbox.edit("paper.toml", "long.toml", "samples = 50", "samples = 2000");
    let said = stop(start(&sandbox, "long.toml --kappa 1024 --gamma 1e9 --backend reference", 0), "INT");
    assert_has(&said, &["Interrupted"]);
}

#[test]
fn torn_and_damaged_lines_are_run_again() {
    let sandbox = Sandbox::new();
    stop(start(&sandbox, SWEEP, 4), "KILL");
    let journal = journals(&sandbox).remove(0);
    let lines = journaled(&sandbox);
    let text = sandbox.read(&journal).replacen("over-tolerance", "feasible", 1);
    sandbox.write(&journal, &text[..text.len() - 20]);

    assert_has(&stop(start(&sandbox, SWEEP, lines + 1), "INT"), &["Dropped 2 torn or damaged lines"]);
    assert_has(&assert_finishes(&sandbox, "", journaled(&sandbox) - 1), &["Dropped 1 torn"]);
}

#[test]
fn a_journal_of_other_settings_is_never_mixed_in_and_fresh_starts_over() {
    let sandbox = Sandbox::new();
    stop(start(&sandbox, &format!("{SWEEP} --tolerance 1"), 3), "KILL");
    let foreign = journals(&sandbox).remove(0);
    let lines = sandbox.read(&foreign);
    assert_has(&assert_finishes(&sandbox, "", 0), &["other data or settings"]);
    assert_eq!(sandbox.read(&foreign), lines);

    // Not even when its lines are put into this sweep's own journal.
    fs::remove_file(sandbox.path(&foreign)).unwrap();
    stop(start(&sandbox, SWEEP, 2), "KILL");
    sandbox.write(&journals(&sandbox)[0], lines);
    assert_finishes(&sandbox, "", 0);

    stop(start(&sandbox, SWEEP, 2), "KILL");
    assert_finishes(&sandbox, "--fresh", 0);
}

/// Runs with a limit on the size of files, in blocks of 512 bytes, which fails a write as a full disk does.
fn run_limited(sandbox: &Sandbox, blocks: usize, args: &str) -> String {
    let script = format!("ulimit -f {blocks}; exec \"$0\" {args}");
    finish(Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(sandbox.path("")), 1).err
}

#[test]
fn a_write_that_fails_leaves_earlier_files_whole_and_can_be_resumed() {
    let sandbox = Sandbox::new();
    sandbox.run("logged.toml --engine plain --no-plots --kappa 200");
    let earlier = ["csv", "json"].map(|kind| sandbox.read(&format!("results/logged.{kind}")));

    assert_has(&run_limited(&sandbox, 3, SWEEP), &["cannot write", ".journal", "resume"]);
    assert!((1..POINTS).contains(&journaled(&sandbox)));
    assert_has(&run_limited(&sandbox, 16, SWEEP), &["Resuming", "cannot write", "logged.json"]);
    assert_eq!(["csv", "json"].map(|kind| sandbox.read(&format!("results/logged.{kind}"))), earlier);
    assert_eq!(sandbox.list("results").len(), 3);
    assert_finishes(&sandbox, "", POINTS);
}

#[test]
fn a_second_run_on_one_output_is_refused() {
    let sandbox = Sandbox::new();
    let mut first = start(&sandbox, SWEEP, 1);
    signal(&first, "STOP");
    let second = sandbox.command(&format!("{SWEEP} --fresh")).output().unwrap();
    signal(&first, "CONT");
    assert_eq!(second.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&second.stderr), &["another run is writing"]);
    assert!(first.wait().unwrap().success());
    assert_eq!(sandbox.read("results/logged.csv"), *STRAIGHT);
}

/// A sweep reads its log once. A scan reads it for each case, so it must notice.
#[test]
fn a_log_that_is_replaced_within_a_run_is_never_mixed_in() {
    let interrupted = |args: &str| {
        let sandbox = Sandbox::new();
        let mut child = start(&sandbox, args, 2);
        signal(&child, "STOP");
        crate::kinds::shorten_the_log(&sandbox);
        signal(&child, "CONT");
        (child.wait().unwrap().success(), sandbox)
    };
    let (has_succeeded, sandbox) = interrupted(SWEEP);
    assert!(has_succeeded && sandbox.read("results/logged.csv") == *STRAIGHT);

    let scan = "scan logged.toml --vary tolerance=0.001..0.06:0.001 --no-plots --threads 1 --backend scalar";
    let (has_succeeded, sandbox) = interrupted(scan);
    assert!(!has_succeeded && !sandbox.path("results/logged-scan.csv").exists());
    sandbox.run(scan);
    assert!(crate::sandbox::rows(&sandbox.read("results/logged-scan.csv")).iter().all(|row| row["samples"] == "39"));
}

#[test]
fn other_settings_keep_the_earlier_results_and_figures() {
    let sandbox = Sandbox::new();
    let sweep = |args: &str| sandbox.run(&format!("quick.toml --engine plain --format svg {args}"));
    sweep("");
    let earlier = ["results/quick.csv", "plots/quick-2d.svg"].map(|path| sandbox.read(path));
    assert_has(&sweep("--tolerance 1e-7 --no-plots").out, &["kept results/quick.kept-1.csv"]);
    assert_eq!(["results/quick.kept-1.csv", "plots/quick.kept-1-2d.svg"].map(|path| sandbox.read(path)), earlier);
    assert!(!sandbox.path("plots/quick-2d.svg").exists());
    sandbox.run("plot results/quick.kept-1.csv");

    // So does a run of the same settings, if the user has edited its results since.
    sandbox.edit("results/quick.csv", "results/quick.csv", "f4", "f4,my notes");
    sweep("--tolerance 1e-7 --no-plots");
    assert_has(&sandbox.read("results/quick.kept-2.csv"), &["my notes"]);
}

#[test]
fn a_journal_is_resumed_only_in_its_own_scheme() {
    let sandbox = Sandbox::new();
    let bfv = SWEEP.replace("--backend scalar", "--scheme bfv");
    stop(start(&sandbox, &bfv, 2), "KILL");
    assert_has(&assert_finishes(&sandbox, "", 0), &["other data or settings"]);
    assert_has(&sandbox.run(&bfv).err, &["Resuming"]);
    assert_eq!(sandbox.read("results/logged.csv"), sandbox.csv(&bfv.replace("--no-plots", "--engine plain")));
}

#[test]
fn a_hangup_or_a_quit_leaves_no_partial_job_and_nohup_still_holds() {
    let sandbox = Sandbox::new();
    let encrypting = |args: &str, on_hangup| {
        let mut child =
            spawn(&sandbox, &format!("encrypt --scheme elgamal --backend reference --out job {args}"), on_hangup);
        while sandbox.list("job").is_empty() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    };
    for name in ["HUP", "QUIT"] {
        assert_has(&stop(encrypting("--group ffdhe4096", libc::SIG_DFL), name), &["No partial file is left"]);
        assert!(sandbox.list("job").is_empty());
    }
    let mut child = encrypting("--kappa 1024 --insecure", libc::SIG_IGN);
    signal(&child, "HUP");
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.list("job"), ["paper.job", "paper.key"]);
}
