//! Positions each glyph of a label's text in the label's box.

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::sharing::{Claims, Rank};
use crate::geometry::Area;
use crate::graphics::clip;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::DrawGlyphs;
use crate::protocol::font::{CodePage, Font};
use crate::protocol::{EncodeText, Marquees};
use crate::text::{Align, Breaks, Glyph, LabelGlyph, Typesetter, VerticalAlign};

/// One line of a label, after alignment, cutting or scrolling.
#[derive(Debug)]
pub struct Line<'a> {
    pub left: i32,
    pub text: &'a str,
    /// The ellipsis that follows `text`, or an empty string.
    pub ending: &'a str,
}

/// A function that positions a line that may be too long, for example by shortening or scrolling
/// it. The arguments are the style, the line, the available width in dots, and whether later lines
/// are left out.
///
/// This is a function pointer so that firmware links the ellipsis and scrolling code only if it
/// uses them.
type Overflow = for<'a> fn(&LabelStyle, &'a str, u32, bool) -> Line<'a>;

/// The position of one glyph, in the screen's coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The rectangle of the glyph, including the blank spacing after it.
    pub whole: Rectangle,
    /// How many columns of the glyph's rectangle, counted from its left edge, are clear of the
    /// box's other labels.
    pub unclaimed: u32,
}

/// The part of the screen that a label's text takes, in the screen's coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// The area that labels of lower priority ([`Rank`]) in the same box must keep out of. It
    /// extends from one space before the text to the right edge of the screen.
    pub claim: Area,
    /// The top row of the first line that is at least partly visible.
    pub first_row: i16,
    /// The height of a glyph, in dots. Each line of text starts `glyph_height + 1` rows below the
    /// previous line. `Compositor::cut` relies on this to find the lines.
    pub glyph_height: u8,
}

impl Footprint {
    pub const NONE: Self = Self { claim: Area::EMPTY, first_row: i16::MAX, glyph_height: 0 };
}

/// A label's box, font and layout options.
#[derive(Clone, Copy, Debug)]
pub struct LabelStyle {
    pub rectangle: Rectangle,
    pub typesetter: Typesetter,
    /// The module can draw this font alongside graphics.
    pub is_module_font: bool,
    pub can_module_scroll: bool,
    pub align: Align,
    pub vertical: VerticalAlign,
    /// The argument of `Label::inverted`, or `None` if that method was not called. `Some(false)`
    /// differs from `None` when this label replaces an inverted label: it then turns inversion off
    /// for every label in the box.
    pub inverted: Option<bool>,
    pub breaks: Breaks,
    overflow: Overflow,
    /// How many lines are shown before the ellipsis, or `usize::MAX` if there is no ellipsis.
    most_lines: usize,
    /// How far a line that is too long has scrolled, in dots.
    pub scrolled: u32,
}

impl LabelStyle {
    pub fn new<M: Model>(rectangle: Rectangle, font: Font) -> Self {
        // Layout needs the width of every glyph, and only the mini font's proportional widths are
        // documented.
        let font = if font.has_known_widths() { font } else { font.fixed() };
        let font = font.with_code_page(CodePage::Standard);
        // The GU256x8 cannot show text and graphics together, so the driver draws all its labels.
        let is_module_font =
            EncoderOf::<M>::MIXES_TEXT_AND_GRAPHICS && EncoderOf::<M>::check_font(font).is_ok();
        Self {
            rectangle,
            typesetter: Typesetter::for_labels::<M>(font),
            is_module_font,
            can_module_scroll: is_module_font && EncoderOf::<M>::SCROLLS,
            align: Align::Left,
            vertical: VerticalAlign::Top,
            inverted: None,
            breaks: Breaks::AT_LINE_ENDS,
            overflow: |style, line, _, _| style.aligned(line, "", style.rectangle.size.width),
            most_lines: usize::MAX,
            scrolled: 0,
        }
    }

