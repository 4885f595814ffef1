//! The drawing commands ("strokes") that send a picture to the module, and the time that each
//! takes.

use super::command::Command;
use crate::geometry::{Area, Dot};

/// One drawing command, in the coordinates of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub form: Form,
    /// The smallest area that holds every dot that the command may change.
    pub bounds: Area,
}

/// The kind of a drawing command: an operation on an area, a single dot, or a write of graphic
/// data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Area(AreaOp),
    Dot {
        lit: bool,
    },
    /// A write of 1 to 255 bytes of graphic data, which overwrites a rectangle 8 dots high or wide.
    Strip(Axis),
}

/// What an area command does to its dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AreaOp {
    Fill,
    Clear,
    Invert,
    Outline,
    ClearOutline,
}

/// How the bytes of a graphic write ([`Form::Strip`]) are laid out on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Each byte is a column of 8 dots, and the bytes run to the right.
    Upright,
    /// Each byte is a row of 8 dots, and the bytes run downwards.
    Sideways,
}

impl Stroke {
    pub const fn area(op: AreaOp, bounds: Area) -> Self {
        Self { form: Form::Area(op), bounds }
    }

    pub fn dot(at: Dot, lit: bool) -> Self {
        Self { form: Form::Dot { lit }, bounds: at.into() }
    }

    /// A write of `len` bytes of graphic data. The most significant bit of the first byte is drawn
    /// at the given dot.
    pub const fn strip(Dot { x, y }: Dot, len: u8, axis: Axis) -> Self {
        let (across, down) = match axis {
            Axis::Upright => (len.wrapping_sub(1), 7),
            Axis::Sideways => (7, len.wrapping_sub(1)),
        };
        let bounds = Area::new(x, y, x.wrapping_add(across), y.wrapping_add(down));
        Self { form: Form::Strip(axis), bounds }
    }

    pub const fn start(self) -> Dot {
        Dot { x: self.bounds.left, y: self.bounds.top }
    }

    /// The number of bytes of graphic data that follow the command. It is 0 for an area or a dot.
    pub const fn data_len(self) -> u8 {
        let Area { left, top, right, bottom } = self.bounds;
        match self.form {
            Form::Strip(Axis::Upright) => right.wrapping_sub(left).wrapping_add(1),
            Form::Strip(Axis::Sideways) => bottom.wrapping_sub(top).wrapping_add(1),
            Form::Area(_) | Form::Dot { .. } => 0,
        }
    }

    /// Whether the command draws or clears only the outline of its rectangle.
    pub const fn is_outline(self) -> bool {
        matches!(self.form, Form::Area(AreaOp::Outline | AreaOp::ClearOutline))
    }
}

/// Which optional drawing commands a module has. Every module can write graphic data as columns of
/// 8 dots ([`Axis::Upright`]).
pub trait Strokes: Send + core::fmt::Debug {
    /// Whether the module has commands for areas and for single dots.
    const AREAS: bool;
    const SIDEWAYS: bool;
}

/// How a family of modules encodes drawing commands ([`Stroke`]s).
pub trait EncodeStrokes: Strokes {
    /// The most opcode and argument bytes that can precede the data of a graphic write.
    const STRIP_HEAD: usize;

    /// The time that each kind of drawing command takes on a link with the byte timing `pace`.
    fn costs(&self, pace: Pace) -> Costs;
    /// Encodes one drawing command. If it is a graphic write, the caller sends the data afterwards.
    fn stroke(&mut self, stroke: Stroke, out: &mut Command);
    /// Encodes the commands that tidy up after a series of drawing commands, such as putting a
    /// visible cursor back.
    fn end_strokes(&mut self, _out: &mut Command) {}
}

/// The link's byte timing, in µs: the time that one byte takes on the wire, and the safety margin
/// added to the module's busy time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub wire: u32,
    /// The safety margin that the driver adds to each busy time when it has no busy signal to
    /// follow, in µs.
    pub margin: u32,
}

impl Pace {
    /// The time that a byte with the busy time `busy` takes on this link.
    pub fn time(self, busy: u16) -> u32 {
        self.wire.max(u32::from(busy) + self.margin)
    }
}

/// The time that each kind of drawing command takes on one model and link, in µs, and the limits on
/// strips (graphic writes, see [`Form::Strip`]).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// The time of any area command.
    pub area: u32,
    /// The time of setting or clearing one dot.
    pub dot: u32,
    /// The time to start a graphic write: the cursor move and the opcode, without the data.
    pub strip_start: u32,
    /// The time of each data byte of a graphic write.
    pub strip_byte: u32,
    /// The time to switch the module's graphic writes between the two [`Axis`] layouts.
    pub turn: u32,
    /// The layout of graphic data that the module is currently set to. A write in the other layout
    /// takes extra time, given by [`turn`](Self::turn), to switch over.
    pub axis: Axis,
    /// The rightmost column that the write position can be set to. A graphic write can start
    /// further right only by continuing exactly where the previous write ended.
    pub last_start: u8,
    /// A column at which graphic writes must be split: one write ends just before it, and a new
    /// write starts at it. 0 if there is no such column.
    pub break_column: u8,
    /// The column at which the module will write its next graphic byte, if known. Only the GU256x8
    /// needs this: its write position cannot be set beyond [`last_start`](Self::last_start), so
    /// writes further right must continue from this column.
    pub position: Option<u8>,
    /// The most data bytes in one graphic write. A flush that may be interrupted lowers this limit,
    /// so that each write fits in the driver's send buffer.
    pub longest_strip: u8,
}

/// The most data bytes in a graphic write that starts at column `start`. The limit is
/// `longest_strip`, but a write that starts left of `break_column` must also end before that
/// column.
pub fn strip_room(start: u8, break_column: u8, longest_strip: u8) -> u8 {
    if start < break_column { longest_strip.min(break_column - start) } else { longest_strip }
}

impl Costs {
    /// The widest gap, in columns, at which two graphic writes are worth merging into one. Up to
    /// this width, sending the gap's bytes is quicker than starting a second write.
    pub fn bridge(&self) -> usize {
        // This counts instead of dividing, as a Cortex-M0 would have to link a division routine.
        (1..8).filter(|gap| gap * self.strip_byte < self.strip_start).count()
    }
}
