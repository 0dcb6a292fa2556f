//! `scan`: a row for each case, and what many records have in common.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_has, rows};

type Row = BTreeMap<String, String>;

const SMALL: &str = "[plant]\na = [[0.9, 0.1], [0, 0.8]]\nb = [0, 1]\n[reference]\npoles = [0.5, 0.6]\n\
                     [excitation]\nsamples = 30\nprbs = { amplitude = 1 }\nnoise = { std = 0.01, seed = 0 }\n";

pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("it.toml", SMALL);
    sandbox
}

/// The rows of `it-scan.csv`, less their times.
pub fn untimed(sandbox: &Sandbox) -> Vec<Row> {
    let mut rows = rows(&sandbox.read("results/it-scan.csv"));
    rows.iter_mut().for_each(|row| row.retain(|name, _| !name.ends_with("seconds")));
    rows
}

fn scan(sandbox: &Sandbox, args: &str) -> Vec<Row> {
    sandbox.run(&format!("scan {args} --no-plots --name it"));
    untimed(sandbox)
}

fn column(rows: &[Row], name: &str) -> String {
    rows.iter().map(|row| row[name].as_str()).collect::<Vec<_>>().join(" ")
}

fn cell(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => format!("{:?}", number.as_f64().unwrap()),
        other => other.to_string(),
    }
}

#[test]
fn each_row_is_what_design_and_tune_give_for_that_case() {
    let sandbox = sandbox();
    let flags = "it.toml --vary scheme=elgamal,bfv --vary tolerance=1e-3,1e-7";
    let rows = scan(&sandbox, flags);
    assert_eq!(column(&rows, "tolerance"), "1e-3 1e-7 1e-3 1e-7");
    for row in &rows {
        let case = format!("it.toml --json --scheme {} --tolerance {}", row["scheme"], row["tolerance"]);
        let design = sandbox.run(&format!("design {case}")).json();
        let tuned = sandbox.run(&format!("tune {case} --no-plots")).json();
        let sizes = sandbox.run(&format!("encrypt {case} --dry-run --insecure --kappa {}", row["kappa"])).json();
        let expected = [
            ("paper_kappa", &design["paper"]["kappa"]),
            ("paper_class", &design["paper"]["class"]),
            ("envelope_kappa", &design["envelope"]["kappa"]),
            ("envelope_gamma", &design["envelope"]["gamma"]),
            ("envelope_error", &design["envelope"]["error"]),
            ("envelope_class", &design["envelope"]["class"]),
            ("kappa", &tuned["kappa"]),
            ("gamma", &tuned["gamma"]),
            ("error", &tuned["error"]),
            ("class", &tuned["class"]),
            ("verdict", &tuned["verdict"]),
            ("sensitivity_peak", &tuned["sensitivity_peak"]),
            ("f2", &tuned["gain"][1]),
            ("job_bytes", &sizes["job_bytes"]),
            ("reply_bytes", &sizes["reply_bytes"]),
        ];
        for (name, value) in expected {
            assert_eq!(row[name], cell(value), "{name}");
        }
    }
    assert_eq!(scan(&sandbox, &format!("{flags} --engine plain --threads 1")), rows);
    assert!(!sandbox.path("results/it-share.csv").exists());
}

#[test]
fn the_sizes_of_a_dry_run_are_those_of_the_files() {
    let sandbox = sandbox();
    let sizes = sandbox.run("encrypt it.toml --dry-run --json").json();
    assert!(!sandbox.path("it.job").exists() && !sandbox.path("it.key").exists());
    assert_eq!(sandbox.run("encrypt it.toml --json").json()["written"], json!(["it.job", "it.key"]));
    sandbox.run("evaluate it.job");
    for kind in ["job", "reply"] {
        assert_eq!(sizes[format!("{kind}_bytes")], sandbox.path(&format!("it.{kind}")).metadata().unwrap().len());
    }
}

