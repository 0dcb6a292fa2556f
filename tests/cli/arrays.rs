//! Files of arrays: what is not asked for changes nothing, and a signal is found by any name that MATLAB has for it.

use crate::inputs::{CLEAN, inputs, is_near, with_data};
use crate::sandbox::assert_has;

#[test]
fn a_signal_is_read_whatever_stands_beside_it() {
    let sandbox = inputs();
    let cases = [
        // Links that lead nowhere, and an unused variable whose chunks would unpack to gigabytes.
        "signals = 'odd-v73.mat'\ninput = 'Drive'\nstates = 'Arm'",
        "signals = 'odd-v73.mat'\ninput = 'drive.Data(:)'\nstates = ['Arm(:, 1)', 'arm.values(:, 2:end)']",
        // Matrices of characters whose size is overstated, a field with no values, and a damaged one.
        "signals = 'octave.mat'\ninput = 'rig.u'\nstates = 'rig.x(:, [1, 2 3])'",
        "signals = 'octave.mat'\ninput = 'h(1,1,:)'\nstates = ['h(2,1,:)', 'h(:,2,:)']",
        // A name of 60 kB with 480,000 fields.
        "signals = 'long-name.mat'",
        "signals = 'titled.npy'",
        "signals = 'runs.npz'\ninput = 'run2.u'\nstates = 'run2.x'",
        // Records in Fortran's order, each with an array in it.
        "signals = 'runs.npz'\ninput = 'grid.u(:, 2)'\nstates = 'grid.x(:, 2, :)'",
    ];
    for keys in cases {
        with_data(&sandbox, keys);
        let said = sandbox.run("design it.toml --json --strict --scheme bfv");
        assert!(is_near(&said.json(), &CLEAN, 1e-6), "{keys}");
        assert_has(&said.err, &["sample time 0.1,"]);
    }
}

#[test]
fn a_name_that_picks_no_one_signal_is_refused() {
    let sandbox = inputs();
    let cases = [
        ("signals = 'runs.npz'", "\"run1.u\" and \"run2.u\" could both be \"u\""),
        ("signals = 'odd-v73.mat'\ninput = 'volts'", "drive.Data (36 × 1) labelled \"Drive\""),
        ("signals = 'odd-v73.mat'\ninput = 'chunky(1)'", "beyond the limit of 256 MB"),
        ("signals = 'octave.mat'\ninput = 'rig.x(:, 1:2)'", "picks 2 signals"),
        ("signals = 'octave.mat'\ninput = 'rig.x(:, 4)'", "\"4\" is no subscript from 1 to 3"),
        ("signals = 'octave.mat'\ninput = 'rig.x(1:20, 1)'", "rows key"),
        ("signals = 'octave.mat'\ninput = 'h(:, 1)'", "it has 3 axes"),
    ];
    for (keys, words) in cases {
        with_data(&sandbox, keys);
        assert_has(&sandbox.fails(2, "design it.toml").err, &[words]);
    }
}

#[test]
fn an_unused_records_field_does_not_stand_in_for_a_matrix() {
    let sandbox = inputs();
    let gain = |file: &str| {
        sandbox.write("it.toml", format!("[data]\ne = '{file}'\nw = '{file}'"));
        sandbox.run("design it.toml --json --scheme bfv").json()["frit_gain"].clone()
    };
    assert_eq!(gain("stale-matrices.npz"), gain("matrices.npz"));
}
