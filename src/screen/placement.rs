//! Adds a label to the frame. Where possible, the module draws the label's characters in its
//! built-in font. The driver draws the remaining characters as dots.

use core::num::NonZeroU8;

use embedded_graphics_core::geometry::Size;
use embedded_graphics_core::primitives::Rectangle;

use super::cells::{Cell, Flags};
use super::compositor::Compositor;
use super::layers::{Brush, LabelId, Layer};
use super::layout::{Footprint, LabelStyle, Place, rest_of_line};
use super::sharing::Claims;
use crate::InputError;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::graphics::clip;
use crate::protocol::Checked;
use crate::text::LabelGlyph;

/// What has been worked out about a new label before the frame is changed.
#[derive(Debug)]
pub struct LabelPlacer<'a> {
    pub style: &'a LabelStyle,
    /// The areas that the label must keep out of, because labels of higher priority in the same box
    /// take them.
    pub claims: Claims,
    /// The label's box in the screen's coordinates, clipped to the screen.
    visible: Area,
    /// The new label's entry for the frame's list of labels. [`Compositor::enter`] completes the
    /// entry with the position of the text, and with whether the box has been inverted.
    pub label: Layer,
    /// The earlier label that the new label replaces, if any. The new label takes over its id.
    old: Option<Layer>,
    /// Whether the text in the label's box was inverted (dark on lit) before this label was
    /// written.
    was_dark: bool,
    pub is_dark: bool,
    /// Whether the new label has changed the space left for another label in its box, or has
    /// inverted the box.
    pub affects_others: bool,
}

impl LabelPlacer<'_> {
    /// Whether the new label replaces the label with the id `label`, and the replaced text touches
    /// `area`.
    fn replaces(&self, label: LabelId, area: Area) -> bool {
        self.old.is_some_and(|old| old.id == label && old.text_area.intersects(area))
    }
}

/// Writes a label that does not scroll.
pub fn write_label(compositor: &mut Compositor<'_>, placement: &mut LabelPlacer<'_>, text: &str) {
    write_in_style(compositor, placement, placement.style, text);
}

/// Writes a label with the layout of `style`, which may differ from `placement.style` in how far
/// the text has scrolled.
pub fn write_in_style(
    compositor: &mut Compositor<'_>,
    placement: &mut LabelPlacer<'_>,
    style: &LabelStyle,
    text: &str,
) {
    let mut text_area = Area::EMPTY;
    let footprint = style.lay_out(text, &placement.claims, placement.visible, &mut |_, place| {
        text_area = text_area.envelope(compositor.area_of(placement, place));
    });
    compositor.enter(placement, text_area, footprint);
    // When the module draws an inverted character, the character blinks each time it changes.
    // Scrolling changes every character in every frame, so the driver draws inverted scrolling text
    // as dots.
    let would_flicker = placement.is_dark && style.scrolled > 0;
    style.lay_out(text, &placement.claims, placement.visible, &mut |glyph, place| {
        let cell = compositor.cell_for(placement, glyph, place).filter(|_| !would_flicker);
        compositor.put(placement, glyph, place, cell);
    });
}

