//! Gives each glyph its place on the glass.

use embedded_graphics_core::geometry::Point;

use super::letters::Letters;
use super::lines::{Breaks, Line};
use super::pages::Glyph;
use super::spelling::Spelling;
use super::typesetter::{Column, Typesetter};
use super::unicode::is_line_end;
use crate::geometry::{Area, Dot};

/// Where a line of text lies: in its box, or about its point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Align {
    /// It starts there.
    #[default]
    Left,
    /// It is centred.
    Center,
    /// It ends there.
    Right,
}

impl Align {
    /// The distance from the left edge to the start of a line. `spare` gives the unused width, and
    /// is called only if needed, because it measures the line.
    pub(crate) fn indent(self, spare: impl FnOnce() -> i32) -> i32 {
        match self {
            Self::Left => 0,
            Self::Center => spare() / 2,
            Self::Right => spare(),
        }
    }
}

/// Where the lines of a label lie between the top and the bottom of its box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum VerticalAlign {
    /// The first lies along the top.
    #[default]
    Top,
    /// They are centred.
    Middle,
    /// The last lies along the bottom.
    Bottom,
}

/// A glyph and its cursor position.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub glyph: Glyph,
    pub at: Dot,
    /// It does not directly follow the glyph before.
    pub moved: bool,
    pub advance: u8,
}

/// How lines are laid out, and how far the text has come.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub typesetter: Typesetter,
    /// Where glyphs may go.
    bounds: Area,
    /// The spacing after a glyph that may pass the bounds, as they end where the glass does.
    overhang: u8,
    /// The point that lines are aligned about, or the left edge of their box.
    anchor: i32,
    /// Lines start at multiples of this many dots.
    grid: u8,
    align: Align,
    breaks: Breaks,
    /// That of the box, or else 0.
    width: u16,
    /// Looks ahead over a line. Firmware has this only if it aligns or wraps.
    arrange: Option<fn(&mut Placement<'_>)>,
    /// The left end of the current line's baseline.
    line_start: Point,
    column: Column,
    /// The last letter was a CR, which an LF may complete.
    after_return: bool,
}

impl Layout {
    /// For lines that start at `point` of the `glass`.
    pub fn at(typesetter: Typesetter, point: Point, glass: Area, grid: u8) -> Self {
        Self {
            typesetter,
            bounds: glass,
            overhang: typesetter.font.spacing(),
            anchor: point.x,
            grid,
            align: Align::Left,
            breaks: Breaks::AT_LINE_ENDS,
            width: 0,
            arrange: None,
            line_start: Point::new(snap(point.x, grid), point.y),
            column: Column::START,
            after_return: false,
        }
    }

    /// The same, but wrapped inside `area`.
    pub fn within(self, area: Area) -> Self {
        let bounds = self.bounds.intersection(area);
        let left = u16::from(bounds.left).next_multiple_of(self.grid.into());
        let corner = Point::new(left.into(), bounds.top.into());
        Self {
            bounds,
            overhang: if bounds.right < self.bounds.right { 0 } else { self.overhang },
            anchor: corner.x,
            breaks: Breaks::AT_WORDS,
            width: (u16::from(bounds.right) + 1).saturating_sub(left),
            arrange: Some(arrange),
            line_start: corner + self.typesetter.font.face().size().y_axis(),
            ..self
        }
    }

    pub fn aligned(self, align: Align) -> Self {
        Self { align, arrange: Some(arrange), ..self }
    }

