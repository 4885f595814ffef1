//! Encodes the GU600 commands for windows, their effects (flash, wipe, pattern and scroll), and
//! delays between commands.

use core::time::Duration;

use super::{BYTE_TIME, ESCAPE, Flags, Gu600, Variant};
use crate::geometry::Area;
use crate::protocol::command::{Command, Ending, Risk};
use crate::protocol::font::Font;
use crate::protocol::{Checked, MARQUEE_SPEED, TextPen, nearest};
use crate::transport::{Micros, micros};
use crate::{InputError, Quantity};

/// The size of the module's buffer for scrolling text, including the 00h that ends the text.
pub const SCROLL_BYTES: usize = 256;

pub(super) const SELECT_ONE: u8 = 0x80;
const SELECT_TWO: u8 = 0x81;
const KILL: u8 = 0x85;
/// The commands that kill (remove) both windows. They leave window 1 selected.
pub(super) const KILL_BOTH: [u8; 8] =
    [ESCAPE, SELECT_TWO, ESCAPE, KILL, ESCAPE, SELECT_ONE, ESCAPE, KILL];

/// One of the module's two windows. A window changes how its rectangle is shown, but not the
/// picture stored under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Window {
    /// Window 1, which text scrolls in.
    One,
    /// Window 2.
    Two,
}

/// What a window does to the dots under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum WindowMode {
    /// Inverts the dots under the window.
    Invert,
    /// Darkens the dots under the window.
    Clear,
    /// Lights the dots under the window.
    Fill,
}

/// How many times a flash or a scroll repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Repeat {
    /// This many times: 1 to 254 for a flash, or 1 to 255 for a scroll.
    Times(u8),
    /// Until stopped.
    Forever,
}

/// The direction of a wipe: an animation in which a window gradually appears over the picture
/// (covers it) or disappears (uncovers it). An uncovering wipe also changes the window's area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Wipe {
    /// Covers from left to right.
    CoverRight,
    /// Covers from right to left.
    CoverLeft,
    /// Covers from top to bottom.
    CoverDown,
    /// Covers from bottom to top.
    CoverUp,
    /// Uncovers from left to right.
    UncoverRight,
    /// Uncovers from right to left.
    UncoverLeft,
    /// Uncovers from top to bottom.
    UncoverDown,
    /// Uncovers from bottom to top.
    UncoverUp,
    /// Covers from the centre to the sides.
    CoverHorizontally,
    /// Uncovers from the sides to the centre.
    UncoverHorizontally,
    /// Covers from the centre to the top and bottom.
    CoverVertically,
    /// Uncovers from the top and bottom to the centre.
    UncoverVertically,
}

/// How a window's pattern is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PatternOptions(u8);

bitflags::bitflags! {
    impl PatternOptions: u8 {
        /// Aligns the pattern with the left edge instead of the right.
        const LEFT = 0x01;
        /// Aligns the pattern with the top instead of the bottom.
        const TOP = 0x02;
        /// Aligns the pattern with the window, so that it moves with a wipe.
        const ALIGNED = 0x04;
        /// Inverts the pattern.
        const INVERTED = 0x08;
    }
}

/// The direction in which text scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ScrollDirection {
    /// Upwards.
    Up,
    /// Downwards.
    Down,
    /// To the left, as a ticker does.
    Left,
    /// To the right.
    Right,
}

/// How text scrolls through window 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Scroll {
    mode: u8,
    repeat: Repeat,
}

impl Scroll {
    /// A scroll in `direction` that runs as many times as `repeat` says.
    pub const fn new(direction: ScrollDirection, repeat: Repeat) -> Self {
        Self { mode: direction as u8, repeat }
    }

    /// Makes the window's existing contents scroll along with the text.
    #[must_use]
    pub const fn with_contents(self) -> Self {
        Self { mode: self.mode | 0x10, ..self }
    }

    /// Adds spaces after the text, so that the text scrolls all the way out of the window.
    #[must_use]
    pub const fn padded(self) -> Self {
        Self { mode: self.mode | 0x20, ..self }
    }
}

/// A display effect. `delay_commands_until` makes the module wait until the effect has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Effect {
    /// One refresh cycle of the display.
    Scan,
    /// The scrolling text.
    Scroll,
    /// A window's flashing.
    Flash(Window),
    /// A window's wipe.
    Wipe(Window),
}

const FLASH_MS: [u16; 16] =
    [15, 30, 45, 100, 150, 200, 250, 350, 500, 750, 1000, 1500, 2000, 2500, 3000, 3500];
const WIPE_RATES: [u16; 16] =
    [17, 35, 52, 70, 87, 105, 122, 140, 157, 175, 192, 210, 227, 245, 262, 315];
const SCROLL_RATES: [u16; 8] = [35, 70, 105, 140, 175, 210, 245, 315];

