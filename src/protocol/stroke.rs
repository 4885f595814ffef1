//! The drawing operations that a flush is made of, and what each costs.

use crate::geometry::{Area, Dot};

/// One drawing command, in the coordinates of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Area(AreaOp, Area),
    Dot { at: Dot, lit: bool },
    Strip(Strip),
}

/// What an area command does to its dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AreaOp {
    Fill,
    Clear,
    Invert,
    Outline,
    ClearOutline,
}

/// A band 8 dots thick, sent as `len` bytes that overwrite it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strip {
    /// Where the first byte's most significant bit goes.
    pub start: Dot,
    /// 1 to 255.
    pub len: u8,
    pub lie: Lie,
}

/// How a strip lies on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lie {
    /// Each byte is a column of 8 dots, and the bytes run to the right.
    Upright,
    /// Each byte is a row of 8 dots, and the bytes run downwards.
    Sideways,
}

impl Stroke {
    /// The smallest area that holds every dot this stroke may change.
    pub fn bounds(self) -> Area {
        match self {
            Self::Area(_, area) => area,
            Self::Dot { at, .. } => at.into(),
            Self::Strip(Strip { start, len, lie }) => {
                let along = len.wrapping_sub(1);
                let (across, down) = match lie {
                    Lie::Upright => (along, 7),
                    Lie::Sideways => (7, along),
                };
                Area::new(
                    start.x,
                    start.y,
                    start.x.wrapping_add(across),
                    start.y.wrapping_add(down),
                )
            }
        }
    }
}

/// The strokes that a module has besides upright strips.
pub trait Strokes: Send + core::fmt::Debug {
    /// Areas and dots.
    const AREAS: bool;
    const SIDEWAYS: bool;
}

/// Glass time of each stroke on one model and link, in µs: the sum over its bytes of the longer
/// of wire time and busy time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// Any [`Stroke::Area`].
    pub area: u32,
    /// A [`Stroke::Dot`].
    pub dot: u32,
    /// A strip's command and position.
    pub strip_start: u32,
    /// Each byte of a strip.
    pub strip_byte: u32,
    /// Going from strips of one [`Lie`] to the other.
    pub turn: u32,
    /// The lie that needs no turn at first.
    pub lie: Lie,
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
