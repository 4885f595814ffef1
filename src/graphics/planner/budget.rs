//! Keeping a pass within the time of one write a page, from its first wrong column to its last.
//!
//! The budget holds back a *reserve*, for which the rules and the cover are sure to finish the
//! picture. Areas may spend the rest, also those that only pay together, as the lines of a grid do.
//! No stroke makes a right dot wrong, so a reserve that was once enough stays so. When an area does
//! not fit beside it, an *audit* looks for a smaller one.

use super::areas::Candidate;
use super::overview::Overview;
use super::prices::{Micros, Prices};
use super::quote::Quote;
use super::rules;
use crate::graphics::sheet::Sheet;

#[derive(Debug)]
pub struct Budget {
    unspent: Micros,
    reserve: Micros,
    /// Whether the reserve is enough only if each page that is cheaper with rules gets them.
    pub counts_on_rules: bool,
}

impl Budget {
    pub const NONE: Self = Self { unspent: 0, reserve: 0, counts_on_rules: false };

    /// Adds a part of a page's write that strips may need as well.
    pub fn add_needed(&mut self, time: Micros) {
        self.unspent += time;
        self.reserve += time;
    }

    /// Adds a part with no wrong dots, which strips can skip for the price of a new start.
    pub fn add_gap(&mut self, time: Micros, prices: &Prices) {
        self.unspent += time;
        self.reserve += time.min(prices.strip_start);
    }
}

/// Pays for `area` if that leaves enough to finish the picture, and says so.
pub fn spend(
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &mut Overview,
    area: &Candidate,
) -> bool {
    let Overview { changed, ruled, budget, .. } = overview;
    let unspent = budget.unspent - prices.area;
    let quote = Quote { sheet, prices, window: changed, lift: 0, after: area };
    // Rules are slow to count and seldom needed, so the first audit does without.
    let Budget { mut reserve, mut counts_on_rules, .. } = *budget;
    let mut audits = [false, true].iter();
    while reserve > unspent {
        let Some(&with_rules) = audits.next() else { return false };
        (reserve, counts_on_rules) = (0, with_rules);
        for y in changed.pages() {
            let plain = quote.page(y, 0);
            reserve += if with_rules { rules::cost(&quote, ruled, y, plain) } else { plain };
        }
    }
    *budget = Budget { unspent, reserve, counts_on_rules };
    true
}
