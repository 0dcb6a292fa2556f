//! `encrypt`, `evaluate` and `decrypt`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use sha2::{Digest, Sha256};

use crate::sandbox::{Sandbox, assert_has};

const ONE_STATE: &str = "[plant]\na = 0.5\nb = 1\n[reference]\npoles = 0.2\n[excitation]\nvalues = [1, 0, 0, 1]";

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

/// The two lines of text, and the payload, of a file that has one chunk.
fn opened(file: &[u8]) -> (String, Vec<u8>) {
    let end = file.iter().enumerate().filter(|(_, byte)| **byte == b'\n').nth(1).unwrap().0 + 1;
    (String::from_utf8(file[..end].to_vec()).unwrap(), file[end + 32..file.len() - 32].to_vec())
}

/// With right checksums, as one who alters a file on purpose would write it.
fn sealed(text: &str, payload: &[u8]) -> Vec<u8> {
    [text.as_bytes(), payload].iter().fold(Vec::new(), |file, part| {
        let file = [&file, *part].concat();
        [&file, &Sha256::digest(&file)[..]].concat()
    })
}

#[test]
fn the_three_commands_in_separate_folders_give_the_gain_of_one_process() {
    for (samples, options) in [
        (1500, "--scheme bfv"),
        (100, "--scheme elgamal --kappa 300"),
        (90, "--scheme elgamal --kappa 250 --circuit lean"),
    ] {
        let client = Sandbox::new();
        let server = Sandbox::new();
        client.edit("motor.toml", "motor.toml", "samples = 100", &format!("samples = {samples}"));
        let tuned = client.run(&format!("tune motor.toml --json --no-plots {options}")).json();
        let sent = client.run(&format!("encrypt motor.toml {options} --insecure"));
        assert_has(&sent.out, &["cfrit-sweep evaluate motor.job"]);
        for file in client.list("").iter().filter(|file| !file.ends_with(".job") && !file.ends_with(".key")) {
            fs::remove_file(client.path(file)).unwrap();
        }
        fs::rename(client.path("motor.job"), server.path("motor.job")).unwrap();
        assert_has(&server.run("evaluate motor.job").out, &["cfrit-sweep decrypt motor.reply --key motor.key"]);
        assert!(server.list("").iter().all(|file| !file.ends_with(".key")));
        fs::copy(server.path("motor.reply"), client.path("motor.reply")).unwrap();
        let answer = client.run("decrypt motor.reply --key motor.key --json").json();
        assert!(["gain", "scheme", "gamma", "misfit"].iter().all(|key| answer[key] == tuned[key]), "{answer}");

        let said = |file: &str| {
            let size = bytes(&server, file).len() as f64;
            let (size, unit) = if size < 1e6 { (size / 1e3, "kB") } else { (size / 1e6, "MB") };
            format!("{} {unit}", format!("{size:.2e}").parse::<f64>().unwrap())
        };
        assert_has(
            &sent.err,
            &[&format!("job will take {}, and its reply {}", said("motor.job"), said("motor.reply"))],
        );
    }
}

#[test]
fn the_defaults_are_secure_and_a_failing_pair_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("one.toml", ONE_STATE);
    for (name, options, kappa) in [("a", "", 64), ("b", "--scheme elgamal", 3071)] {
        assert!(!sandbox.run(&format!("encrypt one.toml --name {name} {options}")).err.contains("secrecy"));
        sandbox.run(&format!("evaluate {name}.job"));
        let answer = sandbox.run(&format!("decrypt {name}.reply --json")).json();
        assert!(answer["kappa"] == kappa && (answer["gain"][0].as_f64().unwrap() + 0.3).abs() < 1e-5, "{answer}");
    }
    assert_has(&sandbox.fails(1, "encrypt one.toml --kappa 20").err, &["overflow", "certified pair"]);
    assert!(!sandbox.path("one.key").exists());
}

