//! Tracks a frame's labels and the dots that the driver has drawn for them, so that a label can be
//! erased without harming the graphics under it.
//!
//! The `drawn` bitmap marks each dot that a glyph has flipped. Flipping the dot back restores the
//! graphics. The bitmap does not say which label flipped a dot, so the dot is assumed to belong to
//! the latest label whose text area contains it. Where labels overlap, a dot may belong to an
//! earlier label instead. Such dots are kept in a separate list, [`Overlaps`], each with its label.

use embedded_graphics_core::geometry::Point;
use heapless::VecView;

use super::layout::Footprint;
use super::planes::Planes;
use super::sharing::Rank;
use super::view::View;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::graphics::pages::{self, Region};
use crate::text::glyphs::GlyphShape;

/// The capacity of [`Overlaps`], in columns of 8 dots: enough for a dozen small characters that lie
/// under a later label.
const OVERLAP_COLUMNS: usize = 64;

/// Identifies a label within a frame. The 256th label and all later ones share id 255, and are told
/// apart only by where their text is.
pub type LabelId = u8;

/// A label of the current frame.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub id: LabelId,
    /// The label's box on the glass.
    pub area: Area,
    /// The part of the label's box that encloses its glyphs.
    pub text_area: Area,
    /// A hash that identifies the label's box. A later label with the same box and alignments
    /// replaces this one.
    pub box_key: Digest,
    pub rank: Rank,
    pub footprint: Footprint,
    /// Whether this label was written with `inverted(true)`. If any label of a box was, all labels
    /// of that box are drawn dark on lit.
    pub asks_for_dark: bool,
    /// The graphics in the label's box have been inverted, to give dark text a lit background.
    pub is_box_inverted: bool,
}

impl Layer {
    /// Whether `other` shares this label's box, and must make room for this label.
    pub fn outranks(&self, other: &Self) -> bool {
        self.box_key == other.box_key && self.rank > other.rank
    }
}

/// One entry of [`Overlaps`]: the dots that the glyphs of `label` have changed within one byte of
/// the picture. The byte covers 8 rows of column `x`, starting at row `8 * page`.
#[derive(Clone, Copy, Debug)]
struct Column {
    x: u8,
    page: u8,
    dots: u8,
    label: LabelId,
}

impl Column {
    fn area(&self) -> Area {
        Area::new(self.x, 8 * self.page, self.x, 8 * self.page + 7)
    }

    fn dots_in(&self, area: Area) -> u8 {
        let part = area.intersection(self.area());
        if part.is_empty() {
            return 0;
        }
        self.dots & Region::from(part).rows_from(8 * usize::from(self.page))
    }
}

#[derive(Debug)]
pub struct Overlaps {
    columns: heapless::Vec<Column, OVERLAP_COLUMNS, u8>,
    /// Whether a dot could not be recorded because the list `columns` was full. After that, the
    /// driver cannot be sure which label drew a dot.
    has_overflowed: bool,
}

impl Overlaps {
    pub const NONE: Self = Self { columns: heapless::Vec::new(), has_overflowed: false };

    /// Records that a glyph of `label` has changed the given dot. Returns false if the list is
    /// full.
    fn add(&mut self, Dot { x, y }: Dot, label: LabelId) -> bool {
        let (page, dots) = (y / 8, pages::row_bit(y.into()));
        let mut columns = self.columns.iter_mut();
        if let Some(old) = columns.find(|old| (old.x, old.page, old.label) == (x, page, label)) {
            old.dots |= dots;
            return true;
        }
        let has_room = self.columns.push(Column { x, page, dots, label }).is_ok();
        self.has_overflowed |= !has_room;
        has_room
    }

    /// Whether any label other than `except` has a dot recorded here that lies in `area`.
    fn has(&self, area: Area, except: Option<LabelId>) -> bool {
        self.columns.iter().any(|column| Some(column.label) != except && column.dots_in(area) != 0)
    }

    /// Forgets the recorded dots in `area`. If `only` names a label, the dots of other labels are
    /// kept.
    fn remove(&mut self, area: Area, only: Option<LabelId>) {
        retain(&mut self.columns, |column| {
            if only.is_none_or(|label| label == column.label) {
                column.dots &= !column.dots_in(area);
            }
            column.dots != 0
        });
    }

