//! Users' files: each gives the right gain, or says what is wrong.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_has};

/// The gains of `clean.toml` and `two-sheets.toml`.
pub const CLEAN: [f64; 3] = [-3.667593592, -2.496056928, -1.299738459];
const OF_MATRICES: [f64; 2] = [-0.5013967001, 0.03773573193];

pub fn inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/inputs", "");
    sandbox.copy_in("tests/data/binary", "");
    sandbox
}

/// Within that share of the largest entry.
pub fn is_near(answer: &Value, expected: &[f64], within: f64) -> bool {
    let gain: Vec<f64> = serde_json::from_value(answer["frit_gain"].clone()).unwrap();
    let largest = expected.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
    gain.len() == expected.len() && gain.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within * largest)
}

/// Writes `it.toml`: the model of `clean.toml`, with these keys under `[data]`.
pub fn with_data(sandbox: &Sandbox, keys: &str) {
    sandbox.edit("clean.toml", "it.toml", "signals = \"clean.csv\"", keys);
}

#[test]
fn one_line_says_what_was_read() {
    let said = inputs().run("design labview.toml").err;
    assert_has(
        &said,
        &["labview.lvm: 36 samples on lines 16 to 51; u = \"u\"; x = \"x1\", \"x2\", \"x3\"", "sample time 0.1"],
    );
}

#[test]
fn logs_in_arrays_and_workbooks() {
    let sandbox = inputs();
    let sound = [
        "signals = 'v5.mat'",
        "signals = 'v7.mat'\ninput = 'volts'\nstates = 'y'",
        "signals = 'v73.mat'",
        "signals = 'table.npy'\ninput = 2\nstates = [3, 4, 5]",
        "signals = 'table.npy'",
        "signals = 'records.npy'",
        "signals = 'times.xlsx'",
    ];
    for keys in sound {
        with_data(&sandbox, keys);
        let said = sandbox.run("design it.toml --json");
        assert!(is_near(&said.json(), &CLEAN, 1e-6) && !said.err.contains("uneven"), "{keys}: {}", said.err);
    }
    assert_has(&sandbox.run("design it.toml").err, &["sample time 0.1 s"]);
    let refused: [(&str, &[&str]); 6] = [
        ("signals = 'v7.mat'\ninput = 'speed'\nstates = 'y'", &["v7.mat", "timeseries", "speed.Data"]),
        ("signals = 'v7.mat'", &["volts (1 × 36)", "input and states"]),
        ("signals = 'v73.mat'\ninput = 'rig'", &["no signal \"rig\"", "rig."]),
        ("signals = 'v5.mat'\ninput = 'E'", &["36 samples", "E has 6"]),
        ("signals = 'v5.mat'\nstates = ['x1', 'x2', 'x4']", &["no signal \"x4\""]),
        ("signals = 'zero-results.xlsx'", &["line 28, column 1", "formula"]),
    ];
    for (keys, words) in refused {
        with_data(&sandbox, keys);
        assert_has(&sandbox.fails(2, "design it.toml").err, words);
    }
}

#[test]
fn e_and_w_in_arrays_in_workbooks_and_from_pandas() {
    let sandbox = inputs();
    let w = ["1.0,0.5", "-0.25,2.0", "0.0,-1.5", "0.75,0.125", "-2.0,-0.375", "0.625,0.0"];
    let e = ["0.5", "-0.25", "0.0", "1.125", "-0.75", "0.125"];
    let indexed = |rows: [&str; 6]| (0..).zip(rows).map(|(index, row)| format!("{index},{row}\n")).collect::<String>();
    sandbox.write("E.csv", format!("0\n{}", e.join("\n")));
    sandbox.write("W.csv", format!("0,1\n{}", w.join("\n")));
    sandbox.write("Ei.csv", format!(",0\n{}", indexed(e)));
    sandbox.write("Wi.csv", format!(",0,1\n{}", indexed(w)));
    let sources = [
        ("v5.mat", "v5.mat", ""),
        ("v73.mat", "v73.mat", ""),
        ("matrices.npz", "matrices.npz", "w_variable = 'w'"),
        ("sheets.xlsx", "sheets.xlsx", "e_sheet = 'error'\nw_sheet = 'regressors'"),
        ("e-row.xlsx", "two-sheets.xlsx", ""),
        ("E.csv", "W.csv", ""),
        ("Ei.csv", "Wi.csv", ""),
    ];
    for (e, w, keys) in sources {
        sandbox.write("it.toml", format!("[data]\ne = '{e}'\nw = '{w}'\n{keys}"));
        assert!(is_near(&sandbox.run("design it.toml --json").json(), &OF_MATRICES, 1e-8), "{e}");
    }
    sandbox.write("it.toml", "[data]\ne = 'two-sheets.xlsx'\nw = './two-sheets.xlsx'\nsheet = 'E'");
    assert_has(&sandbox.fails(2, "design it.toml").err, &["the same numbers", "e_sheet"]);
}

#[test]
fn keys_settle_what_shape_cannot() {
    let sandbox = inputs();
    let clean = sandbox.read("clean.csv");
    let other = sandbox.read("offset-everywhere.csv");
    sandbox.write("two.csv", format!("{other}\n{clean}"));
    with_data(&sandbox, "signals = 'two.csv'");
    assert_has(&sandbox.fails(2, "design it.toml").err, &["second block", "rows = \"40..75\""]);
    sandbox.write("odd.csv", clean.replace("time,u,x1,x2,x3", "9,7,5,3,1"));
    for keys in [
        "signals = 'two.csv'\nrows = '40..75'",
        "signals = 'two.csv'\nheader = 39",
        "signals = 'two.csv'\nrows = [2, 37]\noffset = [3, 2.5, 0, -1]",
        "signals = 'odd.csv'\nheader = 1\ninput = '7'\nstates = ['5', '3', '1']\ntime = '9'",
    ] {
        with_data(&sandbox, keys);
        let said = sandbox.run("design it.toml --json");
        assert!(is_near(&said.json(), &CLEAN, 1e-6) && !said.err.contains("warning"), "{keys}: {}", said.err);
    }
    with_data(&sandbox, "signals = 'lost-millis.csv'\ntime = false");
    assert!(!sandbox.run("design it.toml").err.contains("uneven"));
}
