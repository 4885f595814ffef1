//! Which surfaces still match the glass.

use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::Owner;
use crate::protocol::command::{Shape, Traits};
use crate::slots::{Capacity, Table};

/// An entry that is not used while so many surfaces are turned away is taken to be abandoned.
const PATIENCE: u8 = 32;

/// Where a surface lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site<O> {
    pub area: Area,
    pub owner: O,
}

bitflags::bitflags! {
    /// The damage that has reached an entry.
    #[derive(Clone, Copy, Debug)]
    struct Hit: u8 {
        const RECENT = 1;
        const EARLIER = 1 << 1;
        /// The surface is new, so all that has ever been drawn.
        const EVER = 1 << 2;
    }
}

/// The glass at `site` shows the picture of `digest`, except where it has been hit.
#[derive(Clone, Copy, Debug)]
struct Entry<O> {
    site: Site<O>,
    digest: Digest,
}

impl<O: Owner> Entry<O> {
    /// No surface is a single dot, so none has its site.
    fn free() -> Self {
        Self { site: Site { area: Dot::default().into(), owner: O::at(0) }, digest: Digest::NONE }
    }

    fn is_free(&self) -> bool {
        self.digest == Digest::NONE
    }
}

/// The number of an entry. The overflow entry's comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

/// The entries share two areas of damage, which takes less RAM than one each. What a surface leaves
/// lying moves on to the earlier one, so an abandoned surface does not widen the others' repairs.
#[derive(Debug)]
pub struct Ledger<P: Capacity, O: Owner> {
    entries: Table<P, Entry<O>>,
    /// Surfaces past the limit take turns here, so that they cost the others nothing.
    overflow: Entry<O>,
    /// They stand apart from the entries, which they would pad by three bytes each.
    hits: Table<P, Hit>,
    overflow_hit: Hit,
    recent: Area,
    earlier: Area,
    /// A surface has begun to repair its part of `recent`.
    is_in_repair: bool,
    /// Outside this area the glass is known to be dark.
    touched: Area,
    /// The entry that is next to go, and how many surfaces were turned away since it became so.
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

    /// Notes that `area` may have changed on the modules of `owner`.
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

    /// Makes the recent damage earlier damage, if its repair has begun.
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

    /// Notes what a command does to the modules of `owner`. It is no damage to its `author`.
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

    /// The slot for a surface at `site`, and whether the glass there shows its `digest`. If not,
    /// the surface is to take the glass to be dark, and where it may not be is damage.
    pub fn open(&mut self, site: Site<O>, digest: Digest) -> (Slot, bool) {
        // Any other surface at the same site is about to be painted over.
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

    /// The slot for one surface too many: the overflow entry's, unless the next to be evicted has been abandoned.
    fn turn_away(&mut self) -> Slot {
        self.turned_away = self.turned_away.saturating_add(1);
        if self.turned_away < PATIENCE { Self::OVERFLOW } else { Slot(self.next_evicted.into()) }
    }

    /// Hands the damage at `slot` over to its surface, to repair.
    pub fn take_damage(&mut self, slot: Slot) -> Area {
        let hit = core::mem::replace(self.hit(slot), Hit::empty());
        self.is_in_repair |= hit.contains(Hit::RECENT);
        let damage = if hit.contains(Hit::EVER) { self.touched } else { self.area_of(hit) };
        damage.intersection(self.entry(slot).site.area)
    }

    /// Notes that the glass at `slot` is to show the picture of `digest`.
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

    /// Flushes a surface at `area` that always has the same picture. Gives whether it matched the glass,
    /// and the damage that it had to paint over.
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
