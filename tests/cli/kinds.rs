//! What holds for a sweep and for a scan alike: shards, earlier files, and tables that were saved again.

use std::fs;

use crate::sandbox::{Sandbox, assert_has, rows};

pub struct Kind {
    /// It reads `log.csv`, and is named `it`.
    pub command: &'static str,
    /// The stem of its table, and that of one of its figures.
    pub table: &'static str,
    pub figure: &'static str,
}

pub const SWEEP: Kind = Kind {
    command: "logged.toml --engine plain --name it --kappa 100,160,200 --gamma 1e4,1e7,1e9",
    table: "it",
    figure: "it-2d",
};
pub const SCAN: Kind = Kind {
    command: "scan logged.toml --engine plain --name it --vary tolerance=0.1,0.001 --vary circuit=lean,published",
    table: "it-scan",
    figure: "it-scan",
};
pub const KINDS: [Kind; 2] = [SWEEP, SCAN];

impl Kind {
    pub fn with(&self, flags: &str) -> String {
        format!("{} {flags}", self.command)
    }

    fn shard(&self, index: usize, extension: &str) -> String {
        format!("results/{}.shard-{index}-of-2.{extension}", self.table)
    }

    fn merge(&self) -> String {
        format!("merge {} {}", self.shard(1, "csv"), self.shard(2, "csv"))
    }

    fn sharded(&self, flags: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        for index in 1..=2 {
            sandbox.run(&self.with(&format!("--no-plots --shard {index}/2 {flags}")));
        }
        sandbox
    }
}

pub fn shorten_the_log(sandbox: &Sandbox) {
    sandbox.write("log.csv", sandbox.read("log.csv").lines().take(40).collect::<Vec<_>>().join("\n"));
}

#[test]
fn shards_that_read_two_logs_are_not_merged() {
    for kind in KINDS {
        let sandbox = kind.sharded("");
        shorten_the_log(&sandbox);
        sandbox.run(&kind.with("--no-plots --shard 2/2"));
        assert_has(&sandbox.fails(2, &kind.merge()).err, &["differ", "data"]);
        assert!(!sandbox.path(&format!("results/{}.csv", kind.table)).exists());
        assert_has(&sandbox.run(&kind.with("--no-plots --shard 1/2 --dry-run")).out, &["finished shards 2\n"]);
    }
}

#[test]
fn of_two_conflicting_copies_of_a_shard_neither_wins() {
    for kind in KINDS {
        let sandbox = kind.sharded("");
        let copy = format!("again/{}", kind.shard(2, "csv"));
        sandbox.run(&kind.with("--no-plots --shard 2/2 --out again"));
        sandbox.run(&format!("{} {copy}", kind.merge()));
        shorten_the_log(&sandbox);
        sandbox.run(&kind.with("--no-plots --shard 2/2 --out again"));
        for files in [format!("{} {copy}", kind.merge()), kind.merge().replace("merge", &format!("merge {copy}"))] {
            assert_has(&sandbox.fails(2, &files).err, &["again", "differ"]);
        }
    }
}

#[test]
fn a_changed_digit_in_a_shards_manifest_is_refused() {
    let values = ["/guides/certified_kappa", "/shard/rows/0/outcome/Ok/own_envelope/rows"];
    for (kind, value) in KINDS.iter().zip(values) {
        let sandbox = kind.sharded("");
        let path = kind.shard(1, "json");
        let mut manifest = sandbox.json(&path);
        sandbox.write(&path, format!("\u{feff}{manifest}\r\n"));
        sandbox.run(&kind.merge());
        *manifest.pointer_mut(value).unwrap() = 99.into();
        sandbox.write(&path, manifest.to_string());
        assert_has(&sandbox.fails(2, &kind.merge()).err, &["shard-1-of-2.json", "a value has changed"]);
    }
}

