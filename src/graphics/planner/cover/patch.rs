//! Splitting the changes into *patches*: ranges of columns that are separated by unchanged gaps too
//! wide for a bitmap strip to cross.

use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;
use crate::graphics::planner::cursor::Cursor;

/// The number of unchanged columns that separates two patches, counted in whole groups of 4.
/// Sending so wide a gap as part of a strip never saves time, so each patch can be planned alone.
const GAP: usize = 8;

/// Returns the first patch (range of columns with changes and no wide gap) in `changed`, from
/// column `from` on. Its left and right edges are multiples of 4.
pub fn first(canvas: &CanvasView<'_>, changed: &Region, from: usize) -> Option<Region> {
    let mut cursor = Cursor { x: from, y: changed.top };
    if !cursor.seek(canvas, changed) {
        return None;
    }
    let left = cursor.x / 4 * 4;
    loop {
        let right = cursor.x / 4 * 4 + 4;
        cursor = Cursor { x: right, y: changed.top };
        if !cursor.seek(canvas, changed) || cursor.x >= right + GAP {
            return Some(Region { left, right, ..*changed });
        }
    }
}
