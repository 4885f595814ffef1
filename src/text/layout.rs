//! Lays out the text that the driver's `text_at` and `text_in` methods write, giving each glyph its
//! cursor position.

use embedded_graphics_core::geometry::Point;

use super::glyph_run::GlyphRun;
use super::letters::Letters;
use super::lines::{Breaks, Line};
use super::pages::Glyph;
use super::typesetter::{Column, Typesetter};
use super::unicode::is_line_end;
use crate::geometry::{Area, Dot};

/// The horizontal alignment of a line of text, within a box or relative to a given point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Align {
    /// The line starts at the left edge of the box. Text that is placed at a point starts at that
    /// point.
    #[default]
    Left,
    /// The line is centred in the box. Text that is placed at a point is centred on that point.
    Center,
    /// The line ends at the right edge of the box. Text that is placed at a point ends at that
    /// point.
    Right,
}

impl Align {
    /// The distance from the left edge to the start of a line. The closure `spare` returns the
    /// width that the line leaves unused. It has to measure the line, so it is not called for left
    /// alignment.
    pub(crate) fn indent(self, spare: impl FnOnce() -> i32) -> i32 {
        match self {
            Self::Left => 0,
            Self::Center => spare() / 2,
            Self::Right => spare(),
        }
    }
}

/// The vertical alignment of a label's text within its box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum VerticalAlign {
    /// The first line is at the top of the box.
    #[default]
    Top,
    /// The lines are centred between the top and the bottom of the box.
    Middle,
    /// The last line is at the bottom of the box.
    Bottom,
}

/// A glyph and its cursor position.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub glyph: Glyph,
    pub at: Dot,
    /// The glyph does not directly follow the previous one, so the cursor must be moved first.
    pub moved: bool,
    pub advance: u8,
}

/// The settings with which text is laid out, and the position of the next glyph.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub typesetter: Typesetter,
    /// The area that glyphs must stay within.
    bounds: Area,
    /// How far the last glyph's blank spacing may stick out of `bounds` at the right, in dots. It
    /// may do so only at the edge of the glass, so elsewhere this is 0.
    overhang: u8,
    /// The x coordinate that lines are aligned to: the point given to `text_at`, or the left edge
    /// of the box given to `text_in`.
    anchor: i32,
    /// The step, in dots, between the x coordinates at which a line may start. For example, with a
    /// step of 2 every line starts at an even x.
    grid: u8,
    align: Align,
    breaks: Breaks,
    /// The width of the box that the text wraps in, or 0 for unwrapped text placed at a point.
    width: u16,
    /// The function that wraps and aligns the next line. It is `None` unless wrapping or alignment
    /// was requested, so firmware that uses neither does not link the function.
    arrange: Option<fn(&mut Placement<'_>)>,
    /// The left end of the current line's baseline.
    line_start: Point,
    column: Column,
    /// The last letter was a CR, so an LF that follows it does not start another line.
    after_return: bool,
}

impl Layout {
    /// A layout for unwrapped lines that start at `point`, and must stay within `glass`.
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

    /// Changes the layout to wrap its lines inside `area`, starting at the top left.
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
            pending: GlyphRun::EMPTY,
            after_line: "",
            is_wrapped: false,
            moved: true,
        };
        placement.begin_line();
        placement
    }

    /// The cursor position for the next glyph, or `None` if a glyph that is `advance` dots wide
    /// would leave the bounds.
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

/// Finds where the next line wraps, limits `placement.letters` to that line, and sets the line's
/// starting x coordinate according to the alignment.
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

/// An iterator over the positioned glyphs of a text. It skips glyphs that fall outside the bounds.
#[derive(Clone, Debug)]
pub struct Placement<'a> {
    /// The layout so far. After the last glyph, it holds the position where further text continues.
    pub layout: Layout,
    /// A glyph other than a space has been skipped because it did not fit.
    pub has_overflowed: bool,
    letters: Letters<'a>,
    /// The glyphs of the current letter that have not been placed yet.
    pending: GlyphRun,
    /// The text after the current line, when wrapping or alignment has limited the field `letters`
    /// to that line.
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
            _ => self.pending = layout.typesetter.glyphs_for(letter),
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
