//! Which surfaces still match the glass.

use crate::geometry::Area;
use crate::protocol::Owner;
use crate::protocol::command::{Shape, Traits};
use crate::record::Ticket;
use crate::slots::{Places, Table};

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
    }
}

/// The glass at `site` shows the picture of `ticket`, except where it is `hit`.
#[derive(Clone, Copy, Debug)]
struct Entry<O> {
    site: Site<O>,
    ticket: Ticket,
    hit: Hit,
}

/// The number of an entry. The guest's comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(usize);

/// The entries share two areas of damage, which takes less RAM than one each. What a surface leaves
/// lying moves on to the earlier one, so an abandoned surface does not widen the others' repairs.
#[derive(Debug)]
pub struct Ledger<P: Places, O: Owner> {
    entries: Table<P, Entry<O>>,
    /// Surfaces past the limit take turns here, so that they cost the others nothing.
    guest: Entry<O>,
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

impl<P: Places, O: Owner> Ledger<P, O> {
    const GUEST: Place = Place(P::LEN);

    pub fn new() -> Self {
        let site = Site { area: Area::EMPTY, owner: O::at(0) };
        let free = Entry { site, ticket: Ticket::NONE, hit: Hit::empty() };
        Self {
            entries: P::filled(free),
            guest: free,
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

    /// Notes that `area` may have changed on the modules of `owner`.
    pub fn damage(&mut self, area: Area, owner: O) {
        self.damage_others(area, owner, None);
    }

    fn damage_others(&mut self, area: Area, owner: O, author: Option<Place>) {
        self.touched = self.touched.envelope(area);
        for place in Self::places().filter(|&place| Some(place) != author) {
            let site = &self.entry(place).site;
            if site.area.is_empty() || !site.owner.overlaps(owner) {
                continue;
            }
            let part = site.area.intersection(area);
            if !part.is_empty() {
                self.age();
                self.recent = self.recent.envelope(part);
                self.entry(place).hit |= Hit::RECENT;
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
            let entry = self.entry(place);
            if !entry.hit.is_empty() {
                left |= core::mem::replace(&mut entry.hit, Hit::EARLIER);
            }
        }
        (self.earlier, self.recent) = (self.area_of(left), Area::EMPTY);
    }

    fn area_of(&self, hit: Hit) -> Area {
        let part = |which, area| if hit.contains(which) { area } else { Area::EMPTY };
        part(Hit::RECENT, self.recent).envelope(part(Hit::EARLIER, self.earlier))
    }

    /// Notes what a command does to the modules of `owner`. It is no damage to its `author`.
    pub fn note(&mut self, command: &Shape, owner: O, author: Option<Place>) {
        if command.traits.contains(Traits::BLANKS) {
            for place in Self::places() {
                let entry = self.entry(place);
                (entry.site.area, entry.hit) = (Area::EMPTY, Hit::empty());
            }
            (self.touched, self.is_in_repair) = (Area::EMPTY, true);
        } else if !command.damage.is_empty() {
            self.damage_others(command.damage, owner, author);
        }
    }

    /// The place of the surface that holds `ticket` at `site`.
    pub fn find(&mut self, site: Site<O>, ticket: Ticket) -> Option<Place> {
        let place = Self::places().find(|&place| {
            let entry = self.entry(place);
            entry.site == site && entry.ticket == ticket
        })?;
        if place == Place(self.suspect.into()) {
            self.suspect_the_next();
        }
        Some(place)
    }

    fn suspect_the_next(&mut self) {
        let next = self.suspect.wrapping_add(1);
        (self.suspect, self.turned_away) = (if usize::from(next) < P::LEN { next } else { 0 }, 0);
    }

    /// Enters a surface that takes the glass at `site` to be dark. Gives its place, and the area
    /// where the glass may not be.
    pub fn admit(&mut self, site: Site<O>) -> (Place, Area) {
        let entries = self.entries.as_ref();
        // One at the same site is about to be painted over.
        let mut place = (entries.iter().position(|entry| entry.site == site))
            .or_else(|| entries.iter().position(|entry| entry.site.area.is_empty()));
        if place.is_none() {
            self.turned_away += 1;
            if self.turned_away >= PATIENCE {
                place = Some(self.suspect.into());
                self.suspect_the_next();
            }
        }
        if self.guest.site == site {
            self.guest.site.area = Area::EMPTY;
        }
        let place = place.map_or(Self::GUEST, Place);
        self.take_damage(place);
        self.entry(place).site = site;
        (place, self.touched.intersection(site.area))
    }

    /// Hands the damage at `place` over to its surface, to repair.
    pub fn take_damage(&mut self, place: Place) -> Area {
        let entry = self.entry(place);
        let (hit, area) = (core::mem::replace(&mut entry.hit, Hit::empty()), entry.site.area);
        self.is_in_repair |= hit.contains(Hit::RECENT);
        self.area_of(hit).intersection(area)
    }

    /// Notes that the glass at `place` is to show the picture of `ticket`.
    pub fn sign(&mut self, place: Place, ticket: Ticket) {
        self.entry(place).ticket = ticket;
    }
}
