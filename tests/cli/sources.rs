//! The three sources of data, and the ways of typing them.

use crate::sandbox::{Sandbox, assert_has, rows};

const A: [[f64; 4]; 4] = [
    [0.6018, 0.4488, 0.0926, 0.1290],
    [-0.5726, 0.0291, 0.1238, 0.2164],
    [0.0556, 0.0774, 0.9166, 0.8875],
    [0.0743, 0.1298, -0.1517, 0.7649],
];
const B: [f64; 4] = [0.1019, 0.1496, 0.0093, 0.0258];
const INITIAL: [f64; 4] = [0.0283, -0.0102, -0.0023, -0.0892];
const WANTED: [f64; 4] = [0.02238785, 0.27143312, 0.10715913, 1.08478539];

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// u and x at each sample, simulated apart from the program.
fn simulate(gain: [f64; 4], v: impl IntoIterator<Item = f64>) -> Vec<(f64, [f64; 4])> {
    let step = |x: &mut [f64; 4], v| {
        let u = dot(&gain, x) + v;
        let before = *x;
        *x = [0, 1, 2, 3].map(|i| dot(&A[i], &before) + B[i] * u);
        Some((u, before))
    };
    v.into_iter().scan([0.0; 4], step).collect()
}

/// The wanted closed loop as transfer functions, by Faddeev and LeVerrier's recursion.
fn transfer_functions() -> String {
    let closed = nalgebra::Matrix4::from_fn(|i, j| A[i][j] + B[i] * WANTED[j]);
    let mut adjugate = nalgebra::Matrix4::identity();
    let mut numerators = [[0.0; 4]; 4];
    let mut denominator = vec![1.0];
    for k in 0..4 {
        let column = adjugate * nalgebra::Vector4::from(B);
        numerators.iter_mut().zip(&column).for_each(|(numerator, &entry)| numerator[k] = entry);
        denominator.push(-(closed * adjugate).trace() / (k + 1) as f64);
        adjugate = closed * adjugate + nalgebra::Matrix4::identity() * denominator[k + 1];
    }
    format!("[reference]\nnumerators = {numerators:?}\ndenominator = {denominator:?}\n")
}

#[test]
fn the_papers_example_gives_the_same_classes_as_a_plant_as_a_log_and_as_matrices() {
    let sandbox = Sandbox::new();
    let log = simulate(INITIAL, (0..50).map(|t| if (1..=5).contains(&t) { 2.0 } else { 0.0 }));
    let lines: String = log.iter().map(|(u, [a, b, c, d])| format!("{d},{u},{a},{b},{c}\n")).collect();
    std::fs::create_dir(sandbox.path("rig")).unwrap();
    sandbox.write("rig/run.csv", format!("x4,u,x1,x2,x3\n{lines}"));
    sandbox.write("rig/log.toml", format!("[data]\nsignals = 'run.csv'\n{}", transfer_functions()));

    let wanted = simulate(WANTED, log.iter().map(|sample| sample.0));
    let filtered = [0, 1, 2, 3].map(|l| simulate(WANTED, log.iter().map(|sample| sample.1[l])));
    let stacked = || (0..4).flat_map(|j| (0..50).map(move |t| (j, t)));
    let w_row = |(j, t): (usize, usize)| filtered.each_ref().map(|x| format!("{:e}", x[t].1[j])).join(" ") + "\n";
    // E is one column with decimal commas, which must not be taken for two.
    let e: String = stacked().map(|(j, t)| format!("{}\n", log[t].1[j] - wanted[t].1[j])).collect();
    sandbox.write("rig/E.csv", e.replace('.', ","));
    sandbox.write("rig/W.txt", stacked().map(w_row).collect::<String>().replace('.', ","));
    sandbox.write("rig/matrices.toml", "[data]\ne = 'E.csv'\nw = 'W.txt'");

    let classes = |file: &str| {
        let csv = sandbox.csv(&format!("{file} --engine plain --kappa 250..300 --gamma-log 5..10 --gamma-scale 1.92"));
        rows(&csv).iter().map(|row| row["class"].clone()).collect::<Vec<_>>()
    };
    let expected = classes("paper.toml");
    assert!(classes("rig/log.toml") == expected && classes("rig/matrices.toml") == expected);
}

