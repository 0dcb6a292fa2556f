//! The real binary, used as people use it. One test program, so that it is linked once.

mod advice;
mod architecture;
mod arrays;
mod bad_input;
mod bfv;
mod boundary;
mod built;
mod cases;
mod compare;
mod design;
mod envelope;
#[cfg(unix)]
mod examples;
mod figures;
mod formats;
mod inputs;
mod kinds;
#[cfg(target_os = "linux")]
mod labels;
mod limits;
mod logs;
mod models;
mod paper;
mod parties;
mod peak;
mod reports;
#[cfg(unix)]
mod resume;
mod rigs;
mod sandbox;
mod saved;
mod scan;
mod scan_costs;
mod scan_runs;
mod settings;
mod shards;
mod slips;
#[cfg(unix)]
mod slurm;
mod sources;
mod study;
#[cfg(unix)]
mod system;
mod trust;
mod verdicts;
mod windows;