#[test]
fn the_shares_are_the_counts_of_separate_sweeps_and_the_common_pair_is_the_least() {
    let sandbox = sandbox();
    let amplitudes = ["0.5", "1", "3"];
    for (scheme, kappas) in [("elgamal", "80..140:12"), ("bfv", "36..56:4")] {
        let grid = format!("--scheme {scheme} --kappa {kappas} --gamma-log 3..7 --gamma-steps 9 --engine plain");
        let vary = format!("--vary excitation.prbs.amplitude={}", amplitudes.join(","));
        let answer = sandbox.run(&format!("scan it.toml {vary} {grid} --share 0.6 --json --format svg")).json();
        let shares = rows(&sandbox.read("results/it-share.csv"));
        assert_has(&sandbox.read("plots/it-share.svg"), &["common pair", "50 to 90%"]);

        let least = shares.iter().find(|share| matches!(&*share["usable"], "2" | "3")).unwrap();
        assert_eq!(
            ["kappa", "gamma"].map(|name| cell(&answer["for_share"][name])),
            ["kappa", "gamma"].map(|name| &*least[name])
        );
        assert_has(&sandbox.read("plots/it-share.svg"), &["least for 60%"]);

        let gamma = answer["common"]["gamma"].as_str().unwrap();
        let mut sweeps = Vec::new();
        let mut least_kappas = Vec::new();
        for amplitude in amplitudes {
            sandbox.edit("it.toml", "one.toml", "amplitude = 1", &format!("amplitude = {amplitude}"));
            sweeps.push(rows(&sandbox.csv(&format!("one.toml {grid}"))));
            let tuned = sandbox.run(&format!("tune one.toml --scheme {scheme} --gamma {gamma} --json --no-plots"));
            least_kappas.push(tuned.json()["kappa"].as_u64());
        }
        assert_eq!(answer["common"]["kappa"].as_u64(), least_kappas.into_iter().max().unwrap());
        let gammas = untimed(&sandbox).into_iter().map(|row| row["gamma"].parse::<u128>().unwrap());
        assert_eq!(gammas.max().unwrap().to_string(), gamma);

        for (point, share) in shares.iter().enumerate() {
            let count = |class: &str| sweeps.iter().filter(|sweep| sweep[point]["class"] == class).count();
            let usable = count("feasible") + count("theoretical-infeasible-but-ok");
            let counts = ["usable", "overflow", "over_tolerance"].map(|name| share[name].parse::<usize>().unwrap());
            assert_eq!(counts, [usable, count("overflow"), count("over-tolerance")]);
            let error = |sweep: &Vec<Row>| match &*sweep[point]["class"] {
                "overflow" => f64::INFINITY,
                _ => sweep[point]["error"].parse().unwrap(),
            };
            let mut errors: Vec<_> = sweeps.iter().map(error).collect();
            errors.sort_by(f64::total_cmp);
            let quantiles = ["error_median", "error_p95", "error_max"].map(|name| share[name].parse::<f64>().unwrap());
            assert_eq!(quantiles, [errors[1], errors[2], errors[2]]);
            assert_eq!((&share["kappa"], &share["gamma"]), (&sweeps[0][point]["kappa"], &sweeps[0][point]["gamma"]));
        }
        assert!(shares.iter().any(|share| matches!(&*share["usable"], "1" | "2")));
    }
}

#[test]
fn the_printed_envelope_and_one_scale_serve_every_record() {
    let sandbox = sandbox();
    let flags = "scan it.toml --vary excitation.prbs.amplitude=100,900 --data-scale auto --no-plots";
    let report = sandbox.run(flags).out;
    let table = &report[report.find("[envelope]").unwrap()..report.find("wrote").unwrap()];
    let common = &sandbox.run(&format!("{flags} --json")).json()["common"];
    let pair =
        format!("--kappa {} --gamma {} --data-scale {}", common["kappa"], cell(&common["gamma"]), common["data_scale"]);
    for amplitude in [100, 900] {
        sandbox.write("one.toml", SMALL.replace("amplitude = 1", &format!("amplitude = {amplitude}")) + table);
        sandbox.run(&format!("tune one.toml --no-plots {pair}"));
    }
}

#[test]
fn the_table_takes_lists_of_lists_in_its_own_order_and_other_commands_ignore_it() {
    let sandbox = sandbox();
    let table = "[scan]\ntolerance = [1e-3, 1e-4]\nreference.poles = [[0.1, 0.2], [0.3, 0.4]]\n'excitation.samples' = '20..30:10'";
    sandbox.write("many.toml", format!("{SMALL}{table}"));
    let rows = scan(&sandbox, "many.toml --vary tolerance=0.1");
    assert!(sandbox.read("results/it-scan.csv").starts_with("tolerance,reference.poles,excitation.samples,order,"));
    assert_eq!(column(&rows, "reference.poles"), "[0.1, 0.2] [0.1, 0.2] [0.3, 0.4] [0.3, 0.4]");
    assert_eq!(column(&rows, "samples"), "20 30 20 30");
    assert_eq!(sandbox.run("design many.toml --json").out, sandbox.run("design it.toml --json").out);
    assert_eq!(column(&scan(&sandbox, "it.toml motor.toml --engine plain"), "file"), "it.toml motor.toml");
}

