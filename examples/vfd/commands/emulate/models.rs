//! Chooses the Matrix Orbital model that the emulator claims to be. LCD4Linux takes the display's
//! size from the model.

use super::display::Grid;

#[derive(Clone, Copy)]
pub struct Model {
    pub name: &'static str,
    /// The model's reply to the "read module type" command.
    pub code: u8,
    pub grid: Grid,
}

const fn model(name: &'static str, code: u8, columns: usize, rows: usize) -> Model {
    Model { name, code, grid: Grid { columns, rows } }
}

const SMALLEST: Model = model("LCD0821", 0x01, 8, 2);
/// The Matrix Orbital models that the emulator can claim to be, largest first. Each size is
/// represented by a model whose type code LCD4Linux checks. Other models of the same size can also
/// be named in LCD4Linux's settings, as it does not check their codes.
const MODELS: [Model; 6] = [
    model("LK404-55", 0x0A, 40, 4),
    model("LK204-25", 0x09, 20, 4),
    model("LK402-12", 0x33, 40, 2),
    model("LCD1641", 0x04, 16, 4),
    model("LK202-25", 0x08, 20, 2),
    model("LK162-12", 0x34, 16, 2),
];

/// The largest model that fits in `grid`. No model has a single row, so a one-row glass is treated
/// as having two.
pub fn nearest(grid: Grid) -> Model {
    let fits =
        |model: &Model| model.grid.columns <= grid.columns && model.grid.rows <= grid.rows.max(2);
    MODELS.into_iter().find(fits).unwrap_or(SMALLEST)
}
