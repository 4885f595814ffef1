//! The drawing operations that a flush is made of, and what each costs.

use super::command::Command;
use crate::geometry::{Area, Dot};

/// One drawing command, in the coordinates of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub form: Form,
    /// The smallest area that holds every dot that the stroke may change.
    pub bounds: Area,
}

/// The kind of drawing command that a stroke is sent as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Area(AreaOp),
    Dot {
        lit: bool,
    },
    /// A graphic write of 1 to 255 bytes, which overwrites a band 8 dots thick.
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

/// The orientation of a strip's bytes on the glass.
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

    /// A strip of `len` bytes. The most significant bit of its first byte is at the given dot.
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

    /// The number of data bytes that follow the stroke's command. It is 0 for anything but a strip.
    pub const fn data_len(self) -> u8 {
        let Area { left, top, right, bottom } = self.bounds;
        match self.form {
            Form::Strip(Axis::Upright) => right.wrapping_sub(left).wrapping_add(1),
            Form::Strip(Axis::Sideways) => bottom.wrapping_sub(top).wrapping_add(1),
            Form::Area(_) | Form::Dot { .. } => 0,
        }
    }

    /// Whether the stroke draws only the edges of its bounds.
    pub const fn is_outline(self) -> bool {
        matches!(self.form, Form::Area(AreaOp::Outline | AreaOp::ClearOutline))
    }
}

/// Which drawing commands a module has besides upright strips, which all have.
pub trait Strokes: Send + core::fmt::Debug {
    /// Whether the module has commands for areas and for single dots.
    const AREAS: bool;
    const SIDEWAYS: bool;
}

/// How a family sends strokes.
pub trait EncodeStrokes: Strokes {
    /// The most opcode and argument bytes that can precede a strip's data.
    const STRIP_HEAD: usize;

    /// The time that each kind of stroke takes on a link with this `pace`.
    fn costs(&self, pace: Pace) -> Costs;
    /// Encodes `stroke`. For a strip, the caller sends the data bytes afterwards.
    fn stroke(&mut self, stroke: Stroke, out: &mut Command);
    /// Encodes whatever must follow a run of strokes to undo their visible side effects, such as on
    /// the cursor.
    fn end_strokes(&mut self, _out: &mut Command) {}
}

/// How the link affects the time of each byte, in µs: its time on the wire, and a safety margin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub wire: u32,
    /// What the driver adds to each busy time, if it has no busy signal to follow.
    pub margin: u32,
}

impl Pace {
    /// The time that a byte with the busy time `busy` takes on this link.
    pub fn time(self, busy: u16) -> u32 {
        self.wire.max(u32::from(busy) + self.margin)
    }
}

/// The time that each kind of stroke takes on one model and link, in µs, and the limits on strips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// The time of any area command.
    pub area: u32,
    /// The time of setting or clearing one dot.
    pub dot: u32,
    /// The time of a strip's cursor move and opcode, without its data.
    pub strip_start: u32,
    /// The time of each data byte of a strip.
    pub strip_byte: u32,
    /// The time of switching the module from strips of one [`Axis`] to the other.
    pub turn: u32,
    /// The axis that the module is set to now, so strips along it need no switch.
    pub axis: Axis,
    /// The rightmost column that the write position can be set to. A strip can start further right
    /// only by continuing exactly where the previous one ended.
    pub last_start: u8,
    /// A column that no strip may run into from the left, so a new strip starts there. 0 for none.
    pub break_column: u8,
    /// The module's write position, if it is known and the family needs it to reach far columns.
    pub position: Option<u8>,
    /// The most bytes in a strip. A flush that may be interrupted keeps its strips short.
    pub longest_strip: u8,
}

/// The most bytes in a strip that starts at column `start`. See [`Costs`] for the two limits.
pub fn strip_room(start: u8, break_column: u8, longest_strip: u8) -> u8 {
    if start < break_column { longest_strip.min(break_column - start) } else { longest_strip }
}

impl Costs {
    /// The widest gap, in columns, between two strips that is quicker to send as data than to skip
    /// with a new strip.
    pub fn bridge(&self) -> usize {
        // This counts instead of dividing, as a Cortex-M0 would have to link a division routine.
        (1..8).filter(|gap| gap * self.strip_byte < self.strip_start).count()
    }
}
