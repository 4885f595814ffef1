//! Splitting the changes into *patches*: ranges of columns that are separated by unchanged gaps too
//! wide for a bitmap strip to cross.

use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;
use crate::graphics::planner::cursor::Cursor;

/// The narrowest gap of unchanged columns that splits the changes into separately planned ranges
/// (*patches*). Only whole, aligned groups of 4 columns count towards the gap. A bitmap strip never
/// saves time by crossing a gap this wide.
const GAP: usize = 8;

/// Returns the first patch in `changed` that lies at or after column `from`. A patch is a range of
/// changed columns with no wide gap in it. Its left and right edges are multiples of 4.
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
