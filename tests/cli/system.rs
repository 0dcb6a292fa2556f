//! What the shell and the file system expect of a program.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};

use crate::sandbox::{Sandbox, assert_has, finish};

/// Starts a long sweep on a pseudo-terminal, and types Ctrl-C once it is under way. It is then sent SIGTERM if it goes on.
#[allow(unsafe_code)]
fn type_ctrl_c(on_sigint: libc::sighandler_t) -> (ExitStatus, String) {
    let sandbox = Sandbox::new();
    let mut master = 0;
    let mut slave = 0;
    let null = std::ptr::null_mut::<u8>();
    // SAFETY: the last three arguments may be null, and on success the two descriptors are new and ours.
    let (mut keyboard, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut master, &mut slave, null.cast(), null.cast(), null.cast()), 0);
        (File::from_raw_fd(master), File::from_raw_fd(slave))
    };
    let mut command = sandbox.command("logged.toml --kappa 128 --gamma-steps 9000 --backend reference --progress");
    // SAFETY: these three calls may be made between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::setsid();
            libc::ioctl(0, libc::TIOCSCTTY as _, 0);
            libc::signal(libc::SIGINT, on_sigint);
            Ok(())
        })
    };
    let mut child = command.stdin(terminal).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line.starts_with("progress: ")).unwrap();
    keyboard.write_all(b"\x03").unwrap();
    let said: Vec<_> = lines.by_ref().take(3).collect();
    finish(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]), 0);
    (child.wait().unwrap(), said.join("\n"))
}

#[test]
fn ctrl_c_at_a_terminal_ends_the_process_by_the_signal() {
    let (status, said) = type_ctrl_c(libc::SIG_DFL);
    assert_has(&said, &["Interrupted", "same command to resume"]);
    assert_eq!(status.signal(), Some(libc::SIGINT));
}

#[test]
fn a_sigint_that_was_ignored_stays_ignored() {
    let (status, said) = type_ctrl_c(libc::SIG_IGN);
    assert_eq!((said.matches("progress: ").count(), status.code()), (3, Some(1)), "{said}");
}

/// Runs a sweep with some of the C library's calls replaced, as by an odd file system.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn file_systems_without_syncing_or_stable_inodes() {
    let sandbox = Sandbox::new();
    let mut build = Command::new("rustc");
    build.args([
        "--edition=2024",
        "--crate-type=cdylib",
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/odd_mount/lib.rs"),
        "-o",
    ]);
    finish(build.arg(sandbox.path("odd.so")), 0);
    let run = |errno: i32, status| {
        let mut command = sandbox.command("quick.toml --engine plain --no-plots");
        finish(command.env("LD_PRELOAD", sandbox.path("odd.so")).env("SYNC_ERRNO", errno.to_string()), status).err
    };
    for errno in [libc::ENOTSUP, libc::EINVAL] {
        let calls = run(errno, 0);
        let before_deleting = &calls[calls.rfind("rename").unwrap()..calls.find(".journal").unwrap()];
        assert_has(before_deleting, &["sync of a folder"]);
    }
    assert_has(&run(libc::EIO, 2), &["cannot write"]);
}

#[test]
fn names_that_windows_reserves_are_refused() {
    let sandbox = Sandbox::new();
    for args in ["--name con", "--name NUL.old", "--name Com1", "--name lpt²", "init aux"] {
        assert_has(&sandbox.fails(2, args).err, &["Windows reserves"]);
    }
    sandbox.run("quick.toml --engine plain --no-plots --name com10");
    sandbox.edit("results/com10.json", "results/com10.json", "\"com10\"", "\"con\"");
    sandbox.run("plot results/com10.csv --format svg");
}

#[test]
fn a_dry_run_notices_an_unwritable_folder_and_makes_none() {
    let sandbox = Sandbox::new();
    let before = sandbox.list("");
    assert_has(&sandbox.fails(2, "quick.toml --dry-run --out log.csv/below").err, &["log.csv/below", "--out"]);
    sandbox.run("quick.toml --dry-run --out new/folder");
    assert_eq!(sandbox.list(""), before);
}

#[test]
fn paths_and_keys_in_a_sweep_file() {
    let sandbox = Sandbox::new();
    for path in [r".\runs\log.csv", r".\runs\new.csv", r"C:\Users\log.csv", r"runs\x1.csv", r"runs\"] {
        sandbox.edit("logged.toml", "odd.toml", "\"log.csv\"", &format!("\"{path}\""));
        assert_has(&sandbox.fails(2, "design odd.toml").err, &["odd.toml: line", "backslash", "'single quotes'"]);
    }
    sandbox.copy_in("sweeps", "home");
    sandbox.edit("logged.toml", "odd.toml", "\"log.csv\"", "'~/log.csv'");
    finish(sandbox.command("design odd.toml").env("HOME", sandbox.path("home")), 0);

    let with_grid =
        |grid: &str| sandbox.write("odd.toml", format!("{}\n[grid]\nkappa = 64\n{grid}", sandbox.read("motor.toml")));
    for gamma in ["100000000000000000000", "[1, 1_000_000_000_000_000_000_000_000_000_000_000_000_000_000]", "1e400"] {
        with_grid(&format!("gamma = {gamma}"));
        assert_has(&sandbox.fails(2, "odd.toml --dry-run").err, &["odd.toml: line", "put it in quotes"]);
    }
    with_grid("gamma = [10, 20]\ngamma_scale = 2\ngamma_steps = 5");
    let said = sandbox.run("odd.toml --dry-run").err;
    assert_has(&said, &["warning", "grid.gamma_scale: it has no effect", "grid.gamma_steps: it has no effect"]);
    assert!(!sandbox.run("odd.toml --dry-run --gamma-log 3..4").err.contains("no effect"));
    with_grid("gamma = '10..20'\ngamma_steps = 5");
    assert!(!sandbox.run("odd.toml --dry-run").err.contains("no effect"));
}
