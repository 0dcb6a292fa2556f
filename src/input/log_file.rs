//! Opening a log's file, as a table or as arrays.

use super::arrays::Arrays;
use super::counts;
use super::description::{LogFile, Logged, Model};
use super::log::{Log, TimeKey, Wanted, read_log, read_log_of_arrays};
use super::sweep_file::Places;
use super::table::{ColumnKey, Table, TableOptions};
use super::text::{MAX_INPUT_BYTES, read_bytes};
use crate::control::MAX_ORDER;
use crate::error::{Error, Result, input};

/// The `states` key says how many states are logged. With no such key the model does, unless some states are built.
pub fn read_log_file(log: &Logged, places: &Places) -> Result<Log> {
    let in_file = |error: Error| error.at(log.file.path.display());
    let bytes = read_bytes(&log.file.path, MAX_INPUT_BYTES).map_err(in_file)?;
    let arrays = Arrays::from_bytes(&bytes, &asked_names(&log.file)).map_err(in_file)?;
    let file = match &arrays {
        Some(arrays) => by_signal_numbers(log, arrays).map_err(in_file)?,
        None => log.file.clone(),
    };
    let read_as = |file: &LogFile, logged: usize| {
        let wanted = wanted(file, logged);
        match &arrays {
            Some(arrays) => read_log_of_arrays(arrays, file.part.as_deref(), &wanted).map_err(in_file),
            None => read_table(&bytes, file, &wanted).map_err(in_file),
        }
    };
    let read = |logged: usize| read_as(&file, logged);
    if file.states.is_some() || log.built.count() == 0 {
        let logged = file.states.as_ref().map_or(log.model.order(), Vec::len);
        counts::check(log, logged, places)?;
        return read(logged);
    }
    let candidates = counts::likeliest_first(log);
    let found = read(candidates[0]).or_else(|error| {
        let by_count = candidates[1..].iter().find_map(|&count| read(count).ok());
        // Under a peak, `integral` names the one sensor, whatever else is in the log: `time, setpoint, u, y`.
        let named = LogFile { states: Some(log.built.integral.clone()), ..file.clone() };
        let is_by_peak = matches!(log.model, Model::Peak(_));
        by_count.or_else(|| if is_by_peak { read_as(&named, 1).ok() } else { None }).ok_or(error)
    })?;
    counts::check(log, found.signals.states.len(), places)?;
    Ok(found)
}

fn read_table(bytes: &[u8], file: &LogFile, wanted: &Wanted) -> Result<Log> {
    let options = TableOptions { decimal: file.decimal, sheet: file.part.clone(), ..TableOptions::default() };
    read_log(&Table::from_bytes(bytes, &options)?, wanted)
}

/// All that the keys name in the file.
fn asked_names(file: &LogFile) -> Vec<String> {
    let time = file.time.as_ref().and_then(TimeKey::column);
    let keys = file.input.iter().chain(file.states.iter().flatten()).chain(time);
    keys.filter_map(ColumnKey::name).chain(file.part.as_deref()).map(Into::into).collect()
}

/// The same keys, with one name for each signal. One plain name for several states is that of a matrix of them.
fn by_signal_numbers(log: &Logged, arrays: &Arrays) -> Result<LogFile> {
    let sliced = |key: &ColumnKey| -> Result<Option<Vec<ColumnKey>>> {
        let names = key.name().map(|name| arrays.sliced(name)).transpose()?.flatten();
        Ok(names.map(|names| names.into_iter().map(ColumnKey::Name).collect()))
    };
    let plain =
        |key: &ColumnKey| key.name().map_or(key.clone(), |name| ColumnKey::Name(arrays.without_idle_index(name)));
    let only = |key: &ColumnKey| match sliced(&plain(key))?.as_deref() {
        None => Ok(plain(key)),
        Some([only]) => Ok(only.clone()),
        Some(several) => Err(input!("{key} picks {} signals, where one is needed", several.len())),
    };
    let mut file = log.file.clone();
    file.input = file.input.as_ref().map(only).transpose()?;
    if let Some(key) = file.time.as_ref().and_then(TimeKey::column) {
        file.time = Some(TimeKey::Column(only(key)?));
    }
    if let Some(keys) = &mut file.states {
        let mut states = Vec::new();
        for key in &Vec::from_iter(keys.iter().map(plain)) {
            match (sliced(key)?, key) {
                (Some(signals), _) => states.extend(signals),
                (None, ColumnKey::Name(name)) if keys.len() == 1 => match states_under(name, log, arrays)? {
                    1 => states.push(key.clone()),
                    count => states.extend((1..=count).map(|j| ColumnKey::Name(format!("{name}({j})")))),
                },
                (None, _) => states.push(key.clone()),
            }
        }
        *keys = states;
    }
    Ok(file)
}

/// How many states one name stands for.
fn states_under(name: &str, log: &Logged, arrays: &Arrays) -> Result<usize> {
    if log.built.count() == 0 {
        return Ok(log.model.order());
    }
    let breadth = arrays.holder_of(name)?.and_then(|holder| Some(holder.variable.table()?.breadth()));
    Ok(breadth.filter(|_| !name.ends_with(')')).unwrap_or(1).clamp(1, MAX_ORDER + 1))
}

fn wanted(file: &LogFile, logged: usize) -> Wanted {
    let mut wanted = Wanted::new(file.input.clone(), file.states.clone(), logged);
    wanted.header = file.header;
    wanted.rows = file.rows.clone();
    wanted.time = file.time.clone();
    wanted
}
