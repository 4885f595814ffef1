//! Driver methods for the GU600 family only: the GU160x64, GU128x64 and GU126x64.

// Rustdoc lists methods in the order of these modules. The blank line keeps rustfmt from sorting
// them.
mod effects;
mod verified;

mod commands;
mod eeprom;
mod macros;
mod port;

pub use macros::Macro;
pub use verified::Checksum;
