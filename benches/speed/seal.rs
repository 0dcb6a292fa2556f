//! The peer of BFV: `benches/seal.py`, as a process that waits to be asked for each run.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use cfrit_sweep::{Problem, probes};

use crate::measure::python;

pub struct Seal {
    process: RefCell<Child>,
    expected: Vec<f64>,
    _data: tempfile::NamedTempFile,
}

impl Seal {
    /// `None`, which is said, if TenSEAL is not installed.
    pub fn start(problem: &Problem) -> Option<Self> {
        let python = python("tenseal")?;
        let mut data = tempfile::NamedTempFile::new().unwrap();
        data.write_all(&probes::columns(problem).flat_map(f64::to_le_bytes).collect::<Vec<_>>()).unwrap();
        let mut command = Command::new(python);
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/seal.py"))
            .arg(data.path())
            .arg(problem.order().to_string());
        let process =
            command.env("OPENBLAS_NUM_THREADS", "1").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let seal = Self { process: process.into(), expected: problem.frit_gain(), _data: data };
        // The first answer waits for its start.
        seal.run();
        Some(seal)
    }

    /// One run, whose gain must be right.
    pub fn run(&self) {
        let mut process = self.process.borrow_mut();
        writeln!(process.stdin.as_mut().unwrap()).unwrap();
        let answer = BufReader::new(process.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let gain: Vec<f64> = serde_json::from_str(&answer).unwrap();
        let error = gain.iter().zip(&self.expected).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        assert!(gain.len() == self.expected.len() && error < 1e-4, "SEAL's gain is off by {error}");
    }
}

impl Drop for Seal {
    fn drop(&mut self) {
        // It ends when its input does.
        self.process.get_mut().wait().unwrap();
    }
}
