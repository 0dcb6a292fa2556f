//! `design` and `tune`.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn every_designed_pair_is_confirmed_by_an_encrypted_run() {
    let sandbox = Sandbox::new();
    for (options, most_certified) in [("", 210), ("--circuit lean --data-scale auto", 155)] {
        let design = sandbox.run(&format!("design --json {options}")).json();
        assert_eq!((&design["paper"]["kappa"], &design["paper"]["gamma"]), (&280.into(), &"1920000000".into()));
        assert!(design["certified"]["kappa"].as_u64().unwrap() <= most_certified);
        assert!(design["measured"]["kappa"].as_u64().unwrap() <= 134);

        for pair in ["paper", "certified", "measured"].map(|name| &design[name]) {
            let kappa = &pair["kappa"];
            let gamma = pair["gamma"].as_str().unwrap();
            let tuned =
                sandbox.run(&format!("tune --json --no-plots {options} --kappa {kappa} --gamma {gamma}")).json();
            assert_eq!((&tuned["error"], &tuned["class"]), (&pair["error"], &pair["class"]));
            assert!(tuned["error"].as_f64().unwrap() <= 1e-5 && tuned["overflowed_terms"] == 0);
        }
        let default = sandbox.run(&format!("tune --json --no-plots {options}")).json();
        assert!(["kappa", "gamma"].iter().all(|key| default[key] == design["certified"][key]));
    }
}

#[test]
fn the_papers_gamma_takes_the_tolerance_as_typed() {
    // The doubles nearest to these lie below them, and would give one more.
    let sandbox = Sandbox::new();
    for (tolerance, gamma) in [("1e-6", "19200000000"), ("3e-4", "64000000")] {
        assert_eq!(sandbox.run(&format!("design --json --tolerance {tolerance}")).json()["paper"]["gamma"], gamma);
    }
}

#[test]
fn design_says_when_the_papers_pair_fails_and_scaling_rescues_large_units() {
    let sandbox = Sandbox::new();
    sandbox.edit("paper.toml", "loud.toml", "amplitude = 2.0", "amplitude = 2000.0");
    let words = ["paper's pair FAILS", "Use the certified pair", "these data and this γ alone", "--data-scale auto"];
    assert_has(&sandbox.run("design loud.toml --verbose").out, &words);
    assert_has(&sandbox.run("loud.toml --engine plain --no-plots --kappa 300").out, &["--data-scale auto"]);

    let [plain, scaled] =
        ["1", "auto"].map(|scale| sandbox.run(&format!("design loud.toml --json --data-scale {scale}")).json());
    assert!(
        plain["certified"]["kappa"].as_u64().unwrap() > 500 && scaled["certified"]["kappa"].as_u64().unwrap() <= 210
    );
    assert_eq!(plain["frit_gain"], scaled["frit_gain"]);
    assert_has(&sandbox.run("design --verbose").out, &["22.6/γ"]);
}

#[test]
fn when_no_key_size_can_serve_it_says_what_to_change() {
    let sandbox = Sandbox::new();
    for command in ["design", "design --json", "tune"] {
        let said = sandbox.fails(1, &format!("{command} --tolerance 1e-200"));
        assert_has(&said.err, &["no κ up to 4096", "--circuit lean", "--tolerance"]);
    }
}

#[test]
fn tune_with_a_failing_pair_prints_its_result_and_says_why() {
    let sandbox = Sandbox::new();
    for (pair, class, cause) in
        [("--kappa 100", "overflow", "overflow in"), ("--gamma 1000", "over-tolerance", "exceeds ε")]
    {
        let said = sandbox.fails(1, &format!("tune --verbose --format svg {pair}"));
        assert_has(&said.out, &["F_E", "F*", class, "decrypt"]);
        assert_has(&said.err, &[cause, "certified pair"]);
        assert_eq!(said.err.matches("not secrecy").count(), 1);
    }
    assert_eq!(sandbox.list("plots"), ["paper-response.svg", "paper.kept-1-response.svg"]);
    assert_has(&sandbox.read("plots/paper-response.svg"), &["initial gain", "tuned gain", "reference model", "x₄"]);
}

#[test]
fn tune_in_a_standard_group_gives_the_same_gain() {
    let sandbox = Sandbox::new();
    sandbox.write("one.toml", "[plant]\na = 0.5\nb = 1\n[reference]\npoles = 0.2\n[excitation]\nvalues = [1, 0, 0, 1]");
    let [small, standard] =
        ["", "--group ffdhe2048"].map(|group| sandbox.run(&format!("tune one.toml --json --no-plots {group}")));
    assert_eq!((&standard.json()["kappa"], &standard.json()["gain"]), (&2047.into(), &small.json()["gain"]));
    assert!((small.json()["gain"][0].as_f64().unwrap() + 0.3).abs() < 1e-5);
    assert!(!standard.err.contains("secrecy"));
}

#[test]
fn json_spells_out_a_number_beyond_a_double() {
    let sandbox = Sandbox::new();
    sandbox.write("E.csv", "1e200\n1e200");
    sandbox.write("W.csv", "1e140\n1e140");
    sandbox.write("huge.toml", "[data]\ne = 'E.csv'\nw = 'W.csv'");
    let answer = sandbox.fails(1, "tune huge.toml --group ffdhe2048 --gamma 1 --json").json();
    assert_eq!((&answer["error"], &answer["gain"][0]), (&"inf".into(), &"-inf".into()));
}

#[test]
fn a_pair_outside_q_is_called_no_fault() {
    const REASSURANCE: &str = "theoretical-infeasible-but-ok is no fault";
    let sandbox = Sandbox::new();
    assert_has(&sandbox.run("design --verbose").out, &[REASSURANCE]);
    assert_has(&sandbox.run("design").out, &["yes theoretical-infeasible-but-ok"]);
    assert_has(&sandbox.run("tune --no-plots --verbose").out, &[REASSURANCE]);
    assert!(!sandbox.run("tune --no-plots --kappa 280 --verbose").out.contains(REASSURANCE));
}

#[test]
fn a_pair_that_overflows_among_many_terms_has_a_class_and_no_error() {
    let sandbox = Sandbox::new();
    let papers_pair = |samples: usize| {
        let plant = "a = '[.5 0 0 0; .4 .5 0 0; 0 .4 .5 0; 0 0 .4 .5]'\nb = [100, 0, 0, 0]";
        let rest = format!("[reference]\npoles = [0.2, 0.2, 0.2, 0.2]\n[excitation]\nsamples = {samples}\nprbs = {{}}");
        sandbox.write("it.toml", format!("[plant]\n{plant}\n{rest}"));
        sandbox.run("design it.toml --json").json()["paper"].clone()
    };
    // There are 384 terms for each sample.
    let few = papers_pair(520);
    assert!(few["class"] == "overflow" && few["error"].is_number(), "{few}");
    let many = papers_pair(521);
    assert!(many["class"] == "overflow" && many["error"].is_null(), "{many}");
    assert_has(&sandbox.run("design it.toml").out, &["FAILS here: there is overflow: the largest term has"]);
}
