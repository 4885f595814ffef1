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

/// The number of an entry. The guest's comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(usize);

/// The entries share two areas of damage, which takes less RAM than one each. What a surface leaves
/// lying moves on to the earlier one, so an abandoned surface does not widen the others' repairs.
#[derive(Debug)]
pub struct Ledger<P: Capacity, O: Owner> {
    entries: Table<P, Entry<O>>,
    /// Surfaces past the limit take turns here, so that they cost the others nothing.
    guest: Entry<O>,
    /// They stand apart from the entries, which they would pad by three bytes each.
    hits: Table<P, Hit>,
    guest_hit: Hit,
    recent: Area,
    earlier: Area,
    /// A surface has begun to repair its part of `recent`.
    is_in_repair: bool,
    /// Outside this area the glass is known to be dark.
    touched: Area,
    /// The entry that is next to go, and how many surfaces were turned away since it became so.
    suspect: u8,
    turned_away: u8,
}

impl<P: Capacity, O: Owner> Ledger<P, O> {
    const GUEST: Place = Place(P::LEN);

    pub fn new() -> Self {
        Self {
            entries: P::filled(Entry::free()),
            guest: Entry::free(),
            hits: P::filled(Hit::empty()),
            guest_hit: Hit::empty(),
            recent: Area::EMPTY,
            earlier: Area::EMPTY,
            is_in_repair: false,
            touched: Area::ALL,
            suspect: 0,
            turned_away: 0,
        }
    }

    fn places() -> impl Iterator<Item = Place> {
        (0..P::LEN + 1).map(Place)
    }

    fn entry(&mut self, place: Place) -> &mut Entry<O> {
        self.entries.as_mut().get_mut(place.0).unwrap_or(&mut self.guest)
    }

    fn hit(&mut self, place: Place) -> &mut Hit {
        self.hits.as_mut().get_mut(place.0).unwrap_or(&mut self.guest_hit)
    }

    /// Notes that `area` may have changed on the modules of `owner`.
    pub fn damage(&mut self, area: Area, owner: O) {
        self.damage_others(area, owner, None);
    }

    fn damage_others(&mut self, area: Area, owner: O, author: Option<Place>) {
        self.touched = self.touched.envelope(area);
        for place in Self::places() {
            let entry = self.entry(place);
            if entry.is_free() || Some(place) == author || !entry.site.owner.overlaps(owner) {
                continue;
            }
            let part = entry.site.area.intersection(area);
            if !part.is_empty() {
                self.age();
                self.recent = self.recent.envelope(part);
                *self.hit(place) |= Hit::RECENT;
            }
        }
    }

    /// Makes the recent damage earlier damage, if its repair has begun.
    fn age(&mut self) {
        if !core::mem::take(&mut self.is_in_repair) {
            return;
        }
        let mut left = Hit::empty();
        for place in Self::places() {
            let hit = self.hit(place);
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
    pub fn note(&mut self, command: &Shape, owner: O, author: Option<Place>) {
        if command.traits.contains(Traits::BLANKS) {
            for place in Self::places() {
                *self.entry(place) = Entry::free();
                *self.hit(place) = Hit::empty();
            }
            (self.touched, self.is_in_repair) = (Area::EMPTY, true);
        } else if !command.damage.is_empty() {
            self.damage_others(command.damage, owner, author);
        }
    }

    /// The place for a surface at `site`, and whether the glass there shows its `digest`. If not,
    /// the surface is to take the glass to be dark, and where it may not be is damage.
    pub fn open(&mut self, site: Site<O>, digest: Digest) -> (Place, bool) {
        // Any other surface at the same site is about to be painted over.
        let place = (self.find(site).or_else(|| self.find(Entry::free().site)))
            .unwrap_or_else(|| self.turn_away());
        if place == Place(self.suspect.into()) {
            let next = self.suspect.wrapping_add(1);
            self.suspect = if usize::from(next) < P::LEN { next } else { 0 };
            self.turned_away = 0;
        }
        let entry = self.entry(place);
        let is_in_step = entry.site == site && entry.digest == digest;
        if !is_in_step {
            entry.site = site;
            *self.hit(place) |= Hit::EVER;
        }
        (place, is_in_step)
    }

    fn find(&mut self, site: Site<O>) -> Option<Place> {
        Self::places().find(|&place| self.entry(place).site == site)
    }

    /// The place for one surface too many: the guest's, unless the suspect has been abandoned.
    fn turn_away(&mut self) -> Place {
        self.turned_away = self.turned_away.saturating_add(1);
        if self.turned_away < PATIENCE { Self::GUEST } else { Place(self.suspect.into()) }
    }

    /// Hands the damage at `place` over to its surface, to repair.
    pub fn take_damage(&mut self, place: Place) -> Area {
        let hit = core::mem::replace(self.hit(place), Hit::empty());
        self.is_in_repair |= hit.contains(Hit::RECENT);
        let damage = if hit.contains(Hit::EVER) { self.touched } else { self.area_of(hit) };
        damage.intersection(self.entry(place).site.area)
    }

    /// Notes that the glass at `place` is to show the picture of `digest`.
    pub fn sign(&mut self, place: Place, digest: Digest) {
        self.entry(place).digest = digest;
    }
}
