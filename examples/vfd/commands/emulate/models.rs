//! The Matrix Orbital model to pass for. LCD4Linux takes the size from it.

use super::display::Grid;

#[derive(Clone, Copy)]
pub struct Model {
    pub name: &'static str,
    /// Its answer when it is asked for its type.
    pub code: u8,
    pub grid: Grid,
}

const fn model(name: &'static str, code: u8, columns: usize, rows: usize) -> Model {
    Model { name, code, grid: Grid { columns, rows } }
}

const SMALLEST: Model = model("LCD0821", 0x01, 8, 2);
/// The largest first. Where there is a choice, these are the ones whose type LCD4Linux checks: it
/// takes the others' names on trust, so that those work too.
const MODELS: [Model; 6] = [
    model("LK404-55", 0x0A, 40, 4),
    model("LK204-25", 0x09, 20, 4),
    model("LK402-12", 0x33, 40, 2),
    model("LCD1641", 0x04, 16, 4),
    model("LK202-25", 0x08, 20, 2),
    model("LK162-12", 0x34, 16, 2),
];

/// The largest that fits. None has fewer than two rows.
pub fn nearest(grid: Grid) -> Model {
    let fits =
        |model: &Model| model.grid.columns <= grid.columns && model.grid.rows <= grid.rows.max(2);
    MODELS.into_iter().find(fits).unwrap_or(SMALLEST)
}
