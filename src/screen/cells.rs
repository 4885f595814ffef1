//! Cells: the characters of a screen that the module draws in its own fonts.
//!
//! The frame's bitmap (`wanted`) is kept dark under every cell, even a cell with a lit background.
//! The graphics planner therefore sees nothing to change there, and leaves the characters alone.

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
        /// The frame wants a dark glyph on a lit background. `SHOWN_DARK` means that the glass
        /// shows the glyph that way.
        const WANTED_DARK = 1;
        const SHOWN_DARK = 1 << 1;
    }
}

/// The place of one character that the module draws in its own font. While the glass shows a
/// character here, the cell's dots are marked as reserved, so that graphics commands avoid them.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))] // so that a Cortex-M0 moves it as two words
pub struct Cell {
    /// The module's cursor position for this character: its left edge, one row below the glyph.
    pub at: Dot,
    pub font: PackedFont,
    /// The glyph's width in dots, including the spacing after it.
    pub advance: u8,
    /// The label that this character belongs to.
    pub label: LabelId,
    /// The character code that the current frame has here. `None` makes the cell *stale*: whatever
    /// it shows has to be erased.
    pub wanted: Option<NonZeroU8>,
    /// The code that the glass shows, if that is known.
    pub shown: Option<NonZeroU8>,
    pub flags: Flags,
}

impl Cell {
    /// The command that writes the character `code` in this cell.
    pub fn character(&self, code: u8, pen: TextPen) -> Character {
        let Self { at, advance, .. } = *self;
        Character { font: self.font.unpack(), code, at, moved: true, advance, pen }
    }

    pub fn area(&self) -> Area {
        self.character(0, TextPen::Overwrite).cell()
    }

    /// A key that sorts cells by row, and then by column.
    fn order(&self) -> u16 {
        order(self.at)
    }

    pub fn is_wanted_dark(&self) -> bool {
        self.flags.contains(Flags::WANTED_DARK)
    }

    pub fn is_shown_dark(&self) -> bool {
        self.flags.contains(Flags::SHOWN_DARK)
    }

    /// Whether the glass shows the wanted character, but lit where it should be dark, or the
    /// reverse.
    pub fn needs_inverting(&self) -> bool {
        self.wanted.is_some()
            && self.wanted == self.shown
            && self.is_wanted_dark() != self.is_shown_dark()
    }

    /// Removes the character from the frame, and returns its code. If the character was dark on
    /// lit, its lit background is put back into the frame's bitmap.
    pub fn withdraw(&mut self, planes: &mut Planes<'_>) -> Option<NonZeroU8> {
        let code = self.wanted.take()?;
        if self.is_wanted_dark() {
            planes.fill_wanted(self.area(), true);
        }
        Some(code)
    }

    /// Records that the glass now shows the wanted character, inverted if `dark`.
    pub fn show(&mut self, dark: bool, planes: &mut Planes<'_>) {
        if self.shown.is_none() {
            planes.reserve(self.area());
        }
        self.shown = self.wanted;
        self.flags.set(Flags::SHOWN_DARK, dark);
    }

    /// Forgets which character the glass shows here, and marks the cell's dots as unknown.
    pub fn damage(&mut self, planes: &mut Planes<'_>) {
        if self.shown.take().is_some() {
            planes.make_unknown(self.area());
        }
    }
}

fn order(Dot { x, y }: Dot) -> u16 {
    u16::from_be_bytes([y, x])
}

/// A summary of the cells that were evicted from the full list while the glass still showed their
/// characters from the previous frame.
///
/// A frame can fill the list with text that it later covers, such as a page under a dialog, and
/// then add the same characters that were evicted. Comparing digests detects this, so those
/// characters need not be sent again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Displaced {
    area: Area,
    /// The sum of the cells' digests. A sum does not depend on the order of eviction.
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

/// A screen's character cells, sorted by row and then by column. No two cells that the frame wants
/// overlap, and no two cells that the glass shows overlap.
#[derive(Debug)]
pub struct Cells<L: ?Sized = VecView<Cell>> {
    /// The height of the tallest cell so far. It bounds the search for cells that touch a given
    /// row.
    tallest: u8,
    /// An area that encloses every cell that the frame wants but that has not been sent yet. The
    /// cells that have been sent are marked in the `masked` bitmap instead.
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
    /// Whether `area` may hold a cell of the frame that has not been sent yet. Such a cell is not
    /// marked in the `masked` bitmap.
    pub fn may_have_unsent(&self, area: Area) -> bool {
        self.unsent.intersects(area)
    }

    /// The index of the first cell at or after position `at`, in the list's order.
    pub fn index_of(&self, at: Dot) -> usize {
        self.list.partition_point(|cell| cell.order() < order(at))
    }

    /// Calls `visit` with each cell that has a dot in `area`.
    pub fn each_in(&mut self, area: Area, visit: &mut dyn FnMut(&mut Cell)) {
        let first = self.index_of(Dot { x: 0, y: area.top.saturating_add(1) });
        let lowest = area.bottom.saturating_add(self.tallest);
        for cell in self.list.iter_mut().skip(first).take_while(|cell| cell.at.y <= lowest) {
            if cell.at.x <= area.right && cell.area().intersects(area) {
                visit(cell);
            }
        }
    }

    /// Finds the cell with the same position, font and width as `like`.
    pub fn alike(&mut self, like: &Cell) -> Option<&mut Cell> {
        let first = self.index_of(like.at);
        let mut there = self.list.iter_mut().skip(first).take_while(|cell| cell.at == like.at);
        there.find(|cell| (cell.font, cell.advance) == (like.font, like.advance))
    }

    /// Adds `cell` to the frame. Returns false if the list is full, and the frame needs every cell
    /// in it.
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

    /// Inserts `cell` at its sorted position. If the list is full, this evicts a cell that the
    /// frame no longer wants, or returns `None` if every cell is wanted.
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

    /// Avoids resending cells that were evicted from the full list while the glass still showed
    /// them: if the frame has since added exactly those cells again, marks them as shown. Call this
    /// before anything is sent or any dots are marked as unknown.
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

    /// Forgets which characters the glass shows in the cells that touch `area`, so that they are
    /// sent again.
    pub fn damage(&mut self, area: Area, planes: &mut Planes<'_>) {
        let mut unsent = self.unsent;
        self.each_in(area, &mut |cell| {
            cell.damage(planes);
            unsent = unsent.envelope(cell.area());
        });
        self.unsent = unsent;
    }

    /// Removes the cells that neither the frame wants nor the glass shows, and recomputes `unsent`.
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
