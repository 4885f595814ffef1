//! Text in the module's own fonts.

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
    /// The left edge, one row below the glyph.
    pub at: Dot,
    /// It does not directly follow the character before.
    pub moved: bool,
    /// Its width with spacing.
    pub advance: u8,
    pub pen: TextPen,
}

/// How a character meets the dots under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextPen {
    /// As the user's write mode says.
    Users,
    Overwrite,
    /// It toggles the dots of its glyph. See [`EncodeText::XOR_PEN`].
    Xor,
}

impl Character {
    /// The dots that it may change.
    pub fn cell(self) -> Area {
        let Dot { x, y } = self.at;
        let top = y.saturating_sub(self.font.face().size().height as u8);
        // After glyphs of unknown width, this one may be anywhere to the left.
        let left = if self.font.has_known_widths() { x } else { 0 };
        Area::new(left, top, x.saturating_add(self.advance.saturating_sub(1)), y.saturating_sub(1))
    }
}

/// The time of text on one model and link, in µs.
#[derive(Clone, Copy, Debug)]
pub struct TextCosts {
    pub character: Micros,
    pub cursor_move: Micros,
}

/// How fast a marquee runs, in dots a second: the slowest that a module can.
pub const MARQUEE_SPEED: u16 = 35;

/// How a family sends characters.
pub trait EncodeText {
    /// Text starts at multiples of this many dots.
    const TEXT_GRID: u8 = 1;
    /// Whether text can stand on the last row, with the cursor below the glass.
    const TEXT_ON_LAST_ROW: bool = true;
    /// Whether it has [`TextPen::Xor`].
    const XOR_PEN: bool = false;

    fn font(&self) -> Font;
    fn check_font(font: Font) -> Checked;
    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked;
    /// Where the next character would go without a move, if that is known.
    fn text_cursor(&self) -> Option<Dot>;
    fn character(&mut self, character: Character, out: &mut Command);
    /// Starts raw character codes at the cursor, which follow as data.
    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked;

    /// What text costs at this `pace`.
    fn text_costs(&self, pace: Pace) -> TextCosts;
}

/// How a family has the module scroll a screen's marquee.
pub trait Marquees {
    /// It can do so at all.
    const SCROLLS: bool = false;

    /// Takes the next step towards a marquee in `area`. Says whether that is the last: then `len`
    /// codes follow as data, of which the last is 00h. They come in behind the dots that `area`
    /// shows, again and again.
    fn start_marquee(&mut self, _area: Area, _font: Font, _len: u16, _out: &mut Command) -> bool {
        false
    }
    /// Puts the speed of a running marquee right, if the program has set another.
    fn keep_marquee(&mut self, _out: &mut Command) {}
    /// Ends the marquee, if one may be running.
    fn stop_marquee(&mut self, _out: &mut Command) {}
    /// Whether a screen's marquee hides some of `area`.
    fn has_marquee_in(&self, _area: Area) -> bool {
        false
    }
}
