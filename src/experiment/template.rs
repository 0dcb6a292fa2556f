//! What `init` writes: a sweep file, and a log for it to run on until the user has one.

use crate::control::{Excitation, Plant};
use crate::error::Result;

/// A commented sweep file that reads the log of this name.
pub fn template(log: &str) -> String {
    include_str!("template.toml").replacen("\"LOG\"", &toml::Value::from(log).to_string(), 1)
}

/// A pulse into the plant of the template's comments.
pub fn example_log() -> Result<String> {
    let plant = Plant::new(vec![vec![0.0, 1.0], vec![-2.0, -3.0]], vec![0.0, 1.0])?.sampled(0.1)?;
    let log = plant.simulate(&[], &Excitation::Pulse { amplitude: 1.0, from: 5, to: 14 }.values(60), None);
    let row =
        |t: usize| format!("{:.1},{},{:.6},{:.6}\n", t as f64 / 10.0, log.input[t], log.states[0][t], log.states[1][t]);
    Ok(format!("# A simulated log, as an example.\ntime [s],u,x1,x2\n{}", (0..60).map(row).collect::<String>()))
}
