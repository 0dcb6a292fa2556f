//! The files that labs have: the units of their times, and arrays from other writers.

use crate::inputs::{CLEAN, inputs, is_near, with_data};
use crate::sandbox::assert_has;
use crate::trust::logs;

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
