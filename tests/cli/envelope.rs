//! A pair that is chosen in advance.

use cfrit_sweep::{Envelope, Kappa, Margin, Scheme, Setup, Sweep};

use crate::sandbox::{Sandbox, assert_has};

/// Writes `fixed.toml`: the paper's example, with the table that `design` prints for it.
fn with_pasted_table() -> Sandbox {
    let sandbox = Sandbox::new();
    let report = sandbox.run("design paper.toml --margin 1.25").out;
    let table = &report[report.find("[envelope]").unwrap()..];
    sandbox.write("fixed.toml", format!("{}\n{table}", sandbox.read("paper.toml")));
    sandbox.write("alone.toml", table);
    sandbox
}

#[test]
fn the_printed_norms_give_the_papers_pair_and_one_that_is_proved() {
    let sandbox = Sandbox::new();
    let design = sandbox.run("design envelope.toml --json").json();
    assert_eq!(design["paper"], serde_json::json!({ "kappa": 280, "gamma": "1920000000" }));
    assert_eq!(design["envelope"]["norms"]["lambda_max"], 8.27);
    assert!(design["envelope"]["bound"].as_f64().unwrap() <= 1e-5);
    assert_has(&sandbox.run("design envelope.toml").out, &["1.92e9", "circuit theorem", "circuit lean", "under bfv"]);
    for command in ["", "tune", "encrypt", "design --margin 2"] {
        assert_has(&sandbox.fails(2, &format!("{command} envelope.toml")).err, &["needs data"]);
    }
}

#[test]
fn a_pasted_table_gives_the_pair_that_was_printed_with_it() {
    let sandbox = with_pasted_table();
    for options in ["", "--scheme bfv", "--circuit lean --data-scale auto"] {
        let near = &sandbox.run(&format!("design --json {options}")).json()["envelope"];
        let alone = &sandbox.run(&format!("design alone.toml --json {options}")).json()["envelope"];
        let tuned = sandbox.run(&format!("tune fixed.toml --json --no-plots {options}")).json();
        assert_eq!(&tuned["envelope"], near);
        for key in ["kappa", "gamma", "data_scale"] {
            assert_eq!((&tuned[key], &alone[key]), (&near[key], &near[key]), "{key}");
        }
        assert_eq!((&tuned["error"], &tuned["class"]), (&near["error"], &near["class"]));
    }
    assert_eq!(sandbox.run("tune fixed.toml --json --no-plots --kappa 300").json()["kappa"], 300);
}

#[test]
fn the_job_of_an_envelope_tells_nothing_of_the_record() {
    let sandbox = with_pasted_table();
    sandbox.edit("fixed.toml", "other.toml", "amplitude = 2.0", "amplitude = 1.7");
    let pair = |name: &str| {
        sandbox.run(&format!("encrypt {name}.toml --data-scale auto"));
        sandbox.run(&format!("evaluate {name}.job"));
        let answer = sandbox.run(&format!("decrypt {name}.reply --json")).json();
        (answer["kappa"].clone(), answer["gamma"].clone())
    };
    assert_eq!(pair("fixed"), pair("other"));
}

#[test]
fn a_record_outside_is_refused_and_a_sweep_only_warns() {
    let sandbox = with_pasted_table();
    sandbox.edit("fixed.toml", "loud.toml", "amplitude = 2.0", "amplitude = 4.0");
    sandbox.edit("fixed.toml", "long.toml", "samples = 50\npulse", "samples = 51\npulse");
    for command in ["tune", "encrypt"] {
        let said = sandbox.fails(2, &format!("{command} loud.toml")).err;
        assert_has(&said, &["loud.toml: line", "e_max is 0.2998, but the record has 0.479", "lambda_max is"]);
        assert_has(&sandbox.fails(2, &format!("{command} long.toml")).err, &["samples is 50, but the record has 51"]);
    }
    assert!(!sandbox.path("loud.job").exists());
    let swept = sandbox.run("loud.toml --engine plain --json --format svg --gamma-steps 6").json();
    assert_eq!(swept["warning_kinds"][0], "outside-envelope");
    assert_has(&sandbox.read("plots/loud-2d.svg"), &["No guarantee: this record is outside the envelope"]);
    assert_has(&sandbox.run("design loud.toml").out, &["which this one is NOT"]);
}

#[test]
fn limits_that_no_problem_can_meet_name_their_key() {
    let sandbox = Sandbox::new();
    let cases = [
        ("lambda_min = 0.0258", "lambda_min = 9", 2, "line 10: envelope.lambda_min: 9.0 is above lambda_max"),
        ("e_max = 0.2398", "e_max = 0", 2, "envelope.e_max: it must be a positive number"),
        ("w_max = 0.555", "w_max = nan", 2, "envelope.w_max: it must be a positive number"),
        ("w_max = 0.555", "w_max = 0.001", 2, "envelope.lambda_min: 0.0258 is out of reach"),
        ("lambda_max = 8.27", "lambda_max = inf", 2, "envelope.lambda_max"),
        ("# gain_max = 1.2", "gain_max = -1", 2, "envelope.gain_max"),
        ("lambda_max = 8.27", "", 2, "missing key `lambda_max`"),
        ("order = 4", "order = 0", 2, "envelope.order"),
        ("order = 4", "", 2, "envelope.order"),
        ("samples = 50", "samples = 0", 2, "envelope.samples"),
        ("samples = 50", "samples = 1e18", 2, "envelope.samples: too many"),
        ("samples = 50", "samples = 50\nrows = 200", 2, "either samples or rows"),
        ("lambda_min = 0.0258", "lambda_min = 1e-300", 1, "no κ up to 4096 can serve all of it"),
    ];
    for (old, new, status, words) in cases {
        sandbox.edit("envelope.toml", "bad.toml", old, new);
        assert_has(&sandbox.fails(status, "design bad.toml").err, &[words]);
    }
    for margin in ["0.9", "nan", "-1", "1e300"] {
        assert_has(&sandbox.fails(2, &format!("design --margin {margin}")).err, &["margin"]);
    }
}

#[test]
fn one_pair_holds_encrypted_on_fifty_noisy_records() {
    let sandbox = Sandbox::new();
    let record = |seed: u32| {
        let amplitude = 1.8 + 0.1 * f64::from(seed % 5);
        let keys = format!("noise = {{ std = 0.005, seed = {seed} }}\npulse = {{ amplitude = {amplitude}");
        sandbox.edit("paper.toml", "noisy.toml", "pulse = { amplitude = 2.0", &keys);
        Sweep::load(sandbox.path("noisy.toml")).unwrap().problem
    };
    let envelope = Envelope::around(&record(52), Margin::default()).unwrap();
    let records: Vec<_> = (0..50).map(record).collect();
    for &scheme in Scheme::ALL {
        let mut setup = Setup::default();
        setup.scheme = scheme;
        let pair = setup.forecast(&envelope).envelope;
        for problem in &records {
            envelope.check(problem).unwrap();
            let point = setup.run(problem, Kappa::new(pair.kappa).unwrap(), &pair.gamma).unwrap();
            assert!(point.class.is_admissible() && point.error <= pair.bound, "{point:?}");
        }
    }
}
