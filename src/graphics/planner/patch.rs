//! Finding the wrong dots that strips might join.

use super::Prices;
use super::search::{Kind, Side, Walk};
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

/// Dots that are right may lie between those of a patch, up to this many in a row at least.
const GAP: usize = 3;

/// The patch, in whole pages, around the first wrong byte that is left, where `walk` stands.
pub fn around(sheet: &Sheet<'_>, walk: &Walk, prices: &Prices) -> Region {
    let reach = prices.bridge.max(GAP) + 1;
    let mut patch = Region { left: walk.x, top: walk.y, right: walk.x + 1, bottom: walk.y + 8 };
    loop {
        let mut before =
            Region { left: patch.left.saturating_sub(reach), right: patch.left, ..patch };
        let mut after =
            Region { left: patch.right, right: sheet.width.min(patch.right + reach), ..patch };
        if sheet.fit(Kind::WRONG, &mut after, Side::All) {
            patch.right = after.right;
        } else if patch.bottom > walk.y + 8 && sheet.fit(Kind::WRONG, &mut before, Side::Left) {
            patch.left = before.left;
        } else if sheet.has(
            Kind::WRONG,
            &Region { top: patch.bottom, bottom: patch.bottom + GAP + 1, ..patch },
        ) {
            patch.bottom += 8;
        } else {
            return patch;
        }
    }
}
