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

/// The glass at `site` shows the picture of `ticket`, except in `damage`.
#[derive(Clone, Copy, Debug)]
pub struct Entry<O> {
    site: Site<O>,
    pub ticket: Ticket,
    pub damage: Area,
}

#[derive(Debug)]
pub struct Ledger<P: Places, O: Owner> {
    entries: Table<P, Entry<O>>,
    /// Surfaces past the limit take turns here, so that they cost the others nothing.
    guest: Entry<O>,
    /// Outside this area the glass is known to be dark.
    touched: Area,
    /// The entry that is next to go, and how many surfaces were turned away since it became so.
    suspect: u8,
    turned_away: u8,
}

impl<P: Places, O: Owner> Ledger<P, O> {
    pub fn new() -> Self {
        let site = Site { area: Area::EMPTY, owner: O::at(0) };
        let free = Entry { site, ticket: Ticket::NONE, damage: Area::EMPTY };
        Self {
            entries: P::filled(free),
            guest: free,
            touched: Area::ALL,
            suspect: 0,
            turned_away: 0,
        }
    }

    fn all(&mut self) -> impl Iterator<Item = &mut Entry<O>> {
        self.entries.as_mut().iter_mut().chain([&mut self.guest])
    }

    /// Notes that `area` may have changed on the modules of `owner`.
    pub fn damage(&mut self, area: Area, owner: O) {
        self.touched = self.touched.envelope(area);
        for entry in self.all().filter(|entry| entry.site.owner.overlaps(owner)) {
            entry.damage = entry.damage.envelope(entry.site.area.intersection(area));
        }
    }

    /// Notes what a command does to the modules of `owner`.
    pub fn note(&mut self, command: &Shape, owner: O) {
        if command.traits.contains(Traits::BLANKS) {
            self.all().for_each(|entry| entry.site.area = Area::EMPTY);
            self.touched = Area::EMPTY;
        } else if !command.damage.is_empty() {
            self.damage(command.damage, owner);
        }
    }

    /// The entry of the surface that holds `ticket` at `site`.
    pub fn find(&mut self, site: Site<O>, ticket: Ticket) -> Option<&mut Entry<O>> {
        let is_it = |entry: &Entry<O>| entry.site == site && entry.ticket == ticket;
        if self.entries.as_ref().get(usize::from(self.suspect)).is_some_and(is_it) {
            self.suspect_the_next();
        }
        self.all().find(|entry| is_it(entry))
    }

    fn suspect_the_next(&mut self) {
        let next = self.suspect.wrapping_add(1);
        (self.suspect, self.turned_away) = (if usize::from(next) < P::LEN { next } else { 0 }, 0);
    }

    /// Enters a surface that takes the glass at `site` to be dark, except where it may not be.
    pub fn admit(&mut self, site: Site<O>) {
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
        let entry = place.and_then(|place| self.entries.as_mut().get_mut(place));
        *entry.unwrap_or(&mut self.guest) =
            Entry { site, ticket: Ticket::BLANK, damage: self.touched.intersection(site.area) };
    }
}
