//! Which dots of the wanted picture are the driver's glyphs, and whose they are.
//!
//! A dot is *lettered* if a glyph has changed it, so changing it back uncovers the graphics. A
//! picture of such dots gives each to the latest label whose text spans it. The few that belong to
//! an earlier label there are *buried*, and are listed with their label.

use super::planes::bytes;
use super::roster::{LabelId, Written};
use crate::geometry::{Area, Dot};
use crate::graphics::pages::{self, Region, set};

/// Enough for a dozen small characters.
const BURIED_COLUMNS: usize = 64;

/// One label's buried dots in 8 rows of a column.
#[derive(Clone, Copy, Debug)]
struct Column {
    x: u8,
    page: u8,
    dots: u8,
    label: LabelId,
}

impl Column {
    fn dots_in(&self, area: Area) -> u8 {
        let top = 8 * self.page;
        let part = area.intersection(Area::new(self.x, top, self.x, top + 7));
        if part.is_empty() { 0 } else { self.dots & Region::from(part).rows_from(top.into()) }
    }
}

#[derive(Debug)]
pub struct Buried {
    columns: heapless::Vec<Column, BURIED_COLUMNS, u8>,
    /// Some found no room, so any lettered dot may be any label's.
    has_overflowed: bool,
}

impl Buried {
    pub const NONE: Self = Self { columns: heapless::Vec::new(), has_overflowed: false };

    /// Says whether there was room.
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

    fn owners(&self, dot: Dot) -> impl Iterator<Item = LabelId> {
        let there = self.columns.iter().filter(move |column| column.dots_in(dot.into()) != 0);
        there.map(|column| column.label)
    }

    fn forget(&mut self, area: Area) {
        self.columns.retain_mut(|column| {
            column.dots &= !column.dots_in(area);
            column.dots != 0
        });
    }
}

#[derive(Debug)]
pub struct Lettering<'a> {
    pub wanted: &'a mut [u8],
    pub lettered: &'a mut [u8],
    pub buried: &'a mut Buried,
    /// The frame's, from the earliest on.
    pub labels: &'a [Written],
    /// The bytes in a page.
    pub stride: usize,
}

impl Lettering<'_> {
    fn is_lit(&self, dot: Dot) -> bool {
        pages::is_lit(self.wanted, self.stride, dot)
    }

    fn is_in_picture(&self, dot: Dot) -> bool {
        pages::is_lit(self.lettered, self.stride, dot)
    }

    fn is_lettered(&self, dot: Dot) -> bool {
        self.is_in_picture(dot) || self.buried.owners(dot).next().is_some()
    }

    fn latest_at(&self, dot: Dot) -> Option<LabelId> {
        self.labels.iter().rev().find(|label| label.ink.holds(dot.into())).map(|label| label.id)
    }

    /// The label that the picture gives `dot` to.
    fn top_owner(&self, dot: Dot) -> Option<LabelId> {
        self.is_in_picture(dot).then(|| self.latest_at(dot)).flatten()
    }

    /// Whether `dot` changes back when `label` goes.
    fn goes_with(&self, dot: Dot, label: &Written) -> bool {
        let mut owners = self.buried.owners(dot).chain(self.top_owner(dot));
        let is_its_own = |owner| owner == label.id || self.buried.has_overflowed;
        label.ink.holds(dot.into()) && self.is_lettered(dot) && owners.all(is_its_own)
    }

    /// Whether the graphics light `dot`, if no glyph but one of `label`'s hides them.
    pub fn graphics_under(&self, dot: Dot, label: Option<&Written>) -> Option<bool> {
        let goes = label.is_some_and(|label| self.goes_with(dot, label));
        (goes || !self.is_lettered(dot)).then(|| self.is_lit(dot) != goes)
    }

    /// Whether `area`, which is on the glass, is dark and has no dark glyph in it either.
    pub fn is_blank(&self, area: Area) -> bool {
        let is_dark = |picture| {
            Region::from(area)
                .spans(self.stride)
                .all(|(span, rows)| bytes(picture, &span).iter().all(|byte| byte & rows == 0))
        };
        [&*self.wanted, &*self.lettered].into_iter().all(is_dark)
            && self.buried.columns.iter().all(|column| column.dots_in(area) == 0)
    }

    /// Draws a dot of one of `label`'s glyphs.
    pub fn draw(&mut self, dot: Dot, lit: bool, label: LabelId) {
        let (changes, is_lettered) = (self.is_lit(dot) != lit, self.is_lettered(dot));
        set(self.wanted, self.stride, dot, lit);
        if changes == is_lettered {
            // It is as the graphics have it.
            self.forget_dot(dot);
        } else if self.latest_at(dot) == Some(label) || !self.buried.add(dot, label) {
            set(self.lettered, self.stride, dot, true);
        }
    }

    /// Notes that graphics have been drawn on `dot`.
    #[inline]
    pub fn forget_dot(&mut self, dot: Dot) {
        set(self.lettered, self.stride, dot, false);
        if !self.buried.columns.is_empty() {
            self.buried.forget(dot.into());
        }
    }

    /// Notes that graphics have been drawn over `area`, which has dots and is on the glass.
    pub fn forget(&mut self, area: Area) {
        pages::fill(self.lettered, self.stride, &area.into(), false);
        self.buried.forget(area);
        self.buried.has_overflowed &= !self.labels.is_empty();
    }

    /// Makes `ink` ready for the text of a new label.
    pub fn bury(&mut self, ink: Area) {
        if !self.labels.iter().any(|label| label.ink.meets(ink)) {
            return;
        }
        for dot in dots_of(ink) {
            if self.top_owner(dot).is_some_and(|owner| self.buried.add(dot, owner)) {
                set(self.lettered, self.stride, dot, false);
            }
        }
    }

    /// Takes away the glyphs of `label`, which is still one of the frame's.
    pub fn erase(&mut self, label: &Written) {
        for dot in dots_of(label.ink) {
            if !self.is_lettered(dot) {
                continue;
            } else if self.goes_with(dot, label) {
                let was_lit = self.is_lit(dot);
                set(self.wanted, self.stride, dot, !was_lit);
                self.forget_dot(dot);
            } else if self.latest_at(dot) == Some(label.id) {
                set(self.lettered, self.stride, dot, false);
            }
        }
        self.buried.columns.retain(|column| column.label != label.id);
    }
}

/// Each dot of `area`.
pub fn dots_of(area: Area) -> impl Iterator<Item = Dot> {
    (area.top..=area.bottom).flat_map(move |y| (area.left..=area.right).map(move |x| Dot { x, y }))
}
