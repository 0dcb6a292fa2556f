//! `slurm/submit.sh` with a stand-in for sbatch. `make test-slurm` runs it on a real Slurm.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::sandbox::{PROGRAM, Said, Sandbox, assert_has, finish};

const SWEEP: &str = "quick.toml --engine plain";

/// Submits through a symbolic link. `reply` is the end of sbatch's script; the lines returned are its calls.
fn submit(sandbox: &Sandbox, args: &str, reply: &str, status: i32) -> (Said, Vec<String>) {
    let _ = symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/slurm/submit.sh"), sandbox.path("submit"));
    sandbox.write("calls", "");
    sandbox.write("sbatch", format!("#!/bin/sh\necho \"$*\" >>calls\n{reply}\n"));
    std::fs::set_permissions(sandbox.path("sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new(sandbox.path("submit"));
    command.current_dir(sandbox.path("")).env("PATH", path).env("CFRIT_SWEEP", PROGRAM).args(args.split_whitespace());
    (finish(&mut command, status), sandbox.read("calls").lines().map(String::from).collect())
}

#[test]
fn only_a_sweep_is_queued() {
    for (args, status) in
        [("--help", 0), ("4 quick.toml -h", 0), ("4 --dry-run", 0), ("4 --version", 2), ("4 none.toml", 2)]
    {
        let (said, calls) = submit(&Sandbox::new(), args, "echo 7", status);
        assert!(calls.is_empty() && said.out.len() + said.err.len() > 0, "{args}");
    }
}

#[test]
fn the_cluster_is_kept_and_a_queued_array_is_reported() {
    let sandbox = Sandbox::new();
    let (said, calls) = submit(&sandbox, &format!("4 {SWEEP}"), "echo '7;far'", 0);
    assert_has(&said.out, &["shards: job 7 on cluster far"]);
    assert_has(&calls[0], &["--array=1-4", "/slurm/shard.sbatch"]);
    assert_has(&calls[1], &["--dependency=afterok:7 --clusters=far", "/slurm/merge.sbatch"]);

    let (said, _) = submit(&sandbox, &format!("4 {SWEEP}"), "case $* in *--array*) echo '7;far';; *) exit 1;; esac", 1);
    assert_has(&said.err, &["queued as job 7", "scancel --clusters=far 7"]);
}

#[test]
fn a_scan_is_queued_like_a_sweep() {
    let sandbox = Sandbox::new();
    let scan = "scan tolerance.toml --engine plain";
    sandbox.run(&format!("{scan} --shard 2/3"));
    let (_, calls) = submit(&sandbox, &format!("3 {scan}"), "echo 7", 0);
    assert_has(&calls[0], &["--array=1-1,3-3", scan]);
    assert!(calls[1].ends_with(" 3 results/tolerance-scan"), "{}", calls[1]);
}

#[test]
fn submitting_again_runs_the_unfinished_shards() {
    let sandbox = Sandbox::new();
    let run = |shard: usize| drop(sandbox.run(&format!("{SWEEP} --shard {shard}/5")));
    let first_call = |more: &str| submit(&sandbox, &format!("5 {SWEEP} {more}"), "echo 7", 0).1.remove(0);
    [1, 3, 5].into_iter().for_each(run);
    sandbox.write("results/quick.shard-5-of-5.csv", "kappa\n");
    assert_has(&first_call(""), &["--array=2-2,4-5 "]);
    assert_has(&first_call("--tolerance 1e-3"), &["--array=1-5 "]);
    [2, 4, 5].into_iter().for_each(run);
    let call = first_call("");
    assert!(call.contains("merge.sbatch") && !call.contains("--dependency"), "{call}");
}

#[test]
fn the_merge_is_given_the_folder_that_the_shards_write_to() {
    let sandbox = Sandbox::new();
    sandbox.write("it.toml", format!("out = ' two  spaces'\n{}", sandbox.read("quick.toml")));
    let (_, calls) = submit(&sandbox, "2 it.toml --engine plain --name it", "echo 7", 0);
    assert!(calls[1].ends_with(" 2 ./ two  spaces/results/it"), "{}", calls[1]);

    let (said, calls) = submit(&sandbox, &format!("2 {SWEEP} --out a\x1bb"), "echo 7", 2);
    assert!(calls.is_empty() && said.err.contains("control character"));
}
