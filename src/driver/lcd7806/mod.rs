//! What only the GU112x16 does.

// In the order that rustdoc is to list their methods.
mod commands;
mod reads;

mod bridges;

pub use bridges::{IoPin, SpiBridge, UartBridge};
