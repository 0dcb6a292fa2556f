//! A log with one row for each reading, which is named as the cause when its signals are not found.
//!
//! ```text
//! sensor.power,0.0,10:00:00
//! sensor.plate,17.5,10:00:00
//! ```
//!
//! It is not read, since its signals need not share their instants.

use std::collections::BTreeMap;

use super::block::Block;
use super::shape::is_value;
use crate::error::{Error, input};
use crate::input::log::wanted::Wanted;
use crate::input::table::{Table, is_named};

/// A column with more words than this holds no names of signals.
const MAX_NAMES: usize = 200;

pub(super) fn explain(table: &Table, block: &Block, wanted: &Wanted) -> Option<Error> {
    let model = &block.shape.model;
    let mut of_words =
        (0..model.width().min(16)).filter(|&column| !model.cell(column).is_empty() && !is_value(model.cell(column)));
    let lacks_columns = block.shape.numbers().len() <= wanted.order();
    of_words.find_map(|column| {
        let names = repeated_words(table, block, column)?;
        let asked_for = wanted.names().iter().filter(|wanted| names.iter().any(|name| is_named(name, wanted))).count();
        (asked_for > 1 || (lacks_columns && names.len() > wanted.order())).then(|| {
            input!(
                "the log has one row for each reading (long format), with names such as {:?} in {}; pivot it to a \
                 column for each signal and a row for each instant, as pandas' pivot or MATLAB's unstack does",
                &names[..names.len().min(4)],
                table.column_place(column)
            )
        })
    })
}

/// The words that a column holds again and again.
fn repeated_words(table: &Table, block: &Block, column: usize) -> Option<Vec<String>> {
    let mut counts = BTreeMap::new();
    for row in table.rows().map_while(Result::ok).filter(|row| row.line >= *block.run.lines().start()) {
        *counts.entry(row.cell(column).to_owned()).or_insert(0) += 1;
        if counts.len() > MAX_NAMES {
            return None;
        }
    }
    Some(counts.into_iter().filter(|(_, count)| *count > 2).map(|(word, _)| word).collect())
}
