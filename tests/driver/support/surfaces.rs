//! A whole canvas, a console and a dozen small canvases for each model.

use embedded_graphics::image::GetPixel;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::{Canvas, Orientation};
use noritake_vfd::model::{Chain, Dots, Extent, Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Console, Font};
use noritake_vfd::{PolledFlush, Surface, model::Model};

use super::glyphs::glyph;
use super::target::Target;

pub const TILES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Id {
    Whole,
    Console,
    /// No two of these overlap, until they are moved.
    Tile(usize),
}

pub trait Furnished: Model + Default + 'static {
    type Tile: Extent;
    type Console: Surface<Self> + Terminal;
}

impl Furnished for Gu160x64 {
    type Tile = Dots<27, 13>;
    type Console = Console<Self, 20, 6>;
}

impl Furnished for Gu128x64 {
    type Tile = Dots<27, 13>;
    type Console = Console<Self, 20, 6>;
}

impl Furnished for Gu126x64 {
    type Tile = Dots<27, 13>;
    type Console = Console<Self, 20, 6>;
}

impl Furnished for Gu112x16 {
    type Tile = Dots<9, 11>;
    type Console = Console<Self, 16, 2>;
}

impl Furnished for Gu256x8 {
    type Tile = Dots<9, 8>;
    type Console = Console<Self, 40, 1>;
}

impl Furnished for Chain<8> {
    type Tile = Dots<9, 8>;
    type Console = Console<Self, 40, 1>;
}

pub trait Terminal {
    const CELLS: (usize, usize);

    fn placed() -> Self;
    fn print_at(&mut self, column: usize, row: usize, text: &str);
    fn footprint(&self) -> Rectangle;
    fn invalidate(&mut self);
}

impl<M: Model, const COLUMNS: usize, const ROWS: usize> Terminal for Console<M, COLUMNS, ROWS> {
    const CELLS: (usize, usize) = (COLUMNS, ROWS);

    fn placed() -> Self {
        Self::new().at(Point::new(6, 0))
    }

    fn print_at(&mut self, column: usize, row: usize, text: &str) {
        self.move_cursor(column, row).unwrap();
        self.print(text);
    }

    fn footprint(&self) -> Rectangle {
        self.footprint()
    }

    fn invalidate(&mut self) {
        self.invalidate();
    }
}

pub struct Surfaces<M: Furnished> {
    pub whole: Canvas<M>,
    pub console: M::Console,
    pub tiles: Vec<Canvas<M::Tile>>,
    pub flush: PolledFlush<M>,
    /// What the console should look like.
    printed: Picture,
}

impl<M: Furnished> Surfaces<M> {
    pub fn new() -> Self {
        let (size, console) = (M::Tile::SIZE, M::Console::placed());
        let (across, top) = (M::SIZE.width / size.width, (M::SIZE.height - size.height).min(3));
        let corner =
            |index| Size::new(index % across * size.width, top + index / across * size.height);
        let tiles = (0..TILES as u32).map(|index| Canvas::new().at(Point::zero() + corner(index)));
        let Size { width, height } = console.footprint().size;
        Self {
            whole: Canvas::new(),
            console,
            tiles: tiles.collect(),
            flush: PolledFlush::new(),
            printed: Picture::new(width, height),
        }
    }
}

pub trait AnySurfaces {
    /// The whole canvas, or a tile.
    fn canvas(&mut self, id: Id) -> Target<'_>;
    /// Makes the whole canvas anew.
    fn orient(&mut self, orientation: Orientation);
    fn move_tile(&mut self, index: usize, to: Point);
    /// The console's columns and rows.
    fn cells(&self) -> (usize, usize);
    /// Prints ASCII that fits in the row.
    fn print_at(&mut self, column: usize, row: usize, text: &str);
    fn footprint(&self, id: Id) -> Rectangle;
    /// Whether an upright surface wants this one of its dots lit.
    fn wants(&self, id: Id, dot: Point) -> bool;
    fn invalidate(&mut self, id: Id);
    fn forget_polled_flush(&mut self);
}

impl<M: Furnished> AnySurfaces for Surfaces<M> {
    fn canvas(&mut self, id: Id) -> Target<'_> {
        match id {
            Id::Tile(index) => Target::of(&mut self.tiles[index]),
            _ => Target::of(&mut self.whole),
        }
    }

    fn orient(&mut self, orientation: Orientation) {
        self.whole = Canvas::new().with_orientation(orientation);
    }

    fn move_tile(&mut self, index: usize, to: Point) {
        self.tiles[index] = std::mem::take(&mut self.tiles[index]).at(to);
    }

    fn cells(&self) -> (usize, usize) {
        M::Console::CELLS
    }

    fn print_at(&mut self, column: usize, row: usize, text: &str) {
        self.console.print_at(column, row, text);
        stamp(&mut self.printed, column, row, text);
    }

    fn footprint(&self, id: Id) -> Rectangle {
        match id {
            Id::Whole => self.whole.footprint(),
            Id::Console => self.console.footprint(),
            Id::Tile(index) => self.tiles[index].footprint(),
        }
    }

    fn wants(&self, id: Id, dot: Point) -> bool {
        match id {
            Id::Whole => self.whole.pixel(dot) == Some(BinaryColor::On),
            Id::Console => self.printed.is_lit(dot.x as u32, dot.y as u32),
            Id::Tile(index) => self.tiles[index].pixel(dot) == Some(BinaryColor::On),
        }
    }

    fn invalidate(&mut self, id: Id) {
        match id {
            Id::Whole => self.whole.invalidate(),
            Id::Console => self.console.invalidate(),
            Id::Tile(index) => self.tiles[index].invalidate(),
        }
    }

    fn forget_polled_flush(&mut self) {
        self.flush = PolledFlush::new();
    }
}

fn stamp(picture: &mut Picture, column: usize, row: usize, text: &str) {
    for (code, column) in text.bytes().zip(column..) {
        let corner = Point::new(6 * column as i32, 8 * row as i32);
        let dots = glyph(Font::SMALL, code).into_iter();
        let Ok(()) = picture.draw_iter(dots.map(|(dot, lit)| Pixel(corner + dot, lit.into())));
    }
}