#[test]
fn a_case_that_fails_keeps_its_row_and_users_text_stays_text() {
    let sandbox = sandbox();
    let log = sandbox.read("log.csv");
    sandbox.write("=1+1.log", log.trim_end().rsplit_once('\n').unwrap().0);
    sandbox.write("b,1.5.log", log);
    sandbox.write("a.log", "u,x1\n");
    let said = sandbox.fails(1, "scan logged.toml --vary data.signals=*.log --name it --engine plain --format svg");
    assert_has(&said.err, &["1 of 3 cases failed", "a.log"]);
    assert_has(&said.out, &["all 2 records"]);
    let rows = untimed(&sandbox);
    assert_eq!(column(&rows, "data.signals"), "'=1+1.log a.log b,1.5.log");
    assert!(rows[1]["failure"].contains("a.log") && rows[1]["kappa"].is_empty() && rows[2]["failure"].is_empty());

    sandbox.run(
        "scan logged.toml --vary data.signals=b*.log --vary tolerance=0.5 --name it --no-plots --csv-style semicolon",
    );
    assert_has(&sandbox.read("results/it-scan.csv"), &["\nb,1.5.log;0,5;3;60;"]);
    sandbox.fails(1, "scan it.toml --vary tolerance=-1,1e-3 --no-plots");
    assert_has(&untimed(&sandbox)[0]["failure"], &["tolerance: the tolerance ε must be a positive number"]);
}

