//! The files of two parties: a job, its reply and its key.

mod container;
mod exchange;
mod headers;

pub use container::Kind;
pub use exchange::{Opened, check_apart, check_unused, file_of, write_job};
pub use headers::{FileSizes, JobHeader, KeyHeader};
