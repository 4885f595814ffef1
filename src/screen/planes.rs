//! What a screen wants and what the glass shows, a column at a time.
//!
//! The driver does not know the dots of the module's glyphs. So beside the wanted and the shown
//! picture, a screen has one of the *foreign* dots, where the glass is not as the shown one says:
//!
//! | Foreign | Shown | The dot is |
//! |---|---|---|
//! | no | either | known |
//! | yes | dark | *reserved* for a character or the marquee. To a plan it looks dark and right. |
//! | yes | lit | *unknown*, and has to be written |

use core::ops::Range;

use crate::geometry::{Area, Dot, Glass};
use crate::graphics::pages::{self, Region};
use crate::protocol::stroke::{AreaOp, Form, Stroke};

/// The dots of one column, with row 0 in the lowest bit.
pub type Rows = u64;

/// The rows from `top` to `bottom`.
pub fn rows(top: u8, bottom: u8) -> Rows {
    Rows::MAX.checked_shl(top.into()).unwrap_or(0) & Rows::MAX >> 63_u8.saturating_sub(bottom)
}

/// The rows that `stroke` writes in column `x`, which is one of its own.
fn rows_of(stroke: Stroke, x: u8) -> Rows {
    let Area { left, top, right, bottom } = stroke.bounds;
    if stroke.is_outline() && x != left && x != right {
        rows(top, top) | rows(bottom, bottom)
    } else {
        rows(top, bottom)
    }
}

/// The bytes of `picture` at `span`.
pub fn bytes<'a>(picture: &'a [u8], span: &Range<usize>) -> &'a [u8] {
    picture.get(span.clone()).unwrap_or_default()
}

/// What there is to know of one column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    pub wanted: Rows,
    pub reserved: Rows,
    pub unknown: Rows,
    /// Known, and not as wanted.
    pub wrong: Rows,
}

#[derive(Debug)]
pub struct Planes<'a> {
    pub wanted: &'a mut [u8],
    pub shown: &'a mut [u8],
    pub foreign: &'a mut [u8],
    /// The bytes in a page.
    pub stride: usize,
    pub glass: Glass,
}

impl Planes<'_> {
    fn read(&self, picture: &[u8], x: u8) -> Rows {
        let bytes = picture.iter().skip(x.into()).step_by(self.stride).rev();
        bytes.fold(0, |rows, byte| rows << 8 | Rows::from(byte.reverse_bits()))
    }

    pub fn column(&self, x: u8) -> Column {
        let [wanted, shown, foreign] =
            [&self.wanted, &self.shown, &self.foreign].map(|picture| self.read(picture, x));
        Column {
            wanted,
            reserved: foreign & !shown,
            unknown: foreign & shown,
            wrong: !foreign & (wanted ^ shown),
        }
    }

    /// The spans of the part of `area` that is on the glass.
    fn spans(&self, area: Area) -> impl Iterator<Item = (Range<usize>, u8)> + use<> {
        Region::from(area.intersection(self.glass.whole())).spans(self.stride)
    }

    /// Whether `area` has a dot that `test` picks from the wanted, shown and foreign bytes.
    fn any(&self, area: Area, test: impl Fn(u8, u8, u8) -> u8) -> bool {
        self.spans(area).any(|(span, rows)| {
            let pictures = bytes(self.wanted, &span).iter().zip(bytes(self.shown, &span));
            let mut pictures = pictures.zip(bytes(self.foreign, &span));
            pictures.any(|((&wanted, &shown), &foreign)| test(wanted, shown, foreign) & rows != 0)
        })
    }

    pub fn is_wanted_dark(&self, area: Area) -> bool {
        !self.any(area, |wanted, _, _| wanted)
    }

    /// Whether the glass is known to be dark in all of `area`.
    pub fn is_shown_dark(&self, area: Area) -> bool {
        !self.any(area, |_, shown, foreign| shown | foreign)
    }

    pub fn has_reserved(&self, area: Area) -> bool {
        self.any(area, |_, shown, foreign| foreign & !shown)
    }

    /// Whether some dot is unknown, or with `also_wrong` not as wanted.
    pub fn has_work(&self, also_wrong: bool) -> bool {
        let wrong = if also_wrong { 0xFF } else { 0 };
        self.any(Area::ALL, |wanted, shown, foreign| {
            foreign & shown | !foreign & (wanted ^ shown) & wrong
        })
    }

    pub fn is_foreign(&self, dot: Dot) -> bool {
        pages::is_lit(self.foreign, self.stride, dot)
    }

    fn set(&mut self, area: Area, foreign: bool, shown: bool) {
        let area = area.intersection(self.glass.whole());
        if !area.is_empty() {
            pages::fill(self.foreign, self.stride, &area.into(), foreign);
            pages::fill(self.shown, self.stride, &area.into(), shown);
        }
    }

    pub fn reserve(&mut self, area: Area) {
        self.set(area, true, false);
    }

    pub fn make_unknown(&mut self, area: Area) {
        self.set(area, true, true);
    }

    pub fn make_dark(&mut self, area: Area) {
        self.set(area, false, false);
    }

    /// Makes the reserved dots of `area` unknown.
    pub fn release(&mut self, area: Area) {
        for (span, rows) in self.spans(area) {
            let foreign = bytes(self.foreign, &span);
            for (shown, foreign) in
                self.shown.get_mut(span).unwrap_or_default().iter_mut().zip(foreign)
            {
                *shown |= foreign & rows;
            }
        }
    }

    /// Inverts the wanted picture in `area`.
    pub fn invert(&mut self, area: Area) {
        for (span, rows) in self.spans(area) {
            self.wanted.get_mut(span).unwrap_or_default().iter_mut().for_each(|byte| *byte ^= rows);
        }
    }

    /// Whether `stroke` leaves the reserved dots alone, and inverts none that is unknown.
    pub fn allows(&self, stroke: Stroke) -> bool {
        let Area { left, right, .. } = stroke.bounds;
        let inverts = stroke.form == Form::Area(AreaOp::Invert);
        (left..=right).all(|x| {
            let Column { reserved, unknown, .. } = self.column(x);
            (reserved | if inverts { unknown } else { 0 }) & rows_of(stroke, x) == 0
        })
    }

    /// Notes that the dots of `stroke` are known from here on.
    pub fn make_known(&mut self, stroke: Stroke) {
        let Area { left, right, .. } = stroke.bounds;
        for x in left..=right {
            let bytes = self.foreign.iter_mut().skip(x.into()).step_by(self.stride);
            for (byte, written) in bytes.zip(rows_of(stroke, x).to_le_bytes()) {
                *byte &= !written.reverse_bits();
            }
        }
    }
}
