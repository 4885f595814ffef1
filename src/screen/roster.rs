//! The labels of a frame, and how a new one takes its place among them.

use super::Screen;
use super::label::Style;
use super::lettering::dots_of;
use crate::InputError;
use crate::flush_state::Digest;
use crate::geometry::Area;
use crate::graphics::clip;
use crate::model::Model;
use crate::protocol::Checked;

/// Tells a label from the frame's others. Any past the 256th share the last, and only their places
/// tell those apart.
pub type LabelId = u8;

/// A label of the current frame.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub id: LabelId,
    /// Its box on the glass, and the part of that which its text spans.
    pub area: Area,
    pub ink: Area,
    /// A digest of its box as it was given, and of its alignment.
    key: Digest,
    /// Labels that share a box, as a name and its value do, invert it once if any of them asks.
    inverts: bool,
}

/// Where a new label is to go.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Its box in the screen's coordinates, clipped to the screen.
    pub visible: Area,
    /// It has no ink yet.
    pub label: Written,
    /// The label that it replaces, which has the same id.
    old: Option<Written>,
    was_inverted: bool,
    pub is_inverted: bool,
}

impl Place {
    /// Whether what `label` has in `area` is to go.
    pub fn replaces(&self, label: LabelId, area: Area) -> bool {
        self.old.is_some_and(|old| old.id == label && old.ink.meets(area))
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// The place for a label in `style`, unless its box is off the screen. It changes nothing.
    pub(super) fn place_for(&self, style: &Style) -> Checked<Option<Place>> {
        let (orientation, glass) = (self.canvas.orientation(), self.glass().size());
        let visible = clip(orientation.size(glass), style.rectangle);
        let Some((visible, area)) = visible.zip(orientation.area(glass, style.rectangle)) else {
            return Ok(None);
        };
        let key = Digest::of((style.rectangle, area, style.align));
        let old = self.labels.iter().find(|old| old.key == key).copied();
        if old.is_none() && self.labels.is_full() {
            return Err(InputError::TooManyLabels { limit: LABELS as u16 });
        }
        let id = old.map_or_else(|| self.free_id(), |old| old.id);
        let inverting = || self.labels.iter().filter(|other| other.area == area && other.inverts);
        let is_inverted = match style.inverted {
            Some(true) => true,
            Some(false) if old.is_some_and(|old| old.inverts) => false,
            _ => inverting().any(|other| other.key != key),
        };
        let inverts = style.inverted == Some(true);
        let label = Written { id, area, ink: Area::EMPTY, key, inverts };
        let was_inverted = inverting().next().is_some();
        Ok(Some(Place { visible, label, old, was_inverted, is_inverted }))
    }

    fn free_id(&self) -> LabelId {
        // Unless a label has been covered, the first that is tried is free.
        let mut ids = (0..=self.labels.len().min(LabelId::MAX.into()) as LabelId).rev();
        ids.find(|&id| self.labels.iter().all(|label| label.id != id)).unwrap_or(LabelId::MAX)
    }

    /// Whether `area` will have no graphics and no drawn glyphs once `place` has been taken.
    pub(super) fn will_be_blank(&mut self, area: Area, place: &Place) -> bool {
        let (flips, lettering) = (place.is_inverted != place.was_inverted, self.lettering());
        if place.old.is_none() && !flips {
            return lettering.is_blank(area);
        }
        dots_of(area).all(|dot| lettering.graphics_under(dot, place.old.as_ref()) == Some(flips))
    }

    /// How many of the module's characters in `area` outlast the label that `place` replaces.
    pub(super) fn other_characters_in(&mut self, area: Area, place: &Place) -> usize {
        let wanted = self.cells.meeting(area).filter(|cell| cell.wanted.is_some());
        wanted.filter(|cell| !place.replaces(cell.label, cell.area())).count()
    }

    /// Enters a label whose text is to span `ink`: the one before it goes, and its box is inverted.
    pub(super) fn take_place(&mut self, place: &Place, ink: Area) {
        let Written { area, key, .. } = place.label;
        if let Some(old) = &place.old {
            let own = self.cells.meeting(old.ink).filter(|cell| cell.label == old.id);
            own.for_each(|cell| cell.wanted = None);
            if place.replaces(self.marquee.label, self.marquee.wanted_area()) {
                self.marquee.withdraw();
            }
            self.lettering().erase(old);
            self.labels.retain(|old| old.key != key);
        }
        if place.is_inverted != place.was_inverted {
            self.uncover(area);
            self.planes().invert(area);
        }
        let sharing = self.labels.iter_mut().filter(|other| other.area == area);
        sharing.for_each(|other| other.inverts &= place.is_inverted);
        self.lettering().bury(ink);
        // `place_for` has seen to it that there is room.
        _ = self.labels.push(Written { ink, ..place.label });
    }
}
