//! A screen's four bit planes: bitmaps of one bit per dot, which record what the frame wants and
//! what the glass shows.
//!
//! The driver does not know the exact dots of the module's glyphs. So the `masked` plane marks the
//! dots for which the `shown` plane does not give the state of the glass:
//!
//! | Masked | Shown | The dot is |
//! |---|---|---|
//! | no | either | known |
//! | yes | dark | *reserved* for a character or the marquee, and is not repainted as graphics |
//! | yes | lit | *unknown*, and has to be written |

use crate::geometry::{Area, Dot, Glass};
use crate::graphics::pages::{self, Region};
use crate::protocol::stroke::Stroke;

/// The state of 8 dots: one byte from the same position in each of a screen's four bitmaps.
#[derive(Clone, Copy, Debug)]
pub struct Bits {
    pub wanted: u8,
    pub drawn: u8,
    pub shown: u8,
    pub masked: u8,
}

/// A function that takes the state of 8 dots, and returns a bit mask of the dots that it selects.
pub type Filter = fn(Bits) -> u8;

impl Bits {
    pub fn wanted_lit(self) -> u8 {
        self.wanted
    }

    pub fn reserved(self) -> u8 {
        self.masked & !self.shown
    }

    pub fn unknown(self) -> u8 {
        self.masked & self.shown
    }

    /// The dots whose state on the glass is known and differs from the frame.
    pub fn wrong(self) -> u8 {
        !self.masked & (self.wanted ^ self.shown)
    }

    pub fn maybe_lit(self) -> u8 {
        self.masked | self.shown
    }

    pub fn maybe_dark(self) -> u8 {
        self.masked | !self.shown
    }
}

#[derive(Debug)]
pub struct Planes<'a> {
    pub wanted: &'a mut [u8],
    /// Marks the dots of the frame (the `wanted` bitmap) that the driver has flipped to draw
    /// glyphs.
    pub drawn: &'a mut [u8],
    pub shown: &'a mut [u8],
    pub masked: &'a mut [u8],
    /// Set whenever the state of a dot on the glass becomes unknown. A flush clears this flag
    /// before it repaints those dots.
    pub has_unknown: &'a mut bool,
    /// The number of bytes that hold one page (8 rows of dots) in each of the four bitmaps.
    pub stride: usize,
    pub glass: Glass,
}

impl Planes<'_> {
    /// The part of `area` that is on the glass.
    pub fn clip(&self, area: Area) -> Area {
        area.intersection(self.glass.whole())
    }

    /// Counts the dots of `area` that `filter` selects. Counting may stop early, once at least
    /// `enough` dots have been found.
    fn count_up_to(&self, enough: u32, area: Area, filter: Filter) -> u32 {
        let mut count = 0;
        for (span, rows) in Region::from(self.clip(area)).spans(self.stride) {
            for index in span {
                let byte = |picture: &[u8]| picture.get(index).copied().unwrap_or(0);
                let picked = rows
                    & filter(Bits {
                        wanted: byte(self.wanted),
                        drawn: byte(self.drawn),
                        shown: byte(self.shown),
                        masked: byte(self.masked),
                    });
                if picked != 0 {
                    count += picked.count_ones();
                    if count >= enough {
                        return count;
                    }
                }
            }
        }
        count
    }

    pub fn count(&self, area: Area, filter: Filter) -> u32 {
        self.count_up_to(u32::MAX, area, filter)
    }

    pub fn any(&self, area: Area, filter: Filter) -> bool {
        self.count_up_to(1, area, filter) > 0
    }

    pub fn is_masked(&self, dot: Dot) -> bool {
        pages::is_lit(self.masked, self.stride, dot)
    }

    /// Whether the drawing command `stroke` avoids every dot that is under the module's text or in
    /// an unknown state.
    pub fn allows(&self, stroke: Stroke) -> bool {
        let masked = |area| self.count(area, |bits| bits.masked);
        let Area { left, top, right, bottom } = stroke.bounds;
        let has_inside = stroke.is_outline() && right - left > 1 && bottom - top > 1;
        let spared =
            has_inside.then(|| masked(Area::new(left + 1, top + 1, right - 1, bottom - 1)));
        masked(stroke.bounds) == spared.unwrap_or(0)
    }

    /// Extends `area` left, right, up and then down, as far as it can go without including a dot
    /// that `filter` selects.
    pub fn grow(&self, mut area: Area, filter: Filter) -> Area {
        let last = self.glass.last;
        let is_free =
            |left, top, right, bottom| !self.any(Area { left, top, right, bottom }, filter);
        while area.left > 0 && is_free(area.left - 1, area.top, area.left - 1, area.bottom) {
            area.left -= 1;
        }
        while area.right < last.x && is_free(area.right + 1, area.top, area.right + 1, area.bottom)
        {
            area.right += 1;
        }
        while area.top > 0 && is_free(area.left, area.top - 1, area.right, area.top - 1) {
            area.top -= 1;
        }
        while area.bottom < last.y
            && is_free(area.left, area.bottom + 1, area.right, area.bottom + 1)
        {
            area.bottom += 1;
        }
        area
    }

    pub fn fill_wanted(&mut self, area: Area, lit: bool) {
        let region = self.clip(area).into();
        pages::fill(self.wanted, self.stride, &region, lit);
    }

    pub fn invert_wanted(&mut self, area: Area) {
        for (span, rows) in Region::from(area).spans(self.stride) {
            self.wanted.get_mut(span).unwrap_or_default().iter_mut().for_each(|byte| *byte ^= rows);
        }
    }

    fn set(&mut self, area: Area, masked: bool, shown: bool) {
        let region = self.clip(area).into();
        pages::fill(self.masked, self.stride, &region, masked);
        pages::fill(self.shown, self.stride, &region, shown);
    }

    pub fn reserve(&mut self, area: Area) {
        self.set(area, true, false);
    }

    /// Keeps `area` reserved for the module's text across an invert command. Call this before
    /// recording that command.
    ///
    /// A dot is reserved when its `masked` bit is set and its `shown` bit is clear. Recording the
    /// inversion flips the `shown` bits, so this method sets them beforehand.
    pub fn reserve_once_inverted(&mut self, area: Area) {
        self.set(area, true, true);
    }

    pub fn make_unknown(&mut self, area: Area) {
        self.set(area, true, true);
        *self.has_unknown |= !area.is_empty();
    }

    pub fn make_known(&mut self, area: Area, lit: bool) {
        self.set(area, false, lit);
    }
}
