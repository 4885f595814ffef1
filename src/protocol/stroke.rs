//! The drawing operations that a flush is made of, and what each costs.

use super::command::Command;
use crate::geometry::{Area, Dot};

/// One drawing command, in the coordinates of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub form: Form,
    /// The smallest area that holds every dot it may change.
    pub bounds: Area,
}

/// The command that a stroke is sent as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Area(AreaOp),
    Dot {
        lit: bool,
    },
    /// A band 8 dots thick, sent as 1 to 255 bytes that overwrite it.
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

/// How a strip lies on the glass.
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

    /// A strip of `len` bytes, whose first has its most significant bit at `start`.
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

    /// The bytes of data that follow its command.
    pub const fn data_len(self) -> u8 {
        let Area { left, top, right, bottom } = self.bounds;
        match self.form {
            Form::Strip(Axis::Upright) => right.wrapping_sub(left).wrapping_add(1),
            Form::Strip(Axis::Sideways) => bottom.wrapping_sub(top).wrapping_add(1),
            Form::Area(_) | Form::Dot { .. } => 0,
        }
    }

    /// Whether it draws only the edges of its bounds.
    pub const fn is_outline(self) -> bool {
        matches!(self.form, Form::Area(AreaOp::Outline | AreaOp::ClearOutline))
    }
}

/// The strokes that a module has besides upright strips.
pub trait Strokes: Send + core::fmt::Debug {
    /// Areas and dots.
    const AREAS: bool;
    const SIDEWAYS: bool;
}

/// How a family sends strokes.
pub trait EncodeStrokes: Strokes {
    /// The most bytes that come before a strip's data.
    const STRIP_HEAD: usize;

    /// What strokes cost at this `pace`.
    fn costs(&self, pace: Pace) -> Costs;
    /// A strip's bytes follow as data.
    fn stroke(&mut self, stroke: Stroke, out: &mut Command);
    /// Undoes any side effect of strokes that would show.
    fn end_strokes(&mut self, _out: &mut Command) {}
}

/// What a link makes of the time for a byte, in µs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    pub wire: u32,
    /// What the driver adds to each busy time, if it has no busy signal to follow.
    pub margin: u32,
}

impl Pace {
    /// The time for a byte that keeps the module so `busy`.
    pub fn time(self, busy: u16) -> u32 {
        self.wire.max(u32::from(busy) + self.margin)
    }
}

/// The time of each stroke on one model and link, in µs: the sum of its bytes' at their [`Pace`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// Any [`Form::Area`].
    pub area: u32,
    /// A [`Form::Dot`].
    pub dot: u32,
    /// A strip's command and position.
    pub strip_start: u32,
    /// Each byte of a strip.
    pub strip_byte: u32,
    /// Going from strips of one [`Axis`] to the other.
    pub turn: u32,
    /// The axis that needs no turn at first.
    pub axis: Axis,
    /// The last column that a strip can be sent to. One may start further right only by
    /// carrying on exactly where the stroke before it ended.
    pub last_start: u8,
    /// The column where the last strip ended, on a module that needs it and is known to be there.
    pub position: Option<u8>,
    /// The most bytes in a strip. A flush that may be interrupted keeps its strips short.
    pub longest_strip: u8,
}

impl Costs {
    /// The widest gap between two strips that is cheaper to send than to skip.
    pub fn bridge(&self) -> usize {
        // Dividing would bring a routine of its own into a Cortex-M0's firmware.
        (1..8).filter(|gap| gap * self.strip_byte < self.strip_start).count()
    }
}