#[test]
fn a_shards_manifest_has_no_absolute_path_and_its_folder_may_move() {
    let of_records =
        Kind { command: "scan rig/logged.toml --engine plain --name it --vary data.signals=runs/*.csv", ..SCAN };
    for kind in [SWEEP, of_records] {
        let sandbox = Sandbox::new();
        sandbox.copy_in("sweeps", "lab");
        sandbox.copy_in("sweeps", "lab/rig");
        fs::create_dir(sandbox.path("lab/runs")).unwrap();
        sandbox.write("lab/runs/a.csv", sandbox.read("log.csv"));
        shorten_the_log(&sandbox);
        sandbox.write("lab/runs/b.csv", sandbox.read("log.csv"));
        let folder = sandbox.path("").file_name().unwrap().to_str().unwrap().to_owned();
        for index in 1..=2 {
            let mut command = sandbox.command(&kind.with(&format!("--no-plots --shard {index}/2")));
            crate::sandbox::finish(command.current_dir(sandbox.path("lab")), 0);
            assert!(!sandbox.read(&format!("lab/{}", kind.shard(index, "json"))).contains(&folder));
        }
        fs::rename(sandbox.path("lab"), sandbox.path("moved")).unwrap();
        let said = sandbox.run(&kind.merge().replace("results/", "moved/results/"));
        assert!(!said.err.contains("warning"), "{}", said.err);
        assert_eq!(sandbox.path("results/it-share.csv").exists(), kind.table == SCAN.table);
    }
}

#[test]
fn a_shards_manifest_does_not_grow_with_the_other_shards() {
    let sandbox = Sandbox::new();
    let size = |cases: usize| {
        let values: Vec<_> = (1..=cases).map(|value| format!("{value}e-6")).collect();
        sandbox
            .write("it.toml", format!("{}\n[scan]\ntolerance = [{}]", sandbox.read("logged.toml"), values.join(",")));
        sandbox.run(&format!("scan it.toml --engine plain --shard 1/{cases}"));
        sandbox.read(&format!("results/it-scan.shard-1-of-{cases}.json")).len()
    };
    assert!(size(300) < size(2) + 50);
}

#[test]
fn a_merge_has_the_warnings_of_a_straight_run() {
    let cases = [
        (SWEEP, "", "no effect"),
        (SCAN, "--kappa 100 --gamma 1e5 --gamma-steps 3 --scheme bfv --backend scalar", "belongs to ElGamal"),
    ];
    for (kind, flags, words) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("logged.toml", format!("no_plots = true\ntitle = 'idle'\n{}", sandbox.read("logged.toml")));
        let straight = sandbox.run(&kind.with(&format!("{flags} --json --out straight")));
        for index in 1..=2 {
            sandbox.run(&kind.with(&format!("{flags} --shard {index}/2")));
        }
        let merged = sandbox.run(&format!("{} --json", kind.merge()));
        let warnings =
            |err: &str| Vec::from_iter(err.lines().filter(|line| line.starts_with("warning")).map(String::from));
        assert_eq!(warnings(&merged.err), warnings(&straight.err));
        assert_eq!(merged.json()["warnings"], straight.json()["warnings"]);
        assert_has(&merged.err, &[words]);
    }
}

#[test]
fn a_file_that_cannot_be_written_is_a_failure_that_keeps_the_journal() {
    let of_records =
        Kind { command: "scan motor.toml --engine plain --name it --vary excitation.prbs.seed=1,2", ..SCAN };
    for (kind, blocked) in
        [(SWEEP, "plots/it-3d.svg"), (of_records, "results/it-share.csv"), (SCAN, "plots/it-scan.svg")]
    {
        let sandbox = Sandbox::new();
        fs::create_dir_all(sandbox.path(blocked)).unwrap();
        assert_has(&sandbox.fails(1, &kind.with("--format svg")).err, &["cannot write", "resume"]);
        fs::remove_dir(sandbox.path(blocked)).unwrap();
        assert_has(&sandbox.run(&kind.with("--format svg")).err, &["Resuming"]);
        assert!(sandbox.path(blocked).is_file());
        assert!(sandbox.list("results").iter().all(|name| !name.contains("journal") && !name.contains("kept")));
    }
}

