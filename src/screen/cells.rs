//! The characters that the module draws for a screen.
//!
//! The wanted picture is dark under each of them, even under a dark one on a lit ground, so that
//! a plan finds nothing to do there.

use core::hash::Hasher;
use core::num::NonZeroU8;

use heapless::{Vec, VecView};

use super::layers::{LabelId, retain};
use super::planes::{Bits, Planes};
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::font::PackedFont;
use crate::protocol::{Character, TextPen};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug)]
    pub struct Flags: u8 {
        /// The glyph is dark and its ground lit, in the frame and on the glass.
        const WANTED_DARK = 1;
        const SHOWN_DARK = 1 << 1;
    }
}

/// The place of one character. Its dots are reserved for as long as the glass shows it.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))] // so that a Cortex-M0 moves it as two words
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
    pub flags: Flags,
}

impl Cell {
    /// The command that puts `code` here.
    pub fn character(&self, code: u8, pen: TextPen) -> Character {
        let Self { at, advance, .. } = *self;
        Character { font: self.font.unpack(), code, at, moved: true, advance, pen }
    }

    pub fn area(&self) -> Area {
        self.character(0, TextPen::Overwrite).cell()
    }

    /// Its place in reading order.
    fn order(&self) -> u16 {
        order(self.at)
    }

    pub fn is_wanted_dark(&self) -> bool {
        self.flags.contains(Flags::WANTED_DARK)
    }

    pub fn is_shown_dark(&self) -> bool {
        self.flags.contains(Flags::SHOWN_DARK)
    }

    /// Whether the glass has the wanted code, but lit for dark or dark for lit.
    pub fn needs_inverting(&self) -> bool {
        self.wanted.is_some()
            && self.wanted == self.shown
            && self.is_wanted_dark() != self.is_shown_dark()
    }

    /// Takes it out of the frame, which gets its ground back. Gives the code that was wanted.
    pub fn withdraw(&mut self, planes: &mut Planes<'_>) -> Option<NonZeroU8> {
        let code = self.wanted.take()?;
        if self.is_wanted_dark() {
            planes.fill_wanted(self.area(), true);
        }
        Some(code)
    }

    /// Notes that the glass has the wanted code, be it `dark` or lit.
    pub fn show(&mut self, dark: bool, planes: &mut Planes<'_>) {
        if self.shown.is_none() {
            planes.reserve(self.area());
        }
        self.shown = self.wanted;
        self.flags.set(Flags::SHOWN_DARK, dark);
    }

    /// Forgets what the glass has here.
    pub fn damage(&mut self, planes: &mut Planes<'_>) {
        if self.shown.take().is_some() {
            planes.make_unknown(self.area());
        }
    }
}

fn order(Dot { x, y }: Dot) -> u16 {
    u16::from_be_bytes([y, x])
}

/// Cells that the glass still shows, but which a frame has pushed out of the list.
///
/// A frame may fill the list with text that it then covers, as a page under a dialog does, and
/// only after that come to the cells that it had before. Their digest tells if it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Displaced {
    area: Area,
    /// A sum, as they come in no order.
    digest: u32,
}

impl Displaced {
    const NONE: Self = Self { area: Area::EMPTY, digest: 0 };

    fn add(&mut self, cell: &Cell, code: NonZeroU8, dark: bool) {
        let digest = Digest::of((cell.area(), cell.font, code, dark)).finish() as u32;
        self.digest = self.digest.wrapping_add(digest);
        self.area = self.area.envelope(cell.area());
    }
}

/// Cells in reading order. No two that are wanted overlap, and no two that are shown.
#[derive(Debug)]
pub struct Cells<L: ?Sized = VecView<Cell>> {
    /// No cell is taller, so a search for those in some rows can stop early.
    tallest: u8,
    /// Outside this area every wanted cell is shown, so the reserved dots tell where they are.
    unsent: Area,
    displaced: Option<Displaced>,
    pub list: L,
}

impl<const N: usize> Cells<Vec<Cell, N>> {
    pub const fn new() -> Self {
        Self { tallest: 0, unsent: Area::ORIGIN, displaced: None, list: Vec::new() }
    }
}

impl Cells {
    /// Whether `area` may have a wanted cell whose dots are not reserved.
    pub fn may_have_unsent(&self, area: Area) -> bool {
        self.unsent.meets(area)
    }