    pub fn place(self, text: &str) -> Placement<'_> {
        let mut placement = Placement {
            layout: self,
            has_overflowed: false,
            letters: self.typesetter.letters(text),
            pending: Spelling::EMPTY,
            after_line: "",
            is_wrapped: false,
            moved: true,
        };
        placement.begin_line();
        placement
    }

    /// The cursor position for the next glyph, if one of this `advance` lies within the bounds.
    fn position(&self, advance: u8) -> Option<Dot> {
        let x = u8::try_from(self.line_start.x.checked_add_unsigned(self.column.x)?).ok()?;
        let y = u8::try_from(self.line_start.y).ok()?;
        let top = y.checked_sub(self.typesetter.font.face().size().height as u8)?;
        let right = x.checked_add(advance.checked_sub(self.overhang)?.checked_sub(1)?)?;
        let Area { left, top: highest, right: rightmost, bottom } = self.bounds;
        (x >= left && top >= highest && right <= rightmost && y - 1 <= bottom)
            .then_some(Dot { x, y })
    }
}

fn snap(x: i32, grid: u8) -> i32 {
    x.saturating_sub(x.checked_rem_euclid(grid.into()).unwrap_or(0))
}

/// Ends the line that is about to begin where it wraps, and aligns it.
fn arrange(placement: &mut Placement<'_>) {
    let layout = &mut placement.layout;
    let slack = if layout.width > 0 { layout.overhang } else { 0 };
    let limit = u32::from(layout.width) + u32::from(slack);
    let Line { text, rest, is_wrapped } =
        layout.breaks.first_line(&layout.typesetter, placement.letters.rest, layout.column, limit);
    (placement.letters.rest, placement.after_line, placement.is_wrapped) = (text, rest, is_wrapped);

    let spare = || match layout.typesetter.end_of(text, layout.column) {
        end if (layout.width.into()..=limit).contains(&end) => 0,
        end => i32::from(layout.width).saturating_sub_unsigned(end),
    };
    let indent = layout.align.indent(spare);
    layout.line_start.x = snap(layout.anchor.saturating_add(indent), layout.grid);
}

/// The glyphs of a text that lie within the bounds.
#[derive(Clone, Debug)]
pub struct Placement<'a> {
    /// Once they have ended, it is where further text goes on.
    pub layout: Layout,
    /// One that is not a space has been left out.
    pub has_overflowed: bool,
    letters: Letters<'a>,
    /// The glyphs left of the current letter.
    pending: Spelling,
    /// The text after `letters`, if they are one line that has been arranged.
    after_line: &'a str,
    is_wrapped: bool,
    moved: bool,
}

impl Placement<'_> {
    fn begin_line(&mut self) {
        if let Some(arrange) = self.layout.arrange {
            arrange(self);
        }
    }

    fn new_line(&mut self) {
        let Layout { typesetter, line_start, column, .. } = &mut self.layout;
        line_start.y = line_start.y.saturating_add_unsigned(typesetter.font.line_height());
        (*column, self.moved) = (Column::START, true);
        self.begin_line();
    }

    fn take(&mut self, letter: char) {
        let layout = &mut self.layout;
        let after_return = core::mem::replace(&mut layout.after_return, letter == '\r');
        match letter {
            '\n' if after_return => self.begin_line(),
            _ if is_line_end(letter) => self.new_line(),
            '\t' => (layout.column, self.moved) = (layout.typesetter.tab(layout.column), true),
            _ => self.pending = layout.typesetter.spell(letter),
        }
    }
}

impl Iterator for Placement<'_> {
    type Item = Placed;

    fn next(&mut self) -> Option<Placed> {
        loop {
            if let Some(glyph) = self.pending.next() {
                let advance = self.layout.typesetter.advance(glyph);
                let position = self.layout.position(advance);
                self.layout.column = self.layout.column.plus(advance.into());
                let moved = core::mem::replace(&mut self.moved, position.is_none());
                match position {
                    Some(at) => return Some(Placed { glyph, at, moved, advance }),
                    None => self.has_overflowed |= glyph != Glyph::SPACE,
                }
            } else if let Some(letter) = self.letters.next() {
                self.take(letter);
            } else if self.after_line.is_empty() {
                return None;
            } else {
                self.letters.rest = core::mem::take(&mut self.after_line);
                if self.is_wrapped {
                    self.new_line();
                }
            }
        }
    }
}
