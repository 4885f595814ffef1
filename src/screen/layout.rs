//! Where each sign of a label's text goes in its box.

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use crate::geometry::Area;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::DrawGlyphs;
use crate::protocol::font::{CodePage, Font};
use crate::protocol::{EncodeText, Marquees};
use crate::text::{Align, Breaks, Sign, Typesetter, VerticalAlign};

/// A line, as it is to be shown.
#[derive(Debug)]
pub struct Line<'a> {
    pub left: i32,
    pub text: &'a str,
    /// What follows the text.
    pub ending: &'a str,
}

/// Places a line that may be too long. The flag says that the lines after it are left out.
///
/// It is a pointer so that firmware has only the ways that it names.
type Overflow = for<'a> fn(&LabelStyle, &'a str, bool) -> Line<'a>;

/// How text lies in its box.
#[derive(Clone, Copy, Debug)]
pub struct LabelStyle {
    pub rectangle: Rectangle,
    pub typesetter: Typesetter,
    /// The module can draw this font among graphics, and can scroll it.
    pub is_module_font: bool,
    pub can_module_scroll: bool,
    pub align: Align,
    pub vertical: VerticalAlign,
    /// `None` for a label that is never inverted.
    pub inverted: Option<bool>,
    pub breaks: Breaks,
    overflow: Overflow,
    most_lines: usize,
    /// How far a line that is too long has scrolled, in dots.
    pub scrolled: u32,
}

impl LabelStyle {
    pub fn new<M: Model>(rectangle: Rectangle, font: Font) -> Self {
        // Labels are laid out to the dot, which needs the width of every glyph.
        let font = if font.has_known_widths() { font } else { font.fixed() };
        let font = font.with_code_page(CodePage::Standard);
        // The GU256x8 shows either text or graphics.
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
            overflow: |style, line, _| style.aligned(line, ""),
            most_lines: usize::MAX,
            scrolled: 0,
        }
    }

    /// Has what does not fit left out, with an ellipsis in its place.
    pub fn cut_with_ellipsis(&mut self) {
        let room = self.rectangle.size.height.saturating_add(1);
        let whole_lines = (room / self.typesetter.font.line_height()).max(1);
        (self.scrolled, self.most_lines) = (0, whole_lines.try_into().unwrap_or(usize::MAX));
        self.overflow = |style, line, has_more| {
            if !(has_more || style.is_too_long(line.trim_ascii_end())) {
                return style.aligned(line, "");
            }
            let (typesetter, width) = (style.typesetter, style.rectangle.size.width);
            let ellipsis = typesetter.ellipsis();
            let head = typesetter.head(line, width.saturating_sub(typesetter.width_of(ellipsis)));
            style.aligned(head.trim_ascii_end(), ellipsis)
        };
    }

    /// Has each line that is too long moved left by `dots`. Its end leaves the box before it comes
    /// in again.
    pub fn scroll_by(&mut self, dots: u32) {
        (self.scrolled, self.most_lines) = (dots, usize::MAX);
        self.overflow = |style, line, _| {
            let mut placed = style.aligned(line, "");
            if style.is_too_long(line) {
                let width = style.typesetter.width_of(line);
                let lap = width.saturating_add(style.rectangle.size.width);
                placed.left = match style.scrolled.checked_rem(lap).unwrap_or(0) {
                    dots if dots < width => placed.left.saturating_sub_unsigned(dots),
                    dots => placed.left.saturating_add_unsigned(lap - dots),
                };
            }
            placed
        };
    }

    /// Whether the box would cut off some of a glyph.
    pub fn is_too_long(&self, line: &str) -> bool {
        let width = self.typesetter.width_of(line);
        width.saturating_sub(self.typesetter.font.spacing().into()) > self.rectangle.size.width
    }

    /// A line that is too long starts at the left.
    fn aligned<'a>(&self, text: &'a str, ending: &'a str) -> Line<'a> {
        let spare = || {
            let room = self.rectangle.size.width.saturating_sub(self.typesetter.width_of(text));
            room.saturating_sub(self.typesetter.width_of(ending))
        };
        let indent = match self.align {
            Align::Left => 0,
            Align::Center => spare() / 2,
            Align::Right => spare(),
        };
        Line { left: self.rectangle.top_left.x.saturating_add_unsigned(indent), text, ending }
    }

    pub fn lines<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        self.typesetter.lines(text, self.breaks, self.rectangle.size.width)
    }

    /// The first row of `text`. One that is too high starts at the top.
    pub fn top(&self, text: &str) -> i32 {
        let Rectangle { top_left, size } = self.rectangle;
        if self.vertical == VerticalAlign::Top {
            return top_left.y;
        }
        // No gap follows the last line.
        let lines = self.lines(text).take(self.most_lines);
        let pitch = self.typesetter.font.line_height();
        let spare = lines.fold(size.height.saturating_add(1), |room, _| room.saturating_sub(pitch));
        let margin = if self.vertical == VerticalAlign::Middle { spare / 2 } else { spare };
        top_left.y.saturating_add_unsigned(margin)
    }

    /// Calls `visit` with each sign that has a dot in `visible`, and its place with its spacing.
    pub fn lay_out(&self, text: &str, visible: Area, visit: &mut dyn FnMut(Sign, Rectangle)) {
        let (mut lines, mut top) = (self.lines(text), self.top(text));
        let mut lines_left = self.most_lines;
        while lines_left > 0 && top <= visible.bottom.into() {
            let Some(line) = lines.next() else { return };
            lines_left -= 1;
            let has_more = lines_left == 0 && lines.any(|line| !line.is_empty());
            let Line { mut left, text, ending } = (self.overflow)(self, line, has_more);
            for part in [text, ending] {
                for sign in self.typesetter.signs(part) {
                    if left > visible.right.into() {
                        break;
                    }
                    let size @ Size { width, height } = self.typesetter.cell(sign);
                    let place = Rectangle::new(Point::new(left, top), size);
                    left += width as i32;
                    let is_seen =
                        left > visible.left.into() && top + height as i32 > visible.top.into();
                    if is_seen && sign != Sign::SPACE {
                        visit(sign, place);
                    }
                }
            }
            top += self.typesetter.font.line_height() as i32;
        }
    }
}
