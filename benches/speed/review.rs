//! What the review of a log costs, against an earlier release that `RELEASED` names, and what a tuning by `peak` costs.

use std::path::Path;
use std::process::Command;

use crate::measure::{Race, heading, median, released, time};
use crate::program::{PROGRAM, run_in};

/// A chain of lags behind a dead time. The last ones are logged, with noise.
pub struct Log {
    name: &'static str,
    lags: usize,
    sensors: usize,
    dead_time: usize,
    /// What follows `signals` in the sweep file.
    keys: &'static str,
}

const PI: &str = "integral = ['x1']\noffset = 'fit'\n[reference]\nplane = 's'\npoles = [-0.1, -0.13]";

const LOGS: [Log; 4] = [
    Log { name: "one sensor, good", lags: 1, sensors: 1, dead_time: 0, keys: PI },
    Log { name: "one sensor, unsafe, with advice", lags: 3, sensors: 1, dead_time: 25, keys: PI },
    Log {
        name: "two sensors",
        lags: 2,
        sensors: 2,
        dead_time: 0,
        keys: "[reference]\nplane = 's'\npoles = [-0.15, -0.2]",
    },
    Log {
        name: "eight sensors",
        lags: 8,
        sensors: 8,
        dead_time: 0,
        keys: "[reference]\nplane = 's'\npoles = [-0.1, -0.105, -0.11, -0.115, -0.12, -0.125, -0.13, -0.135]",
    },
];

pub const THREE_SENSORS: Log = Log {
    name: "three sensors",
    lags: 3,
    sensors: 3,
    dead_time: 0,
    keys: "[reference]\nplane = 's'\npoles = [-0.12, -0.14, -0.16]",
};

impl Log {
    pub fn write(&self, rows: usize, folder: &Path) {
        let input = |t: usize| (((t / 40) * (t / 40)) as f64).sin();
        let mut states = vec![0.0; self.lags];
        let mut text = (1..=self.sensors).fold("u".to_owned(), |header, sensor| format!("{header},x{sensor}"));
        for t in 0..rows {
            text += &format!("\n{:.5}", input(t));
            for (sensor, state) in states[self.lags - self.sensors..].iter().enumerate() {
                let noise = ((t * self.sensors + sensor) as f64).powi(2).sin();
                text += &format!(",{:.5}", state + 0.005 * noise);
            }
            let mut driver = input(t.saturating_sub(self.dead_time));
            for state in &mut states {
                driver = std::mem::replace(state, 0.9 * *state + 0.1 * driver);
            }
        }
        std::fs::write(folder.join("log.csv"), text).unwrap();
        std::fs::write(folder.join("log.toml"), format!("[data]\nsignals = 'log.csv'\nsample_time = 1\n{}", self.keys))
            .unwrap();
    }
}

/// The whole of `tune --scheme bfv` by a peak, with its figure, on one thread.
pub fn by_peak() {
    const KEYS: [(&str, &str); 2] = [
        ("PI", "integral = ['x1']\noffset = 'fit'\n[reference]\npeak = 1.6"),
        ("PID", "integral = ['x1']\nderivative = ['x1']\noffset = 'fit'\n[reference]\npeak = 1.6"),
    ];
    heading(&["law", "rows", "dead time", "time"]);
    for (rows, dead_time, rounds) in [(4000, 5, 5), (4000, 300, 5), (1_000_000, 25, 1)] {
        for (name, keys) in KEYS {
            let folder = tempfile::tempdir().unwrap();
            Log { name, lags: 3, sensors: 1, dead_time, keys }.write(rows, folder.path());
            let args = "tune log.toml --scheme bfv --data-scale auto --threads 1";
            let times = (0..rounds).map(|_| run_in(&folder, None, args).seconds);
            println!("| {name} | {rows} | {dead_time} | {} |", time(median(times.collect())));
        }
    }
}

/// Each side has one thread, so its time is CPU time.
pub fn against_a_release() {
    let Some(released) = released() else { return };
    heading(&["log", "rows", "ours", "released", "added", "ratio"]);
    for (rows, rounds, logs) in [(2000, 7, &LOGS[..]), (1_000_000, 3, &LOGS[..3])] {
        for log in logs {
            let folder = tempfile::tempdir().unwrap();
            log.write(rows, folder.path());
            let dry_run = |program: &Path| {
                let args = "log.toml --dry-run --scheme bfv --engine plain --kappa 64 --gamma 1e6 --threads 1";
                let output = Command::new(program).args(args.split(' ')).current_dir(&folder).output().unwrap();
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            };
            let Race { ours, theirs, .. } =
                Race::run(rounds, 0.0, &|| dry_run(PROGRAM.as_ref()), &|| dry_run(released.as_ref()));
            println!(
                "| {} | {rows} | {} | {} | {:.3} s | {:.2}× |",
                log.name,
                time(ours),
                time(theirs),
                ours - theirs,
                ours / theirs
            );
        }
    }
}
