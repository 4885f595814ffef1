//! Which canvases and consoles still match the glass.

use core::sync::atomic::{AtomicU32, Ordering};

use crate::geometry::Area;
use crate::record::INVALIDATED;

/// A surface that was flushed, and where the glass under it may have changed since.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// A serial number, above the module's address in the low 7 bits.
    ticket: u32,
    area: Area,
    damage: Area,
}

impl Entry {
    pub const FREE: Self = Self { ticket: 0, area: Area::EMPTY, damage: Area::EMPTY };
}

const ADDRESS: u32 = 0x7F;

/// Shared by all drivers, so that one does not honour a ticket from another.
fn serial_number() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    #[cfg(target_has_atomic = "32")]
    return LAST.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
    // A race here matters only if the two surfaces then also swap drivers.
    #[cfg(not(target_has_atomic = "32"))]
    {
        let next = LAST.load(Ordering::Relaxed).wrapping_add(1);
        LAST.store(next, Ordering::Relaxed);
        next
    }
}

/// A ticket that is in no ledger, and that no other surface has.
pub fn void_ticket() -> u32 {
    serial_number() << 7
}

/// What a surface may believe as its flush begins.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// If not, what it remembers showing is void, and the glass is dark outside `doubt`.
    pub known: bool,
    pub doubt: Area,
}

#[derive(Debug)]
pub struct Ledger<'a> {
    pub entries: &'a mut [Entry],
    /// Outside this area the glass is known to be dark.
    pub touched: &'a mut Area,
    /// The module that is listening; 0 for all.
    pub address: u8,
}

impl Ledger<'_> {
    #[inline(always)]
    pub fn damage(&mut self, area: Area) {
        *self.touched = self.touched.envelope(area);
        for entry in self.entries.iter_mut() {
            let owner = (entry.ticket & ADDRESS) as u8;
            if entry.ticket != 0 && (self.address == 0 || owner == 0 || owner == self.address) {
                entry.damage = entry.damage.envelope(entry.area.intersection(area));
            }
        }
    }

    pub fn blank(&mut self) {
        self.entries.fill(Entry::FREE);
        *self.touched = Area::EMPTY;
    }

    /// Takes a surface off the books until its flush has ended well.
    pub fn check_out(&mut self, ticket: u32, area: Area) -> Standing {
        let ours = (ticket & ADDRESS) as u8 == self.address;
        for entry in self.entries.iter_mut() {
            if ours && entry.ticket == ticket && entry.area == area {
                return Standing {
                    known: true,
                    doubt: core::mem::replace(entry, Entry::FREE).damage,
                };
            }
        }
        let doubt = if ticket == INVALIDATED { area } else { self.touched.intersection(area) };
        Standing { known: false, doubt }
    }

    /// Enters a surface that matches the glass, in a free place or the longest unused.
    pub fn check_in(&mut self, area: Area) -> u32 {
        let ticket = serial_number() << 7 | u32::from(self.address);
        if let Some(place) = self.entries.iter_mut().min_by_key(|entry| entry.ticket) {
            *place = Entry { ticket, area, damage: Area::EMPTY };
        }
        ticket
    }
}
