//! Opening a log's file, as a table or as arrays.

use super::arrays::Arrays;
use super::description::{LogFile, Model};
use super::log::{Log, TimeKey, Wanted, read_log, read_log_of_arrays};
use super::sweep_file::Places;
use super::table::{ColumnKey, Table, TableOptions};
use super::text::{MAX_INPUT_BYTES, read_bytes};
use crate::error::{Error, Result, input};

/// The model says how many states there are.
pub fn read_log_file(file: &LogFile, model: &Model, places: &Places) -> Result<Log> {
    let in_file = |error: Error| error.at(file.path.display());
    let bytes = read_bytes(&file.path, MAX_INPUT_BYTES).map_err(in_file)?;
    if let Some(arrays) = Arrays::from_bytes(&bytes, &asked_names(file)).map_err(in_file)? {
        let file = &by_signal_numbers(file, &arrays, model.order()).map_err(in_file)?;
        let wanted = wanted(file, model).map_err(places.blame("data.states"))?;
        return read_log_of_arrays(&arrays, file.part.as_deref(), &wanted).map_err(in_file);
    }
    let wanted = wanted(file, model).map_err(places.blame("data.states"))?;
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

/// All that the keys name in the file.
fn asked_names(file: &LogFile) -> Vec<String> {
    let time = if let Some(TimeKey::Column(key)) = &file.time { Some(key) } else { None };
    let keys = file.input.iter().chain(file.states.iter().flatten()).chain(time);
    keys.filter_map(ColumnKey::name).chain(file.part.as_deref()).map(Into::into).collect()
}

/// The same keys, with one name for each signal. One plain name for several states is that of a matrix of them.
fn by_signal_numbers(file: &LogFile, arrays: &Arrays, order: usize) -> Result<LogFile> {
    let sliced = |key: &ColumnKey| -> Result<Option<Vec<ColumnKey>>> {
        let names = key.name().map(|name| arrays.sliced(name)).transpose()?.flatten();
        Ok(names.map(|names| names.into_iter().map(ColumnKey::Name).collect()))
    };
    let only = |key: &ColumnKey| match sliced(key)?.as_deref() {
        None => Ok(key.clone()),
        Some([only]) => Ok(only.clone()),
        Some(several) => Err(input!("{key} picks {} signals, where one is needed", several.len())),
    };
    let mut file = file.clone();
    file.input = file.input.as_ref().map(only).transpose()?;
    if let Some(TimeKey::Column(key)) = &mut file.time {
        *key = only(key)?;
    }
    if let Some(keys) = &mut file.states {
        let mut states = Vec::new();
        for key in keys.iter() {
            match (sliced(key)?, key) {
                (Some(signals), _) => states.extend(signals),
                (None, ColumnKey::Name(name)) if keys.len() == 1 && order > 1 => {
                    states.extend((1..=order).map(|j| ColumnKey::Name(format!("{name}({j})"))))
                }
                (None, _) => states.push(key.clone()),
            }
        }
        *keys = states;
    }
    Ok(file)
}

fn wanted(file: &LogFile, model: &Model) -> Result<Wanted> {
    let states = file.states.clone();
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
