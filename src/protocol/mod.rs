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

use crate::InputError;
use crate::geometry::{Area, Dot, Glass};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use crate::transport::pacing::{Byte, Timing};
use brightness::Brightness;
use command::{Command, Hazard, Risk, Shape, Traits};
use font::Font;
use image::{ImageOrder, Walk};
use reply::Dialect;
use stroke::{AreaOp, Costs, Pace, Stroke, Strokes};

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

/// How a module is set to use its serial link.
#[derive(Clone, Copy, Debug)]
pub struct LinkSettings {
    pub baud: u32,
    pub parity: bool,
    pub buffered: bool,
    pub packets: bool,
    pub port_reports: bool,
}

/// The module that a surface is on.
pub trait Owner: crate::slots::Item + PartialEq {
    /// The modules that listen at `address`, which is 0 for all.
    fn at(address: u8) -> Self;
    /// Whether the two have a module in common.
    fn overlaps(self, other: Self) -> bool;
}

impl Owner for () {
    fn at(_: u8) {}

    fn overlaps(self, (): ()) -> bool {
        true
    }
}

impl Owner for u8 {
    fn at(address: u8) -> u8 {
        address
    }

    fn overlaps(self, other: u8) -> bool {
        self == other || self == 0 || other == 0
    }
}

/// What all families can do. An encoder remembers what the user has set and what the module has
/// been told, so that it sends the least and can put the module right after a fault.
pub trait Encoder: Strokes + Clone + Sync {
    const TIMING: Timing;
    /// The largest [`margin`](Self::margin).
    const WORST_MARGIN: u8;
    /// The byte that ends a command which was cut short, and is harmless otherwise.
    const FILLER: u8;
    /// The filler that every recovery begins with, even if no part of a command is missing.
    const LEAST_FILLER: u16 = 0;
    /// The value that is sent twice while the encoder [`escapes`](Self::escapes).
    const ESCAPED: u8 = 0;
    /// The most bytes that come before a strip's data.
    const STRIP_HEAD: usize;
    /// Text starts at multiples of this many dots.
    const TEXT_GRID: u8 = 1;
    /// Whether text can stand on the last row, with the cursor below the glass.
    const TEXT_ON_LAST_ROW: bool = true;
    /// It can scroll a marquee by itself.
    const SCROLLS: bool = false;
    /// Keys come unasked, on SPI too.
    const HAS_KEYBOARD: bool = false;
    /// Which module of a chain something is on: `u8`, or `()` where there is only one.
    type Owner: Owner;

    /// For a module whose state is unknown.
    fn new(medium: Medium, glass: Glass) -> Self;
    fn glass(&self) -> Glass;
    /// What to add to each busy time when no busy signal is followed, in µs.
    fn margin(&self) -> u8 {
        Self::WORST_MARGIN
    }
    /// Whether the module is in a mode that needs some values escaped.
    fn escapes(&self) -> bool {
        false
    }
    /// Makes `byte` what the wire carries for it. Where that is two bytes, it becomes the second
    /// if the first has gone (`halfway`). Says whether it is the last.
    fn spell(&self, _byte: &mut Byte, _halfway: bool, _escapes: bool) -> bool {
        true
    }
    fn dialect(&self, buffered: bool) -> Dialect;
    /// The module of a chain that is listening; 0 for all.
    fn address(&self) -> u8 {
        0
    }
    /// A byte that does no harm, to clock a reply out over SPI.
    fn dummy(&mut self) -> Byte;

    /// The module may have started afresh unnoticed, so the next command sets its whole scene.
    fn mistrust(&mut self);
    /// Bytes that the encoder did not write may have changed the module's state.
    fn forget(&mut self) {
        self.mistrust();
    }
    /// Notes the state that [`recover`](Self::recover) will leave the module in, and gives the
    /// dots that it changes.
    fn expect_recovery(&mut self, hazard: Hazard) -> Area;
    /// Writes part `step` of the way back into step, or returns false after the last. First comes
    /// the hazard's filler, and then the user's settings.
    fn recover(&self, step: u16, hazard: Hazard, out: &mut Command) -> bool;
    /// The dots that may be wrong once filler has ended a command that was cut short, in its
    /// data or before.
    fn reach(&self, cut: &Shape, in_data: bool) -> Area {
        if in_data { cut.damage } else { cut.stray.reach(cut.damage, Self::FILLER) }
    }
    /// How much longer than usual a start-up takes, for what this driver has stored.
    fn stored_start_up(&self) -> Micros {
        0
    }
    /// The serial settings that this driver has stored, which a start-up brings into effect.
    fn stored_link(&self) -> Option<LinkSettings> {
        None
    }
    /// Notes a pulse on /RES.
    fn hardware_reset(&mut self) {}
    /// Asks for the checksum, where there is one.
    fn request_checksum(&mut self, _out: &mut Command) {}
    /// One byte that changes nothing, but takes that checksum from zero.
    fn seed_checksum(&mut self, _out: &mut Command) {}

    /// A byte that may be any part of any command, and takes `busy`.
    fn raw(&mut self, byte: u8, busy: Micros, out: &mut Command) {
        self.forget();
        out.put(&[byte], 0);
        out.damages(Area::ALL);
        (out.shape.linger, out.shape.risk) = (busy, Risk::ANY_COMMAND);
        out.shape.traits |= Traits::VERBATIM;
    }

    fn reset(&mut self, out: &mut Command);
    /// The reset that ends a start-up.
    fn restart(&mut self, out: &mut Command) {
        self.reset(out);
    }
    fn clear(&mut self, out: &mut Command);
    fn set_display_on(&mut self, on: bool, out: &mut Command);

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
    /// Takes the next step towards a marquee in `area`. Says whether that is the last: then `len`
    /// codes follow as data, of which the last is 00h.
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

    /// What strokes cost at this `pace`.
    fn costs(&self, pace: Pace) -> Costs;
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
    fn graphics(&mut self, data: &[u8], out: &mut Command) -> Checked;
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
