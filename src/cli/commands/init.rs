//! `cfrit-sweep init NAME`: write a sweep file to start from.

use std::path::PathBuf;

use crate::cli::terminal::console;
use crate::error::Result;
use crate::experiment::{example_log, template};
use crate::input::Name;
use crate::store::create_new;

pub fn run(mut path: PathBuf) -> Result<()> {
    path.file_name().unwrap_or_default().to_string_lossy().parse::<Name>()?;
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        path.add_extension("toml");
    }
    let log = format!("{}-example.csv", path.file_stem().unwrap_or_default().to_string_lossy());
    create_new(&path, &template(&log))?;
    let log = path.with_file_name(log);
    let verb = if log.exists() {
        "kept"
    } else {
        create_new(&log, &example_log()?)?;
        "wrote"
    };
    console::print(format_args!(
        "wrote {}\n{verb} {}\nName your own log and poles in the first, then give it to cfrit-sweep design.",
        path.display(),
        log.display()
    ))
}
