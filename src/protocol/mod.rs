//! The encoders, one for each family of modules. An encoder turns a command into bytes and their
//! busy times, and does no I/O.

pub mod brightness;
pub mod command;
mod drawn_text;
pub mod font;
pub mod gu600;
pub mod image;
pub mod k660;
pub mod lcd7806;
mod recovery;
pub mod reply;
pub mod stroke;
mod text;
pub mod wire;

use crate::InputError;
use crate::geometry::{Area, Dot, Glass};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use brightness::Brightness;
use command::{Command, Risk, Traits};
pub use drawn_text::DrawGlyphs;
use image::{ImageOrder, Walk};
pub use recovery::{LinkSettings, Recover};
pub use reply::Replies;
use stroke::AreaOp;
pub use stroke::EncodeStrokes;
pub use text::{Character, EncodeText, MARQUEE_SPEED, Marquees, TextCosts, TextPen};
pub use wire::WireFormat;

/// The result of checking a command's arguments. An encoder that returns an error has changed
/// nothing.
pub type Checked<T = ()> = Result<T, InputError>;

/// Identifies the module of a daisy chain that a screen, canvas or console is shown on.
pub trait Owner: crate::slots::Item + PartialEq {
    /// The module with this `address`, or all modules if it is 0.
    fn at(address: u8) -> Self;
    /// Whether `self` and `other` can refer to the same module. Address 0 means every module of a
    /// daisy chain, so it overlaps any address.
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

/// Turns the commands that all families share into bytes. An encoder remembers what the module has
/// been told, so that it does not send a setting twice.
pub trait Encoder:
    WireFormat
    + Recover
    + Replies
    + EncodeStrokes
    + EncodeText
    + DrawGlyphs
    + Marquees
    + Clone
    + Sync
    + 'static
{
    /// The type that identifies a module of a chain: `u8`, or `()` for families that have no
    /// chains.
    type Owner: Owner;

    /// An encoder for a module whose state is unknown.
    fn new(medium: Medium, glass: Glass) -> Self;
    fn glass(&self) -> Glass;
    /// The address of the selected module of a chain, or 0 if all are selected.
    fn address(&self) -> u8 {
        0
    }

    /// Encodes a raw byte from the user, with the busy time `busy`. The byte could be part of any
    /// command, so the module's state and picture become unknown.
    fn raw(&mut self, byte: u8, busy: Micros, out: &mut Command) {
        self.forget_after_unknown_bytes();
        out.put(&[byte], 0);
        out.damages(Area::ALL);
        (out.shape.linger, out.shape.risk) = (busy, Risk::ANY_COMMAND);
        out.shape.traits |= Traits::RAW;
    }

    fn reset(&mut self, out: &mut Command);
    /// Encodes the reset commands that `Vfd::hard_reset` and the driver's initialisation send as
    /// their last step.
    fn restart(&mut self, out: &mut Command) {
        self.reset(out);
    }
    fn clear(&mut self, out: &mut Command);
    fn set_display_on(&mut self, on: bool, out: &mut Command);
}

/// The commands that the GU600 and 7806 families share.
pub trait Drawing: Encoder {
    fn move_cursor(&mut self, to: Dot, out: &mut Command);
    fn area(&mut self, op: AreaOp, area: Area, out: &mut Command);
    /// Encodes command number `part` of an image, which may take several commands. Returns which of
    /// the image's bytes to send as that command's data, or `None` if `part` is past the last
    /// command.
    fn image(&mut self, area: Area, order: ImageOrder, part: u8, out: &mut Command)
    -> Option<Walk>;
    fn set_brightness(&mut self, brightness: Brightness, out: &mut Command);
}

/// The command that writes graphic data at the cursor, which the GU600 and K660 families share.
pub trait Streaming: Encoder {
    /// Encodes the opcode and length of a graphic write. The caller sends `data` after them.
    fn graphics(&mut self, data: &[u8], out: &mut Command) -> Checked;
}

/// The commands for the general-purpose I/O lines, which the GU600 and 7806 families share.
pub trait EncodePort: Encoder {
    fn write_port(&mut self, high: u8, out: &mut Command);
    fn request_port(&mut self, out: &mut Command);
}

/// Checks that `codes` can be sent as text, and returns their count. Fails if there are more than
/// 255. Also fails if a code is below `first`, as the module would run it as a command.
fn printable(codes: &[u8], first: u8) -> Checked<u16> {
    if let Some(&code) = codes.iter().find(|&&code| code < first) {
        return Err(InputError::ControlCode(code));
    }
    length(codes, 255)
}

fn length(data: &[u8], limit: u16) -> Checked<u16> {
    u16::try_from(data.len()).ok().filter(|&len| len <= limit).ok_or(InputError::TooLong { limit })
}

/// The index of the entry in `levels` that is nearest to `wanted`.
fn nearest(levels: &[u16], wanted: u32) -> u8 {
    let distances = levels.iter().map(|&level| wanted.abs_diff(level.into()));
    distances.zip(0..).min().map_or(0, |(_, place)| place)
}
