//! The level lines that only pay together.
//!
//! A line that moves within its page leaves two wrong rows, and a strip that mends one mends both.
//! So a page is priced with and without all of its *rules*. A rule is a fill or a clear along one
//! row, from a wrong dot as far as the wanted dots are alike. As it depends on nothing else, no
//! other stroke can cut it in two, and the [`budget`](super::budget) can count on it.

use super::areas::Candidate;
use super::overview::Overview;
use super::prices::{Micros, Prices};
use super::progress::{Progress, Step};
use super::quote::Quote;
use super::survey::Kind;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Stroke};

/// For each page, the rows that seem to hold a line. Only they get rules.
#[derive(Debug)]
pub struct RuledRows([u8; 8]);

impl RuledRows {
    pub const NONE: Self = Self([0; 8]);

    pub fn add(&mut self, y: usize, rows: u8) {
        self.0[y / 8 % 8] |= rows;
    }

    fn of_page(&self, y: usize) -> u8 {
        self.0[y / 8 % 8]
    }
}

/// The next rule of a page that is cheaper with them, which `progress` is moved on to.
pub fn next(
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &Overview,
    progress: &mut Progress,
) -> Option<Stroke> {
    let Overview { changed, ruled, budget, .. } = overview;
    let (mut x, mut y) = match (progress.step, progress.at()) {
        (Step::Start | Step::Erase | Step::Draw, _) => (0, changed.top),
        (Step::Rules, (x, y)) => (x + 1, y),
        _ => return None,
    };
    let quote =
        Quote { sheet, prices, window: changed, lift: 0, after: &const { Candidate::none() } };
    while y < changed.bottom {
        let page = y / 8 * 8;
        if ruled.of_page(page) != 0
            && let plain = quote.page(page, 0)
            // The cover is not bound to the pages, and may well beat their plain cost.
            && let limit = if budget.counts_on_rules { plain } else { plain - (plain >> 2) }
            && cost(&quote, ruled, page, limit) < limit
            && let Some((op, rule)) = first(sheet, ruled, x, y)
        {
            progress.reach(Step::Rules, rule.right - 1, rule.top);
            return Some(sheet.area_stroke(op, &rule));
        }
        (x, y) = (0, page + 8);
    }
    None
}

/// What the page at `y` costs with rules, or `limit` if that is less.
pub fn cost(quote: &Quote<'_>, ruled: &RuledRows, mut y: usize, limit: Micros) -> Micros {
    let (mut cost, mut x) = (quote.page(y, ruled.of_page(y)), 0);
    while cost < limit {
        let Some((_, rule)) = first(quote.sheet, ruled, x, y) else { return cost };
        (cost, x, y) = (cost + quote.prices.area, rule.right, rule.top);
    }
    limit
}

/// The first rule from column `x` of row `y` to the end of that page, row by row.
fn first(sheet: &Sheet<'_>, ruled: &RuledRows, mut x: usize, y: usize) -> Option<(AreaOp, Region)> {
    for top in y..y / 8 * 8 + 8 {
        if ruled.of_page(top) & row_bit(top) != 0 {
            let row = Region { left: x, top, right: sheet.width, bottom: top + 1 };
            let left = sheet.first_column(Kind::WRONG, &row);
            if left < row.right {
                let is_lit = |x| sheet.quad(x, top).wanted as u8 & row_bit(top) != 0;
                let lit = is_lit(left);
                let right = (left..row.right).find(|&x| is_lit(x) != lit).unwrap_or(row.right);
                let op = if lit { AreaOp::Fill } else { AreaOp::Clear };
                return Some((op, Region { left, right, ..row }));
            }
        }
        x = 0;
    }
    None
}
