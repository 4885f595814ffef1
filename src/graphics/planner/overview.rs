//! The one look at the whole sheet that a plan begins with.

use super::bits::dots_in;
use super::prices::{Micros, Prices};
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

#[derive(Debug)]
pub struct Overview {
    /// Holds every dot that was wrong, and a few more.
    pub changed: Region,
    /// Whether most dots near those are to be lit, going by a sample.
    pub is_background_lit: bool,
    pub allowance: Allowance,
}

/// What may be spent on areas that save [`Spans`](crate::graphics::Spans) less than they cost.
///
/// It begins as what `Spans` is sure to save against one write a page, by skipping wide gaps.
#[derive(Debug)]
pub struct Allowance {
    spare: Micros,
    /// Whether it has refused an area.
    pub fell_short: bool,
}

impl Allowance {
    pub fn spend(&mut self, time: Micros) -> bool {
        let can_pay = time <= self.spare;
        if can_pay {
            self.spare -= time;
        } else {
            self.fell_short = true;
        }
        can_pay
    }
}

impl Overview {
    pub fn of(sheet: &Sheet<'_>, prices: &Prices) -> Self {
        let mut changed = Region { left: sheet.width, top: sheet.height, ..Region::NONE };
        let (mut spare, mut lit, mut sampled) = (0, 0, 0);
        // `end` is the column after the page's last quad with wrong dots, once there is one.
        let (mut x, mut y, mut end) = (0_usize, 0, usize::MAX);
        for (&wanted, &shown) in sheet.wanted.iter().zip(&*sheet.shown) {
            if wanted != shown {
                spare += (prices.bytes(x.saturating_sub(end)) - prices.strip_start).max(0);
                (lit, sampled, end) = (lit + dots_in(wanted as u8), sampled + 8, x + 4);
                (changed.left, changed.top) = (changed.left.min(x), changed.top.min(y));
                (changed.right, changed.bottom) = (changed.right.max(end), y + 8);
            }
            x += 4;
            if x == sheet.stride {
                (x, y, end) = (0, y + 8, usize::MAX);
            }
        }
        changed.right = changed.right.min(sheet.width);
        changed.bottom = changed.bottom.min(sheet.height);
        Self {
            changed,
            is_background_lit: 2 * lit > sampled,
            allowance: Allowance { spare, fell_short: false },
        }
    }
}
