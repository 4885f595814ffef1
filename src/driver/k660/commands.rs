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

    /// Switches between text mode and graphics mode. Writing text and showing a picture select the
    /// right mode automatically.
    fn set_display_mode(mode: DisplayMode)
        => command(&[]) |encoder, out| encoder.set_mode(mode, out);

    /// Switches to `mode` and moves the write position: to character cell 0 to 41 in text mode, or
    /// to dot column 0 to 127 in graphics mode.
    ///
    /// # Errors
    ///
    /// - [`InputError::OutOfRange`](crate::InputError::OutOfRange) with
    ///   [`Quantity::Position`](crate::Quantity::Position) if the cell is over 41.
    /// - [`InputError::UnreachableColumn`](crate::InputError::UnreachableColumn) if the column is
    ///   over 127, unless [`with_far_positions`](crate::Setup::with_far_positions) is set.
    fn set_write_position(mode: DisplayMode, position: u8)
        => command(&[]) |encoder, out| encoder.set_position(mode, position, out)?;

    /// Sets whether the characters written from now on flash.
    fn set_flashing(on: bool) => command(&[]) |encoder, out| encoder.set_flashing(on, out);

    /// Makes every flashing character steady.
    fn cancel_flashing() => command(&[]) |encoder, out| encoder.cancel_flashing(out);

    /// Starts an edit field, which the keyboard can type into, at the write position. Showing a
    /// [`Form`](crate::k660::Form) sets up its fields for you.
    fn start_edit_field() => command(&[]) |encoder, out| encoder.mark_edit_field(true, out);

    /// Ends the edit field.
    fn end_edit_field() => command(&[]) |encoder, out| encoder.mark_edit_field(false, out);

    /// Sets whether the keyboard types into the edit fields.
    fn set_edit_mode(mode: EditMode)
        => command(&[]) |encoder, out| encoder.set_edit_mode(mode, out);
}
