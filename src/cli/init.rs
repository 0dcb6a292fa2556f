//! `cfrit-sweep init NAME`: write a sweep file to start from.

use std::path::PathBuf;

use super::console;
use crate::error::Result;
use crate::input::{Name, TEMPLATE};
use crate::store::create_new;

pub fn run(mut path: PathBuf) -> Result<()> {
    path.file_name().unwrap_or_default().to_string_lossy().parse::<Name>()?;
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        path.add_extension("toml");
    }
    create_new(&path, TEMPLATE)?;
    console::print(format_args!(
        "wrote {}\nPut your plant or log in it, then give it to cfrit-sweep design.",
        path.display()
    ))
}
