//! The shell examples of the README and the guides, run as a reader would type them.
//!
//! The `sh` blocks of a page run in order, in one folder. A `console` block also shows output, which must still be
//! printed; `...` stands for lines that are left out. A block under a `<!-- not run` comment is skipped.

use std::path::Path;
use std::process::Command;

use crate::sandbox::{PROGRAM, Said, Sandbox, assert_has, finish, shipped};

struct Block {
    language: String,
    text: String,
}

fn blocks_to_run(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut lines = page.lines();
    let mut line_above = "";
    while let Some(line) = lines.next() {
        if let Some(language) = line.strip_prefix("```") {
            let body: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            if matches!(language, "sh" | "console") && !line_above.starts_with("<!-- not run") {
                blocks.push(Block { language: language.into(), text: body.join("\n") });
            }
        }
        line_above = line;
    }
    blocks
}

fn in_shell(sandbox: &Sandbox, script: &str) -> Said {
    let folder = Path::new(PROGRAM).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    finish(Command::new("sh").args(["-ec", script]).env("PATH", path).current_dir(sandbox.path("")), 0)
}

fn run_page(page: &str) {
    let sandbox = Sandbox::new();
    sandbox.copy_in("sweeps", "sweeps");
    let blocks = blocks_to_run(&shipped(page));
    assert!(!blocks.is_empty(), "{page} has no example");

    for Block { language, text } in blocks {
        if language == "sh" {
            let said = in_shell(&sandbox, &text);
            assert!(!said.err.contains("warning"), "{page}: {}", said.err);
        } else {
            let (command, shown) = text.split_once('\n').unwrap();
            let said = in_shell(&sandbox, command.strip_prefix("$ ").unwrap());
            let shown: Vec<_> = shown.lines().filter(|line| *line != "...").collect();
            assert_has(&(said.err + &said.out), &shown);
        }
    }
}

#[test]
fn figures() {
    run_page("docs/figures.md");
}

#[test]
fn readme() {
    run_page("README.md");
}

#[test]
fn own_data() {
    run_page("docs/own-data.md");
}

#[test]
fn one_sensor() {
    run_page("docs/one-sensor.md");
}

#[test]
fn trust() {
    run_page("docs/trust.md");
}

#[test]
fn parameters() {
    run_page("docs/parameters.md");
}

#[test]
fn scans() {
    run_page("docs/scans.md");
}

#[test]
fn two_parties() {
    run_page("docs/two-parties.md");
}

#[test]
fn long_runs() {
    run_page("docs/long-runs.md");
}