/// Converts a speed to the module's speed code. The code is the position, counted from 1, of the
/// nearest entry in `rates`. A speed of 0 gives code 0, which halts the wipe or scroll.
fn speed_code(rates: &[u16], dots_per_second: u16) -> u8 {
    if dots_per_second == 0 { 0 } else { nearest(rates, dots_per_second.into()) + 1 }
}

impl<V: Variant> Gu600<V> {
    fn window_command(&mut self, bytes: &[u8], out: &mut Command) {
        self.put(&[ESCAPE], out);
        out.put(bytes, BYTE_TIME);
        out.shape.risk |= Risk::WINDOWS;
        self.flags |= Flags::WINDOWS_USED;
    }

    /// Writes a command that moves the selected window or makes it visible. On window 1, such a
    /// command disturbs any marquee (a screen's scrolling label), so this method records that the
    /// marquee must be set up again.
    fn visible_window_command(&mut self, bytes: &[u8], out: &mut Command) {
        self.window_command(bytes, out);
        if self.window_one_selected() {
            self.flags.remove(Flags::MARQUEE_READY);
            if self.flags.contains(Flags::MARQUEE) {
                out.damages(self.scroll_area);
            }
        }
    }

    /// Records that window 1 has been removed, which stops any scrolling text. Returns the area to
    /// repaint: the window's area if text has scrolled there, or else an empty area. The datasheets
    /// do not say whether scrolled text stays on the glass.
    pub(super) fn end_scroll(&mut self) -> Area {
        self.flags.remove(Flags::MARQUEE | Flags::MARQUEE_READY | Flags::INHERITED);
        if self.take(Flags::SCROLLED) { self.scroll_area } else { Area::EMPTY }
    }

    fn window_one_selected(&self) -> bool {
        self.window != SELECT_TWO
    }

    pub fn select_window(&mut self, window: Window, out: &mut Command) {
        self.window = SELECT_ONE + window as u8;
        self.put(&[ESCAPE, self.window], out);
    }

    pub fn define_window(&mut self, area: Area, out: &mut Command) {
        self.visible_window_command(&[0x82, area.left, area.top, area.right], out);
        out.put(&[area.bottom], BYTE_TIME + 60);
        if self.window_one_selected() {
            if self.flags.contains(Flags::SCROLLED) {
                // Text that has scrolled may move with the window or leave dots behind, so mark
                // both the window's old and new areas for repainting.
                self.scroll_area = self.scroll_area.envelope(area);
                out.damages(self.scroll_area);
            } else {
                self.scroll_area = area;
            }
        }
    }

    pub fn set_window_mode(&mut self, mode: WindowMode, out: &mut Command) {
        self.window_command(&[0x83, mode as u8], out);
    }

    pub fn set_pattern_mode(&mut self, out: &mut Command) {
        self.window_command(&[0x83, 0x03], out);
    }

    pub fn show_window(&mut self, out: &mut Command) {
        self.visible_window_command(&[0x84], out);
    }

    pub fn kill_window(&mut self, out: &mut Command) {
        self.window_command(&[KILL], out);
        if self.window_one_selected() {
            out.damages(self.end_scroll());
        }
    }

    /// Starts flashing the selected window, or stops the flashing if `repeat` is `None`.
    pub fn flash_window(&mut self, repeat: Option<Repeat>, out: &mut Command) -> Checked {
        let count = match repeat {
            None => 0x00,
            Some(Repeat::Times(count @ 1..=254)) => count,
            Some(Repeat::Times(_)) => return Err(Quantity::Repeats.into()),
            Some(Repeat::Forever) => 0xFF,
        };
        self.visible_window_command(&[0x86, count], out);
        Ok(())
    }

    pub fn set_flash_times(&mut self, on: Duration, off: Duration, out: &mut Command) {
        let code = |time| nearest(&FLASH_MS, micros(time) / 1000);
        self.window_command(&[0x87, code(on) << 4 | code(off)], out);
    }

    pub fn wipe_window(&mut self, wipe: Wipe, out: &mut Command) {
        self.visible_window_command(&[0x88, wipe as u8], out);
    }

    pub fn set_wipe_speed(&mut self, dots_per_second: u16, out: &mut Command) {
        self.window_command(&[0x89, speed_code(&WIPE_RATES, dots_per_second)], out);
    }

    pub fn select_pattern(&mut self, number: u8, out: &mut Command) -> Checked {
        if number > 15 {
            return Err(Quantity::Pattern.into());
        }
        self.window_command(&[0x8D, number], out);
        Ok(())
    }

    pub fn define_pattern(&mut self, out: &mut Command) {
        self.window_command(&[0x8E], out);
        out.expect_data(32, BYTE_TIME);
    }