    /// Moves each recorded dot to the position that `moved` returns for it, or drops the dot if
    /// `moved` returns `None`.
    pub fn shift(&mut self, moved: impl Fn(Dot) -> Option<Dot>) {
        for column in core::mem::take(&mut self.columns) {
            let dots = column.area().dots().filter(|&dot| column.dots_in(dot.into()) != 0);
            dots.filter_map(&moved).for_each(|dot| _ = self.add(dot, column.label));
        }
    }
}

/// Keeps the items for which `keeps` returns true. heapless's own `retain` would link `memmove`
/// into the firmware.
pub fn retain<T, L: heapless::LenType>(
    list: &mut VecView<T, L>,
    mut keeps: impl FnMut(&mut T) -> bool,
) {
    let mut len = 0;
    for index in 0..list.len() {
        if list.get_mut(index).is_some_and(&mut keeps) {
            if let Ok([place, item]) = list.get_disjoint_mut([len, index]) {
                core::mem::swap(place, item);
            }
            len += 1;
        }
    }
    list.truncate(len);
}

/// How a glyph is drawn: the label that it belongs to, its colour, and its clipping.
#[derive(Clone, Copy, Debug)]
pub struct Brush {
    pub label: LabelId,
    pub lit: bool,
    /// No dot is drawn outside this part of the glass.
    pub clip: Area,
}

#[derive(Debug)]
pub struct Layers<'a> {
    pub planes: Planes<'a>,
    pub overlaps: &'a mut Overlaps,
    /// The frame's labels, in the order in which they were written.
    pub labels: &'a mut VecView<Layer>,
}

