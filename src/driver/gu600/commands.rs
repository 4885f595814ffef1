//! The GU600 family's commands for cursor movement, single dots, the write mode, hex mode and the
//! self-test.

use crate::Error;
use crate::driver::commands::commands;
use crate::driver::engine::Unfinished;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::{Gu600Family, OptionalBuffer};
use crate::modes::both_modes;
use crate::protocol::command::Command;
use crate::protocol::gu600::drawing::Movement;
use crate::protocol::gu600::write_mode::WriteMode;

commands! {
    /// # Cursor moves, single dots and the write mode
    ///
    /// The GU160x64, GU128x64 and GU126x64 have these.
    with macros where [Gu600Family];

    /// Moves the cursor left by a character. The module ignores it in a proportional font.
    fn backspace() => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::Backspace, out);

    /// Moves the cursor right by a character.
    fn horizontal_tab()
        => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::HorizontalTab, out);

    /// Moves the cursor down by a line.
    fn line_feed() => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::LineFeed, out);

    /// Moves the cursor so that the next character is drawn in the top left corner.
    fn home() => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::Home, out);

    /// Moves the cursor up by a line.
    fn vertical_tab()
        => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::VerticalTab, out);

    /// Moves the cursor to the left edge.
    fn carriage_return()
        => command(&[]) |encoder, out| encoder.move_cursor_by(Movement::CarriageReturn, out);

    /// Darkens the line from the cursor to the right edge.
    fn clear_to_end_of_line() => command(&[]) |encoder, out| encoder.clear_to_end_of_line(out);

    /// Lights the dot at the cursor.
    fn set_pixel() => command(&[]) |encoder, out| encoder.pixel(true, out);

    /// Darkens the dot at the cursor.
    fn clear_pixel() => command(&[]) |encoder, out| encoder.pixel(false, out);

    /// Sets the byte order of graphic data, how new dots combine with those on the display, and
    /// whether the cursor is visible.
    fn set_write_mode(mode: WriteMode)
        => command(&[]) |encoder, out| encoder.set_write_mode(mode, out);
}

commands! {
    /// # The dummy byte
    ///
    /// Only the GU160x64 has this.
    where [OptionalBuffer] [];

    /// Sends the dummy byte, 00h, which the module ignores.
    fn write_dummy_byte() => command(&[]) |encoder, out| encoder.dummy_byte(out);
}

both_modes!(
    /// # Hex mode and the self-test
    ///
    /// The GU160x64, GU128x64 and GU126x64 have these.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Gu600Family,
    {
        /// Turns hex mode on or off. `init` leaves it off.
        ///
        /// In hex mode, the module takes 60h as the prefix of a byte written as two hexadecimal
        /// digits. The driver therefore escapes each literal 60h by sending it twice. The bytes
        /// given to `write_raw` are not escaped.
        pub async fn set_hex_mode(&mut self, on: bool) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| {
                encoder.set_hex_mode(on, out);
                Ok(())
            }))
        }

        /// Starts the module's test screens, which run until the next call to the driver.
        pub async fn self_test(&mut self) -> Result<(), Error<T::Error>> {
            self.engine.begin_call()?;
            let mut command = Command::EMPTY;
            self.engine.encode(&mut command, |encoder, out| {
                encoder.self_test(out);
                Ok(())
            })?;
            self.engine.checksum.forget();
            self.engine.unfinished = Unfinished::SelfTest;
            io!(self.send(Some(&command), &[]))
        }
    }
);
