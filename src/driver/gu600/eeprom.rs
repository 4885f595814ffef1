//! Macros and stored settings. Nothing else in the driver writes the EEPROM.

use core::time::Duration;

use super::Macro;
use crate::driver::commands::commands;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Eeprom;
use crate::protocol::gu600::eeprom::SerialSettings;
use crate::protocol::gu600::port::PortLines;
use crate::transport::kind::SparesPort;
use crate::transport::micros;

commands! {
    /// # Macros and stored settings
    ///
    /// The GU160x64 and GU126x64 have these.
    where [Eeprom] [];

    /// Stores `body` as macro 0 to 7. Macro 0 runs at power-up. **Wears the EEPROM.**
    ///
    /// All macros share 472 bytes on the GU160x64 and 480 on the GU126x64. The driver cannot read
    /// the EEPROM, so it counts only the macros that it has stored itself. To be sure that a macro
    /// fits, call `erase_macros` first.
    ///
    /// # Errors
    ///
    /// - [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
    ///   [`Quantity::MacroNumber`](crate::Quantity::MacroNumber) if `number` is over 7.
    /// - [`InputError::EepromFull`](crate::InputError::EepromFull) if the macro does not fit beside
    ///   the others that this driver has stored.
    fn store_macro(number: u8, body: &Macro<M>)
        => store(body.as_bytes()) |encoder, out| encoder.store_macro(number, body.as_bytes(), micros(body.duration()), out)?;

    /// Runs stored macro 1 to 7. `takes` is the longest time that the macro may run: see
    /// [`Macro::duration`].
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
    /// [`Quantity::MacroNumber`](crate::Quantity::MacroNumber) if `number` is not from 1 to 7.
    fn run_macro(number: u8, takes: Duration)
        => command(&[]) |encoder, out| encoder.run_macro(number, micros(takes), out)?;

    /// Erases every macro. **Wears the EEPROM.**
    fn erase_macros() => store(&[]) |encoder, out| encoder.erase_macros(out);

    /// Makes the module ignore writes to its EEPROM, so that a byte corrupted on the link cannot
    /// overwrite a macro or setting. **Wears the EEPROM.**
    fn lock_eeprom() => store(&[]) |encoder, out| encoder.lock_eeprom(true, out);

    /// Lets the EEPROM be written again. **Wears the EEPROM.**
    fn unlock_eeprom() => store(&[]) |encoder, out| encoder.lock_eeprom(false, out);

    /// Stores the serial settings for the next power-up or hardware reset. **Wears the EEPROM.**
    ///
    /// # Errors
    ///
    /// - [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
    ///   [`Quantity::Baud`](crate::Quantity::Baud) if the model lacks the baud rate: see
    ///   [`SerialSettings::new`].
    /// - [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
    ///   [`Quantity::SerialSetting`](crate::Quantity::SerialSetting) if `settings` turns on the
    ///   receive buffer or packet mode on a GU126x64, which has neither.
    fn store_serial_settings(settings: SerialSettings)
        => store(&[]) |encoder, out| encoder.store_serial_settings(settings, out)?;
}

commands! {
    /// # Setting up the I/O port and the keypad
    ///
    /// The GU160x64 and GU126x64 have these, on a serial link.
    where [Eeprom] [SparesPort];

    /// Configures the lines in `inputs` as inputs with pull-ups, and the other lines as outputs
    /// driven low, now and at each power-up. **Wears the EEPROM.**
    ///
    /// The module's ENABLE pin becomes an output, so it must not be tied low.
    fn store_port_inputs(inputs: PortLines)
        => store(&[]) |encoder, out| encoder.store_port_inputs(inputs, out);

    /// Makes the port scan a 4x4 keypad, now and at each power-up. Tie the module's ENABLE pin low
    /// only after this call, because until then the pin may be an output. **Wears the EEPROM.**
    fn store_key_scanning() => store(&[]) |encoder, out| encoder.store_key_scanning(out);
}