#[test]
fn the_pair_that_design_prints_makes_no_job_until_it_is_secret_or_said_not_to_be() {
    let sandbox = Sandbox::new();
    sandbox.write("one.toml", ONE_STATE);
    let design = sandbox.run("design one.toml").out;
    let sweep = |flags: &str| sandbox.run(&format!("one.toml --engine plain --no-plots {flags}")).out;
    assert!(design.contains("gives no secrecy") && sweep("").contains("gives no secrecy"));
    assert!(!(sandbox.run("design one.toml --scheme bfv").out + &sweep("--scheme bfv")).contains("secrecy"));

    let (_, pair) = design.lines().find(|line| line.starts_with("Use ")).unwrap().split_once(": --kappa ").unwrap();
    let (kappa, others) = pair.split_once(' ').unwrap();
    for kappa in [kappa, "3072"] {
        let refusal = sandbox.fails(2, &format!("encrypt one.toml --kappa {kappa} {others}")).err;
        assert_has(&refusal, &["no secrecy", "--group ffdhe3072 in place of --kappa", "--scheme bfv", "--insecure"]);
        assert!(!sandbox.path("one.job").exists() && !sandbox.path("one.key").exists());
    }
    assert!(!sandbox.run(&format!("encrypt one.toml --group ffdhe3072 {others}")).err.contains("secrecy"));
    assert_has(&sandbox.run(&format!("encrypt one.toml --name b --insecure --kappa {pair}")).err, &["no secrecy"]);
}

#[test]
fn the_key_may_go_elsewhere_but_never_over_a_file_or_in_the_jobs_place() {
    let sandbox = Sandbox::new();
    sandbox.write("one.toml", ONE_STATE);
    sandbox.run("encrypt one.toml --out shared --key safe/mine.key");
    sandbox.run("encrypt one.toml --out shared --name two --key safe");
    sandbox.run("encrypt one.toml --out shared --name three --key new/");
    assert_eq!(sandbox.list("shared"), ["one.job", "three.job", "two.job"]);
    assert_eq!([sandbox.list("safe"), sandbox.list("new")].concat(), ["mine.key", "two.key", "three.key"]);
    sandbox.run("evaluate shared/one.job --out shared");
    assert_has(&sandbox.run("decrypt shared/one.reply --key safe/mine.key").out, &["F_E [-0.29999"]);

    assert_has(&sandbox.fails(2, "encrypt one.toml --key one.toml").err, &["one.toml exists already"]);
    for taken in ["one.job", "./one.reply"] {
        assert_has(&sandbox.fails(2, &format!("encrypt one.toml --key {taken}")).err, &["give the key one of its own"]);
    }
    assert!(sandbox.read("one.toml") == ONE_STATE && !sandbox.path("one.job").exists());
}

#[test]
fn a_key_is_private_and_is_never_lost_and_neither_is_a_reply() {
    let sandbox = Sandbox::new();
    sandbox.run("encrypt");
    let key = bytes(&sandbox, "paper.key");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&fs::metadata(sandbox.path("paper.key")).unwrap()) & 0o777, 0o600);
    sandbox.run("evaluate paper.job");
    fs::remove_file(sandbox.path("paper.job")).unwrap();
    assert_has(&sandbox.fails(2, "encrypt").err, &["paper.key exists already"]);
    assert_eq!(bytes(&sandbox, "paper.key"), key);

    sandbox.run("encrypt --out again");
    assert_has(&sandbox.run("evaluate again/paper.job").out, &["kept paper.kept-1.reply"]);
    assert_has(&sandbox.fails(2, "decrypt paper.reply --key paper.key").err, &["another job"]);
    assert_has(&sandbox.run("decrypt paper.kept-1.reply --key paper.key").out, &["F_E", "0.02238", "verdict good"]);
}

#[test]
fn two_problems_of_one_shape_differ_in_the_clear_only_by_their_id() {
    let sandbox = Sandbox::new();
    sandbox.edit("paper.toml", "other.toml", "amplitude = 2.0, from = 1", "amplitude = 170.0, from = 2");
    for options in ["--out bfv", "--out elgamal --scheme elgamal --kappa 600 --insecure"] {
        let [one, other] = ["paper", "other"].map(|name| {
            sandbox.run(&format!("encrypt {name}.toml {options}"));
            let job = bytes(&sandbox, &format!("{}/{name}.job", options.split(' ').nth(1).unwrap()));
            let text = opened(&job).0;
            let (start, rest) = text.split_once("\"id\":\"").unwrap();
            (format!("{start}{}", &rest[32..]), job.len(), rest[..32].to_owned())
        });
        assert!((&one.0, one.1) == (&other.0, other.1) && one.2 != other.2, "{one:?} {other:?}");
        assert!(["gamma", "paper", "norm", "scale"].iter().all(|word| !one.0.contains(word)));
    }
}

