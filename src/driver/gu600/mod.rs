//! What only the GU160x64, GU128x64 and GU126x64 do.

mod commands;
mod eeprom;
mod effects;
mod macros;
mod port;
mod verified;

pub use macros::Macro;
pub use verified::Checksum;
