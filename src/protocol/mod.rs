//! One encoder for each family: a command becomes bytes, each with its busy time. No I/O.

pub mod brightness;
pub mod command;
pub mod font;
pub mod gu600;
pub mod image;
pub mod k660;
pub mod lcd7806;
pub mod reply;
pub mod stroke;

use embedded_graphics_core::geometry::Size;

use crate::InputError;
use crate::geometry::{Area, Dot};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use crate::transport::pacing::{Byte, Style, Timing};
use brightness::Brightness;
use command::{Command, Hazard, Risk};
use font::Font;
use image::{ImageOrder, Walk};
use reply::Dialect;
use stroke::{AreaOp, Costs, Stroke, Strokes};

/// An encoder's verdict on its arguments. One that refuses them has changed nothing.
pub type Checked<T = ()> = Result<T, InputError>;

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
    /// It replaces the dots under it, whatever the user's pen.
    pub opaque: bool,
}

impl Character {
    fn cell(self) -> Area {
        let Dot { x, y } = self.at;
        let top = y.saturating_sub(self.font.face().size().height as u8);
        // After glyphs of unknown width, this one may be anywhere to the left.
        let left = if self.font.has_known_widths() { x } else { 0 };
        Area::new(left, top, x.saturating_add(self.advance.saturating_sub(1)), y.saturating_sub(1))
    }
}

/// What all families can do. An encoder remembers what the user has set and what the module has
/// been told, so that it sends the least and can put the module right after a fault.
pub trait Encoder: Strokes + Clone {
    const TIMING: Timing;
    /// The largest [`margin`](Self::margin).
    const WORST_MARGIN: u16;
    /// Text starts at multiples of this many dots.
    const TEXT_GRID: u8 = 1;
    /// Keys come unasked, on SPI too.
    const HAS_KEYBOARD: bool = false;

    /// For a module whose state is unknown.
    fn new(medium: Medium) -> Self;
    /// What to add to each busy time when no busy signal is followed, in µs.
    fn margin(&self) -> u16 {
        Self::WORST_MARGIN
    }
    /// The byte as the wire carries it: one byte, or two.
    fn spell(&self, byte: Byte) -> (Byte, Option<Byte>) {
        (byte, None)
    }
    fn dialect(&self, buffered: bool) -> Dialect;
    /// The module of a chain that is listening; 0 for all.
    fn address(&self) -> u8 {
        0
    }
    /// A byte that does no harm, to clock a reply out over SPI.
    fn dummy(&mut self) -> Byte;

    /// Bytes that the encoder did not write may have changed the module's state.
    fn forget(&mut self);
    /// Notes the state that [`recover`](Self::recover) will leave the module in.
    fn expect_recovery(&mut self);
    /// Writes part `step` of the way back into step, or returns false after the last. First comes
    /// filler that ends any command and is harmless otherwise; then the user's settings.
    fn recover(&self, step: u16, hazard: Hazard, out: &mut Command) -> bool;

    /// A byte that may be any part of any command, and takes `busy`.
    fn raw(&mut self, byte: u8, busy: Micros, out: &mut Command) {
        self.forget();
        out.push(Byte { style: Style::VERBATIM, ..Byte::plain(byte, 0) });
        (out.linger, out.damage, out.risk) = (busy, Area::ALL, Risk::LENGTH);
    }

    fn reset(&mut self, out: &mut Command);
    /// The reset that ends a start-up.
    fn restart(&mut self, out: &mut Command) {
        self.reset(out);
    }
    fn clear(&mut self, glass: Size, out: &mut Command);
    fn set_display_on(&mut self, on: bool, out: &mut Command);

    fn font(&self) -> Font;
    fn check_font(font: Font) -> Checked;
    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked;
    fn character(&mut self, character: Character, out: &mut Command);
    /// Starts raw character codes at the cursor, which follow as data.
    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked;

    /// What strokes cost when a byte takes `wire` to send.
    fn costs(&self, wire: Micros) -> Costs;
    /// A strip's bytes follow as data.
    fn stroke(&mut self, stroke: Stroke, out: &mut Command);
    /// Undoes any side effect of strokes that would show.
    fn end_strokes(&mut self, _out: &mut Command) {}
}

/// The commands that the GU600 and 7806 families share.
pub trait Drawing: Encoder {
    fn move_cursor(&mut self, to: Dot, out: &mut Command);
    fn area(&mut self, op: AreaOp, area: Area, out: &mut Command);
    /// Starts `part` of an image and says which of its bytes follow, or `None` after the last.
    fn image(&mut self, area: Area, order: ImageOrder, part: u8, out: &mut Command)
    -> Option<Walk>;
    fn set_brightness(&mut self, brightness: Brightness, out: &mut Command);
}

/// Graphic data at the cursor, which the GU600 and K660 families share.
pub trait Streaming: Encoder {
    /// Starts `data`, which follows.
    fn graphics(&mut self, data: &[u8], glass: Size, out: &mut Command) -> Checked;
}

/// General-purpose lines, which the GU600 and 7806 families share.
pub trait Ported: Encoder {
    fn write_port(&mut self, high: u8, out: &mut Command);
    fn request_port(&mut self, out: &mut Command);
}

/// Refuses codes below `first`, which the module would take for commands.
fn printable(codes: &[u8], first: u8) -> Checked<u16> {
    if let Some(&code) = codes.iter().find(|&&code| code < first) {
        return Err(InputError::ControlCode(code));
    }
    length(codes, 255)
}

fn length(data: &[u8], limit: u16) -> Checked<u16> {
    u16::try_from(data.len()).ok().filter(|&len| len <= limit).ok_or(InputError::TooLong { limit })
}

/// The place in `steps` of the one nearest to `wanted`.
fn nearest(steps: &[u16], wanted: u32) -> u8 {
    let distances = steps.iter().map(|&step| wanted.abs_diff(step.into()));
    distances.zip(0..).min().map_or(0, |(_, place)| place)
}