    /// The index of the first cell that is at `at` or after it.
    pub fn index_of(&self, at: Dot) -> usize {
        self.list.partition_point(|cell| cell.order() < order(at))
    }

    /// Calls `visit` with each cell that has a dot in `area`.
    pub fn each_in(&mut self, area: Area, visit: &mut dyn FnMut(&mut Cell)) {
        let first = self.index_of(Dot { x: 0, y: area.top.saturating_add(1) });
        let lowest = area.bottom.saturating_add(self.tallest);
        for cell in self.list.iter_mut().skip(first).take_while(|cell| cell.at.y <= lowest) {
            if cell.at.x <= area.right && cell.area().meets(area) {
                visit(cell);
            }
        }
    }

    /// The cell that has the place and font of `like`.
    pub fn alike(&mut self, like: &Cell) -> Option<&mut Cell> {
        let first = self.index_of(like.at);
        let mut there = self.list.iter_mut().skip(first).take_while(|cell| cell.at == like.at);
        there.find(|cell| (cell.font, cell.advance) == (like.font, like.advance))
    }

    /// Makes `cell` wanted, and says whether there is room.
    pub fn want(&mut self, mut cell: Cell, planes: &mut Planes<'_>) -> bool {
        if let Some(old) = self.alike(&cell) {
            (cell.shown, cell.flags) = (old.shown, cell.flags | old.flags & Flags::SHOWN_DARK);
            *old = cell;
        } else if self.insert(cell, planes).is_none() {
            return false;
        }
        if cell.shown.is_none() {
            let area = cell.area();
            self.tallest = self.tallest.max(cell.at.y - area.top);
            self.unsent = self.unsent.envelope(area);
        }
        if cell.is_wanted_dark() {
            planes.fill_wanted(cell.area(), false);
        }
        true
    }

    /// A stale cell gives up its place if it must.
    fn insert(&mut self, cell: Cell, planes: &mut Planes<'_>) -> Option<()> {
        if self.list.is_full() {
            self.tidy();
        }
        if self.list.is_full() {
            let stale = self.list.iter_mut().find(|other| other.wanted.is_none())?;
            let displaced = self.displaced.get_or_insert(Displaced::NONE);
            displaced.add(stale, stale.shown?, stale.is_shown_dark());
            stale.damage(planes);
            self.tidy();
        }
        // `Vec::insert` would bring `memmove` into the firmware.
        let (index, mut moving) = (self.index_of(cell.at), cell);
        self.list.iter_mut().skip(index).for_each(|place| core::mem::swap(place, &mut moving));
        self.list.push(moving).ok()
    }

    /// Takes the displaced cells back if the frame has just those again. It must come before
    /// anything is sent or damaged.
    pub fn restore_displaced(&mut self, planes: &mut Planes<'_>) {
        let Some(displaced) = self.displaced.take() else { return };
        let candidate = |cell: &Cell, planes: &Planes<'_>| {
            cell.wanted.filter(|_| cell.shown.is_none() && planes.any(cell.area(), Bits::unknown))
        };
        let mut back = Displaced::NONE;
        self.each_in(displaced.area, &mut |cell| {
            if let Some(code) = candidate(cell, planes) {
                back.add(cell, code, cell.is_wanted_dark());
            }
        });
        if back == displaced {
            self.each_in(displaced.area, &mut |cell| {
                if candidate(cell, planes).is_some() {
                    cell.show(cell.is_wanted_dark(), planes);
                }
            });
        }
    }

    /// Forgets what the cells in `area` show.
    pub fn damage(&mut self, area: Area, planes: &mut Planes<'_>) {
        let mut unsent = self.unsent;
        self.each_in(area, &mut |cell| {
            cell.damage(planes);
            unsent = unsent.envelope(cell.area());
        });
        self.unsent = unsent;
    }

    /// Removes the cells that are neither wanted nor shown.
    pub fn tidy(&mut self) {
        self.unsent = Area::EMPTY;
        retain(&mut self.list, |cell| {
            if cell.wanted.is_some() && cell.shown.is_none() {
                self.unsent = self.unsent.envelope(cell.area());
            }
            cell.wanted.is_some() || cell.shown.is_some()
        });
    }
}
