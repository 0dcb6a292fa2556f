//! Bad input ends with status 2 and a message that names the place and the cause, and writes nothing.

use crate::sandbox::{Sandbox, assert_has};

#[track_caller]
fn assert_refused(sandbox: &Sandbox, args: &str, words: &[&str]) {
    assert_has(&sandbox.fails(2, args).err, words);
    assert!(sandbox.list("results").is_empty() && sandbox.list("plots").is_empty(), "{args}");
}

#[test]
fn flags() {
    let sandbox = Sandbox::new();
    let cases = [
        ("--kappa 300..250", "reversed"),
        ("--kappa=", "empty"),
        ("--kappa 250..", "lacks an end"),
        ("--kappa 250..300:0", "step"),
        ("--kappa 15", "from 16 to 4096"),
        ("--kappa 4097", "from 16 to 4096"),
        ("--gamma 0.5", "at least 1"),
        ("--gamma 2.5", "whole number"),
        ("--gamma-log 10..5", "reversed"),
        ("--gamma-log -2..3", "at least 1"),
        ("--gamma-log 1e5..1e10", "write 5..10"),
        ("--gamma-steps 0", "at least 1"),
        ("--gamma-scale -1", "positive"),
        ("--gamma 5 --gamma-log 1..2", "cannot be used with"),
        ("--kappa 16..4096 --gamma-steps 2500", "10,000,000"),
        ("--gamma 1..1e30:1", "10,000,000"),
        ("--tolerance 0", "positive"),
        ("--tolerance -1e-5", "positive"),
        ("--tolerance nan", "positive"),
        ("--data-scale 3", "power of two"),
        ("--threads 0", "--threads"),
        ("--shard 0/3", "I/N"),
        ("--shard 4/3", "I/N"),
        ("--size 5x5", "200 to 8000"),
        ("--view 10,100", "elevation"),
        ("--format gif", "svg, png, pdf, html"),
        ("--name ../escape", "slash"),
        ("--name ..", "dots"),
        ("--out log.csv/below", "cannot write"),
        ("absent.toml", "absent.toml: cannot read"),
        ("plot absent.csv", "absent.csv: cannot read"),
        ("plot log.csv", "--manifest"),
    ];
    for (args, cause) in cases {
        assert_refused(&sandbox, args, &[cause]);
    }
}

#[test]
fn sweep_files() {
    let sandbox = Sandbox::new();
    let nine = format!("{:?}", [[0; 9]; 9]);
    let motor = "\"[0 1 0; 0 -0.5 2; 0 -3 -8]\"";
    let cases: [(&str, &str, &str, &[&str]); 22] = [
        ("paper", "tolerance", "tolerence", &["line 3", "unknown key `tolerence`"]),
        ("paper", "\"250..300\"", "\"300..250\"", &["line 23", "reversed"]),
        ("paper", "\"250..300\"", "250..300", &["line 23", "in quotes"]),
        ("paper", "0.1019, 0.1496,", "0.1019,", &["line 12: plant.b", "3 values", "4 states"]),
        ("paper", "0.1238, 0.2164", "0.1238", &["plant.a", "square", "row 2"]),
        ("paper", "0.1238", "nan", &["line 6", "not a finite number"]),
        ("paper", "amplitude = 2.0", "amplitude = 0", &["do not excite every state", "singular"]),
        ("paper", "samples = 50", "samples = 3", &["too few samples"]),
        ("paper", "samples = 50", "samples = 1000001", &["1,000,000"]),
        ("paper", "amplitude = 2.0", "amplitude = 1e200", &["change the units"]),
        ("paper", "1.08478539", "9", &["reference.gain", "reference model is unstable"]),
        ("paper-as-printed", "[0.1019, -0.1029,", "[1, 1, 0.1019, -0.1029,", &["state 1", "improper"]),
        ("paper-as-printed", "0.2395]", "1.2395]", &["reference model is unstable"]),
        ("motor", motor, &nine, &["plant.a", "from 1 to 8"]),
        ("motor", "0 -0.5 2;", "0 -0.5 0;", &["not controllable"]),
        ("motor", "[-0.5, 0, 0]", "[0.5, 0, 0]", &["plant.initial_gain", "diverges", "negated gain is stable"]),
        ("motor", "poles = [\"-3+2i\", \"-3-2i\", -9]", "gain = [12, 6, 1]", &["unstable", "negated gain is stable"]),
        ("motor", "\"-3-2i\"", "-4", &["reference.poles", "conjugate"]),
        ("motor", ", -9]", ", 0.9]", &["unstable", "plane = \"z\""]),
        ("motor", "sample_time = 0.05", "", &["sample_time", "continuous"]),
        ("logged", "log.csv", "gone.csv", &["gone.csv: cannot read"]),
        ("logged", "\"log.csv\"", "\"log.csv\"\nstates = [\"x1\"]", &["data.states", "3 numerators"]),
    ];
    for (file, old, new, words) in cases {
        sandbox.edit(&format!("{file}.toml"), "bad.toml", old, new);
        assert_refused(&sandbox, "bad.toml", words);
    }
}

#[test]
fn data_files() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    let cases: [(&str, &str, &[&str]); 6] = [
        ("1\n2\n3", "1,0\n0,1", &["E.csv and W.csv", "3 values", "2 rows"]),
        ("1\n\n3\n4", "1,0\n0,1\n1,1\n2,1", &["E.csv", "line 2"]),
        ("1\n2", "1,0\n0", &["W.csv: line 2, column 2", "missing"]),
        ("1\n2", "1\n0,1", &["W.csv: line 1, column 2", "missing"]),
        ("1\n2", "0.1,0.3\n0.7,2.1", &["x2 is a combination", "singular"]),
        ("1", "1,2,3,4,5,6,7,8,9", &["W.csv", "from 1 to 8"]),
    ];
    for (e, w, words) in cases {
        sandbox.write("E.csv", e);
        sandbox.write("W.csv", w);
        assert_refused(&sandbox, "m.toml", words);
    }

    sandbox.write("log.csv", format!("u,x1,x2,x3\n{}", "0,0,0,0\n".repeat(1_000_001)));
    assert_refused(&sandbox, "design logged.toml", &["log.csv", "1,000,000"]);
    std::fs::File::create(sandbox.path("log.csv")).unwrap().set_len(300_000_000).unwrap();
    assert_refused(&sandbox, "tune logged.toml", &["log.csv", "256 MB"]);
}
