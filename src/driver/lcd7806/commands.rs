//! The GU112x16's LCD commands, and the set-up of its port.

use crate::driver::commands::commands;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::LcdFamily;
use crate::modes::both_modes;
use crate::protocol::Ported;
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
        /// Writes up to 80 characters at the LCD cursor. There are no line ends in LCD mode: they
        /// show as `?`, so use [`set_lcd_position`](Self::set_lcd_position).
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

    /// Goes to the first cell of LCD mode, and undoes any display shift.
    fn lcd_home() => command(&[]) |encoder, out| encoder.home(out);

    /// Sets what moves after each character in LCD mode.
    fn set_entry_mode(mode: EntryMode)
        => command(&[]) |encoder, out| encoder.set_entry_mode(mode, out);

    /// Shows or hides LCD mode's flashing block. It never shows over graphics.
    fn set_block_cursor(on: bool) => command(&[]) |encoder, out| encoder.set_block_cursor(on, out);

    /// Moves the LCD cursor by one cell.
    fn shift_cursor(side: Side) => command(&[]) |encoder, out| encoder.shift_cursor(side, out);

    /// Shifts LCD mode's text by one cell.
    fn shift_display(side: Side) => command(&[]) |encoder, out| encoder.shift_display(side, out);

    /// Moves the LCD cursor to `column` 0 to 39, of which 16 show, in `row` 0 or 1.
    fn set_lcd_position(column: u8, row: u8)
        => command(&[]) |encoder, out| encoder.set_position(column, row, out)?;

    /// Points LCD data at row `address % 8` of user character `address / 8`.
    fn set_character_address(address: u8)
        => command(&[]) |encoder, out| encoder.set_character_address(address, out)?;

    /// Defines user character 0 to 7 by its rows from the top, five bits each, and goes to the
    /// first cell. Its number is then its code.
    fn define_character(number: u8, rows: [u8; 8])
        => command(&[]) |encoder, out| encoder.define_character(number, rows, out)?;

    /// Writes up to 80 codes in LCD mode, where 0 to 7 are the user characters.
    fn write_lcd_codes(codes: &[u8])
        => command(codes) |encoder, out| encoder.lcd_codes(codes, out)?;

    /// Sends one byte with RS low. See [`write_raw`](Self::write_raw), which keeps RS high.
    fn write_raw_instruction(code: u8)
        => command(&[]) |encoder, out| encoder.raw_instruction(code, out);
}

commands! {
    /// # Setting up the port and the bridges
    ///
    /// Only the GU112x16 has these, on its LCD bus. A bridge makes its serial connector an SPI
    /// master or a UART for another device.
    where [LcdFamily] [Lcd];

    /// Makes the serial connector's lines a port: `inputs` are inputs, and the rest low outputs.
    fn configure_port(inputs: IoLines)
        => command(&[]) |encoder, out| encoder.configure_io(inputs, out);

    /// Makes the serial connector an SPI master.
    fn configure_spi_bridge(settings: SpiSettings)
        => command(&[]) |encoder, out| encoder.configure_port(settings.0, out);

    /// Makes the serial connector a UART.
    fn configure_uart_bridge(settings: UartSettings)
        => command(&[]) |encoder, out| encoder.configure_port(settings.0, out);

    /// Hands the bridge one byte. Check its status before sending more.
    fn bridge_send(byte: u8) => command(&[]) |encoder, out| encoder.write_port(byte, out);

    /// Hands the bridge up to 128 bytes. Check its status before sending more.
    fn bridge_send_buffered(data: &[u8])
        => command(data) |encoder, out| encoder.port_send(data, out)?;
}
