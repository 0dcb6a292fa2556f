//! Changes to a sweep file that may cure a doubt. Each is made twice: as keys to try, and as the lines that say the same.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use toml::Value;

use crate::input::{ColumnKey, Log, Logged, Model, Offset, Period};
use crate::review::{Cure, Lines};

pub(super) struct Proposal<'a> {
    pub log: Cow<'a, Log>,
    pub keys: Logged,
    pub cure: Cure,
}

/// Drops the logged state `sum`, and builds the integral of the state `of` in its place.
pub(super) fn built_integral<'a>(log: &Log, keys: &Logged, sum: usize, of: usize) -> Proposal<'a> {
    let mut lines = Lines::default();
    let mut keys = keys.clone();
    let mut states: Vec<_> = (0..log.columns.len()).map(|state| key_of(log, state)).collect();
    // A log with no header is read by the count of its columns, until keys number them all.
    if let (None, ColumnKey::Number(first)) = (&keys.file.states, &states[0]) {
        lines.data.push(format!("input = {}", first.get() - 1));
    }
    keys.built.integral = vec![states[of].clone()];
    states.remove(sum);
    lines.data.push(format!("states = {}", listed(&states)));
    lines.data.push(format!("integral = {}", listed(&keys.built.integral)));
    if let Some(Offset::Levels(levels)) = &mut keys.offset {
        levels.remove(sum + 1);
        lines.data.push(format!("offset = {levels:?}"));
    }
    if let Model::Functions(functions) = &mut keys.model {
        functions.remove(sum);
        lines.reference.push(format!("the same model without its function number {}", sum + 1));
    }
    // In z, the sample time only scales the entry of the integral, so any will do for the trial.
    if keys.sample_time.is_none() && matches!(log.period, Period::Unknown) {
        keys.sample_time = Some(1.0);
        lines.data.push("sample_time = SECONDS".into());
    }

    let mut log = log.clone();
    log.drop_state(sum);
    Proposal { log: Cow::Owned(log), keys, cure: Cure::BuiltIntegral(lines) }
}

/// What a sweep file calls a logged state. One that has no name goes by its column.
fn key_of(log: &Log, state: usize) -> ColumnKey {
    let column = &log.columns[state];
    match column.number.and_then(NonZeroUsize::new) {
        Some(number) if !column.is_named => ColumnKey::Number(number),
        _ => column.key.clone(),
    }
}

fn listed(keys: &[ColumnKey]) -> String {
    let typed = |key: &ColumnKey| match key {
        ColumnKey::Number(number) => number.to_string(),
        ColumnKey::Name(name) => Value::from(name.as_str()).to_string(),
    };
    format!("[{}]", keys.iter().map(typed).collect::<Vec<_>>().join(", "))
}
