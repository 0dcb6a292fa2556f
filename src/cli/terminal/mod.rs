//! Printing, progress, signals and the shell.

pub mod bar;
pub mod console;
pub mod interrupt;
pub mod progress_lines;
pub mod shell;
pub mod waiting;
