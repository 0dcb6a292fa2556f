//! The answer comes first, and the rest only when it matters or is asked for.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn design_and_tune_fit_in_twelve_lines_with_the_answer_in_the_first_four() {
    let sandbox = Sandbox::new();
    for (command, answer) in
        [("design", "--kappa 206 --gamma 42975077"), ("tune --format svg", "F_E                [0.0223")]
    {
        let said = sandbox.run(command);
        let text = said.err + &said.out;
        assert!(text.lines().count() <= 12 && text.lines().take(4).any(|line| line.contains(answer)), "{text}");
        assert_has(&text, &["two corrections", "docs/paper.md", "verdict good"]);
    }
    assert_has(&sandbox.run("tune --verbose --no-plots").out, &["good under 15%", "by phase", "n = 4, N = 50"]);
    assert!(!sandbox.run("design paper.toml").err.contains("corrections"));
}

#[test]
fn a_pair_that_fails_gets_no_grade() {
    let report = Sandbox::new().fails(1, "tune --kappa 64 --gamma 2^20 --no-plots --verbose").out;
    assert_has(&report, &["do NOT use it", "γ = 1048576", "overflow"]);
    assert!(!report.contains("predicted error") && !report.contains("good"), "{report}");
}

#[test]
fn a_sweep_opens_with_its_verdict_and_its_counts_and_says_where_an_unseen_boundary_lies() {
    let sandbox = Sandbox::new();
    let report = |flags: &str| sandbox.run(&format!("--engine plain --no-plots {flags}")).out;
    let roomy = report("--scheme bfv");
    assert!(
        roomy.starts_with("verdict")
            && roomy.lines().nth(2).unwrap().ends_with("  feasible")
            && !roomy.contains("broken"),
        "{roomy}"
    );
    assert_has(&roomy, &["no point overflows; at these γ that begins below κ ≈ 3"]);
    assert_has(&report("--kappa 100 --gamma 42975077"), &["every point overflows; these γ need κ ≈ 206"]);
    assert_has(&report("--kappa 300 --gamma 1e4,1e5"), &["no point meets ε; expect that from γ ≈ 2e6"]);
    assert!(!report("--kappa 100,300 --gamma 1e4,1e9 --epsilon 1e-6").contains("off the grid"));
}

#[test]
fn an_automatic_grid_takes_in_the_papers_pair_and_the_map_marks_ours() {
    let sandbox = Sandbox::new();
    let paper = sandbox.read("paper.toml");
    sandbox.write("auto.toml", &paper[..paper.find("[grid]").unwrap()]);
    sandbox.run("auto.toml --engine plain --format svg");
    for figure in ["2d", "3d"] {
        assert_has(&sandbox.read(&format!("plots/auto-{figure}.svg")), &["certified pair", "design point"]);
    }
}

#[test]
fn the_error_figure_fits_a_narrow_range_of_gamma() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/files", "");
    sandbox.run("narrow-axis-a.toml --format svg");
    assert_has(&sandbox.read("plots/narrow-axis-a-error.svg"), &["1.005×10⁴", "1.015×10⁴"]);
}