    /// Makes the label shorten text that is too long. Letters and lines that do not fit are left
    /// out, and `…` marks the cut.
    pub fn cut_with_ellipsis(&mut self) {
        // Add one row, because the blank row below the last line of text may lie outside the box.
        let rows = self.rectangle.size.height.saturating_add(1);
        let whole_lines = (rows / self.typesetter.font.line_height()).max(1);
        (self.scrolled, self.most_lines) = (0, whole_lines.try_into().unwrap_or(usize::MAX));
        self.overflow = |style, line, room, has_more| {
            if !(has_more || style.is_too_long(line.trim_ascii_end(), room)) {
                return style.aligned(line, "", room);
            }
            let (typesetter, ellipsis) = (style.typesetter, style.typesetter.ellipsis());
            let limit = style.width_limit(room).saturating_sub(typesetter.width_of(ellipsis));
            style.aligned(typesetter.head(line, limit).trim_ascii_end(), ellipsis, room)
        };
    }

    /// Makes the label scroll: each line that is too long is moved `dots` columns to the left. A
    /// line leaves the box completely before it comes in again from the right.
    pub fn scroll_by(&mut self, dots: u32) {
        (self.scrolled, self.most_lines) = (dots, usize::MAX);
        self.overflow = |style, line, room, _| {
            let mut placed = style.aligned(line, "", room);
            if style.is_too_long(line, room) {
                let width = style.typesetter.width_of(line);
                let lap = width.saturating_add(room);
                placed.left = match style.scrolled.checked_rem(lap).unwrap_or(0) {
                    dots if dots < width => placed.left.saturating_sub_unsigned(dots),
                    dots => placed.left.saturating_add_unsigned(lap - dots),
                };
            }
            placed
        };
    }

    pub fn rank(&self) -> Rank {
        Rank::of(self.align, self.vertical)
    }

    /// The width of the widest line that fits in `room` dots. A line's width includes the blank
    /// spacing after its last glyph. That spacing need not fit, so the result is `room` plus the
    /// spacing.
    fn width_limit(&self, room: u32) -> u32 {
        room.saturating_add(self.typesetter.font.spacing().into())
    }

    /// Whether a width of `room` dots would cut off a part of a glyph of `line`.
    pub fn is_too_long(&self, line: &str, room: u32) -> bool {
        self.typesetter.width_of(line) > self.width_limit(room)
    }

    /// Aligns a line in the box, but keeps it within the box's leftmost `room` columns by moving it
    /// left. A line that is wider than `room` starts at the left edge.
    fn aligned<'a>(&self, text: &'a str, ending: &'a str, room: u32) -> Line<'a> {
        let mut most = 0;
        let indent = self.align.indent(|| {
            let width =
                self.typesetter.width_of(text).saturating_add(self.typesetter.width_of(ending));
            let spare = |room: u32| room.saturating_sub(width).try_into().unwrap_or(i32::MAX);
            most = spare(room);
            spare(self.rectangle.size.width)
        });
        Line { left: self.rectangle.top_left.x.saturating_add(indent.min(most)), text, ending }
    }

    /// The leftmost column that other labels in the box occupy, on the rows of the text line that
    /// starts at row `top`. Returns `i32::MAX` if they occupy none of those rows.
    fn claimed_from(&self, claims: &Claims, top: i32) -> i32 {
        claims.first_column(top, self.typesetter.font.face().size().height)
    }

    /// The width in dots that the box's other labels leave free for a line whose top row is `top`.
    #[inline(never)] // saves flash
    pub fn room(&self, claims: &Claims, top: i32) -> u32 {
        let Rectangle { top_left, size } = self.rectangle;
        match self.claimed_from(claims, top) {
            i32::MAX => size.width,
            column => column.max(top_left.x).abs_diff(top_left.x),
        }
    }