impl Compositor<'_> {
    /// Works out where a label in `style` goes, without changing the frame. Returns `None` if its
    /// box is off the glass, and an error if the frame has no room for another label.
    pub fn placement<'a>(&self, style: &'a LabelStyle) -> Checked<Option<LabelPlacer<'a>>> {
        let (view, labels) = (&self.view, &*self.layers.labels);
        let area = view.area(style.rectangle);
        let visible = clip(view.orientation.size(view.glass), style.rectangle);
        let Some(visible) = visible.filter(|_| !area.is_empty()) else { return Ok(None) };
        let (box_key, rank) = (Digest::of((style.rectangle, view.orientation)), style.rank());
        let (mut old, mut claims) = (None, Claims::NONE);
        for other in labels.iter().filter(|other| other.box_key == box_key) {
            if other.rank == rank {
                old = Some(*other);
            } else if other.rank > rank {
                claims.add(other.footprint.claim);
            }
        }
        if old.is_none() && labels.is_full() {
            return Err(InputError::TooManyLabels { limit: labels.capacity() as u16 });
        }
        // A replacement label keeps the old label's area, even if `Screen::set_offset` has clipped
        // it. An inverted box was inverted only within that area, so undoing the inversion must use
        // the same area.
        let (id, area) = old.map_or_else(|| (self.free_id(), area), |old| (old.id, old.area));
        let (mut was_dark, mut others_ask, mut is_box_inverted) = (false, false, false);
        for other in labels.iter().filter(|other| other.area == area) {
            was_dark |= other.asks_for_dark;
            others_ask |= other.asks_for_dark && (other.box_key != box_key || other.rank != rank);
            is_box_inverted |= other.is_box_inverted;
        }
        let is_dark = match style.inverted {
            Some(true) => true,
            Some(false) if old.is_some_and(|old| old.asks_for_dark) => false,
            _ => others_ask,
        };
        let asks_for_dark = style.inverted == Some(true);
        let (text_area, footprint) = (Area::EMPTY, Footprint::NONE);
        let label =
            Layer { id, area, text_area, box_key, rank, footprint, asks_for_dark, is_box_inverted };
        let affects_others = is_dark != was_dark;
        Ok(Some(LabelPlacer {
            style,
            claims,
            visible,
            label,
            old,
            was_dark,
            is_dark,
            affects_others,
        }))
    }

    fn free_id(&self) -> LabelId {
        // Ids are given out in order from 0, so with n labels, id n is normally free. It can be in
        // use if filling an area has removed an earlier label. So try n first, and search
        // downwards.
        let labels = &*self.layers.labels;
        let mut ids = (0..labels.len().min(LabelId::MAX.into()) + 1).rev().map(|id| id as LabelId);
        ids.find(|&id| labels.iter().all(|label| label.id != id)).unwrap_or(LabelId::MAX)
    }

    /// The dots of the glass that a glyph at `place` may use: those that are inside its label's box
    /// and clear of the box's other labels.
    fn area_of(&self, placement: &LabelPlacer<'_>, place: Place) -> Area {
        let Place { mut whole, unclaimed } = place;
        whole.size.width = unclaimed;
        self.view.area(whole).intersection(placement.label.area)
    }

    /// The [`Cell`] (position, font and code) that has the module draw `glyph` as a built-in
    /// character. Returns `None` if the module lacks the glyph or the font, the screen is rotated,
    /// or the glyph is clipped.
    fn cell_for(
        &self,
        placement: &LabelPlacer<'_>,
        glyph: LabelGlyph,
        place: Place,
    ) -> Option<Cell> {
        let (LabelGlyph::BuiltIn(glyph), style) = (glyph, placement.style) else { return None };
        let (is_cut, place) = (place.unclaimed < place.whole.size.width, place.whole);
        if !style.is_module_font || !self.view.is_upright() || is_cut {
            return None;
        }
        let font = style.typesetter.font;
        let glyph_size = place.size - Size::new(font.spacing().into(), 0);
        let dots = Area::on(
            self.view.glass,
            Rectangle::new(place.top_left + self.view.offset, glyph_size),
        )?;
        let mut cell = Cell {
            at: Dot { x: dots.left, y: dots.bottom + 1 },
            font: font.with_code_page(glyph.page).pack(),
            advance: place.size.width as u8,
            label: placement.label.id,
            wanted: NonZeroU8::new(glyph.code),
            shown: None,
            flags: Flags::empty(),
        };
        cell.flags.set(Flags::WANTED_DARK, placement.is_dark);
        // The module also writes the blank spacing after the glyph. That spacing may run off the
        // glass, but must not overwrite dots outside the label's box.
        placement.label.area.contains(self.layers.planes.clip(cell.area())).then_some(cell)
    }

    /// The area of the frame's marquee, the line that the module scrolls. The area is empty if the
    /// frame has no marquee, or if the new label in `placement` replaces the marquee.
    pub fn other_marquee(&self, placement: &LabelPlacer<'_>) -> Area {
        let area = self.marquee.wanted_area();
        let is_replaced = self.marquee.label().is_some_and(|label| placement.replaces(label, area));
        if is_replaced { Area::EMPTY } else { area }
    }

    /// Whether `area` will be free of graphics and text when the new label in `placement` is
    /// written. If the new label replaces an old label, the old label counts as erased. Do not call
    /// this for an inverted new label.
    pub fn will_be_blank(&mut self, area: Area, placement: &LabelPlacer<'_>) -> bool {
        let mut is_free = !self.other_marquee(placement).intersects(area);
        self.cells.each_in(area, &mut |cell| {
            is_free &= cell.wanted.is_none() || placement.replaces(cell.label, area);
        });
        let background = Some(placement.label.is_box_inverted);
        is_free
            && match &placement.old {
                Some(old) => {
                    area.dots().all(|dot| self.layers.graphics_under(dot, old) == background)
                }
                None => self.layers.is_plain(area, false),
            }
    }

    /// Adds a label to the frame's list of labels. Call this before drawing the label's glyphs,
    /// which will occupy `text_area`. It erases any label that the new label replaces, shortens the
    /// labels that must make room, and inverts the box if needed.
    pub fn enter(
        &mut self,
        placement: &mut LabelPlacer<'_>,
        text_area: Area,
        footprint: Footprint,
    ) {
        let LabelPlacer { mut label, is_dark, .. } = *placement;
        if let Some(old) = &placement.old {
            if self.other_marquee(placement).is_empty() {
                self.marquee.withdraw();
            }
            self.erase(old, Area::ALL);
            self.layers.remove(old);
            placement.affects_others |= old.footprint.claim != footprint.claim;
        }
        for index in 0..self.layers.labels.len() {
            if let Some(&other) = self.layers.labels.get(index)
                && label.outranks(&other)
            {
                placement.affects_others |= self.cut(&other, footprint.claim);
            }
        }
        if is_dark != placement.was_dark {
            // Dark text needs a lit background, so invert the box unless graphics already light
            // most of it. When the text changes back from dark to lit, undo that inversion.
            let inverts =
                if is_dark { !self.is_mostly_lit(label.area) } else { label.is_box_inverted };
            if inverts {
                self.invert(label.area);
            }
            label.is_box_inverted = is_dark && inverts;
        }
        for other in self.layers.labels.iter_mut().filter(|other| other.area == label.area) {
            other.asks_for_dark &= is_dark;
            other.is_box_inverted = label.is_box_inverted;
        }
        self.layers.push(Layer { text_area, footprint, ..label });
    }

    /// Erases the text of `label` that is in the way of another label, which occupies the area
    /// `claim`. Each line of text that shares a row with `claim` is erased to the right of the left
    /// edge of `claim`. Returns whether any text may have been erased.
    fn cut(&mut self, label: &Layer, claim: Area) -> bool {
        let Footprint { first_row, glyph_height, .. } = label.footprint;
        let (mut top, mut has_cut) = (i32::from(first_row), false);
        while top <= claim.bottom.into() {
            let line = rest_of_line(claim.left.into(), top, glyph_height.into());
            if line.intersects(claim) {
                let area = self.view.area(line.into());
                if area.intersects(label.text_area) {
                    self.marquee.cut(label.id, area);
                    self.erase(label, area);
                    has_cut = true;
                }
            }
            top += i32::from(glyph_height) + 1;
        }
        has_cut
    }

    /// Removes the characters of `label` from `area`. If a character is only partly inside `area`,
    /// the driver draws the part outside as dots.
    fn erase(&mut self, label: &Layer, area: Area) {
        let glass = self.layers.planes.glass.whole();
        let is_inside = |cell: &Cell| area.contains(cell.area().intersection(glass));
        let part = label.text_area.intersection(area);
        self.uncover_cells(part, &mut |cell| cell.label == label.id && !is_inside(cell));
        self.cells.each_in(part, &mut |cell| {
            if cell.label == label.id {
                cell.withdraw(&mut self.layers.planes);
            }
        });
        self.layers.erase(label, area);
    }

    /// Whether more than half of `area` is lit by graphics, ignoring text.
    fn is_mostly_lit(&mut self, area: Area) -> bool {
        // The frame's bitmap is kept dark under every module-drawn character, even an inverted one.
        // Convert the inverted ones to dots first, so that their lit background is counted.
        self.uncover_cells(area, &mut |cell| cell.is_wanted_dark());
        let Size { width, height } = area.size();
        2 * self.layers.planes.count(area, |bits| bits.wanted ^ bits.drawn) > width * height
    }

    /// Inverts the frame's graphics and text in `area`.
    fn invert(&mut self, area: Area) {
        let glass = self.layers.planes.glass.whole();
        self.uncover_marquee(area);
        self.uncover_cells(area, &mut |cell| !area.contains(cell.area().intersection(glass)));
        let planes = &mut self.layers.planes;
        planes.invert_wanted(area);
        self.cells.each_in(area, &mut |cell| {
            if cell.wanted.is_some() {
                cell.flags.toggle(Flags::WANTED_DARK);
                planes.fill_wanted(cell.area(), false);
            }
        });
    }

    /// Adds one glyph of a label, after [`enter`](Self::enter) has added the label. The module will
    /// draw the glyph as `cell` if the background is plain and the list of cells has room.
    /// Otherwise the driver draws it as dots.
    fn put(
        &mut self,
        placement: &LabelPlacer<'_>,
        glyph: LabelGlyph,
        place: Place,
        cell: Option<Cell>,
    ) {
        let area = self.area_of(placement, place);
        // `uncover` searches for module-drawn text in `area`, and converts it to dots. Characters
        // on the glass never overlap, so skip the search if this glyph simply takes the place of
        // one in the same font. Text that has not been sent yet could still overlap, so search if
        // there may be any.
        let old = cell.and_then(|cell| self.cells.alike(&cell));
        let is_in_place = old.is_some_and(|old| old.wanted.is_none() && old.shown.is_some());
        if !is_in_place || self.may_have_unsent(area) {
            self.uncover(area);
        }
        // The module overwrites the whole cell, so it may draw the glyph only on a plain
        // background.
        if let Some(cell) = cell
            && self.layers.is_plain(area, placement.is_dark)
            && self.cells.want(cell, &mut self.layers.planes)
        {
            return;
        }
        let brush = Brush { label: placement.label.id, lit: !placement.is_dark, clip: area };
        if placement.is_dark {
            self.layers.light_background(area, brush.label);
        }
        let shape = placement.style.typesetter.shape(glyph);
        self.layers.draw_glyph(shape, place.whole.top_left, &self.view, brush);
    }
}
