//! Slips as people make them, each kind in several ways. All logs are simulated.

use serde_json::Value;

use crate::built::rig;
use crate::sandbox::{Sandbox, assert_has, finish};

const PLAIN: &str = "quick.toml --engine plain --dry-run";
const PI: &str = "integral = ['y']\noffset = 'fit'";
const POLES: &str = "plane = 's'\npoles = [-0.9, -1.1]";
const ROWS: usize = 300;

/// Row k of a lag under steps, sampled every 0.1 s, as `line` writes it from k, u and y.
fn lines(line: impl Fn(usize, f64, f64) -> String) -> Vec<String> {
    let mut output = 0.0;
    let row = |k: usize| {
        let input = [0.0, 4.0, -2.0, 3.0, -5.0, 1.0, 6.0][k / 13 % 7];
        let text = line(k, 45.0 + input, ((70.0 + output) * 1e4_f64).round() / 1e4);
        output += 0.08 * (1.5 * input - output);
        text
    };
    (0..ROWS).map(row).collect()
}

fn log(header: &str, lines: &[String]) -> String {
    format!("{header}\n{}\n", lines.join("\n"))
}

fn gain_of(text: &str, keys: &str) -> Value {
    let said = rig(text, keys, POLES).run("design it.toml --json");
    assert!(!said.err.contains("warning"), "{}\n{text}", said.err);
    said.json()["frit_gain"].clone()
}

/// A check that a log gives the gain of the clean one, with no warning.
fn as_clean() -> impl Fn(&str, &str) {
    let clean = gain_of(&log("t [ms],u,y", &lines(|k, u, y| format!("{},{u},{y}", 100 * k))), PI);
    move |text, keys| assert_eq!(gain_of(text, keys), clean, "{text}")
}

fn refusal(text: &str, keys: &str) -> String {
    rig(text, keys, POLES).fails(2, "design it.toml").err
}

fn clock(k: usize) -> String {
    format!("14:{:02}:{:02}", 20 + k / 600, k / 10 % 60)
}

#[test]
fn a_ring_buffer_is_read_from_its_oldest_row() {
    let assert_clean = as_clean();
    let turned = |mut lines: Vec<String>, oldest: usize| {
        lines.rotate_right(oldest);
        lines
    };
    let stamped = lines(|k, u, y| format!("{},2026-02-17 {}.{},{u},{y}", k + 111, clock(k), k % 10));
    for oldest in [1, 110, ROWS - 1] {
        assert_clean(&log("Record,Time,u,y", &turned(stamped.clone(), oldest)), &format!("{PI}\nstates = ['y']"));
    }
    let mut in_millis = turned(lines(|k, u, y| format!("{};{u};{y}", 81_200 + 100 * k)), 77);
    in_millis.insert(77, "//END".into());
    assert_clean(&log("millis;u;y", &in_millis), PI);
    in_millis.reverse();
    assert_clean(&log("millis;u;y", &in_millis), PI);

    // One of an hour or of half a day is no clock that starts over.
    for step in [12, 144] {
        let stamp = |seconds: usize| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        let whole = lines(|k, u, y| format!("2026-02-17 {},{u},{y}", stamp(20_000 + step * k)));
        assert_clean(&log("time,u,y", &turned(whole, 110)), &format!("{PI}\nsample_time = 0.1"));
    }

    // A count may be something else, and times that start over at zero may be in order.
    let counted = turned(lines(|k, u, y| format!("{},{u},{y}", k + 500)), 40);
    assert_has(&refusal(&log("n,u,y", &counted), &format!("{PI}\nstates = ['y']")), &["line 42", "ring buffer"]);
    let from_zero = turned(lines(|k, u, y| format!("{},{u},{y}", 100 * k)), 40);
    assert_has(&refusal(&log("t [ms],u,y", &from_zero), PI), &["ring buffer", "time = false"]);
}

#[test]
fn many_rows_to_a_stamp_give_the_period_or_are_named() {
    let assert_clean = as_clean();
    assert_clean(&log("time,u,y", &lines(|k, u, y| format!("{},{u},{y}", clock(k)))), PI);
    assert_clean(&log("u,y,Timestamp", &lines(|k, u, y| format!("{u},{y},2026-02-17T{}.000", clock(k + 3)))), PI);
    assert_clean(&log("time [s],u,y", &lines(|k, u, y| format!("{},{u},{y}", 1_772_618_396 + (k + 8) / 10))), PI);
    let by_the_minute = lines(|k, u, y| format!("2026-02-17 14:2{},{u},{y}", k / 200));
    assert_has(&refusal(&log("time,u,y", &by_the_minute), PI), &["too coarse", "sample_time"]);
}