    /// The lines of `text`, each with its top row, if the first line starts at row `top`.
    pub fn lines<'a>(
        &self,
        mut text: &'a str,
        claims: &Claims,
        mut top: i32,
    ) -> impl Iterator<Item = (&'a str, i32)> + Clone {
        core::iter::from_fn(move || {
            let room = self.room(claims, top);
            // Wrapped text skips the rows that another label fills, and continues below them.
            let is_blocked = self.breaks.wraps() && room == 0 && self.rectangle.size.width > 0;
            let line = match is_blocked && !text.is_empty() {
                true => "",
                false => {
                    self.breaks.take_line(&self.typesetter, &mut text, self.width_limit(room))?
                }
            };
            let next_top = top.saturating_add_unsigned(self.typesetter.font.line_height());
            Some((line, core::mem::replace(&mut top, next_top)))
        })
    }

    /// See [`Label::measure`](crate::Label::measure).
    pub fn measure(&self, text: &str) -> Size {
        let claims = Claims::NONE;
        let lines = self.lines(text, &claims, 0).map(|(line, _)| line);
        if !self.breaks.wraps() {
            return self.typesetter.size_of(lines);
        }
        let mut size = self.typesetter.size_of(lines.map(str::trim_ascii_end));
        // If the text overflows the box only by the blank spacing after a line's last glyph, report
        // the box's width. The caller may size a new box from the result, and a wider box could
        // wrap the text differently.
        if size.width <= self.width_limit(self.rectangle.size.width) {
            size.width = size.width.min(self.rectangle.size.width);
        }
        size
    }

    /// The top row of the first line of `text`. Text that is too tall starts at the top of the box.
    pub fn top(&self, text: &str, claims: &Claims) -> i32 {
        let Rectangle { top_left, size } = self.rectangle;
        if self.vertical == VerticalAlign::Top {
            return top_left.y;
        }
        // The text's position depends on its number of lines. That number depends on the position
        // in turn, because other labels may narrow some rows and change the wrapping. So start with
        // room for one line, and move the text up until all its lines fit.
        let mut spare = size.height.saturating_sub(self.typesetter.font.face().size().height);
        loop {
            let margin = if self.vertical == VerticalAlign::Middle { spare / 2 } else { spare };
            let top = top_left.y.saturating_add_unsigned(margin);
            let (lines, pitch) =
                (self.lines(text, claims, top), self.typesetter.font.line_height());
            // `pitch` includes a blank row below each line. The last line's blank row may lie
            // outside the box, so allow one extra row.
            let rows = size.height.saturating_add(1);
            let left_over =
                lines.take(self.most_lines).fold(rows, |rows, _| rows.saturating_sub(pitch));
            if left_over >= spare {
                return top;
            }
            spare = left_over;
        }
    }

    /// Calls `visit` with each glyph, other than a space, that has a dot in `visible`. Returns the
    /// part of the screen that those glyphs take.
    pub fn lay_out(
        &self,
        text: &str,
        claims: &Claims,
        visible: Area,
        visit: &mut dyn FnMut(LabelGlyph, Place),
    ) -> Footprint {
        let height = self.typesetter.font.face().size().height;
        let gap = i32::from(self.typesetter.advance(Glyph::SPACE));
        let mut footprint = Footprint { glyph_height: height as u8, ..Footprint::NONE };
        let mut lines = self.lines(text, claims, self.top(text, claims));
        for lines_left in (0..self.most_lines).rev() {
            let Some((line, top)) = lines.next() else { break };
            if top > visible.bottom.into() {
                break;
            } else if top + height as i32 <= visible.top.into() {
                continue;
            }
            let next_top = top + self.typesetter.font.line_height() as i32;
            let is_last = lines_left == 0 || self.room(claims, next_top) == 0;
            let has_more = is_last && lines.clone().any(|(line, _)| !line.is_empty());
            let Line { mut left, text, ending } =
                (self.overflow)(self, line, self.room(claims, top), has_more);
            let end = self.claimed_from(claims, top);
            // Scrolling text reserves its whole row. Otherwise the box's other labels would appear
            // and vanish as the text moves.
            let mut start = if self.scrolled > 0 { 0 } else { i32::MAX };
            for part in [text, ending] {
                for glyph in self.typesetter.label_glyphs(part) {
                    if left > visible.right.into() || left >= end {
                        break;
                    }
                    let (corner, size) = (Point::new(left, top), self.typesetter.cell(glyph));
                    let unclaimed = size.width.min(end.abs_diff(left));
                    left += size.width as i32;
                    if left > visible.left.into() && glyph != LabelGlyph::SPACE {
                        start = start.min(corner.x - gap);
                        let whole = Rectangle::new(corner, size);
                        visit(glyph, Place { whole, unclaimed });
                    }
                }
            }
            footprint.first_row = footprint.first_row.min(top as i16);
            footprint.claim = footprint.claim.envelope(rest_of_line(start, top, height));
        }
        footprint
    }
}

/// An area that is `height` rows high, has its top left corner at (`left`, `top`), and extends to
/// the right edge of the widest possible screen.
pub fn rest_of_line(left: i32, top: i32, height: u32) -> Area {
    let line = Rectangle::new(Point::new(left, top), Size::new(u32::MAX, height));
    clip(Area::ALL.size(), line).unwrap_or(Area::EMPTY)
}
