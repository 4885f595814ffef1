//! The ledger: the driver's record of what each surface (a screen, canvas or console) last put on
//! the glass. It also tracks each surface's *damage*: the dots that other commands may have changed
//! since, and that the surface must repaint.

use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::Owner;
use crate::protocol::command::{Shape, Traits};
use crate::slots::{Capacity, Table};

/// How long an unused entry is protected from eviction, counted in flushes that found the ledger's
/// table full.
const PATIENCE: u8 = 32;

/// The area that a surface covers, and which module of a chain it is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site<O> {
    pub area: Area,
    pub owner: O,
}

bitflags::bitflags! {
    /// Flags that say what a surface still has to repaint. Each flag selects one of the areas of
    /// overwritten dots that the [`Ledger`] keeps.
    #[derive(Clone, Copy, Debug)]
    struct Hit: u8 {
        const RECENT = 1;
        const EARLIER = 1 << 1;
        /// The surface must repaint every dot that may be lit (`Ledger::touched`), because the
        /// ledger has no record of the surface's picture.
        const EVER = 1 << 2;
    }
}

/// The record of one surface: the glass at `site` shows the picture whose hash is `digest`, except
/// where other commands have overwritten it since.
#[derive(Clone, Copy, Debug)]
struct Entry<O> {
    site: Site<O>,
    digest: Digest,
}

impl<O: Owner> Entry<O> {
    /// An unused entry. Its site is a single dot, which no real surface can have.
    fn free() -> Self {
        Self { site: Site { area: Dot::default().into(), owner: O::at(0) }, digest: Digest::NONE }
    }

    fn is_free(&self) -> bool {
        self.digest == Digest::NONE
    }
}

/// The index of a surface's entry in the [`Ledger`]. The highest index stands for the overflow
/// entry, which is shared by all surfaces that do not fit in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

/// Records what each surface (a screen, canvas or console) has put on the glass, and which of those
/// dots other commands may have overwritten since.
///
/// To save RAM, all surfaces share two rectangles of overwritten dots. New overwrites go into
/// `recent`, and older ones that still need a repaint move to `earlier`. This split keeps a surface
/// that is never flushed again from enlarging every other surface's repaints.
#[derive(Debug)]
pub struct Ledger<P: Capacity, O: Owner> {
    entries: Table<P, Entry<O>>,
    /// One extra entry, shared by all surfaces that do not fit in `entries`. Without it, they would
    /// keep evicting the surfaces that do fit.
    overflow: Entry<O>,
    /// For each entry, flags that say what its surface must repaint. As a field of `Entry`, the
    /// flags would cost three bytes of padding per entry.
    hits: Table<P, Hit>,
    overflow_hit: Hit,
    recent: Area,
    earlier: Area,
    /// Whether a surface has begun to repaint the overwritten dots in `Ledger::recent`. If so, the
    /// next overwrite starts that area afresh, so that the same dots are not repainted twice.
    is_in_repair: bool,
    /// Outside this area the glass is known to be dark.
    touched: Area,
    /// The index of the entry that is next in line for eviction. The field below counts the flushes
    /// that have found the table full since this entry became next in line.
    next_evicted: u8,
    turned_away: u8,
}

impl<P: Capacity, O: Owner> Ledger<P, O> {
    const OVERFLOW: Slot = Slot(P::LEN);

    pub fn new() -> Self {
        Self {
            entries: P::filled(Entry::free()),
            overflow: Entry::free(),
            hits: P::filled(Hit::empty()),
            overflow_hit: Hit::empty(),
            recent: Area::EMPTY,
            earlier: Area::EMPTY,
            is_in_repair: false,
            touched: Area::ALL,
            next_evicted: 0,
            turned_away: 0,
        }
    }

    fn slots() -> impl Iterator<Item = Slot> {
        (0..P::LEN + 1).map(Slot)
    }

    fn entry(&mut self, slot: Slot) -> &mut Entry<O> {
        self.entries.as_mut().get_mut(slot.0).unwrap_or(&mut self.overflow)
    }

    fn hit(&mut self, slot: Slot) -> &mut Hit {
        self.hits.as_mut().get_mut(slot.0).unwrap_or(&mut self.overflow_hit)
    }

    /// Records that the dots in `area` may have changed, so that the surfaces there repaint them.
    /// `owner` says which modules of a chain are affected.
    pub fn damage(&mut self, area: Area, owner: O) {
        self.damage_others(area, owner, None);
    }

    fn damage_others(&mut self, area: Area, owner: O, author: Option<Slot>) {
        self.touched = self.touched.envelope(area);
        for slot in Self::slots() {
            let entry = self.entry(slot);
            if entry.is_free() || Some(slot) == author || !entry.site.owner.overlaps(owner) {
                continue;
            }
            let part = entry.site.area.intersection(area);
            if !part.is_empty() {
                self.age();
                self.recent = self.recent.envelope(part);
                *self.hit(slot) |= Hit::RECENT;
            }
        }
    }

    /// Starts a fresh `recent` area of overwritten dots, if any surface has begun to repaint the
    /// current one. Dots that still await a repaint move to the `earlier` area.
    fn age(&mut self) {
        if !core::mem::take(&mut self.is_in_repair) {
            return;
        }
        let mut left = Hit::empty();
        for slot in Self::slots() {
            let hit = self.hit(slot);
            if !hit.is_empty() {
                left |= core::mem::replace(hit, Hit::EARLIER);
            }
        }
        (self.earlier, self.recent) = (self.area_of(left), Area::EMPTY);
    }