#[test]
fn a_file_that_is_cut_altered_or_of_a_later_version_is_refused() {
    for options in ["--scheme bfv", "--scheme elgamal --kappa 200 --insecure"] {
        let sandbox = Sandbox::new();
        sandbox.write("one.toml", ONE_STATE);
        sandbox.run(&format!("encrypt one.toml {options}"));
        sandbox.run("evaluate one.job");
        let commands = [
            ("job", "evaluate bad --name out"),
            ("reply", "decrypt bad --key one.key"),
            ("key", "decrypt one.reply --key bad"),
        ];
        for (kind, command) in commands {
            let file = bytes(&sandbox, &format!("one.{kind}"));
            let (text, payload) = opened(&file);
            let flipped = |at: usize| [&file[..at], &[file[at] ^ 1], &file[at + 1..]].concat();
            let claiming = |old: &str, new: &str| sealed(&text.replacen(old, new, 1), &payload);
            let mut cases = vec![
                (Vec::new(), "is no"),
                (file[..40].to_vec(), "cut short"),
                (file[..file.len() - 1].to_vec(), "cut short"),
                ([&file[..], b"\n"].concat(), "added"),
                (flipped(30), "altered"),
                (flipped(file.len() - 40), "altered"),
                (
                    sealed(&format!("cfrit-sweep {kind} 3{}", &text[text.find('\n').unwrap()..]), &payload),
                    "format version 3",
                ),
                (bytes(&sandbox, if kind == "job" { "one.key" } else { "one.job" }), "where a"),
            ];
            if kind != "key" {
                cases.extend([
                    // BFV's layout follows from N, and is among its parameters.
                    (
                        claiming("\"samples\":4", "\"samples\":999999"),
                        if options.contains("bfv") { "parameters" } else { "cut short" },
                    ),
                    (claiming("\"samples\":4", "\"samples\":18446744073709551615"), "1,000,000"),
                    (claiming("\"order\":1", "\"order\":0"), "from 1 to 8"),
                    (claiming("\"parameters\":{", "\"parameters\":{\"weak\":1,"), "parameters"),
                    (sealed(&text, &vec![0xff; payload.len()]), "ciphertext"),
                ]);
            }
            if kind != "job" {
                let mut changed = payload.clone();
                changed[payload.len() - 20] ^= 2;
                cases.push((sealed(&text, &changed), "does not decrypt"));
            }
            for (content, cause) in cases {
                sandbox.write("bad", content);
                let said = sandbox.fails(2, command);
                assert!(said.out.is_empty() && said.err.contains(cause), "{options} {kind} {cause}: {}", said.err);
            }
        }
        assert!(sandbox.list("").iter().all(|file| !file.contains("out")));
    }
}

#[test]
fn a_damaged_key_is_refused_under_its_own_name() {
    let sandbox = Sandbox::new();
    sandbox.write("one.toml", ONE_STATE);
    for (name, options) in [("a", "--scheme bfv"), ("b", "--scheme elgamal --kappa 200 --insecure")] {
        sandbox.run(&format!("encrypt one.toml --name {name} {options}"));
        sandbox.run(&format!("evaluate {name}.job"));
        let (text, payload) = opened(&bytes(&sandbox, &format!("{name}.key")));
        for (old, new) in [("\"gamma\":\"", "\"gamma\":\"1"), ("\"tolerance\":0.00001", "\"tolerance\":1e-9")] {
            assert_has(&text, &[old]);
            sandbox.write("bad.key", sealed(&text.replace(old, new), &payload));
            assert_has(
                &sandbox.fails(2, &format!("decrypt {name}.reply --key bad.key")).err,
                &["error: bad.key: the key"],
            );
        }
    }
    sandbox.copy_in("tests/data/v1/parties", "");
    for scheme in ["bfv", "elgamal"] {
        let (text, payload) = opened(&bytes(&sandbox, &format!("{scheme}.key")));
        sandbox.write("bad.key", sealed(&text, &vec![0; payload.len()]));
        assert_has(
            &sandbox.fails(2, &format!("decrypt {scheme}.reply --key bad.key")).err,
            &["error: bad.key: the secret key"],
        );
    }
}

#[test]
fn a_long_run_of_one_point_reports_its_progress() {
    let sandbox = Sandbox::new();
    // The slowest backend takes far longer than a second over this, on any CPU.
    sandbox.edit("motor.toml", "long.toml", "samples = 100", "samples = 20000");
    sandbox.run("encrypt long.toml --scheme elgamal --kappa 300 --insecure");
    for command in [
        "tune long.toml --kappa 300 --no-plots",
        "encrypt long.toml --scheme elgamal --kappa 300 --insecure --name other",
        "evaluate long.job",
    ] {
        let mut child = sandbox.command(&format!("{command} --progress --backend reference --threads 1"));
        let mut child = child.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stderr.take().unwrap())
            .lines()
            .map(Result::unwrap)
            .find(|line| line.starts_with("progress: "));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(line.is_some_and(|line| line.contains('/')), "{command}");
    }
}