#[test]
fn an_elapsed_time_serves_beside_a_coarse_clock() {
    let assert_clean = as_clean();
    let keys = format!("{PI}\nstates = ['y']");
    let parts = |k: usize| clock(k).replace(':', ",");
    let beside = |clock: &dyn Fn(usize) -> String| lines(|k, u, y| format!("{},{},{u},{y}", k as f64 / 10.0, clock(k)));
    assert_clean(&log("t,hour,minute,second,u,y", &beside(&parts)), &keys);
    assert_clean(&log("t,date,clock,u,y", &beside(&|k| format!("2026-02-17,{}", clock(k)))), &keys);
    assert_clean(&log("t [s],stamp,u,y", &beside(&|k| format!("2026-02-17 14:2{}", (k + 500) / 600))), &keys);
    assert_clean(
        &log("hour,minute,second,t,u,y", &lines(|k, u, y| format!("{},{},{u},{y}", parts(k), k as f64 / 10.0))),
        &keys,
    );
}

#[test]
fn a_word_after_pairs_is_passed_over_and_a_unit_is_not() {
    let assert_clean = as_clean();
    let endings = [
        [" ↗", " ↘"],
        [" heating", " cooling"],
        [" ALARM", ""],
        [" H", " C"],
        [" °C (up)", " °C (down)"],
        [", on", ", off"],
    ];
    for ending in endings {
        let pairs = lines(|k, u, y| format!("ms: {}  u: {u}  y: {y}{}", 100 * k, ending[usize::from(k % 50 > 20)]));
        assert_clean(&log("", &pairs), PI);
    }
    let in_two_units = |k: usize, y: f64| if k < 20 { format!("{:.1} mV", 1000.0 * y) } else { format!("{y} V") };
    let pairs = lines(|k, u, y| format!("ms: {}  u: {u}  y: {}", 100 * k, in_two_units(k, y)));
    assert_has(&rig(&log("", &pairs), PI, POLES).run("design it.toml --strict").err, &["is read in V"]);
}

#[test]
fn a_name_may_be_a_symbol() {
    let assert_clean = as_clean();
    let keys = |input: &str| format!("{PI}\ninput = '{input}'\nstates = ['y']\nsample_time = 0.1");
    assert_clean(&log("", &lines(|k, u, y| format!(" y:{y} /{}.0 B:23.4 /0.0 @:{u} B@:0", k / 100))), &keys("@"));
    for symbol in ["%", "$", "→", "°"] {
        assert_clean(&log("", &lines(|_, u, y| format!("y={y} {symbol}={u}"))), &keys(symbol));
        assert_clean(&log(&format!("y,{symbol}"), &lines(|_, u, y| format!("{y},{u}"))), &keys(symbol));
    }
}

#[test]
fn a_column_of_remarks_is_no_signal() {
    let assert_clean = as_clean();
    let now_and_then = |k: usize| ["", "valve opened", "", "", "\"door, again\"", "", "ok"][k % 7];
    assert_clean(&log("t [ms],u,y,Remarks", &lines(|k, u, y| format!("{},{u},{y},checked", 100 * k))), PI);
    assert_clean(&log("t [ms],u,y,Note", &lines(|k, u, y| format!("{},{u},{y},{}", 100 * k, now_and_then(k)))), PI);
    assert_clean(&log("t [ms],Mode,u,y", &lines(|k, u, y| format!("{},MAN,{u},{y}", 100 * k))), PI);
    assert_clean(&log("t [ms];u;Comment;y", &lines(|k, u, y| format!("{};{u};;{y}", 100 * k))), PI);
}

#[test]
fn a_linear_range_over_decades_is_warned_of() {
    let sandbox = Sandbox::new();
    for range in ["1e3..1e10", "1..1e6 --gamma-steps 100", "1e9,2e4..5e8"] {
        assert_has(
            &sandbox.run(&format!("{PLAIN} --gamma {range}")).err,
            &["warning: gamma:", "linear", "--gamma-log"],
        );
    }
    assert_has(
        &sandbox.run(&format!("scan {PLAIN} --vary tolerance=1e-3 --gamma 1e3..1e10")).err,
        &["--gamma-log 3..10"],
    );
    for range in ["1e6..1e7", "1e3,1e10", "1..1e6:1e4", "1e5..1e7 --gamma-steps 100"] {
        assert!(!sandbox.run(&format!("{PLAIN} --gamma {range}")).err.contains("warning"), "{range}");
    }
}

