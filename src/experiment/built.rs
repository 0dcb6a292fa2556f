//! From the keys `derivative`, `integral` and `past_inputs` to the states that they build.

use crate::control::Built;
use crate::error::{Result, input, require};
use crate::input::table::find_column;
use crate::input::{BuiltKeys, ColumnKey, Log, Period, Places};

pub(super) fn resolve(keys: &BuiltKeys, log: &Log, sample_time: Option<f64>, places: &Places) -> Result<Built> {
    let derivatives = sources(&keys.derivative, log, sample_time).map_err(places.blame("data.derivative"))?;
    let integrals = sources(&keys.integral, log, sample_time).map_err(places.blame("data.integral"))?;
    if integrals.len() > 1 {
        return Err(places.blame("data.integral")(input!(
            "one input can hold only one state at a setpoint, so name one here, and not {}",
            integrals.len()
        )));
    }
    Ok(Built::new(&derivatives, &integrals, keys.past_inputs, sample_time.unwrap_or(1.0)))
}

/// The numbers of the logged states that one key names.
fn sources(keys: &[ColumnKey], log: &Log, sample_time: Option<f64>) -> Result<Vec<usize>> {
    require!(
        keys.is_empty() || sample_time.is_some(),
        "this needs the sample time, and {}; add sample_time = SECONDS under [data]",
        Period::WHY_UNKNOWN
    );
    let mut states = Vec::new();
    for key in keys {
        let Some(state) = logged_state(key, log)? else {
            let logged: Vec<_> = log.columns.iter().map(|column| column.key.to_string()).collect();
            return Err(input!("{key} is no logged state; choose from {}, or add it to states", logged.join(", ")));
        };
        require!(!states.contains(&state), "{key} is given twice; name each state once");
        states.push(state);
    }
    Ok(states)
}

fn logged_state(key: &ColumnKey, log: &Log) -> Result<Option<usize>> {
    if let Some(state) = log.columns.iter().position(|column| column.key == *key) {
        return Ok(Some(state));
    }
    match key {
        ColumnKey::Number(number) => Ok(log.columns.iter().position(|column| column.number == Some(number.get()))),
        ColumnKey::Name(name) => find_column(&log.labels.names[1..], name),
    }
}
