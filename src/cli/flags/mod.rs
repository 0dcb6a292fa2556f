//! The flags that commands have in common, and the sweep file that they override.

pub mod arguments;
mod commas;
mod grid;
pub mod invocation;
mod shared;
pub mod slips;

pub use commas::comma_warning;
pub use grid::GridArgs;
pub use invocation::{Destination, Invocation, foreign_setting};
pub use shared::*;