#[test]
fn what_cannot_be_scanned_is_refused_before_any_work() {
    let sandbox = sandbox();
    let cases = [
        ("", "nothing to vary"),
        ("--vary tolerence=1", "--vary tolerence: this is no key"),
        ("--vary excitation.noise.sed=1", "unknown key `sed`"),
        ("--vary title=a,b", "no key that changes the problem"),
        ("--vary tolerance.x=1", "no key that changes the problem"),
        ("--vary tolerance", "KEY=VALUES"),
        ("--vary tolerance=1,,2", "empty value"),
        ("--vary tolerance=1e-9..1e-3", "no range of whole numbers"),
        ("--vary excitation.samples=9..3", "reversed"),
        ("--vary tolerance=1 --vary tolerance=2", "twice"),
        ("--vary tolerance=1,2 --tolerance 3", "would override"),
        ("--vary data.signals=none/*.csv", "no file matches"),
        ("--vary excitation.noise.seed=1..1e18", "limit of 10,000"),
        ("--vary excitation.noise.seed=1..101 --vary excitation.samples=1..100", "10100 cases are over the limit"),
    ];
    for (args, words) in cases {
        assert_has(&sandbox.fails(2, &format!("scan it.toml {args}")).err, &[words]);
    }
    assert_eq!(
        sandbox.run("scan it.toml --vary excitation.noise.seed=1..1e4 --dry-run --json").json()["cases"],
        10_000
    );
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_stored_scan_is_known_again_and_other_results_are_kept() {
    let sandbox = sandbox();
    sandbox.copy_in("tests/data/scan-v1", "results");
    let stored = sandbox.read("results/it-scan.csv");
    sandbox.run("plot results/it-scan.csv --format svg");
    assert_eq!(sandbox.list("plots"), ["it-scan.svg", "it-share.svg"]);
    let again = "scan it.toml --vary excitation.noise.seed=1..3 --kappa 100,130 --gamma 1e4,1e7 --no-plots";
    sandbox.run(&format!("{again} --keep-timings"));
    let extended = sandbox.read("results/it-scan.csv");
    assert!(
        stored.lines().count() == 4 && extended.lines().zip(stored.lines()).all(|(now, then)| now.starts_with(then)),
        "{extended}"
    );
    sandbox.run(again);
    assert_eq!(sandbox.list("results"), ["it-scan.csv", "it-scan.json", "it-share.csv"]);

    sandbox.write("results/it-share.csv", "my notes");
    sandbox.run(again);
    assert_eq!(sandbox.read("results/it.kept-1-share.csv"), "my notes");
    sandbox.run("scan it.toml --vary tolerance=1e-3 --no-plots");
    assert!(sandbox.path("results/it.kept-2-share.csv").exists() && !sandbox.path("results/it-share.csv").exists());
    assert_has(&sandbox.run("plot results/it-scan.csv --format svg").out, &["it-scan.svg"]);
}

#[test]
fn values_are_read_as_people_type_them() {
    let sandbox = sandbox();
    let gains = |flags: &str| column(&scan(&sandbox, &format!("{flags} --engine plain")), "f1");
    let same = [
        ("excitation.noise.std=0.1..0.3:0.1", "excitation.noise.std=0.1,0.2,0.3"),
        ("excitation.noise.seed=1.0,2e0", "excitation.noise.seed=1..2"),
        ("excitation.prbs={seed=3.0}", "excitation.prbs.seed=3"),
        ("reference.poles[0]=0.2,0.3", "reference.poles=[0.2,0.6],[0.3,0.6]"),
        ("reference.poles(2)=0.2", "reference.poles=[0.5,0.2]"),
        ("plant.a(1,2)=0.3", "plant.a=[[0.9,0.3],[0,0.8]]"),
        ("plant.A[1][0]=0.1", "plant.a=[[0.9,0.1],[0.1,0.8]]"),
    ];
    sandbox.edit("it.toml", "typed.toml", "[[0.9, 0.1], [0, 0.8]]", "'[0.9 0.1; 0 0.8]'");
    for (typed, plain) in same {
        let expected = gains(&format!("it.toml --vary {plain}"));
        for file in ["it.toml", "typed.toml"] {
            assert_eq!(gains(&format!("{file} --vary {typed}")), expected, "{typed}");
        }
    }
    let refusals = [
        ("reference.poles[2]=0.1", "only 2 to choose from"),
        ("reference.poles(0)=0.1", "which counts from 1"),
        ("reference.poles[-1]=0.1", "which count from 0"),
        ("plant.a[0]=0.1", "a whole row"),
        ("plant.a(1,1,1)=0.1", "more subscripts"),
    ];
    for (flag, words) in refusals {
        assert_has(&sandbox.fails(2, &format!("scan it.toml --vary {flag}")).err, &[words]);
    }
}

#[test]
fn a_wrong_value_ends_a_dry_run_and_displaces_no_results() {
    let sandbox = sandbox();
    let rows = scan(&sandbox, "it.toml --vary tolerance=1e-3");
    for flags in [
        "tolerance=1,abc --dry-run",
        "tolerance=-1,abc",
        "reference.poles[0]=0.1,2 --dry-run",
        "excitation.prbs.hold=1,0 --dry-run",
    ] {
        sandbox.fails(2, &format!("scan it.toml --vary {flags}"));
    }
    assert_eq!((untimed(&sandbox), sandbox.list("results").len()), (rows, 2));
}

#[test]
fn a_scan_that_does_not_mean_what_it_seems_says_so() {
    let sandbox = sandbox();
    for name in ["run-a.csv", "run-b.csv", "~$run-a.csv"] {
        sandbox.write(name, sandbox.read("log.csv"));
    }
    for (name, scale) in [("1", 1), ("2", 3)] {
        sandbox.write(&format!("E{name}.csv"), format!("{scale}\n2\n3\n"));
        sandbox.write(&format!("W{name}.csv"), format!("{scale}\n2\n3\n"));
    }
    sandbox.write("ew.toml", "[data]\ne = 'E1.csv'\nw = 'W1.csv'");
    let cases = [
        ("it.toml --vary circuit=lean,theorem --scheme bfv", "varying circuit has no effect"),
        (
            "it.toml --vary excitation.noise.std=0 --vary excitation.noise.seed=1,2",
            "varying excitation.noise.seed has no",
        ),
        ("it.toml --vary excitation.noise={std=0.1,seed=4} --vary excitation.noise.seed=1,2", "overrides the seed"),
        ("it.toml --vary excitation.noise.seed=1,2,1", "a record is counted once"),
        ("it.toml --vary tolerance=1e-3,1e-4,0.001", "has the same record and settings as tolerance = 1e-3"),
        ("it.toml --vary tolerance=1e-3,1e-4 --kappa 100", "the flags of the grid and --share have no effect"),
        ("ew.toml --vary data.E=E?.csv --vary data.w=W?.csv", "crossed, not paired"),
    ];
    for (args, words) in cases {
        assert_has(&sandbox.run(&format!("scan {args} --engine plain --no-plots")).err, &[words]);
    }
    let answer = sandbox.run("scan logged.toml --vary data.signals=*run-*.csv --engine plain --no-plots --json").json();
    assert_eq!([&answer["cases"], &answer["common"]["records"]], [2, 1]);
    let sound = "scan it.toml --vary scheme=elgamal,bfv --vary circuit=lean,published --engine plain --no-plots";
    assert!(!sandbox.run(&format!("{sound} --group ffdhe2048")).err.contains("warning"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_whose_name_is_not_utf8_is_not_dropped() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = sandbox();
    std::fs::write(sandbox.path("").join(std::ffi::OsStr::from_bytes(b"log\xe9.csv")), "").unwrap();
    assert_has(&sandbox.fails(2, "scan logged.toml --vary data.signals=log*.csv").err, &["not UTF-8"]);
}

#[test]
fn a_table_has_a_byte_order_mark_only_if_it_needs_one() {
    let sandbox = sandbox();
    for (name, has_mark) in [("plain.csv", false), ("größe.csv", true)] {
        sandbox.write(name, sandbox.read("log.csv"));
        sandbox.run(&format!("scan logged.toml --vary data.signals={name} --engine plain --format svg"));
        assert_eq!(sandbox.read("results/logged-scan.csv").starts_with('\u{feff}'), has_mark);
    }
}
