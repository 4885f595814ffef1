//! The GU256x8's commands.

use crate::driver::commands::commands;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::K660Family;
use crate::protocol::k660::{DisplayMode, EditMode};

commands! {
    /// # Modes, flashing and edit fields
    ///
    /// Only the GU256x8 has these, alone or in a chain.
    where [K660Family] [];

    /// Switches between text and graphics. Text and flushes do so by themselves.
    fn set_display_mode(mode: DisplayMode)
        => command(&[]) |encoder, out| encoder.set_mode(mode, out);

    /// Switches to `mode`, and goes to cell 0 to 41 of the text or column 0 to 127 of the graphics.
    fn set_write_position(mode: DisplayMode, position: u8)
        => command(&[]) |encoder, out| encoder.set_position(mode, position, out)?;

    /// Sets whether the characters written from now on flash.
    fn set_flashing(on: bool) => command(&[]) |encoder, out| encoder.set_flashing(on, out);

    /// Makes every flashing character steady.
    fn cancel_flashing() => command(&[]) |encoder, out| encoder.cancel_flashing(out);

    /// Starts an edit field at the write position. A [`Form`](crate::k660::Form) does all of this.
    fn start_edit_field() => command(&[]) |encoder, out| encoder.mark_edit_field(true, out);

    /// Ends the edit field.
    fn end_edit_field() => command(&[]) |encoder, out| encoder.mark_edit_field(false, out);

    /// Sets whether the keyboard types into the edit fields.
    fn set_edit_mode(mode: EditMode)
        => command(&[]) |encoder, out| encoder.set_edit_mode(mode, out);
}
