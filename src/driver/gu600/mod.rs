//! What only the GU160x64, GU128x64 and GU126x64 do.

// In the order that rustdoc is to list their methods.
mod effects;
mod verified;

mod commands;
mod eeprom;
mod macros;
mod port;

pub use macros::Macro;
pub use verified::Checksum;