#[test]
fn only_our_own_figure_of_these_very_results_is_drawn_over() {
    for kind in KINDS {
        let sandbox = Sandbox::new();
        let formats = "--format svg,png,pdf --size 400x300";
        let figure = |kept: &str, extension: &str| {
            fs::read(sandbox.path(&format!("plots/{}.{extension}", kind.figure.replace("it", &format!("it{kept}")))))
                .unwrap()
        };
        fs::create_dir(sandbox.path("plots")).unwrap();
        sandbox.write(&format!("plots/{}.pdf", kind.figure), "mine");
        sandbox.run(&kind.with(formats));
        assert_eq!(figure(".kept-1", "pdf"), b"mine");

        let plot = format!("plot results/{}.csv", kind.table);
        for again in [format!("{plot} --title One"), kind.with(&format!("{formats} --title Two"))] {
            assert!(!sandbox.run(&again).out.contains("kept"));
        }

        let ours = ["svg", "png", "pdf"].map(|extension| figure("", extension));
        sandbox.run(&kind.with("--no-plots --out other --data-scale 4"));
        sandbox.run(&format!("{} {formats}", plot.replace("results", "other/results")));
        assert!(["svg", "png", "pdf"].map(|extension| figure(".kept-2", extension)) == ours);
        let others = figure("", "png");
        sandbox.run(&kind.with(formats));
        assert!(figure(".kept-3", "png") == others);

        let svg = format!("plots/{}.svg", kind.figure);
        sandbox.edit(&svg, &svg, "<svg", "<svg id=\"edited\"");
        let edited = figure("", "svg");
        sandbox.run(&plot);
        assert!(figure(".kept-4", "svg") == edited);
    }
}

#[test]
fn a_users_own_page_is_kept() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("plots")).unwrap();
    sandbox.write("plots/it.html", "my notes");
    sandbox.run(&SWEEP.with("--format html"));
    assert!(!sandbox.run(&SWEEP.with("--format html --title Again")).out.contains("kept"));
    assert_eq!(sandbox.read("plots/it.kept-1.html"), "my notes");
}

#[test]
fn no_separator_makes_a_formula_of_a_name() {
    const NAMES: [&str; 3] = ["a;=1+1;.csv", "b,@SUM(1),.csv", "c; -1+2, +3+4;.csv"];
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("runs")).unwrap();
    NAMES.iter().for_each(|name| sandbox.write(&format!("runs/{name}"), sandbox.read("log.csv")));
    for style in ["comma", "semicolon"] {
        let vary = "--vary tolerance=0.1,0.01 --vary data.signals=runs/*";
        sandbox.run(&format!("scan logged.toml {vary} --engine plain --format svg --csv-style {style} --name {style}"));
        let table = sandbox.read(&format!("results/{style}-scan.csv"));
        for separator in *b",;" {
            let mut reader =
                csv::ReaderBuilder::new().delimiter(separator).flexible(true).from_reader(table.as_bytes());
            for row in reader.records().map(Result::unwrap) {
                let is_formula =
                    |cell: &str| ["=", "@", "-1+", "+3"].iter().any(|start| cell.trim_start().starts_with(start));
                assert!(!row.iter().any(is_formula), "{row:?}");
            }
        }
        assert_has(&sandbox.read(&format!("plots/{style}-scan.svg")), &NAMES);
    }
    sandbox.run("scan motor.toml --vary reference.poles=[-4,-5,-6] --engine plain --no-plots --csv-style semicolon");
    assert_has(&sandbox.read("results/motor-scan.csv"), &["\n[-4,-5,-6];"]);
    assert_eq!(rows(&sandbox.read("results/comma-scan.csv"))[0]["data.signals"], "runs/a;'=1+1;.csv");
}
