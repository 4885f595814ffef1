//! The GU112x16's LCD commands, and the set-up of its port.

use crate::driver::commands::commands;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::LcdFamily;
use crate::modes::both_modes;
use crate::protocol::EncodePort;
use crate::protocol::lcd7806::lcd::{EntryMode, LINE_CELLS, Side};
use crate::protocol::lcd7806::port::{IoLines, SpiSettings, UartSettings};
use crate::text::{Font, Typesetter};
use crate::transport::kind::Lcd;
use crate::{Error, InputError};

both_modes!(
    /// # Text in LCD mode
    ///
    /// Only the GU112x16 has this. In LCD mode it acts as a character display of 16 by 2 cells.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: LcdFamily,
    {
        /// Writes up to 80 characters at the LCD cursor. LCD mode shows a line break in `text` as
        /// `?`. To change line, use [`set_lcd_position`](Self::set_lcd_position).
        ///
        /// # Errors
        ///
        /// [`InputError::TooLong`] if the text needs more than 80 character codes.
        pub async fn write_lcd_text(&mut self, text: &str) -> Result<(), Error<T::Error>> {
            const CELLS: usize = 2 * LINE_CELLS;
            let mut codes = heapless::Vec::<u8, CELLS>::new();
            for code in Typesetter::of::<M>(Font::SMALL).codes(text) {
                codes.push(code).map_err(|_| InputError::TooLong { limit: CELLS as u16 })?;
            }
            io!(self.write_lcd_codes(&codes))
        }
    }
);

commands! {
    /// # LCD commands
    ///
    /// Only the GU112x16 has these.
    where [LcdFamily] [];

    /// Moves the LCD cursor to the first cell, and undoes any display shift.
    fn lcd_home() => command(&[]) |encoder, out| encoder.home(out);

    /// Sets whether the cursor moves or the display shifts after each character in LCD mode, and in
    /// which direction.
    fn set_entry_mode(mode: EntryMode)
        => command(&[]) |encoder, out| encoder.set_entry_mode(mode, out);

    /// Shows or hides the flashing block cursor of LCD mode. The cursor never shows over graphics.
    fn set_block_cursor(on: bool) => command(&[]) |encoder, out| encoder.set_block_cursor(on, out);

    /// Moves the LCD cursor by one cell.
    fn shift_cursor(side: Side) => command(&[]) |encoder, out| encoder.shift_cursor(side, out);

    /// Shifts all text one character cell to the left or right, in LCD mode.
    fn shift_display(side: Side) => command(&[]) |encoder, out| encoder.shift_display(side, out);

    /// Moves the LCD cursor to `column` 0 to 39 of `row` 0 or 1. Only 16 columns are visible at a
    /// time.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::Position`](crate::Quantity::Position) if
    /// `column` is over 39 or `row` is over 1.
    fn set_lcd_position(column: u8, row: u8)
        => command(&[]) |encoder, out| encoder.set_position(column, row, out)?;

    /// Points the LCD address counter at the user-defined characters (CG RAM). The next data byte
    /// that is read or written is row `address % 8` of character `address / 8`.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::Position`](crate::Quantity::Position) if
    /// `address` is over 63.
    fn set_character_address(address: u8)
        => command(&[]) |encoder, out| encoder.set_character_address(address, out)?;

    /// Defines user character 0 to 7, and moves the LCD cursor to the first cell. `rows` holds the
    /// dots from top to bottom, five bits to a row. To show the character, write `number` as a
    /// character code.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::UserCharacter`](crate::Quantity::UserCharacter)
    /// if `number` is over 7 or a row is over 1Fh.
    fn define_character(number: u8, rows: [u8; 8])
        => command(&[]) |encoder, out| encoder.define_character(number, rows, out)?;

    /// Writes up to 80 character codes in LCD mode. Codes 0 to 7 are the user characters.
    ///
    /// # Errors
    ///
    /// - [`InputError::TooLong`] if there are more than 80 codes.
    /// - [`InputError::ControlCode`] if a code is 0Fh on a serial link, where that byte starts an
    ///   instruction.
    fn write_lcd_codes(codes: &[u8])
        => command(codes) |encoder, out| encoder.lcd_codes(codes, out)?;

    /// Sends one byte as an instruction, with the register select line (RS) low. To send data, with
    /// RS high, use [`write_raw`](Self::write_raw).
    fn write_raw_instruction(code: u8)
        => command(&[]) |encoder, out| encoder.raw_instruction(code, out);
}

commands! {
    /// # Setting up the port and the bridges
    ///
    /// Only the GU112x16 has these, and only when the host uses its parallel LCD bus. The module's
    /// serial connector is then free to serve as I/O lines, or as a *bridge*: an SPI master or a
    /// UART through which the host reaches another device.
    where [LcdFamily] [Lcd];

    /// Makes the serial connector's lines general-purpose I/O. The lines in `inputs` become inputs,
    /// and the rest become outputs driven low.
    fn configure_port(inputs: IoLines)
        => command(&[]) |encoder, out| encoder.configure_io(inputs, out);

    /// Makes the serial connector an SPI master.
    fn configure_spi_bridge(settings: SpiSettings)
        => command(&[]) |encoder, out| encoder.configure_port(settings.0, out);

    /// Makes the serial connector a UART.
    fn configure_uart_bridge(settings: UartSettings)
        => command(&[]) |encoder, out| encoder.configure_port(settings.0, out);

    /// Gives the SPI or UART bridge one byte to transmit. Check `read_bridge_status` before sending
    /// more.
    fn bridge_send(byte: u8) => command(&[]) |encoder, out| encoder.write_port(byte, out);

    /// Gives the SPI or UART bridge up to 128 bytes to transmit. Check `read_bridge_status` before
    /// sending more.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if `data` has more than 128 bytes.
    fn bridge_send_buffered(data: &[u8])
        => command(data) |encoder, out| encoder.port_send(data, out)?;
}
