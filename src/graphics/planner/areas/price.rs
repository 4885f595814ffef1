//! How an area is priced: by what its dots would cost without it.

use super::grow::Candidate;
use super::tool::Tool;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::overview::Allowance;
use crate::graphics::planner::prices::{Micros, Prices};
use crate::graphics::planner::survey::{Quad, in_each_column};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::Strokes;

/// Whether an area is cheaper than sending all of `region` as dots or as strips.
pub fn could_pay<E: Strokes>(prices: &Prices, region: &Region) -> bool {
    let (width, height) = (region.width(), region.height());
    prices.dots(width * height) > prices.area
        && prices.strips(height, width) > prices.area
        && (!E::SIDEWAYS || prices.strips(width, height) > prices.area)
}

/// The most rows that one band and a few dots might serve.
const FLAT: usize = 12;

/// A way of sending the wrong dots, whose cost is compared with an area and without it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rival {
    /// A guess at the cover: strips along the pages, or dots where those are cheaper.
    Cover,
    /// The same with strips half a page higher. A line of text may suit those, and leave nothing
    /// for an area above or below it to save.
    StraddlingCover,
    /// Exactly what [`Spans`](crate::graphics::Spans) would send.
    Spans,
}

impl Rival {
    /// The rows by which its strips lie above the pages.
    fn lift(self) -> usize {
        if self == Self::StraddlingCover { 4 } else { 0 }
    }

    /// What its strip for the page at `y` takes in from column `x` on.
    fn quad(self, sheet: &Sheet<'_>, x: usize, y: usize) -> Quad {
        let quad = sheet.quad(x, y);
        match self {
            Self::StraddlingCover => {
                quad.lowered_from(y.checked_sub(8).map(|y| sheet.quad(x, y)).unwrap_or_default())
            }
            _ => quad,
        }
    }

    /// What it pays for a single dot. `Spans` has to send a strip.
    fn dot(self, prices: &Prices) -> Micros {
        if self == Self::Spans { prices.strips(8, 1) } else { prices.dot }
    }
}

/// Whether `area` is worth its cost. If it saves `Spans` less than that, `allowance` pays the rest.
///
/// Where it `erases`, lines that are still to be drawn are likely to get areas of their own.
pub fn pays(
    sheet: &Sheet<'_>,
    prices: &Prices,
    area: &Candidate,
    erases: bool,
    allowance: &mut Allowance,
) -> bool {
    let gain = |rival| {
        let skips_lines = erases && rival != Rival::Spans;
        saving(sheet, prices, area, rival, skips_lines) - prices.area
    };
    prices.dots(area.worth) > prices.area
        && (area.region.height() > FLAT || gain(Rival::StraddlingCover) >= 0)
        && gain(Rival::Cover) >= 0
        && allowance.spend(-gain(Rival::Spans))
}

/// What `area` saves a `rival`. Once that is sure to cover the area's own cost, it stops counting.
fn saving(
    sheet: &Sheet<'_>,
    prices: &Prices,
    area: &Candidate,
    rival: Rival,
    skips_lines: bool,
) -> Micros {
    let Region { left, top, right, bottom } = area.region;
    let region = Region { left, top: top + rival.lift(), right, bottom: bottom + rival.lift() };
    // A strip may run on into the area, or across it.
    let margin = prices.bridge + 1;
    let quads = left.saturating_sub(margin) / 4..sheet.width.min(right + margin).div_ceil(4);
    let (dot, mut saved) = (rival.dot(prices), 0);
    for y in region.pages() {
        let rows = region.rows_from(y);
        let edge_row = |row: usize| if row / 8 * 8 == y { row_bit(row) } else { 0 };
        let inner_rows =
            if area.is_outline { edge_row(region.top) | edge_row(region.bottom - 1) } else { rows };
        let covered = |x| match x {
            _ if x < left || x >= right => 0,
            _ if x == left || x + 1 == right => rows,
            _ => inner_rows,
        };
        let (mut without, mut with) = (Tally::NEW, Tally::NEW);
        for mut x in quads.clone().map(|quad| 4 * quad) {
            let quad = rival.quad(sheet, x, y);
            let (mut wrong, mut mendable) = (quad.wrong(), area.tool.mends.among(quad));
            if skips_lines {
                wrong &= !in_each_column(lines_across(quad, area.tool));
            }
            while wrong != 0 {
                if wrong as u8 != 0 {
                    saved += without.add(prices, dot, x, wrong as u8);
                    saved -= with.add(prices, dot, x, wrong as u8 & !(mendable as u8 & covered(x)));
                }
                (x, wrong, mendable) = (x + 1, wrong >> 8, mendable >> 8);
            }
            // What follows can take back one start at most.
            if saved - prices.strip_start >= prices.area {
                return prices.area;
            }
        }
    }
    saved
}

/// The rows in which all four columns of `quad` hold what `eraser` cannot give.
fn lines_across(quad: Quad, eraser: &Tool) -> u8 {
    let drawn = quad.wrong() & !eraser.mends.among(quad) | eraser.obstacles.among(quad);
    let [first, second, third, fourth] = drawn.to_le_bytes();
    first & second & third & fourth
}

/// Prices the wrong bytes of a page, from left to right.
struct Tally {
    /// The column after the last of them.
    end: isize,
}

impl Tally {
    /// Too far to the left for any strip to carry on from there.
    const NEW: Self = Self { end: -256 };

    /// What the `wrong` dots of column `x` add, in a strip or at the price of a `dot` each.
    fn add(&mut self, prices: &Prices, dot: Micros, x: usize, wrong: u8) -> Micros {
        if wrong == 0 {
            return 0;
        }
        let gap = x as isize - core::mem::replace(&mut self.end, x as isize + 1);
        let in_strip = prices.strip_start.min(prices.bytes(gap as usize)) + prices.strip_byte;
        in_strip.min(dots_in(wrong) as Micros * dot)
    }
}
