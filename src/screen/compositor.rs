//! [`Compositor`]: combines graphics, labels and the marquee, and tracks which parts of the glass
//! must be sent again.
//!
//! A `Compositor` borrows the parts of a screen without their type parameters, so one copy of the
//! code serves screens of every model and size.

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use super::cells::{Cell, Cells};
use super::label::Options;
use super::layers::{Brush, Layers};
use super::marquee::{Marquee, Typesetters};
use super::sharing::Recent;
use super::view::View;
use crate::flush_state::Digest;
use crate::geometry::Area;
use crate::text::{Glyph, LabelGlyph};

#[derive(Debug)]
pub struct Compositor<'a> {
    pub layers: Layers<'a>,
    pub cells: &'a mut Cells,
    pub marquee: &'a mut Marquee,
    pub recent: &'a mut Recent<Options>,
    pub view: View,
    pub typesetters: Typesetters,
    /// A running hash of everything that the screen has sent.
    pub digest: &'a mut Digest,
}

impl Compositor<'_> {
    pub fn set(&mut self, point: Point, lit: bool) {
        let Some(dot) = self.view.dot(point) else { return };
        if self.layers.labels.is_empty() {
            return self.layers.set_lit(dot, lit);
        } else if self.layers.planes.is_masked(dot) || self.may_have_unsent(dot.into()) {
            self.uncover(dot.into());
        }
        self.recent.clear();
        self.layers.set_graphics(dot, lit);
    }

    pub fn fill(&mut self, rectangle: Rectangle, lit: bool) {
        let (area, glass) = (self.view.area(rectangle), self.layers.planes.glass.whole());
        if area.contains(self.marquee.wanted_area()) {
            self.marquee.withdraw();
        }
        self.uncover_marquee(area);
        self.uncover_cells(area, &mut |cell| {
            // A cell that the fill covers completely is dropped, without drawing its glyph first.
            let is_covered = area.contains(cell.area().intersection(glass));
            cell.wanted.take_if(|_| is_covered).is_none()
        });
        self.recent.clear();
        self.layers.fill(area, lit);
    }

    /// Whether `area` may hold characters or a marquee waiting to be sent to the module. The
    /// screen's `masked` bitmap cannot tell this, as it marks only text that has been sent.
    pub fn may_have_unsent(&self, area: Area) -> bool {
        self.cells.may_have_unsent(area) || self.marquee.wanted_area().intersects(area)
    }

    /// Converts the text that touches `area` from module-drawn characters to bitmap graphics, so
    /// that single dots there can be changed. This includes a marquee that touches `area`.
    pub fn uncover(&mut self, area: Area) {
        self.uncover_marquee(area);
        self.uncover_cells(area, &mut |_| true);
    }

    pub fn uncover_marquee(&mut self, area: Area) {
        if self.marquee.wanted_area().intersects(area) {
            self.marquee.take_back(&mut self.layers, &self.view, self.typesetters);
        }
    }

    /// Converts characters that the module would draw in its own font to bitmap graphics. A
    /// character is converted if its cell touches `area` and `picks` returns true for that cell.
    pub fn uncover_cells(&mut self, area: Area, picks: &mut dyn FnMut(&mut Cell) -> bool) {
        let Self { layers, cells, view, typesetters, .. } = self;
        cells.each_in(area, &mut |cell| {
            if cell.wanted.is_some()
                && picks(cell)
                && let Some(code) = cell.withdraw(&mut layers.planes)
            {
                let (font, clip) = (cell.font.unpack(), cell.area());
                let glyph = LabelGlyph::BuiltIn(Glyph { code: code.get(), page: font.code_page() });
                let brush = Brush { label: cell.label, lit: !cell.is_wanted_dark(), clip };
                // Cells are in the glass's coordinates, so the screen's current rotation and offset
                // must not be applied.
                let corner = Point::new(clip.left.into(), clip.top.into());
                layers.draw_glyph(typesetters(font).shape(glyph), corner, &view.plain(), brush);
            }
        });
    }

    /// Avoids resending characters that are still on the glass, but that the screen stopped
    /// tracking when its list of cells was full. See [`Cells::restore_displaced`].
    pub fn restore_displaced(&mut self) {
        self.cells.restore_displaced(&mut self.layers.planes);
    }

    /// Marks `area` of the glass as unknown, so that the next flush repaints it. If `area` touches
    /// a marquee that the module is scrolling, the driver assumes that the marquee has stopped, and
    /// repaints its whole window.
    pub fn damage(&mut self, area: Area) {
        let window = self.marquee.damage(area);
        self.damage_around_marquee(area);
        self.damage_around_marquee(window);
    }

    /// Marks `area` of the glass as unknown, so that it is repainted. The marquee's window is left
    /// out, and stays reserved for the module's scrolling.
    pub fn damage_around_marquee(&mut self, area: Area) {
        self.restore_displaced();
        if !area.is_empty() {
            let planes = &mut self.layers.planes;
            planes.make_unknown(area);
            self.cells.damage(area, planes);
            planes.reserve(self.marquee.window());
        }
    }

    /// Records that one of this screen's own commands has disturbed `area` of the glass, so that
    /// the area is repainted.
    pub fn note_own_damage(&mut self, area: Area) {
        if !area.is_empty() {
            self.digest.add(area);
            self.damage(area);
        }
    }

    /// Records that the whole glass is known to be dark.
    pub fn assume_blank(&mut self) {
        self.damage(Area::ALL);
        self.layers.planes.make_known(Area::ALL, false);
        *self.layers.planes.has_unknown = false;
    }
}