    fn area_of(&self, hit: Hit) -> Area {
        let mut area = if hit.contains(Hit::RECENT) { self.recent } else { Area::EMPTY };
        if hit.contains(Hit::EARLIER) {
            area = area.envelope(self.earlier);
        }
        area
    }

    /// Records that `command` overwrites some dots, so that the surfaces there repaint them.
    /// `author` is the surface that sent the command, and is exempt. `owner` says which modules of
    /// a chain are affected.
    pub fn note(&mut self, command: &Shape, owner: O, author: Option<Slot>) {
        if command.traits.contains(Traits::BLANKS) {
            for slot in Self::slots() {
                *self.entry(slot) = Entry::free();
                *self.hit(slot) = Hit::empty();
            }
            (self.touched, self.is_in_repair) = (Area::EMPTY, true);
        } else if !command.damage.is_empty() {
            self.damage_others(command.damage, owner, author);
        }
    }

    /// Finds or assigns the entry for a surface at `site`. Also returns whether the glass there
    /// shows the picture whose hash is `digest`. If not, the surface must redraw its picture, and
    /// [`take_damage`](Self::take_damage) will return the area where old dots may still be lit.
    pub fn open(&mut self, site: Site<O>, digest: Digest) -> (Slot, bool) {
        // If another surface has an entry for exactly this site, take that entry over: its picture
        // is about to be painted over.
        let slot = (self.find(site).or_else(|| self.find(Entry::free().site)))
            .unwrap_or_else(|| self.turn_away());
        if slot == Slot(self.next_evicted.into()) {
            let next = self.next_evicted.wrapping_add(1);
            self.next_evicted = if usize::from(next) < P::LEN { next } else { 0 };
            self.turned_away = 0;
        }
        let entry = self.entry(slot);
        let matches_glass = entry.site == site && entry.digest == digest;
        if !matches_glass {
            entry.site = site;
            *self.hit(slot) |= Hit::EVER;
        }
        (slot, matches_glass)
    }

    fn find(&mut self, site: Site<O>) -> Option<Slot> {
        Self::slots().find(|&slot| self.entry(slot).site == site)
    }

    /// Chooses an entry for a surface that finds the table full. This is normally the shared
    /// overflow entry. But once the entry at `next_evicted` has gone unused while the table was
    /// found full `PATIENCE` times, the surface takes that entry over.
    fn turn_away(&mut self) -> Slot {
        self.turned_away = self.turned_away.saturating_add(1);
        if self.turned_away < PATIENCE { Self::OVERFLOW } else { Slot(self.next_evicted.into()) }
    }

    /// Returns the area that the surface in `slot` must repaint, and from then on counts it as
    /// repainted.
    pub fn take_damage(&mut self, slot: Slot) -> Area {
        let hit = core::mem::replace(self.hit(slot), Hit::empty());
        self.is_in_repair |= hit.contains(Hit::RECENT);
        let damage = if hit.contains(Hit::EVER) { self.touched } else { self.area_of(hit) };
        damage.intersection(self.entry(slot).site.area)
    }

    /// Records the `digest` of everything that the surface in `slot` has sent.
    pub fn set_digest(&mut self, slot: Slot, digest: Digest) {
        self.entry(slot).digest = digest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::slots::Slots;

    type TwoSlots = Ledger<Slots<2>, ()>;

    const LEFT: Area = Area::new(0, 0, 15, 7);
    const MIDDLE: Area = Area::new(16, 0, 31, 7);
    const RIGHT: Area = Area::new(32, 0, 47, 7);

    /// Simulates a flush of an unchanging surface at `area`. Returns whether the surface matched
    /// the glass, and the area that it had to repaint.
    fn flush(ledger: &mut TwoSlots, area: Area) -> (bool, Area) {
        let (slot, matches_glass) = ledger.open(Site { area, owner: () }, Digest::of(area));
        ledger.set_digest(slot, Digest::of(area));
        (matches_glass, ledger.take_damage(slot))
    }

    #[test]
    fn a_new_surface_paints_all_of_itself_once() {
        let mut ledger = TwoSlots::new();
        assert_eq!(
            [(); 2].map(|()| flush(&mut ledger, LEFT)),
            [(false, LEFT), (true, Area::EMPTY)]
        );
    }

    #[test]
    fn damage_goes_to_the_surfaces_that_it_meets() {
        let mut ledger = TwoSlots::new();
        _ = [LEFT, RIGHT].map(|area| flush(&mut ledger, area));
        ledger.damage(Area::new(10, 2, 20, 3), ());
        assert_eq!(flush(&mut ledger, RIGHT), (true, Area::EMPTY));
        assert_eq!(flush(&mut ledger, LEFT), (true, Area::new(10, 2, 15, 3)));
    }

    #[test]
    fn after_a_clear_a_surface_starts_from_a_dark_glass() {
        let (mut ledger, mut clear) = (TwoSlots::new(), Shape::EMPTY);
        clear.traits = Traits::BLANKS;
        flush(&mut ledger, LEFT);
        ledger.note(&clear, (), None);
        assert_eq!(flush(&mut ledger, LEFT), (false, Area::EMPTY));
    }

    #[test]
    fn surfaces_past_the_limit_cost_the_others_nothing() {
        let (mut ledger, below) = (TwoSlots::new(), Area::new(0, 8, 15, 15));
        let mut round = || [LEFT, MIDDLE, RIGHT, below].map(|area| flush(&mut ledger, area).0);
        round();
        assert_eq!(round(), [true, true, false, false]);
    }
}