#[test]
fn a_mistyped_command_line_is_told_what_was_meant() {
    let sandbox = Sandbox::new();
    for (args, words) in [
        ("--gamma-log 4..9:0.5", "--gamma-steps"),
        ("--gamma-log 4:0.5:9", "--gamma-steps"),
        ("--gamma-log 4,6,8", "--gamma 1e4,1e6"),
        ("--gamma-log 4,5..9", "decimal comma"),
        ("--gamma-log 5 10", "--gamma-log 5..10"),
        ("quick.toml --kappa 128 192 256", "--kappa 128,192,256"),
        ("--kappa 128, 192", "--kappa 128,192"),
        ("--kappa=250 .. 300", "--kappa 250..300"),
        ("--gamma 1e6 1e7 quick.toml", "--gamma 1e6,1e7"),
        ("--format png svg", "--format png,svg"),
        ("scan --vary tolerance=1e-3 1e-5", "--vary tolerance=1e-3,1e-5"),
        ("scan --vary scheme=elgamal bfv", "--vary scheme=elgamal,bfv"),
        ("scan --vary tolerance=1e-7..1e-3:5", "a step, and not a count"),
        ("scan --vary plant.sample_time=0.01..0.05:3", "a step, and not a count"),
        ("--gamma 1e4..1e9:6", "a step, and not a count"),
        ("scan --vary data.states=[a,b],[c,d]", "in quotes"),
        ("scan --vary data.integral=[y]", "in quotes"),
        ("plto a.csv", "did you mean plot?"),
        ("desing", "did you mean design?"),
        ("marge a.csv b.csv --json", "did you mean merge?"),
        ("quick.toml design", "did you mean cfrit-sweep design"),
        ("--json tnue quick.toml", "did you mean"),
        ("run quick.toml", "did you mean cfrit-sweep quick.toml?"),
        ("quick.toml paper.toml", "a sweep takes one file"),
    ] {
        let said = sandbox.fails(2, args).err;
        assert!(said.contains(words) && !said.contains("subcommand"), "{args}: {said}");
    }
    assert_has(&sandbox.run(&format!("{PLAIN} --gamma 1e6..2e6:1e7")).err, &["only its first value"]);

    // A file may be called anything.
    for name in ["desing", "192"] {
        sandbox.write(name, sandbox.read("quick.toml"));
        sandbox.run(&format!("{name} --dry-run"));
        sandbox.run(&format!("--dry-run --kappa 128 {name}"));
    }
}

#[test]
fn a_mistyped_list_in_a_sweep_file_is_told_how_to_write_one() {
    let sandbox = Sandbox::new();
    for (keys, words) in [
        ("[reference]\npoles = -1.2, -1.8", "square brackets"),
        ("[reference]\npoles = (-1.2, -1.8)", "square brackets"),
        ("[reference]\npoles = [-1.2 -1.8]", "commas"),
        ("[data]\nstates = \"top\", \"bottom\"", "square brackets"),
        ("[grid]\nkappa = '128 192'", "128,192"),
        ("[grid]\ngamma_log = [4, 6, 8]", "no list"),
    ] {
        sandbox.write("it.toml", keys);
        assert_has(&sandbox.fails(2, "it.toml").err, &["line 2", words]);
    }
}

#[test]
fn a_scan_suggests_only_keys_that_it_can_vary() {
    for key in ["gamma", "kappa", "grid.gamma", "tolerence"] {
        let said = Sandbox::new().fails(2, &format!("scan --vary {key}=1,2")).err;
        let (_, suggested) = said.split_once("vary one of").unwrap();
        assert!(suggested.contains("tolerance") && !said.contains("threads") && !suggested.contains("grid"), "{said}");
    }
}

#[test]
fn a_table_that_excel_would_cut_short_is_warned_of() {
    let said = |steps: usize| Sandbox::new().run(&format!("{PLAIN} --kappa 100..1123 --gamma-steps {steps}")).err;
    assert_has(&said(1024), &["warning: the grid has 1048576 points", "Excel"]);
    assert!(!said(1023).contains("Excel"));
}

#[test]
fn control_characters_in_a_name_do_not_reach_the_terminal() {
    let sandbox = Sandbox::new();
    let name = "a\x1b[2J\x07\u{9b}\r\u{202e}b";
    let mut uses = vec![(vec![name], 2), (vec!["plot", name], 2), (vec!["--kappa", name], 2)];
    if cfg!(unix) {
        uses.push((vec!["quick.toml", "--dry-run", "--json", "--out", name], 0));
    }
    for (args, status) in uses {
        let said = finish(sandbox.command("").args(args), status);
        let all = said.out.clone() + &said.err;
        assert!(!all.contains(['\x1b', '\x07', '\u{9b}', '\r', '\u{202e}']), "{all:?}");
        assert!(status != 0 || said.json().to_string().contains("\u{9b}"), "the answer names the true folder");
    }
}
