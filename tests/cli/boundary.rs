//! `boundary`, and the columns that say which of a sweep's rows to trust.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_has, rows, shipped};

fn pair(answer: &Value) -> (u64, f64) {
    (answer["kappa"].as_u64().unwrap(), answer["gamma"].as_str().unwrap().parse().unwrap())
}

/// The largest gap between the counted share and the model's chance, in the bins of 3,000 tries or more.
fn worst_gap(csv: &str) -> f64 {
    let bins = rows(csv);
    let number = |bin: usize, name: &str| bins[bin][name].parse::<f64>().unwrap();
    let large: Vec<_> = (0..bins.len()).filter(|&bin| number(bin, "tried") >= 3000.0).collect();
    assert!(large.iter().any(|&bin| (0.1..0.9).contains(&number(bin, "share"))), "no large bin is mixed");
    large.iter().map(|&bin| (number(bin, "share") - number(bin, "chance")).abs()).fold(0.0, f64::max)
}

#[test]
fn the_papers_example_has_the_known_boundary() {
    let expected = [
        ("elgamal", [(134, 82_158.0), (185, 7_123_141.0), (206, 42_975_077.0)], [1.96e6, 3.29e6, 4.5e6]),
        ("bfv", [(31, 11_454.0), (45, 1_149_322.0), (51, 10_944_795.0)], [2.33e5, 4.62e5, 6.96e5]),
    ];
    let reference = rows(&shipped("tests/data/paper-boundary.csv"));
    for (scheme, pairs, chances) in expected {
        let sandbox = Sandbox::new();
        let answer = sandbox.run(&format!("boundary --scheme {scheme} --no-plots --json")).json();
        assert_eq!(["first", "threshold", "certified"].map(|name| pair(&answer[name])), pairs);
        assert_eq!([&answer["exhaustive"], &answer["confirmed"]], [true, true]);
        for (found, gamma) in answer["chances"].as_array().unwrap().iter().zip(chances) {
            assert!((pair(found).1 / gamma - 1.0).abs() < 0.03, "{found}");
        }
        assert_eq!(pair(&sandbox.run(&format!("design --scheme {scheme} --json")).json()["measured"]), pairs[0]);

        let csv = sandbox.read("results/paper-boundary.csv");
        let counts = |row: &std::collections::BTreeMap<_, String>| {
            ["gamma_from", "gamma_to", "met"].map(|name| row[name].clone())
        };
        assert!(rows(&csv).iter().map(counts).eq(reference.iter().filter(|row| row["scheme"] == scheme).map(counts)));
        assert!(worst_gap(&csv) < 0.03);
        if scheme == "elgamal" {
            assert!(csv == shipped("results/paper-boundary.csv"));
            let percent = |part: &str| (100.0 * answer["budget"][part].as_f64().unwrap()).round();
            assert_eq!(["gram", "w", "inverse_determinant"].map(percent), [68.0, 32.0, 0.0]);
        }
    }
}

#[test]
fn the_chance_is_near_the_counted_share_on_other_plants() {
    for plant in
        ["motor.toml", "logged.toml", "oven.toml", "duct.toml --data-scale auto", "noisy.toml --data-scale 0.25"]
    {
        for scheme in ["elgamal", "bfv"] {
            let sandbox = Sandbox::new();
            let tolerance = if scheme == "bfv" { 3e-6 } else { 3e-5 };
            sandbox.run(&format!("boundary {plant} --scheme {scheme} --tolerance {tolerance} --no-plots --name it"));
            let gap = worst_gap(&sandbox.read("results/it-boundary.csv"));
            println!("{plant}, {scheme}: {gap:.3}");
            assert!(gap < 0.03, "{plant}, {scheme}: {gap}");
        }
    }
}

#[test]
fn too_many_gammas_are_sampled_and_no_threshold_is_claimed() {
    let sandbox = Sandbox::new();
    let flags = "logged.toml --tolerance 1e-22 --scheme bfv";
    let said = sandbox.run(&format!("boundary {flags} --format svg"));
    assert_has(&said.out, &["were sampled, and there is no threshold", "the least that was found", "confirms first\n"]);
    assert_has(&sandbox.read("plots/logged-boundary.svg"), &["sampled", "first found"]);
    let manifest = sandbox.json("results/logged-boundary.json");
    assert_eq!([&manifest["threshold"], &manifest["exhaustive"]], [&Value::Null, &json!(false)]);
    assert!(worst_gap(&sandbox.read("results/logged-boundary.csv")) < 0.03);

    let (_, first) = pair(&manifest["first"]);
    let (_, measured) = pair(&sandbox.run(&format!("design {flags} --json")).json()["measured"]);
    assert!(2f64.powi(64) < first && first <= measured && measured < pair(&manifest["chances"][0]).1);
}

