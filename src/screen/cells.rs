//! The characters that the module draws for a screen.

use core::hash::Hasher;
use core::num::NonZeroU8;

use super::planes::Planes;
use super::roster::LabelId;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::Character;
use crate::protocol::font::PackedFont;

/// The place of one character. Its dots are reserved for as long as the glass shows it.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The left edge, one row below the glyph.
    pub at: Dot,
    pub font: PackedFont,
    /// Its width with spacing.
    pub advance: u8,
    /// The label that wants it.
    pub label: LabelId,
    /// The code that this frame has here. Without one the cell is *stale*.
    pub wanted: Option<NonZeroU8>,
    /// The code that the glass shows, if that is known.
    pub shown: Option<NonZeroU8>,
}

impl Cell {
    /// The command that puts `code` here.
    pub fn character(&self, code: u8) -> Character {
        let Self { at, advance, .. } = *self;
        Character { font: self.font.unpack(), code, at, moved: true, advance, opaque: true }
    }

    pub fn area(&self) -> Area {
        self.character(0).cell()
    }

    /// Its place in reading order.
    pub fn order(&self) -> (u8, u8) {
        (self.at.y, self.at.x)
    }

    fn is_alike(&self, other: &Self) -> bool {
        (self.at, self.font, self.advance) == (other.at, other.font, other.advance)
    }
}

/// Cells that the glass still shows, but which a frame has pushed out of the list.
///
/// A frame may fill the list with text that it then covers, as a page under a dialog does, and
/// only after that come to the cells that it had before. Their digest tells if it has.
#[derive(Clone, Copy, Debug)]
struct Displaced {
    area: Area,
    /// A sum, as they come in no order.
    digest: u32,
}

impl Displaced {
    const NONE: Self = Self { area: Area::EMPTY, digest: 0 };

    fn add(&mut self, cell: &Cell, code: Option<NonZeroU8>) {
        let digest = Digest::of((code, cell.at, cell.advance, cell.font.unpack())).finish() as u32;
        self.digest = self.digest.wrapping_add(digest);
        self.area = self.area.envelope(cell.area());
    }
}

/// Cells in reading order. No two that are wanted overlap, and no two that are shown.
#[derive(Clone, Debug)]
pub struct Cells<const N: usize> {
    list: heapless::Vec<Cell, N>,
    /// No cell is taller, so a search for those in some rows can stop early.
    tallest: u8,
    /// Outside this area every wanted cell is shown, so the reserved dots tell where they are.
    unsent: Area,
    displaced: Displaced,
}

impl<const N: usize> Cells<N> {
    pub const fn new() -> Self {
        Self {
            list: heapless::Vec::new(),
            tallest: 0,
            unsent: Area::EMPTY,
            displaced: Displaced::NONE,
        }
    }

    pub fn all(&mut self) -> &mut [Cell] {
        &mut self.list
    }

    /// Whether `area` may have a wanted cell whose dots are not reserved.
    pub fn may_have_unsent(&self, area: Area) -> bool {
        self.unsent.meets(area)
    }

    /// The index of the first cell that is at `at` or after it.
    pub fn index_of(&self, at: Dot) -> usize {
        self.list.partition_point(|cell| cell.order() < (at.y, at.x))
    }

    /// The cells that have a dot in `area`.
    pub fn meeting(&mut self, area: Area) -> impl Iterator<Item = &mut Cell> {
        let (first, lowest) =
            (self.index_of(Dot { x: 0, y: area.top }), area.bottom.saturating_add(self.tallest));
        let near = self.list.iter_mut().skip(first).take_while(move |cell| cell.at.y <= lowest);
        near.filter(move |cell| cell.area().meets(area))
    }

    /// The cell that has the place and font of `like`.
    pub fn alike(&mut self, like: &Cell) -> Option<&mut Cell> {
        let first = self.index_of(like.at);
        let mut there = self.list.iter_mut().skip(first).take_while(|cell| cell.at == like.at);
        there.find(|cell| cell.is_alike(like))
    }

    /// Makes `cell` wanted, and says whether there is room. A stale one gives way if it must.
    pub fn want(&mut self, cell: Cell) -> bool {
        if let Some(old) = self.alike(&cell) {
            (old.wanted, old.label) = (cell.wanted, cell.label);
            if old.shown.is_some() {
                return true;
            }
        } else {
            if self.list.is_full() {
                self.tidy();
            }
            let stale = || self.list.iter().position(|other| other.wanted.is_none());
            if let Some(index) = self.list.is_full().then(stale).flatten() {
                let stale = self.list.remove(index);
                self.displaced.add(&stale, stale.shown);
            }
            if self.list.insert(self.index_of(cell.at), cell).is_err() {
                return false;
            }
        }
        self.tallest = self.tallest.max(cell.font.unpack().face().size().height as u8);
        self.unsent = self.unsent.envelope(cell.area());
        true
    }

    /// Takes the displaced cells back if the frame has just those again, and otherwise makes their
    /// dots unknown. It must come before anything is sent or doubted. `window` is the marquee's.
    pub fn settle(&mut self, window: Area, planes: &mut Planes<'_>) {
        let Displaced { area, digest } = core::mem::replace(&mut self.displaced, Displaced::NONE);
        if area.is_empty() {
            return;
        }
        let may_be_back = |cell: &&mut Cell| {
            cell.wanted.is_some() && cell.shown.is_none() && planes.has_reserved(cell.area())
        };
        let mut back = Displaced::NONE;
        self.meeting(area).filter(may_be_back).for_each(|cell| back.add(cell, cell.wanted));
        if (back.area, back.digest) == (area, digest) {
            self.meeting(area).filter(may_be_back).for_each(|cell| cell.shown = cell.wanted);
        } else {
            planes.release(area);
            planes.reserve(window);
            let shown = self.meeting(area).filter(|cell| cell.shown.is_some());
            shown.for_each(|cell| planes.reserve(cell.area()));
        }
    }

    /// Notes that the glass now shows `cell`, in the place of any other there.
    pub fn show(&mut self, cell: Cell, planes: &mut Planes<'_>) {
        let area = cell.area();
        if cell.shown.is_none() && planes.has_reserved(area) {
            self.evict(planes, |other| other.wanted.is_none() && other.area().meets(area));
        }
        planes.reserve(area);
        self.alike(&cell).into_iter().for_each(|cell| cell.shown = cell.wanted);
    }

    /// Forgets what the cells in `area` show.
    pub fn doubt(&mut self, area: Area, planes: &mut Planes<'_>) {
        for cell in self.meeting(area).filter(|cell| cell.shown.is_some()) {
            cell.shown = None;
            planes.make_unknown(cell.area());
        }
        self.tidy();
    }

    /// Removes the cells that are neither wanted nor shown.
    pub fn tidy(&mut self) {
        self.list.retain(|cell| cell.wanted.is_some() || cell.shown.is_some());
        let unsent = self.list.iter().filter(|cell| cell.shown.is_none());
        self.unsent = unsent.fold(Area::EMPTY, |all, cell| all.envelope(cell.area()));
    }

    /// Removes the cells that `goes` picks. What they leave on the glass is then unknown.
    pub fn evict(&mut self, planes: &mut Planes<'_>, mut goes: impl FnMut(&Cell) -> bool) {
        self.list.retain(|cell| {
            let goes = goes(cell);
            if goes && cell.shown.is_some() {
                planes.make_unknown(cell.area());
            }
            !goes
        });
    }
}
