//! Cells: the characters of a screen that the module draws in its own fonts.
//!
//! The frame is the picture that the application wants shown. Its bitmap is kept dark under every
//! cell, even a cell with a lit background. The code that chooses graphics commands therefore sees
//! nothing to change there, and leaves the characters alone.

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
        /// The character is to be shown as a dark glyph on a lit background.
        const WANTED_DARK = 1;
        /// The glass shows the character as a dark glyph on a lit background.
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
    /// The character code that should be shown here. If it is `None`, any character that the glass
    /// shows here has to be erased.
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

    /// Whether the glass shows the right character, but as lit on dark when it should be dark on
    /// lit, or the reverse.
    pub fn needs_inverting(&self) -> bool {
        self.wanted.is_some()
            && self.wanted == self.shown
            && self.is_wanted_dark() != self.is_shown_dark()
    }

    /// Removes this character from the picture to be shown, and returns its code. If it was a dark
    /// glyph on a lit background, the cell's dots are lit in the picture's bitmap, so that the
    /// background stays.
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

/// A summary of the character cells that were evicted from a full [`Cells`] list while the glass
/// still showed their characters.
///
/// For example, an application draws a page of text and then a dialog over it. The page's text
/// fills the list and evicts the cells of the dialog that is on the glass. Drawing the dialog then
/// adds the same cells again. Their digest matches this summary, so they need not be resent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Displaced {
    area: Area,
    /// The sum of the evicted cells' hashes. A sum is used so that the cells' order does not
    /// matter.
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

/// A screen's character cells, sorted by row and then by column. The list holds both the characters
/// to be shown and the characters on the glass. Cells do not overlap within either group.
#[derive(Debug)]
pub struct Cells<L: ?Sized = VecView<Cell>> {
    /// The height of the tallest cell so far. It bounds the search for cells that touch a given
    /// row.
    tallest: u8,
    /// An area that encloses every character that is waiting to be sent to the module. It is needed
    /// because the screen's `masked` bitmap marks a character's dots only once it is sent.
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
    /// Whether `area` may hold a character that is waiting to be sent to the module. The screen's
    /// `masked` bitmap cannot tell this, as it marks only characters that have been sent.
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

    /// Adds `cell` to the picture to be shown. Returns false if the list of cells is full and none
    /// can be evicted.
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

    /// Inserts `cell` at its sorted position. If the list is full, this first evicts a cell whose
    /// character is due to be erased. Returns `None` if there is no such cell to evict.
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

    /// Avoids resending characters that are still on the glass, but whose cells were evicted when
    /// the list was full. If exactly those cells have since been added again, this marks them as
    /// shown. Call it before anything is sent or any dots are marked as unknown.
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

    /// Removes the cells that have no character to show and none to erase. Also recomputes
    /// `unsent`, the area that encloses the characters waiting to be sent.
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
