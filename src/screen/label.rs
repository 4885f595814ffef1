//! Labels: text in a box, as cells and as drawn glyphs.

use core::fmt;
use core::num::NonZeroU8;

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::Screen;
use super::cells::Cell;
use super::lettering::Lettering;
use super::roster::{LabelId, Place};
use crate::InputError;
use crate::geometry::{Area, Dot};
use crate::graphics::Orientation;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::font::{CodePage, Font};
use crate::protocol::stroke::Strokes;
use crate::protocol::{Character, Checked, EncodeText};
use crate::text::{Align, Glyph, Sign, Typesetter, format, lines};

/// A label that is about to be written, from [`Screen::label`].
///
/// `write!` or [`write_str`](Self::write_str) gives it its whole text. Lines break only where the
/// text has a line end, and what does not fit the box is clipped.
#[derive(Debug)]
#[must_use = "it shows nothing until it is written to"]
pub struct Label<'a, S> {
    pub(crate) screen: &'a mut S,
    pub(crate) style: Style,
}

/// How text lies in its box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub rectangle: Rectangle,
    pub typesetter: Typesetter,
    pub align: Align,
    /// `None` for a label that is never inverted.
    pub inverted: Option<bool>,
    /// How far the text has scrolled to the left, if it is a marquee.
    pub scrolled: Option<u32>,
}

impl Style {
    pub fn new<M: Model>(rectangle: Rectangle, font: Font) -> Self {
        // Labels are laid out to the dot, which needs the width of every glyph.
        let font = if font.has_known_widths() { font } else { font.fixed() };
        let typesetter = Typesetter::for_labels::<M>(font.with_code_page(CodePage::Standard));
        Self { rectangle, typesetter, align: Align::Left, inverted: None, scrolled: None }
    }

    /// The width of `line`, with the spacing after its last glyph.
    pub fn width_of(&self, line: &str) -> u32 {
        self.typesetter.width_of(line)
    }

    /// Where `line` starts in the box. One that is too long starts at the left.
    fn indent(&self, line: &str) -> i64 {
        let spare = || i64::from(self.rectangle.size.width.saturating_sub(self.width_of(line)));
        match (self.scrolled, self.align) {
            (Some(dots), _) => self.marquee_indent(self.width_of(line), dots),
            (None, Align::Left) => 0,
            (None, Align::Center) => spare() / 2,
            (None, Align::Right) => spare(),
        }
    }

    /// Where a marquee of `width` starts once it has scrolled by `dots`. Its end leaves the box
    /// before it comes in again, as on the module.
    pub fn marquee_indent(&self, width: u32, dots: u32) -> i64 {
        let travel = width.saturating_add(self.rectangle.size.width).max(1);
        let dots = dots % travel;
        i64::from(if dots < width { 0 } else { travel }) - i64::from(dots)
    }

    /// Calls `visit` with each sign that has a dot in `visible`, and its top left corner.
    fn lay_out(&self, text: &str, visible: Area, mut visit: impl FnMut(Sign, Point)) {
        let Point { x: left, y: top } = self.rectangle.top_left;
        let pitch = self.typesetter.font.line_height() as usize;
        let tops = (i64::from(top)..=visible.bottom.into()).step_by(pitch);
        for (line, top) in lines(text).zip(tops) {
            let mut x = i64::from(left) + self.indent(line);
            for sign in self.typesetter.signs(line) {
                let Size { width, height } = self.typesetter.cell(sign);
                let (right, bottom) = (x + i64::from(width), top + i64::from(height));
                if x > visible.right.into() {
                    break;
                } else if right > visible.left.into()
                    && bottom > visible.top.into()
                    && sign != Sign::SPACE
                {
                    visit(sign, Point::new(x as i32, top as i32));
                }
                x = right;
            }
        }
    }
}

/// The dots of the driver's glyph for `sign` at `corner` that are within `visible`.
fn for_each_dot(
    typesetter: Typesetter,
    sign: Sign,
    corner: Point,
    visible: Area,
    visit: impl FnMut(Point),
) {
    typesetter
        .shape(sign)
        .dots()
        .map(|dot| corner + dot)
        .filter(|&dot| visible.has(dot))
        .for_each(visit);
}

