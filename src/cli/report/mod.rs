//! The wording of what is printed, for people and as JSON.

pub mod answer;
pub mod boundary;
pub mod comparison;
pub mod files;
pub mod forecast;
pub mod law;
pub mod off_grid;
pub mod scan_report;
pub mod summary;
pub mod trust;
pub mod wording;