#[test]
fn whole_numbers_are_not_rounded_so_every_gamma_works() {
    let sandbox = Sandbox::new();
    sandbox.write("E.csv", "1\n2\n-4");
    sandbox.write("W.csv", "1,0\n3,1\n-2,5");
    sandbox.write("it.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    let said = sandbox.run("boundary it.toml --scheme bfv --format svg");
    assert_has(&said.out, &["Every γ from 1 on meets ε"]);
    assert!(
        rows(&sandbox.read("results/it-boundary.csv"))
            .iter()
            .all(|bin| bin["share"] == "1.0" && bin["chance"] == "1.000")
    );
}

#[test]
fn threads_change_nothing_and_other_results_are_kept() {
    let sandbox = Sandbox::new();
    let files = || {
        ["results/motor-boundary.csv", "results/motor-boundary.json", "plots/motor-boundary.svg"]
            .map(|path| sandbox.read(path))
    };
    let boundary = "boundary motor.toml --tolerance 1e-3 --format svg";
    sandbox.run(&format!("{boundary} --threads 1"));
    let first = files();
    assert!(!sandbox.run(&format!("{boundary} --threads 3")).out.contains("kept") && files() == first);
    assert_has(&sandbox.run(&format!("{boundary} --scheme bfv")).out, &["motor.kept-1-boundary.svg"]);
    let sweep = "motor.toml --engine plain --no-plots --name motor-boundary";
    assert_has(&sandbox.fails(2, sweep).err, &["belongs to a boundary"]);
    assert_has(&sandbox.fails(2, "merge results/motor-boundary.csv").err, &["it is of a boundary"]);
}

#[test]
fn a_stored_boundary_is_drawn() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/boundary-v1", "results");
    assert_eq!(sandbox.run("plot results/motor-boundary.csv --format svg").err, "");
    let manifest = sandbox.json("results/motor-boundary.json");
    let names =
        ["first", "threshold", "certified", "paper"].map(|name| format!("{name}, κ = {}", manifest[name]["kappa"]));
    assert_has(&sandbox.read("plots/motor-boundary.svg"), &names.each_ref().map(String::as_str));

    let drawn = sandbox.read("plots/motor-boundary.svg");
    let csv = sandbox.read("results/motor-boundary.csv");
    let last = csv.lines().last().unwrap();
    let thousands = last.find(',').unwrap() - 3;
    sandbox.edit(
        "results/motor-boundary.csv",
        "results/motor-boundary.csv",
        last,
        &format!("{} {}", &last[..thousands], &last[thousands..]),
    );
    sandbox.run("plot results/motor-boundary.csv --format svg");
    assert!(sandbox.read("plots/motor-boundary.svg") == drawn);
}

#[test]
fn a_sweeps_rows_say_which_to_trust() {
    let sandbox = Sandbox::new();
    let grid = "--engine plain --kappa 170,205,206 --gamma 962279,42975076,42975077 --format svg";
    assert_has(&sandbox.run(grid).out, &["not certified: a γ near that one has a chance of about 14%"]);
    assert_has(&sandbox.read("plots/paper-error.svg"), &["model, 5% to 95%"]);
    let csv = sandbox.read("results/paper.csv");
    assert!(csv.lines().next().unwrap().ends_with(",f4,certified,error_bound,chance"));
    for row in rows(&csv) {
        let number = |name: &str| row[name].parse::<f64>().unwrap();
        let overflows = row["class"] == "overflow";
        assert_eq!(row["certified"] == "true", !overflows && number("error_bound") <= 1e-5);
        assert_eq!(row["certified"] == "true", row["kappa"] == "206" && row["gamma"] == "42975077");
        assert!(overflows || number("error") < number("error_bound"));
        assert!((number("chance") - if row["gamma"] == "962279" { 0.13 } else { 1.0 }).abs() < 0.01);
    }
    assert!(!sandbox.run("--engine plain --kappa 206 --gamma 42975077 --no-plots").out.contains("not certified"));
    assert_eq!(rows(&sandbox.csv("--engine plain --scheme bfv --kappa 40 --gamma 1"))[0]["error_bound"], "inf");
}