    pub fn set_pattern_options(&mut self, options: PatternOptions, out: &mut Command) {
        self.window_command(&[0x8F, options.bits() & PatternOptions::all().bits()], out);
    }

    /// Encodes the command that scrolls `text` through window 1. `text` holds character codes, with
    /// 0Dh between lines and 00h at the end. `text` is not copied to `out`, so the caller must send
    /// it after the command.
    pub fn scroll(
        &mut self,
        scroll: Scroll,
        font: Font,
        text: &[u8],
        out: &mut Command,
    ) -> Checked {
        let count = match scroll.repeat {
            Repeat::Times(0) => return Err(Quantity::Repeats.into()),
            Repeat::Times(count) => count,
            Repeat::Forever => 0,
        };
        let sideways = scroll.mode & 0x02 != 0;
        if sideways && text.iter().filter(|&&code| code == 0x0D).count() >= 8 {
            return Err(InputError::TooManyLines);
        }
        self.put_scroll([scroll.mode, count], font, text.len() as u16, out);
        Ok(())
    }

    fn put_scroll(&mut self, [mode, count]: [u8; 2], font: Font, len: u16, out: &mut Command) {
        self.need_font(font, out);
        self.window_command(&[0x90, mode, count], out);
        out.expect_data(len, BYTE_TIME);
        out.shape.linger = Micros::from(len) * Micros::from(BYTE_TIME);
        (out.shape.damage, out.shape.ending) = (self.scroll_area, Ending::Terminator);
        out.shape.risk |= Risk::SCROLL;
        self.flags |= Flags::SCROLLED;
        self.flags.remove(Flags::MARQUEE | Flags::MARQUEE_READY);
    }

    /// Selects window 1, runs `act`, and then selects window 2 again if the user had selected it.
    pub(super) fn in_window_one(
        &mut self,
        out: &mut Command,
        act: impl FnOnce(&mut Self, &mut Command),
    ) {
        let was_two = !self.window_one_selected();
        self.select_window(Window::One, out);
        act(self, out);
        if was_two {
            self.select_window(Window::Two, out);
        }
    }

    /// Starts a marquee (a screen's scrolling label). Call this until it returns true. The first
    /// call removes and redefines window 1, and the second starts the scroll. Each call checks the
    /// recorded state of window 1 to choose its step, so it is safe for other commands or a fault
    /// to come between the calls.
    pub(super) fn advance_marquee_setup(
        &mut self,
        area: Area,
        font: Font,
        len: u16,
        out: &mut Command,
    ) -> bool {
        // Defining the window and starting the scroll take separate calls, because either can fill
        // a `Command`'s buffer.
        let is_ready = self.flags.contains(Flags::MARQUEE_READY)
            && !self.flags.contains(Flags::SCROLLED)
            && self.scroll_area == area;
        if is_ready {
            // The datasheets do not say whether the write mode applies to scrolling text. In case
            // it does, make the text overwrite the dots under it.
            self.need_text_mode(TextPen::Overwrite, out);
            self.set_scroll_speed(MARQUEE_SPEED, out);
            let Scroll { mode, .. } =
                Scroll::new(ScrollDirection::Left, Repeat::Forever).with_contents();
            self.put_scroll([mode, 0], font, len, out);
            self.flags |= Flags::MARQUEE;
        } else {
            // The user or a macro may have left window 1 visible, flashing or partly wiped. Remove
            // the window to clear that state, and then define it again.
            self.in_window_one(out, |encoder, out| {
                encoder.kill_window(out);
                encoder.define_window(area, out);
            });
        }
        self.flags |= Flags::MARQUEE_READY;
        is_ready
    }

    pub fn set_scroll_speed(&mut self, dots_per_second: u16, out: &mut Command) {
        self.window_command(&[0x91, speed_code(&SCROLL_RATES, dots_per_second)], out);
        self.flags.remove(Flags::MARQUEE_READY);
    }

    pub fn delay(&mut self, time: Duration, out: &mut Command) -> Checked {
        let units @ 1..=0xF0 = micros(time).div_ceil(10_000) else {
            return Err(Quantity::Delay.into());
        };
        self.put(&[ESCAPE, 0x9F, units as u8], out);
        (out.shape.linger, out.shape.risk) = (units * 10_000, Risk::DELAY);
        Ok(())
    }

    pub fn delay_until(&mut self, effect: Effect, takes: Duration, out: &mut Command) {
        let code = match effect {
            Effect::Scan => 0x00,
            Effect::Scroll => 0xF8,
            Effect::Flash(window) => 0xFA + window as u8,
            Effect::Wipe(window) => 0xFC + window as u8,
        };
        self.put(&[ESCAPE, 0x9F, code], out);
        (out.shape.linger, out.shape.risk) = (micros(takes), Risk::DELAY);
    }
}
