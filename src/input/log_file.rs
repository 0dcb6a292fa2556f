//! Opening a log's file, as a table or as arrays.

use super::arrays::Arrays;
use super::description::{LogFile, Model};
use super::log::{Log, Wanted, read_log, read_log_of_arrays};
use super::sweep_file::Places;
use super::table::{ColumnKey, Table, TableOptions};
use super::text::{MAX_INPUT_BYTES, read_bytes};
use crate::error::{Error, Result, input};

/// The model says how many states there are.
pub fn read_log_file(file: &LogFile, model: &Model, places: &Places) -> Result<Log> {
    let in_file = |error: Error| error.at(file.path.display());
    let bytes = read_bytes(&file.path, MAX_INPUT_BYTES).map_err(in_file)?;
    if let Some(arrays) = Arrays::from_bytes(&bytes).map_err(in_file)? {
        drop(bytes);
        let states = file.states.as_ref().map(|keys| columns_of_matrix(keys, model.order()));
        let wanted = wanted(file, states, model).map_err(places.blame("data.states"))?;
        return read_log_of_arrays(&arrays, file.part.as_deref(), &wanted).map_err(in_file);
    }
    let wanted = wanted(file, file.states.clone(), model).map_err(places.blame("data.states"))?;
    let options = TableOptions {
        decimal: file.decimal,
        sheet: file.part.clone(),
        names: wanted.names(),
        ..TableOptions::default()
    };
    let table = Table::from_bytes(&bytes, &options).map_err(in_file)?;
    drop(bytes);
    read_log(&table, &wanted).map_err(in_file)
}

/// Among arrays, one name for several states is that of a matrix with a column for each.
fn columns_of_matrix(keys: &[ColumnKey], order: usize) -> Vec<ColumnKey> {
    match keys {
        [ColumnKey::Name(name)] if order > 1 => (1..=order).map(|j| ColumnKey::Name(format!("{name}({j})"))).collect(),
        _ => keys.to_vec(),
    }
}

fn wanted(file: &LogFile, states: Option<Vec<ColumnKey>>, model: &Model) -> Result<Wanted> {
    let order = model.order();
    if let Some(count) = states.as_ref().map(Vec::len).filter(|&count| count != order) {
        return Err(input!("there are {count} states here, but the reference model has {order} {}", model.parts()));
    }
    let mut wanted = Wanted::new(file.input.clone(), states, order);
    wanted.header = file.header;
    wanted.rows = file.rows.clone();
    wanted.time = file.time.clone();
    Ok(wanted)
}