#[test]
fn every_way_of_typing_a_sweep_file_gives_the_same_results() {
    let sandbox = Sandbox::new();
    let csv = |file: &str| sandbox.csv(&format!("{file} --engine plain --kappa 200 --gamma 1e9"));
    let expected = csv("motor.toml");
    let a = "\"[0 1 0; 0 -0.5 2; 0 -3 -8]\"";
    let poles = "[\"-3+2i\", \"-3-2i\", -9]";
    let changes = [
        (a, "[[0, 1, 0], [0, -0.5, 2], [0, -3, -8.0]]"),
        (a, "'''[0, 1, 0 % angle\n 0 -.5 ...\n 2\n 0 -3 -8];'''"),
        ("\"[0; 0; 4]\"", "[0, 0, 4]"),
        ("\"[0; 0; 4]\"", "[[0], [0], [4]]"),
        ("\"[0; 0; 4]\"", "\"[0 0 4]'\""),
        (poles, "\"[-3 + 2j, -9, -3 - 2j]\""),
        (poles, "[[-3, 2], [-3, -2], -9.0]"),
        (poles, "[\"-3±2i\", \"-9\"]"),
        ("samples = 100", "samples = 1e2"),
    ];
    for (old, new) in changes {
        sandbox.edit("motor.toml", "typed.toml", old, new);
        assert_eq!(csv("typed.toml"), expected, "{new}");
    }
    let notepad = format!("\u{feff}{}", sandbox.read("motor.toml").replace('\n', "\r\n"));
    for bytes in [notepad.encode_utf16().flat_map(u16::to_le_bytes).collect(), notepad.into_bytes()] {
        sandbox.write("typed.toml", bytes);
        assert_eq!(csv("typed.toml"), expected);
    }
}

#[test]
fn excitations_mean_what_they_say_and_noise_follows_its_seed() {
    let sandbox = Sandbox::new();
    let csv = |excitation: &str| {
        let reference = "numerators = [[1], [1, 0]]\ndenominator = [[1, 0, 0], [1, -0.5, 0.1]]";
        let plant = "a = [[0, 1], [-0.1, 0.5]]\nb = [0, 1]";
        sandbox.write(
            "v.toml",
            format!("[plant]\n{plant}\n[reference]\n{reference}\n[excitation]\nsamples = 6\n{excitation}"),
        );
        sandbox.csv("v.toml --engine plain --kappa 200 --gamma 1e7")
    };
    let listed = csv("values = [0, 3, 3, 3, 3, 3]");
    assert_eq!(csv("step = { amplitude = 3, from = 1 }"), listed);
    assert_eq!(csv("pulse = { amplitude = 3, from = 1, to = 5 }"), listed);
    assert_ne!(csv("pulse = { amplitude = 3, from = 1, to = 2 }"), listed);
    let noisy = |seed| csv(&format!("step = {{ amplitude = 3, from = 1 }}\nnoise = {{ std = 0.01, seed = {seed} }}"));
    assert!(noisy(1) == noisy(1) && noisy(1) != noisy(2) && noisy(1) != listed);
}

#[test]
fn init_writes_a_file_that_runs_on_a_chosen_grid_and_never_overwrites() {
    let sandbox = Sandbox::new();
    sandbox.run("init rig");
    let dry = sandbox.run("rig.toml --dry-run");
    assert!(dry.err.contains("Read rig-example.csv: 60 samples") && !dry.err.contains("warning"), "{}", dry.err);
    assert_has(
        &dry.out,
        &["verdict good", "n = 2, N = 60, M = 240", "‖E‖max", "condition number", "points", "estimated time"],
    );
    assert!(!sandbox.path("results").exists());

    assert_has(&sandbox.run("rig.toml --no-plots").err, &["Chose a grid"]);
    let counts = sandbox.json("results/rig.json")["counts"].clone();
    assert!(counts.as_object().unwrap().values().all(|count| count.as_u64().unwrap() > 0), "{counts}");

    sandbox.write("rig.toml", "mine");
    assert_has(&sandbox.fails(2, "init rig.toml").err, &["exists already"]);
    assert_eq!(sandbox.read("rig.toml"), "mine");
}

#[test]
fn a_flag_overrides_the_key_of_the_same_name() {
    let sandbox = Sandbox::new();
    let keys = "engine = 'plain'\ncircuit = 'lean'\ndata_scale = 0.5\nname = 'mine'\nno_plots = true\nthreads = 3\ntolerance = 1e-3";
    sandbox.edit("quick.toml", "keyed.toml", "tolerance = 1e-5", keys);
    sandbox.run("keyed.toml --circuit theorem --gamma 5,7 --kappa 64");
    let manifest = sandbox.json("results/mine.json");
    let settings = ["circuit", "data_scale", "tolerance", "threads"].map(|key| manifest["settings"][key].to_string());
    assert_eq!(settings, ["\"theorem\"", "0.5", "0.001", "3"]);
    assert_eq!((&manifest["engine"], &manifest["settings"]["grid"]["gamma"]), (&"plain".into(), &["5", "7"].into()));
    assert!(!sandbox.path("plots").exists());
}

#[test]
fn help_shows_examples_and_completions_know_the_flags() {
    let sandbox = Sandbox::new();
    assert_has(&sandbox.run("--help").out, &["Examples:", "--kappa 250..300 --gamma-log 5..10"]);
    for shell in ["bash", "zsh", "fish"] {
        assert_has(&sandbox.run(&format!("completions {shell}")).out, &["gamma-log", "ffdhe3072"]);
    }
}
