//! Finding a *patch*: the columns between two gaps that no strip would cross.

use crate::graphics::pages::Region;
use crate::graphics::planner::cursor::Cursor;
use crate::graphics::sheet::Sheet;

/// The columns without a wrong dot that end a patch, as two whole quads. No strip gains by
/// bridging as many, so the patches can be planned apart.
const GAP: usize = 8;

/// The first patch of `changed` from column `from` on. It is made of whole quads.
pub fn first(sheet: &Sheet<'_>, changed: &Region, from: usize) -> Option<Region> {
    let mut cursor = Cursor { x: from, y: changed.top };
    if !cursor.seek(sheet, changed) {
        return None;
    }
    let left = cursor.x / 4 * 4;
    loop {
        let right = cursor.x / 4 * 4 + 4;
        cursor = Cursor { x: right, y: changed.top };
        if !cursor.seek(sheet, changed) || cursor.x >= right + GAP {
            return Some(Region { left, right, ..*changed });
        }
    }
}
