//! The files that labs have: every case of `tests/data/logs`, and arrays from other writers.

use std::collections::BTreeMap;

use crate::inputs::{CLEAN, inputs, is_near, with_data};
use crate::sandbox::assert_has;
use crate::trust::logs;

#[derive(serde::Deserialize)]
struct Expected {
    gain: Option<Vec<f64>>,
    within: Option<f64>,
    says: Option<String>,
    #[serde(default)]
    quiet: bool,
}

#[test]
fn every_case_does_what_is_expected_of_it() {
    let sandbox = logs();
    let cases: BTreeMap<String, Expected> = toml::from_str(&sandbox.read("expected.toml")).unwrap();
    assert_eq!(cases.len(), 25);
    for (name, Expected { gain, within, says, quiet }) in cases {
        let output = sandbox.command(&format!("design {name}.toml --json --scheme bfv")).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let is_loud = |line: &&str| line.starts_with("warning") || line.starts_with("error");
        let loud = said.lines().filter(is_loud).collect::<String>().to_lowercase().replace(&name, "");
        let answer = serde_json::from_slice(&output.stdout).ok().filter(|_| output.status.success());
        let is_right = gain.zip(answer).is_some_and(|(gain, answer)| is_near(&answer, &gain, within.unwrap()));
        let says_why =
            says.is_some_and(|words| words.split('|').any(|word| loud.contains(&word.replace("(a )?", "a "))));
        assert!(matches!(output.status.code(), Some(0 | 2)) && (is_right || says_why), "{name}: {said}");
        assert!(!quiet || loud.is_empty(), "{name}: {said}");
    }
}

#[test]
fn a_sample_time_with_no_unit_is_assumed_aloud() {
    let sandbox = logs();
    assert_has(&sandbox.run("design ticks-a.toml").err, &["assumed to be seconds", "if they are in milliseconds"]);
    assert_has(&sandbox.run("design serial-date-a.toml").err, &["sample_time = 2 if they are in days"]);
    assert_has(&sandbox.run("design coarse-stamps-a.toml --strict").err, &["sample time 0.015, assumed"]);
    assert_has(&sandbox.run("design own-times-a.toml --strict").err, &["sample time 0.02 s"]);
}

#[test]
fn signals_inside_structs_and_beside_bystanders() {
    let sandbox = inputs();
    let scope = "input = 'rig.drive.volts'\nstates = ['rig.scope.signals.values(1)', 'rig.scope.signals.values(:, 2)', 'rig.more{2}']";
    let channels = "input = 'rig.Y(1).Data'\nstates = ['rig.Y(2).Data', 'rig.Y(3).Data', 'rig.Y(4).Data']";
    let sound = [
        format!("signals = 'structs-v7.mat'\n{scope}"),
        format!("signals = 'structs-v73.mat'\n{scope}"),
        format!("signals = 'structs-v7.mat'\n{channels}"),
        format!("signals = 'structs-v73.mat'\n{channels}"),
        "signals = 'level4.mat'".into(),
        "signals = 'level4-big-endian.mat'\nvariable = 'data_2'\ninput = 2\nstates = [3, 4, 5]".into(),
        "signals = 'bystanders.npz'".into(),
        "signals = 'latin.npy'\ninput = 'débit'\nstates = 'état'".into(),
    ];
    for keys in sound {
        with_data(&sandbox, &keys);
        let said = sandbox.run("design it.toml --json --strict");
        assert!(is_near(&said.json(), &CLEAN, 1e-6), "{keys}");
        assert_has(&said.err, &["sample time 0.1"]);
    }
    let refused: [(&str, &[&str]); 4] = [
        ("signals = 'structs-v7.mat'", &["rig.Y(2).Data (1 × 36)", "rig.scope.signals.values (36 × 2)"]),
        ("signals = 'structs-v73.mat'\ninput = 'volts'", &["rig.drive.volts (36 × 1)"]),
        ("signals = 'structs-v7.mat'\ninput = 'rig.ident.u'", &["iddata", "rig.ident.InputData", "save('log.mat'"]),
        ("signals = 'deep.mat'", &["limit of 16 levels"]),
    ];
    for (keys, words) in refused {
        with_data(&sandbox, keys);
        assert_has(&sandbox.fails(2, "design it.toml").err, words);
    }
}

#[test]
fn a_workbooks_durations_may_be_negative_and_short() {
    let sandbox = inputs();
    with_data(&sandbox, "signals = 'durations.xlsx'");
    assert_has(&sandbox.run("design it.toml --strict").err, &["sample time 0.00005 s"]);
}
