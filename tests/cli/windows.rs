//! What Windows needs. The tests that can run on any system do.

use std::path::Path;
use std::process::Command;

use crate::sandbox::{Sandbox, assert_has, finish};

#[test]
fn merge_expands_wildcards_itself() {
    let sandbox = Sandbox::new();
    for shard in 1..=2 {
        sandbox.run(&format!("quick.toml --engine plain --name rig[1] --shard {shard}/2"));
    }
    let pattern = Path::new("results").join("rig[1].shard-*-of-?.csv");
    sandbox.run(&format!("merge {} --no-plots", pattern.display()));
    assert_eq!(sandbox.read("results/rig[1].csv"), sandbox.csv("quick.toml --engine plain"));
    assert_has(&sandbox.fails(2, "merge results/other*.csv").err, &["other*.csv: no file matches"]);
}

#[test]
fn a_checkout_with_autocrlf_has_the_same_bytes() {
    let git = |args: &[&str]| {
        let mut command = Command::new("git");
        command.current_dir(env!("CARGO_MANIFEST_DIR")).args(args);
        command
    };
    if !git(&["ls-files", "--error-unmatch", "Cargo.toml"]).output().is_ok_and(|output| output.status.success()) {
        return crate::sandbox::skipped("the checkout with autocrlf; this needs git, and a repository");
    }
    let sandbox = Sandbox::new();
    for autocrlf in ["true", "false"] {
        let prefix = format!("--prefix={}/", sandbox.path(autocrlf).display());
        finish(&mut git(&["-c", &format!("core.autocrlf={autocrlf}"), "checkout-index", "--all", &prefix]), 0);
    }
    for file in finish(&mut git(&["ls-files"]), 0).out.lines() {
        let bytes = |autocrlf: &str| std::fs::read(sandbox.path(autocrlf).join(file)).unwrap();
        assert!(bytes("true") == bytes("false"), "{file}");
    }
}

#[cfg(windows)]
#[test]
fn a_name_that_windows_forbids_is_refused_with_that_cause() {
    assert_has(&Sandbox::new().fails(2, "quick.toml --name a<b").err, &["Windows does not allow"]);
}

#[cfg(windows)]
#[test]
fn the_recorded_command_runs_in_cmd() {
    use std::os::windows::process::CommandExt;

    let sandbox = Sandbox::new();
    let title = r#"it's 5" & 100%OS% <more> \"#;
    let mut sweep = sandbox.command("quick.toml --engine plain --no-plots --kappa 200,210");
    finish(sweep.args(["--name", "my rig", "--title", title]), 0);
    let command = sandbox.json("results/my rig.json")["command"].as_str().unwrap().to_owned();

    std::fs::copy(crate::sandbox::PROGRAM, sandbox.path("cfrit-sweep.exe")).unwrap();
    finish(Command::new("cmd").current_dir(sandbox.path("")).raw_arg(format!("/c {command} --out again")), 0);
    assert_eq!(sandbox.json("again/results/my rig.json")["settings"]["figures"]["title"], title);
}

#[cfg(windows)]
#[test]
fn results_that_are_open_in_excel_are_kept_and_the_same_command_finishes_later() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;

    let sandbox = Sandbox::new();
    sandbox.run("quick.toml --engine plain --format svg");
    for (held, tolerance) in [("results/quick.csv", "1e-6"), ("plots/quick-3d.svg", "1e-7")] {
        let earlier = sandbox.read("results/quick.csv");
        let excel = std::fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(sandbox.path(held)).unwrap();
        let command = format!("quick.toml --engine plain --format svg --tolerance {tolerance}");
        assert_has(&sandbox.fails(1, &command).err, &["open in another program", "same command to resume"]);
        assert_eq!(sandbox.read("results/quick.csv"), earlier);
        drop(excel);
        assert_has(&sandbox.run(&command).err, &["Resuming"]);
    }
}
