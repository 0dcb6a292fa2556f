//! The process's arguments.
//!
//! A system limits the length of a command line. So a program that runs this one may give `--arguments-from FILE` and
//! nothing else, where the file holds a JSON list of them.

use std::ffi::OsString;

use crate::cli::terminal::shell;
use crate::error::{Result, input};
use crate::input::text::{MAX_INPUT_BYTES, read_bytes};

/// With the program's name first.
pub fn all() -> Result<Vec<OsString>> {
    let given: Vec<_> = std::env::args_os().collect();
    match &given[..] {
        [program, flag, path] if flag == "--arguments-from" => {
            let parse = |bytes: Vec<u8>| {
                serde_json::from_slice(&bytes).map_err(|error| input!("it is no JSON list of texts: {error}"))
            };
            let listed: Vec<String> =
                read_bytes(path.as_ref(), MAX_INPUT_BYTES).and_then(parse).map_err(|error| error.at(path.display()))?;
            Ok(std::iter::once(program.clone()).chain(listed.into_iter().map(OsString::from)).collect())
        }
        _ => Ok(given),
    }
}

/// This run's command, less the flags that are about this machine, this attempt or one shard of it.
pub fn to_repeat() -> String {
    const DROPPED_WITH_A_VALUE: [&str; 4] = ["--shard", "--out", "--threads", "--backend"];
    const DROPPED: [&str; 4] = ["--fresh", "--keep-timings", "--json", "--progress"];

    let given = all().unwrap_or_default();
    let mut arguments = given.iter().skip(1).map(|argument| argument.to_string_lossy());
    let mut words = vec![env!("CARGO_PKG_NAME").to_owned()];
    while let Some(argument) = arguments.next() {
        let flag = argument.split('=').next().unwrap_or_default();
        if DROPPED_WITH_A_VALUE.contains(&flag) {
            if !argument.contains('=') {
                arguments.next();
            }
        } else if !DROPPED.contains(&flag) {
            words.push(shell::word(&argument));
        }
    }
    words.join(" ")
}
