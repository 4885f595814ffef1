//! Windows, scrolling, lines, fades and delays.

use core::time::Duration;

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use super::Macro;
use crate::driver::commands::commands;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::{Effects, Patterns};
use crate::modes::both_modes;
use crate::protocol::gu600::drawing::FadeSpeed;
use crate::protocol::gu600::windows::{
    Effect, PatternOptions, Repeat, Scroll, Window, WindowMode, Wipe,
};
use crate::protocol::{EncodeText, Encoder};
use crate::text::{ScrollText, Typesetter};
use crate::{Brightness, Error, InputError};

commands! {
    /// # Windows
    ///
    /// The GU160x64 and GU128x64 have these. A window is a rectangle that the module flashes, wipes
    /// or scrolls by itself.
    with macros where [Effects];

    /// Selects the window that the other window commands act on.
    fn select_window(window: Window)
        => command(&[]) |encoder, out| encoder.select_window(window, out);

    /// Sets the selected window's position and size.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`] if `rectangle` has no width or no height, and
    /// [`InputError::OffGlass`] if any of it is outside the display.
    fn define_window(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.define_window(encoder.glass().area(rectangle)?, out);

    /// Sets whether the selected window inverts, darkens or lights the dots under it.
    fn set_window_mode(mode: WindowMode)
        => command(&[]) |encoder, out| encoder.set_window_mode(mode, out);

    /// Makes the selected window visible.
    fn show_window() => command(&[]) |encoder, out| encoder.show_window(out);

    /// Removes the selected window, and ends its scroll, flash and wipe.
    fn kill_window() => command(&[]) |encoder, out| encoder.kill_window(out);

    /// Flashes the selected window.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::Repeats`](crate::Quantity::Repeats) if `repeat`
    /// is `Times(0)` or `Times(255)`.
    fn flash_window(repeat: Repeat)
        => command(&[]) |encoder, out| encoder.flash_window(Some(repeat), out)?;

    /// Stops the selected window's flashing.
    fn stop_window_flash() => command(&[]) |encoder, out| encoder.flash_window(None, out)?;

    /// Sets how long a flashing window is on and off. Each time is rounded to the nearest of 16
    /// values from 15 ms to 3.5 s.
    fn set_flash_times(on: Duration, off: Duration)
        => command(&[]) |encoder, out| encoder.set_flash_times(on, off, out);

    /// Starts a wipe: an animation that gradually covers or uncovers the selected window.
    fn wipe_window(wipe: Wipe) => command(&[]) |encoder, out| encoder.wipe_window(wipe, out);

    /// Sets the speed of a wipe, rounded to the nearest of 16 values from 17 to 315 dots a second.
    /// A speed of 0 halts the wipe.
    fn set_wipe_speed(dots_per_second: u16)
        => command(&[]) |encoder, out| encoder.set_wipe_speed(dots_per_second, out);

    /// Sets the speed of scrolling text, rounded to the nearest of 8 values from 35 to 315 dots a
    /// second. A speed of 0 halts the text. Speeds over 140 are meant only for scrolling left or
    /// right.
    ///
    /// If a screen's [`marquee`](crate::Screen::marquee) is running, showing that screen again
    /// restores the marquee's own speed.
    fn set_scroll_speed(dots_per_second: u16)
        => command(&[]) |encoder, out| encoder.set_scroll_speed(dots_per_second, out);
}

both_modes!(
    /// # Scrolling text
    ///
    /// The GU160x64 and GU128x64 have this. For scrolling text on any model, use a
    /// [`marquee`](crate::Screen::marquee).
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Effects,
    {
        /// Scrolls up to 255 characters through window 1, while the module carries on with other
        /// commands.
        ///
        /// # Errors
        ///
        /// - [`InputError::TooLong`] if the text needs more than 255 character codes. Each line
        ///   break counts as one.
        /// - [`InputError::MixedCodePages`] if the text mixes Cyrillic with other characters, as
        ///   the module scrolls in one code page.
        /// - [`InputError::TooManyLines`] if more than 8 lines are to scroll left or right.
        /// - [`InputError::OutOfRange`] with [`Quantity::Repeats`](crate::Quantity::Repeats) if
        ///   `scroll` repeats `Times(0)`.
        pub async fn scroll_text(
            &mut self,
            scroll: Scroll,
            text: &str,
        ) -> Result<(), Error<T::Error>> {
            let text = ScrollText::new(Typesetter::of::<M>(self.engine.encoder.font()), text)?;
            io!(self.command(&text.codes, |encoder, out| encoder.scroll(
                scroll,
                text.font,
                &text.codes,
                out
            )))
        }
    }
);

commands! {
    /// # Window patterns
    ///
    /// Only the GU128x64 has these.
    where [Patterns] [];

    /// Makes the selected window show its pattern, until the next call of `set_window_mode`.
    fn set_window_pattern_mode() => command(&[]) |encoder, out| encoder.set_pattern_mode(out);

    /// Gives the selected window one of the built-in patterns, 0 to 15.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::Pattern`](crate::Quantity::Pattern) if `number`
    /// is over 15.
    fn select_pattern(number: u8)
        => command(&[]) |encoder, out| encoder.select_pattern(number, out)?;

    /// Gives the selected window a pattern of 16 by 16 dots. Each byte is a column of 8 dots, with
    /// the most significant bit on top.
    fn define_pattern(pattern: &[u8; 32])
        => command(pattern) |encoder, out| encoder.define_pattern(out);

    /// Sets how the selected window's pattern is drawn.
    fn set_pattern_options(options: PatternOptions)
        => command(&[]) |encoder, out| encoder.set_pattern_options(options, out);
}

commands! {
    /// # Lines, fades and delays
    ///
    /// The GU160x64 and GU128x64 have these.
    with macros where [Effects];

    /// Draws a line from the cursor to `end`, and moves the cursor there.
    ///
    /// # Errors
    ///
    /// [`InputError::OffGlass`] if `end` is outside the display.
    fn draw_line_to(end: Point)
        => command(&[]) |encoder, out| encoder.line_to(encoder.glass().dot(end)?, out);

    /// Fades to a brightness, while the module carries on with other commands.
    fn fade_to(brightness: Brightness, speed: FadeSpeed)
        => command(&[]) |encoder, out| encoder.fade_to(brightness, speed, out);

    /// Makes the module wait for `time` before it executes the next command. The time is rounded up
    /// to a multiple of 10 ms.
    ///
    /// # Errors
    ///
    /// [`InputError::OutOfRange`] with [`Quantity::Delay`](crate::Quantity::Delay) if `time` is
    /// under 1 µs or over 2.4 s.
    fn delay_commands(time: Duration) => command(&[]) |encoder, out| encoder.delay(time, out)?;

    /// Makes the module wait until `effect` has ended before it executes the next command.
    ///
    /// `takes` is the longest time that the effect may last. If the busy pin, MB, is not wired, the
    /// driver waits for all of that time.
    fn delay_commands_until(effect: Effect, takes: Duration)
        => command(&[]) |encoder, out| encoder.delay_until(effect, takes, out);
}

impl<M: Model<Firmware: Effects>> Macro<M> {
    /// Adds [`scroll_text`](crate::Vfd::scroll_text) to the macro.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the macro would exceed 255 bytes. Invalid arguments give the same
    /// errors as in `Vfd::scroll_text`.
    pub fn scroll_text(&mut self, scroll: Scroll, text: &str) -> Result<(), InputError> {
        let text = ScrollText::new(Typesetter::of::<M>(self.encoder.font()), text)?;
        self.command(&text.codes, |encoder, out| {
            encoder.scroll(scroll, text.font, &text.codes, out)
        })
    }
}
