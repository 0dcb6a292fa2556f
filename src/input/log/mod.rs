//! A measured log.
//!
//! Each reader ends in [`Readings`]: named columns of numbers with their places. Text and workbooks get there by
//! finding a block of samples, and arrays by their names. The order of the rows and the time are then settled alike.

mod choice;
#[cfg(test)]
mod clock_tests;
mod gathering;
mod of_arrays;
mod order;
mod readings;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod wanted;

use super::arrays::Arrays;
use super::table::{ColumnKey, Table};
use crate::control::Signals;
use crate::error::Result;
use crate::review::{Doubt, Labels};
use readings::{Column, Readings};
pub use time::Period;
use time::Timing;
pub use wanted::{TimeKey, Wanted};

#[derive(Clone)]
pub struct Log {
    pub signals: Signals,
    /// u and the states before a step at the first instant, if the log has a row for that.
    pub before_start: Option<Vec<f64>>,
    pub labels: Labels,
    pub columns: Vec<StateColumn>,
    pub period: Period,
    /// Which lines and columns were read.
    pub account: String,
    pub warnings: Vec<Doubt>,
}

/// What a sweep file may call a logged state, beside its label.
#[derive(Clone)]
pub struct StateColumn {
    /// As the `states` key has it, or would have it.
    pub key: ColumnKey,
    /// Counted from 1, if the signals stand side by side in a table.
    pub number: Option<usize>,
    /// Whether the file has a name for it.
    pub is_named: bool,
}

impl Log {
    /// As if that column had not been read.
    pub fn drop_state(&mut self, state: usize) {
        self.signals.states.remove(state);
        self.columns.remove(state);
        self.labels.names.remove(state + 1);
        if let Some(levels) = &mut self.before_start {
            levels.remove(state + 1);
        }
    }
}

pub fn read_log(table: &Table, wanted: &Wanted) -> Result<Log> {
    finish(text::read(table, wanted)?, wanted)
}

/// `variable` picks one table among the arrays.
pub fn read_log_of_arrays(arrays: &Arrays, variable: Option<&str>, wanted: &Wanted) -> Result<Log> {
    finish(of_arrays::read(arrays, variable, wanted)?, wanted)
}

fn finish(mut readings: Readings, wanted: &Wanted) -> Result<Log> {
    time::find_contenders(&mut readings);
    order::put_oldest_first(&mut readings)?;
    order::undo_ring_buffer(&mut readings)?;
    order::drop_repeated_rows(&mut readings);
    let timing = Timing::of(&readings)?;
    let mut warnings = readings.doubts.clone();
    warnings.extend(choice::check_against_samples(&readings, &timing.columns, wanted)?);
    let account = account(&readings, timing.columns.first().copied());
    let Timing { period, doubts, .. } = timing;
    warnings.extend(doubts);

    let columns = state_columns(&readings, wanted);
    let mut labels = Labels { row_word: readings.row_word, lines: readings.lines, ..Labels::usual(wanted.order()) };
    let mut signals = Vec::new();
    for (label, Column { name, values, .. }) in labels.names.iter_mut().zip(readings.signals) {
        if !name.is_empty() {
            *label = name;
        }
        signals.push(values);
    }
    let signals = Signals::new(signals.remove(0), signals);
    Ok(Log { signals, before_start: readings.before_start, labels, columns, period, account, warnings })
}

fn state_columns(readings: &Readings, wanted: &Wanted) -> Vec<StateColumn> {
    let of_state = |(column, asked): (&Column, &ColumnKey)| {
        let is_as_asked = wanted.states_are_given || column.name.is_empty();
        StateColumn {
            key: if is_as_asked { asked.clone() } else { ColumnKey::Name(column.name.clone()) },
            number: readings.first_position.map(|_| column.position + 1),
            is_named: !column.name.is_empty(),
        }
    };
    readings.signals[1..].iter().zip(wanted.state_keys()).map(of_state).collect()
}

fn account(readings: &Readings, time: Option<&Column>) -> String {
    let states: Vec<_> = readings.signals[1..].iter().map(Column::title).collect();
    let mut clauses = vec![
        format!("{} samples{}", readings.lines.len(), readings.extent),
        format!("u = {}", readings.signals[0].title()),
        format!("x = {}", states.join(", ")),
    ];
    clauses.extend(time.map(|column| format!("time = {}", column.title())));
    clauses.extend(readings.remarks.iter().cloned());
    clauses.join("; ")
}