/// Draws a character that was the module's to draw, from column `left` and within `visible`.
pub(super) fn draw_code<M: Model>(
    lettering: &mut Lettering<'_>,
    label: LabelId,
    character: Character,
    left: i32,
    visible: Area,
) {
    let Character { font, code, at, .. } = character;
    let sign = Sign::Own(Glyph { code, page: font.code_page() });
    let corner = Point::new(left, at.y.into()) - font.face().size().y_axis();
    // It is in the glass's coordinates, however the screen has been turned since.
    for_each_dot(Typesetter::for_labels::<M>(font), sign, corner, visible, |Point { x, y }| {
        lettering.draw(Dot { x: x as u8, y: y as u8 }, true, label);
    });
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// A label whose first line lies along the top of `rectangle`.
    ///
    /// It lets the graphics under it show through. One with the same box and alignment as an
    /// earlier label of the frame takes its place: the earlier text goes, and graphics and other
    /// labels stay. Fonts other than the mini one have a fixed width.
    pub fn label(&mut self, rectangle: Rectangle, font: Font) -> Label<'_, Self> {
        Label { screen: self, style: Style::new::<M>(rectangle, font) }
    }

    /// Whether the module could draw text in this style.
    pub(super) fn suits_module(&self, style: &Style) -> bool {
        // The GU256x8 shows either text or graphics.
        EncoderOf::<M>::AREAS
            && self.canvas.orientation() == Orientation::new()
            && style.inverted.is_none()
            && EncoderOf::<M>::check_font(style.typesetter.font).is_ok()
    }

    /// The cell for `sign` at `corner`, if it is the module's and lies wholly within its box.
    fn cell_for(&self, style: &Style, place: &Place, sign: Sign, corner: Point) -> Option<Cell> {
        let (Sign::Own(glyph), font) = (sign, style.typesetter.font) else { return None };
        if place.is_inverted || !self.suits_module(style) {
            return None;
        }
        let (size, visible) = (style.typesetter.cell(sign), place.visible);
        // Spacing may fall off the glass, but not out of the box.
        let overhang = if visible.right == self.glass().last.x { font.spacing() } else { 0 };
        let ink = Rectangle::new(corner, size - Size::new(overhang.into(), 0));
        let ink = Area::on(self.glass().size(), ink).filter(|&ink| visible.holds(ink))?;
        Some(Cell {
            at: Dot { x: ink.left, y: ink.bottom + 1 },
            font: font.with_code_page(glyph.page).pack(),
            advance: size.width as u8,
            label: place.label.id,
            wanted: NonZeroU8::new(glyph.code),
            shown: None,
        })
    }

    /// The dots of the glass that `sign` at `corner` has within its box.
    fn area_for(&self, style: &Style, place: &Place, sign: Sign, corner: Point) -> Area {
        let cell = Rectangle::new(corner, style.typesetter.cell(sign));
        let area = self.canvas.orientation().area(self.glass().size(), cell);
        area.map_or(Area::EMPTY, |area| area.intersection(place.label.area))
    }

    /// Has the module draw `cell`, and says whether it can: its glyph hides all under it.
    fn want(&mut self, cell: Cell) -> bool {
        let area = cell.area().intersection(self.glass().whole());
        let is_in_place =
            self.cells.alike(&cell).is_some_and(|old| old.wanted.is_none() && old.shown.is_some());
        if !is_in_place || self.may_have_unsent(area) {
            self.uncover(area);
        }
        self.lettering().is_blank(area) && self.cells.want(cell)
    }

    /// Whether `text`, with so many `signs` to be seen, has too many characters for the module.
    /// Where labels overlap it errs towards no, and the driver then draws any that find no room.
    fn overfills(&mut self, style: &Style, place: &Place, text: &str, signs: usize) -> bool {
        let stays = |cell: &&Cell| cell.wanted.is_some() && !place.replaces(cell.label, Area::ALL);
        let (mut needed, mut freed) = (self.cells.all().iter().filter(stays).count(), 0);
        if needed + signs <= CHARACTERS {
            return false;
        }
        style.lay_out(text, place.visible, |sign, corner| {
            let area = self.area_for(style, place, sign, corner);
            let covered = self.other_characters_in(area, place);
            let is_cell = covered == 0
                && !self.other_marquee(place).meets(area)
                && self.cell_for(style, place, sign, corner).is_some()
                && self.will_be_blank(area, place);
            (needed, freed) = (needed + usize::from(is_cell), freed + covered);
        });
        needed.saturating_sub(freed) > CHARACTERS
    }

    pub(crate) fn write_label(&mut self, style: &Style, text: &str) -> Checked {
        let Some(place) = &self.place_for(style)? else { return Ok(()) };
        let (mut ink, mut signs) = (Area::EMPTY, 0);
        style.lay_out(text, place.visible, |sign, corner| {
            ink = ink.envelope(self.area_for(style, place, sign, corner));
            signs += 1;
        });
        if self.overfills(style, place, text, signs) {
            return Err(InputError::TooManyCharacters { limit: CHARACTERS as u16 });
        }
        self.take_place(place, ink);
        style.lay_out(text, place.visible, |sign, corner| {
            if !self.cell_for(style, place, sign, corner).is_some_and(|cell| self.want(cell)) {
                for_each_dot(style.typesetter, sign, corner, place.visible, |point| {
                    if let Some(dot) = self.uncover_point(point) {
                        self.lettering().draw(dot, !place.is_inverted, place.label.id);
                    }
                });
            }
        });
        Ok(())
    }
}

impl<S> Label<'_, S> {
    /// Sets where each line lies in the box. A line that is too long starts at the left.
    pub fn aligned(mut self, align: Align) -> Self {
        self.style.align = align;
        self
    }

    /// Inverts the whole box, if `inverted`, so that the text is dark.
    ///
    /// The module cannot change dark text without a blink, so the driver draws this label either
    /// way. Call it on every row of a menu: moving the highlight then takes two commands.
    pub fn inverted(mut self, inverted: bool) -> Self {
        self.style.inverted = Some(inverted);
        self
    }

    /// See [`Typesetter::with_replacement`].
    pub fn with_replacement(mut self, replacement: char) -> Self {
        self.style.typesetter = self.style.typesetter.with_replacement(replacement);
        self
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize>
    Label<'_, Screen<M, LABELS, CHARACTERS>>
{
    /// Puts the label on the screen. If the screen has no room for it, the frame stays as it was.
    pub fn write_str(self, text: &str) -> Result<(), InputError> {
        self.screen.write_label(&self.style, text)
    }

    /// What `write!` calls. It takes up to 512 bytes of UTF-8; `write_str` has no limit.
    pub fn write_fmt(self, arguments: fmt::Arguments<'_>) -> Result<(), InputError> {
        self.write_str(&format(arguments)?)
    }
}
