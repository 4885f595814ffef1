//! Driver methods for the GU112x16 only.

// Rustdoc lists methods in the order of these modules. The blank line keeps rustfmt from sorting
// them.
mod commands;
mod reads;

mod bridges;

pub use bridges::{IoPin, SpiBridge, UartBridge};
