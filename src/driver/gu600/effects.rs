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

    /// Sets the window's place and size.
    fn define_window(rectangle: Rectangle)
        => command(&[]) |encoder, out| encoder.define_window(encoder.glass().area(rectangle)?, out);

    /// Sets what the window does to the dots under it.
    fn set_window_mode(mode: WindowMode)
        => command(&[]) |encoder, out| encoder.set_window_mode(mode, out);

    /// Makes the window visible.
    fn show_window() => command(&[]) |encoder, out| encoder.show_window(out);

    /// Removes the window, and ends its scroll, flash and wipe.
    fn kill_window() => command(&[]) |encoder, out| encoder.kill_window(out);

    /// Flashes the window.
    fn flash_window(repeat: Repeat)
        => command(&[]) |encoder, out| encoder.flash_window(Some(repeat), out)?;

    /// Stops the window's flashing.
    fn stop_window_flash() => command(&[]) |encoder, out| encoder.flash_window(None, out)?;

    /// Sets the two halves of a flash, each to the nearest of 16 steps from 15 ms to 3.5 s.
    fn set_flash_times(on: Duration, off: Duration)
        => command(&[]) |encoder, out| encoder.set_flash_times(on, off, out);

    /// Covers or uncovers the window.
    fn wipe_window(wipe: Wipe) => command(&[]) |encoder, out| encoder.wipe_window(wipe, out);

    /// Sets the wipe's speed to the nearest of 16 steps from 17 to 315. 0 halts it.
    fn set_wipe_speed(dots_per_second: u16)
        => command(&[]) |encoder, out| encoder.set_wipe_speed(dots_per_second, out);

    /// Sets the scroll's speed to the nearest of 8 steps from 35 to 315. 0 halts it, and speeds
    /// over 140 are for sideways scrolling. A screen's marquee has its own again at the next flush.
    fn set_scroll_speed(dots_per_second: u16)
        => command(&[]) |encoder, out| encoder.set_scroll_speed(dots_per_second, out);
}

both_modes!(
    /// # Scrolling text
    ///
    /// The GU160x64 and GU128x64 have this. A [`marquee`](crate::Screen::marquee) scrolls on every
    /// model.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Effects,
    {
        /// Scrolls up to 255 characters through window 1, while the module carries on with other
        /// commands. A scroll has one code page, so Cyrillic cannot be mixed with other text.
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

    /// Makes the window show its pattern, until `set_window_mode`.
    fn set_window_pattern_mode() => command(&[]) |encoder, out| encoder.set_pattern_mode(out);

    /// Gives the window one of the built-in patterns, 0 to 15.
    fn select_pattern(number: u8)
        => command(&[]) |encoder, out| encoder.select_pattern(number, out)?;

    /// Gives the window a 16x16 pattern, as vertical bytes with the most significant bit on top.
    fn define_pattern(pattern: &[u8; 32])
        => command(pattern) |encoder, out| encoder.define_pattern(out);

    /// Sets how the window's pattern is drawn.
    fn set_pattern_options(options: PatternOptions)
        => command(&[]) |encoder, out| encoder.set_pattern_options(options, out);
}

commands! {
    /// # Lines, fades and delays
    ///
    /// The GU160x64 and GU128x64 have these.
    with macros where [Effects];

    /// Draws a line from the cursor, and moves the cursor to its end.
    fn draw_line_to(end: Point)
        => command(&[]) |encoder, out| encoder.line_to(encoder.glass().dot(end)?, out);

    /// Fades to a brightness, while the module carries on with other commands.
    fn fade_to(brightness: Brightness, speed: FadeSpeed)
        => command(&[]) |encoder, out| encoder.fade_to(brightness, speed, out);

    /// Holds back later commands for up to 2.4 s, rounded up to 10 ms.
    fn delay_commands(time: Duration) => command(&[]) |encoder, out| encoder.delay(time, out)?;

    /// Holds back later commands until `effect` has ended, which `takes` at most so long. Without
    /// MB the driver waits all of that time.
    fn delay_commands_until(effect: Effect, takes: Duration)
        => command(&[]) |encoder, out| encoder.delay_until(effect, takes, out);
}

impl<M: Model<Firmware: Effects>> Macro<M> {
    /// Adds [`scroll_text`](crate::Vfd::scroll_text).
    pub fn scroll_text(&mut self, scroll: Scroll, text: &str) -> Result<(), InputError> {
        let text = ScrollText::new(Typesetter::of::<M>(self.encoder.font()), text)?;
        self.command(&text.codes, |encoder, out| {
            encoder.scroll(scroll, text.font, &text.codes, out)
        })
    }
}
