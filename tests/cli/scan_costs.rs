//! What a scan says of time and secrecy, and its figure of any two columns.

use crate::figures::text_of;
use crate::sandbox::{Sandbox, assert_has, rows};
use crate::scan::sandbox;

const TIMES: [&str; 3] = ["seconds", "client_seconds", "server_seconds"];

#[test]
fn each_party_has_its_time_and_a_prediction_has_none() {
    let sandbox = sandbox();
    let scan = "scan it.toml --vary scheme=elgamal,bfv --format svg --y server_seconds";
    sandbox.run(scan);
    let csv = sandbox.read("results/it-scan.csv");
    for row in rows(&csv) {
        let [in_all, client, server] = TIMES.map(|name| row[name].parse::<f64>().unwrap());
        assert!(client > 0.0 && server > 0.0 && (client + server - in_all).abs() < 2e-6, "{row:?}");
    }
    let figure = sandbox.read("plots/it-scan.svg");
    sandbox.run(&format!("{scan} --keep-timings"));
    assert!(sandbox.read("results/it-scan.csv") == csv && sandbox.read("plots/it-scan.svg") == figure);

    assert_has(&sandbox.run(&format!("{scan} --engine plain")).err, &["server_seconds is empty, as times are under"]);
    assert!(
        rows(&sandbox.read("results/it-scan.csv")).iter().all(|row| TIMES.iter().all(|name| row[*name].is_empty()))
    );
}

#[test]
fn costs_at_unequal_secrecy_say_so_and_a_group_evens_them() {
    let sandbox = sandbox();
    let scan = |args: &str| {
        let said = sandbox.run(&format!("scan it.toml --vary tolerance=1e-3,1e-5 --engine plain --format svg {args}"));
        let secret: Vec<_> =
            rows(&sandbox.read("results/it-scan.csv")).iter().map(|row| row["secret"].clone()).collect();
        (said.err, secret.join(" "), text_of(&sandbox, "plots/it-scan.svg"))
    };
    let (warning, secret, figure) = scan("--vary scheme=elgamal,bfv");
    assert_has(&warning, &["ElGamal at κ = ", "gives no secrecy", "--group ffdhe3072"]);
    assert_eq!(secret, "false true false true");
    assert_has(&figure, &["elgamal, not secret", "BFV's plaintext modulus"]);

    let (warning, secret, figure) = scan("--vary scheme=elgamal,bfv --group ffdhe3072");
    assert_eq!(secret, "true true true true");
    assert!(!warning.contains("warning") && !figure.contains("not secret"), "{warning}");
    assert!(!scan("").0.contains("warning"));
}

/// The lines of a figure that have a colour of the first two, by how many cases each joins.
fn strokes(sandbox: &Sandbox, path: &str) -> Vec<usize> {
    let svg = sandbox.read(path);
    let lines = svg
        .lines()
        .filter(|line| line.starts_with("<polyline") && (line.contains("#1E5ACD") || line.contains("#FA8C00")));
    lines.map(|line| line.matches(',').count()).filter(|&corners| corners > 2).collect()
}

#[test]
fn any_column_is_drawn_against_any_other_by_keys_flags_and_plot() {
    let sandbox = sandbox();
    sandbox.copy_in("sweeps/orders", "orders");
    sandbox.run("scan orders/*.toml --engine plain --format svg --y job_bytes");
    let figure = text_of(&sandbox, "plots/order-scan.svg");
    assert_has(&figure, &["order", "job_bytes", "bfv"]);
    assert!(!figure.contains("toml"), "{figure}");
    assert_eq!(strokes(&sandbox, "plots/order-scan.svg"), [4, 4]);

    let drawn = sandbox.read("plots/order-scan.svg");
    sandbox.run("plot results/order-scan.csv --x gamma --y class");
    assert_has(&text_of(&sandbox, "plots/order-scan.svg"), &["gamma", "class"]);
    sandbox.run("plot results/order-scan.csv");
    assert!(sandbox.read("plots/order-scan.svg") == drawn);
    let names = sandbox.read("results/order-scan.csv").lines().next().unwrap().to_owned();
    for name in names.split(',').filter(|name| !["failure", "warning_kinds"].contains(name) && !TIMES.contains(name)) {
        sandbox.run(&format!("plot results/order-scan.csv --x {name} --y {name}"));
        assert_has(&text_of(&sandbox, "plots/order-scan.svg"), &[name]);
    }
    assert_has(&text_of(&sandbox, "plots/order-scan.svg"), &["true", "false"]);
    sandbox.run("plot results/order-scan.csv --y f4");
    assert_has(&text_of(&sandbox, "plots/order-scan.svg"), &["Only 2 of the 8 cases are drawn"]);
}

#[test]
fn records_in_no_order_are_not_joined_and_a_users_column_stays_text() {
    let sandbox = sandbox();
    sandbox.run("scan it.toml --vary excitation.noise.seed=1..5 --engine plain --format svg --x-label seeds");
    sandbox.edit("results/it-scan.csv", "results/it-scan.csv", "lambda_min", "<a>&amp;");
    sandbox.run("plot results/it-scan.csv --x <a>&amp; --y error");
    let figure = text_of(&sandbox, "plots/it-scan.svg");
    assert!(figure.contains("<a>&amp;") && !figure.contains("seeds"), "{figure}");
    assert!(strokes(&sandbox, "plots/it-scan.svg").is_empty());
}

#[test]
fn a_column_that_does_not_exist_is_refused_before_any_case_runs() {
    let sandbox = sandbox();
    let scan = "scan it.toml --vary tolerance=1e-3,1e-5 --engine plain --format svg";
    assert_has(
        &sandbox.fails(2, &format!("{scan} --y time")).err,
        &["no column \"time\"", "tolerance, order", "server_seconds"],
    );
    assert!(sandbox.list("results").is_empty());
    sandbox.run(scan);
    assert_has(&sandbox.fails(2, "plot results/it-scan.csv --x time").err, &["it-scan.csv: the table has no column"]);
    sandbox.edit("results/it-scan.csv", "results/it-scan.csv", "1e-3,2,30,", "1e-3,2,30 ms,");
    assert_has(&sandbox.fails(2, "plot results/it-scan.csv --y samples").err, &["\"30 ms\" is none"]);
}

#[test]
fn a_tick_shows_whole_numbers() {
    let sandbox = sandbox();
    let poles = "[0.7125,0.74,0.76,0.78],[0.7375,0.74,0.76,0.78]";
    sandbox.copy_in("sweeps/orders", "");
    sandbox.run(&format!("scan 4.toml --vary reference.poles={poles} --x reference.poles --engine plain --format svg"));
    assert_has(&text_of(&sandbox, "plots/4-scan.svg"), &["…0.7125…", "…0.7375…"]);
}
