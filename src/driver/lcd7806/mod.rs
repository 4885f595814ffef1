//! What only the GU112x16 does.

mod bridges;
mod commands;
mod reads;

pub use bridges::{IoPin, SpiBridge, UartBridge};
