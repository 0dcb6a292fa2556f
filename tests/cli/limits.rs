//! Absurd input ends in a result or in a refusal that names the limit, within 4 GB of memory.

use std::io::Write;
use std::process::Command;

use crate::sandbox::{PROGRAM, Said, Sandbox, assert_has, finish, skipped};

/// Only a Unix shell can set the cap. Elsewhere the same input runs with none.
#[track_caller]
fn capped(sandbox: &Sandbox, status: i32, args: &str) -> Said {
    let mut command = Command::new(if cfg!(unix) { "sh" } else { PROGRAM });
    if cfg!(unix) {
        command.args(["-c", "ulimit -v 4000000 && exec \"$0\" \"$@\"", PROGRAM]);
    }
    finish(command.current_dir(sandbox.path("")).args(args.split_whitespace()).args(["--threads", "2"]), status)
}

#[test]
fn huge_gammas_and_grids() {
    let sandbox = Sandbox::new();
    let refusals = [
        ("--gamma 1..1e100000", "limit of 1e10000"),
        ("--gamma 1e100000 --dry-run", "limit of 1e10000"),
        ("tune --gamma 1e100000 --kappa 64", "limit of 1e10000"),
        ("--gamma-log 0..10000 --dry-run", "limit of 400,000,000 digits"),
        ("--gamma 1..1e9000 --dry-run", "limit of 400,000,000 digits"),
    ];
    for (args, limit) in refusals {
        assert_has(&capped(&sandbox, 2, args).err, &[limit]);
    }
    let said = capped(&sandbox, 0, "logged.toml --kappa 64 --gamma 1e10000 --dry-run");
    assert_has(&said.out, &["γ = 1e10000"]);
    let said = capped(&sandbox, 0, "--kappa 16..215 --gamma-steps 20000 --engine plain --dry-run");
    assert_has(&said.err, &["4000000 points need about"]);
}

#[test]
fn a_grid_that_is_over_the_cap() {
    if !cfg!(unix) {
        return skipped("a grid that is over a cap on memory; this needs ulimit");
    }
    let said = capped(&Sandbox::new(), 2, "--kappa 16..4015 --gamma-steps 2500 --engine plain");
    assert_has(&said.err, &["GB of memory, which is over this process's limit"]);
}

#[test]
fn a_table_on_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "1,".repeat(100_000_000));
    assert_has(&capped(&sandbox, 2, "design logged.toml").err, &["log.csv", "8,000,000"]);
}

#[test]
fn a_workbook_that_repeats_one_long_string() {
    let sandbox = Sandbox::new();
    let rows: String =
        (1..=10_000).map(|row| format!(r#"<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>"#)).collect();
    let parts = [
        ("_rels/.rels", r#"<Relationships><Relationship Id="w" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#.to_owned()),
        ("xl/workbook.xml", r#"<workbook xmlns:r="r"><sheets><sheet name="a" sheetId="1" r:id="s"/></sheets></workbook>"#.to_owned()),
        ("xl/_rels/workbook.xml.rels", r#"<Relationships><Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#.to_owned()),
        ("xl/sharedStrings.xml", format!("<sst><si><t>{}</t></si></sst>", "x".repeat(1_000_000))),
        ("xl/worksheets/sheet1.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    let mut workbook = zip::ZipWriter::new(std::fs::File::create(sandbox.path("log.xlsx")).unwrap());
    for (name, content) in parts {
        workbook.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        workbook.write_all(content.as_bytes()).unwrap();
    }
    workbook.finish().unwrap();
    sandbox.edit("logged.toml", "logged.toml", "log.csv", "log.xlsx");
    assert_has(&capped(&sandbox, 2, "design logged.toml").err, &["log.xlsx", "256 MB"]);
}

#[test]
fn a_plant_too_stiff_for_doubles() {
    let sandbox = Sandbox::new();
    let plant = "[plant]\na = [[1e12, 1e12], [-1e12, -1e12]]\nb = [0, 1]\ncontinuous = true\nsample_time = 1\n";
    sandbox
        .write("stiff.toml", format!("{plant}[excitation]\nsamples = 20\nprbs = {{}}\n[reference]\npoles = [-1, -2]"));
    assert_has(&capped(&sandbox, 2, "design stiff.toml").err, &["stiff.toml"]);
}
