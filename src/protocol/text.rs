//! The traits that encode text in the module's built-in fonts, whether still or scrolling.

use super::Checked;
use super::command::Command;
use super::font::Font;
use super::stroke::Pace;
use crate::geometry::{Area, Dot};
use crate::transport::Micros;

/// One character to draw.
#[derive(Clone, Copy, Debug)]
pub struct Character {
    pub font: Font,
    pub code: u8,
    /// The cursor position to draw at: the glyph's left edge, one row below its bottom row.
    pub at: Dot,
    /// Whether the cursor must be moved to `at` first, because the previous character did not leave
    /// it there.
    pub moved: bool,
    /// The glyph's width plus the spacing after it, in dots.
    pub advance: u8,
    pub pen: TextPen,
}

/// How a character's dots combine with those already on the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextPen {
    /// Uses the write mode that the user has set on the module.
    Users,
    Overwrite,
    /// Inverts the dots under the glyph's lit dots. Available only where [`EncodeText::XOR_PEN`] is
    /// true.
    Xor,
}

impl Character {
    /// The area that drawing this character may change.
    pub fn cell(self) -> Area {
        let Dot { x, y } = self.at;
        let top = y.saturating_sub(self.font.face().size().height as u8);
        // If the font's glyph widths are unknown, `x` assumes that the preceding characters are as
        // wide as they can be. This character may really be anywhere to the left of `x`.
        let left = if self.font.has_known_widths() { x } else { 0 };
        Area::new(left, top, x.saturating_add(self.advance.saturating_sub(1)), y.saturating_sub(1))
    }
}

/// How long one character and one cursor move take on a given model and link, in µs.
#[derive(Clone, Copy, Debug)]
pub struct TextCosts {
    pub character: Micros,
    pub cursor_move: Micros,
}

/// The speed of a marquee (a label that the module scrolls by itself), in dots a second. It is the
/// slowest speed at which a module can scroll.
pub const MARQUEE_SPEED: u16 = 35;

/// How a family of modules encodes fonts and characters.
pub trait EncodeText {
    /// A character's x coordinate must be a multiple of this many dots.
    const TEXT_GRID: u8 = 1;
    /// Whether text can cover the display's bottom row of dots. The cursor sits one row below a
    /// glyph, so this needs a module that accepts a cursor position just below the display.
    const TEXT_ON_LAST_ROW: bool = true;
    /// Whether the family supports [`TextPen::Xor`].
    const XOR_PEN: bool = false;

    fn font(&self) -> Font;
    fn check_font(font: Font) -> Checked;
    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked;
    /// Where the next character would be drawn if the cursor is not moved first, or `None` if that
    /// is unknown.
    fn text_cursor(&self) -> Option<Dot>;
    fn character(&mut self, character: Character, out: &mut Command);
    /// Checks `codes`, and prepares `out` for writing them at the cursor. The caller sends the
    /// codes themselves, as the command's data.
    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked;

    /// How long a character and a cursor move take on a link with this `pace`.
    fn text_costs(&self, pace: Pace) -> TextCosts;
}

/// How a family of modules runs a marquee: a screen's line of text that the module scrolls by
/// itself. The defaults suit a family that cannot scroll.
pub trait Marquees {
    /// Whether the module can scroll text by itself.
    const SCROLLS: bool = false;

    /// Encodes the next of the commands that start a marquee in `area`. Call this repeatedly until
    /// it returns true, and then send `len` character codes as data, ending with 00h. The module
    /// first scrolls out what `area` already shows, and then repeats the text for ever.
    fn start_marquee(&mut self, _area: Area, _font: Font, _len: u16, _out: &mut Command) -> bool {
        false
    }
    /// Restores the speed of a running marquee, if the user has set another scroll speed.
    fn keep_marquee(&mut self, _out: &mut Command) {}
    /// Ends the marquee, if one may be running.
    fn stop_marquee(&mut self, _out: &mut Command) {}
    /// Whether a running marquee overlaps `area`.
    fn has_marquee_in(&self, _area: Area) -> bool {
        false
    }
}
