//! Each parser as a function of bytes, for the fuzzer. What it finds or refuses is dropped.

use std::path::Path;

use crate::Backend;
use crate::input::arrays::Arrays;
use crate::input::log::{Wanted, read_log, read_log_of_arrays};
use crate::input::maths::{Matrix, Poles, transfer_function};
use crate::input::table::{Table, TableOptions};
use crate::store::{Kind, Opened};

/// Lists a MAT-file or a NumPy file, reads its first variables, and looks for a log in it.
pub fn read_arrays(bytes: &[u8]) {
    let Ok(Some(arrays)) = Arrays::from_bytes(bytes, &["rig.u".into()]) else { return };
    for variable in arrays.tables().take(8) {
        if let (Ok(array), Ok(values)) = (variable.array(), variable.read()) {
            values.signal(array.breadth() - 1, 0..array.length());
        }
        drop(arrays.sliced(&format!("{}(:, end)", variable.name)));
    }
    drop(read_log_of_arrays(&arrays, None, &Wanted::new(None, None, 2)));
}

/// Looks for a log in a text or a workbook.
pub fn read_table(bytes: &[u8]) {
    let Ok(table) = Table::from_bytes(bytes, &TableOptions::default()) else { return };
    for order in [2, 3] {
        drop(read_log(&table, &Wanted::new(None, None, order)));
    }
}

/// Reads a text as a transfer function, as a matrix, and as poles.
pub fn read_mathematics(text: &str) {
    drop(transfer_function(text));
    drop(Matrix::try_from(toml::Value::from(text)));
    drop(Poles::try_from(toml::Value::from(text)));
}

/// Evaluates a job as a server does, and removes the reply.
pub fn answer_job(job: &Path) {
    let reply = job.with_extension("reply");
    drop(Opened::new(job, Kind::Job, Backend::Auto).and_then(|opened| opened.evaluate(&reply, &|_| ())));
    drop(std::fs::remove_file(reply));
}