impl Layers<'_> {
    fn is_lit(&self, dot: Dot) -> bool {
        pages::is_lit(self.planes.wanted, self.planes.stride, dot)
    }

    pub fn set_lit(&mut self, dot: Dot, lit: bool) {
        pages::set(self.planes.wanted, self.planes.stride, dot, lit);
    }

    fn is_in_drawn_plane(&self, dot: Dot) -> bool {
        pages::is_lit(self.planes.drawn, self.planes.stride, dot)
    }

    fn set_in_drawn_plane(&mut self, dot: Dot, is_in: bool) {
        pages::set(self.planes.drawn, self.planes.stride, dot, is_in);
    }

    fn is_drawn(&self, dot: Dot) -> bool {
        self.is_in_drawn_plane(dot) || self.overlaps.has(dot.into(), None)
    }

    /// The most recently written label whose text area contains `dot`. If several labels that share
    /// a box contain `dot`, only the label with the highest priority ([`Rank`]) counts, because the
    /// others were kept from drawing there.
    fn latest_at(&self, dot: Dot) -> Option<&Layer> {
        let mut latest: Option<&Layer> = None;
        for label in self.labels.iter().rev() {
            if latest.is_none_or(|it| label.outranks(it)) && label.text_area.intersects(dot.into())
            {
                latest = Some(label);
            }
        }
        latest
    }

    /// The label whose glyph changed `dot`, or `None` if the dot is not set in the `drawn` bitmap.
    fn top_owner(&self, dot: Dot) -> Option<&Layer> {
        self.is_in_drawn_plane(dot).then(|| self.latest_at(dot)).flatten()
    }

    /// Whether erasing `label` should restore the graphics at `dot`, a dot that some glyph has
    /// flipped. The graphics are not restored if another label is known to have drawn the dot.
    fn goes_with(&self, dot: Dot, label: &Layer) -> bool {
        let is_shared = || {
            self.overlaps.has(dot.into(), Some(label.id))
                || self.top_owner(dot).is_some_and(|owner| owner.id != label.id)
        };
        label.text_area.intersects(dot.into()) && (self.overlaps.has_overflowed || !is_shared())
    }

    /// Returns whether `dot` will be lit once `label` is erased, or `None` if another label's glyph
    /// covers the dot.
    pub fn graphics_under(&self, dot: Dot, label: &Layer) -> Option<bool> {
        let is_drawn = self.is_drawn(dot);
        (!is_drawn || self.goes_with(dot, label)).then(|| self.is_lit(dot) != is_drawn)
    }

    /// Whether every dot of `area` is lit (if `lit`) or dark (if not), and the driver has drawn no
    /// glyph there.
    pub fn is_plain(&self, area: Area, lit: bool) -> bool {
        let differs = match lit {
            true => self.planes.any(area, |bits| bits.drawn | !bits.wanted),
            false => self.planes.any(area, |bits| bits.drawn | bits.wanted),
        };
        !differs && !self.overlaps.has(area, None)
    }

    /// Draws a glyph with its top left at `corner`, which `view` maps to the glass.
    pub fn draw_glyph(&mut self, shape: GlyphShape, corner: Point, view: &View, brush: Brush) {
        for point in shape.dots() {
            if let Some(dot) =
                view.dot(corner + point).filter(|&dot| brush.clip.intersects(dot.into()))
            {
                self.draw(dot, brush.lit, brush.label);
            }
        }
    }

    /// Lights `area` as the background for a dark glyph of `label`. Dots of other glyphs are left
    /// alone.
    pub fn light_background(&mut self, area: Area, label: LabelId) {
        if self.is_plain(area, true) {
            return;
        }
        for dot in area.dots() {
            if !self.is_drawn(dot) {
                self.draw(dot, true, label);
            }
        }
    }

    fn draw(&mut self, dot: Dot, lit: bool, label: LabelId) {
        if (self.is_lit(dot) != lit) == self.is_drawn(dot) {
            // The glyph's dot has the same colour as the graphics under it. Record it as graphics,
            // because erasing the label must leave it unchanged.
            return self.set_graphics(dot, lit);
        }
        self.set_lit(dot, lit);
        if self.latest_at(dot).is_some_and(|it| it.id == label) || !self.overlaps.add(dot, label) {
            self.set_in_drawn_plane(dot, true);
        }
    }

    /// Lights or clears `dot`, and records it as graphics rather than text. Erasing a label will
    /// then leave the dot unchanged.
    pub fn set_graphics(&mut self, dot: Dot, lit: bool) {
        self.set_lit(dot, lit);
        self.set_in_drawn_plane(dot, false);
        if !self.overlaps.columns.is_empty() {
            self.overlaps.remove(dot.into(), None);
        }
    }

    /// Fills `area` of the glass as graphics, and removes the labels whose boxes lie wholly inside
    /// it.
    pub fn fill(&mut self, area: Area, lit: bool) {
        self.planes.fill_wanted(area, lit);
        pages::fill(self.planes.drawn, self.planes.stride, &area.into(), false);
        retain(self.labels, |label| !area.contains(label.area));
        self.overlaps.remove(area, None);
        self.overlaps.has_overflowed &= !self.labels.is_empty();
    }

    /// Adds `label` to the end of the list of labels, which must not be full. Earlier labels may
    /// have drawn dots in the new label's text area. Those dots are recorded in [`Overlaps`], so
    /// that they are not mistaken for dots of the new label.
    pub fn push(&mut self, label: Layer) {
        if self.labels.iter().any(|other| other.text_area.intersects(label.text_area)) {
            for dot in label.text_area.dots() {
                let owner = self.top_owner(dot).filter(|it| !it.outranks(&label)).map(|it| it.id);
                if owner.is_some_and(|owner| self.overlaps.add(dot, owner)) {
                    self.set_in_drawn_plane(dot, false);
                }
            }
        }
        _ = self.labels.push(label);
    }

    /// Erases the dots that the driver has drawn for `label` in `area`.
    pub fn erase(&mut self, label: &Layer, area: Area) {
        for dot in label.text_area.intersection(area).dots() {
            if !self.is_drawn(dot) {
                continue;
            } else if self.goes_with(dot, label) {
                self.set_graphics(dot, !self.is_lit(dot));
            } else if self.latest_at(dot).is_some_and(|it| it.id == label.id) {
                self.set_in_drawn_plane(dot, false);
            }
        }
        self.overlaps.remove(area, Some(label.id));
    }

    /// Removes `label` from the frame's list of labels. The caller must already have erased its
    /// dots.
    pub fn remove(&mut self, label: &Layer) {
        retain(self.labels, |other| other.box_key != label.box_key || other.rank != label.rank);
    }
}
