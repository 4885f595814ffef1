//! Finding a *patch*: the columns between two gaps that no strip would cross.

use crate::graphics::pages::Region;
use crate::graphics::planner::survey::Kind;
use crate::graphics::sheet::Sheet;

/// The columns without a wrong dot that end a patch. No strip of
/// [`Spans`](crate::graphics::Spans) bridges as many, so none reaches into two patches.
const GAP: usize = 8;

/// The first patch of `changed` from column `from` on.
pub fn first(sheet: &Sheet<'_>, changed: &Region, from: usize) -> Option<Region> {
    let left = sheet.first_column(Kind::WRONG, &Region { left: from, ..*changed });
    if left >= changed.right {
        return None;
    }
    let is_wrong = |x| changed.pages().any(|y| sheet.wrong(y / 8 * sheet.stride + x) != 0);
    let mut right = left + 1;
    while let Some(x) = (right..changed.right.min(right + GAP)).rfind(|&x| is_wrong(x)) {
        right = x + 1;
    }
    Some(Region { left, right, ..*changed })
}
