//! Two-colour pixel art, such as a QR code, which is only legible if it is scaled by a whole
//! number.
//!
//! A *cell* is one square of the art. A file may spend several pixels on each side of a cell.

use std::collections::BTreeSet;

use embedded_graphics::prelude::Size;
use image::{GrayAlphaImage, GrayImage, LumaA};

/// The fewest colour boundaries, along each axis, from whose spacing the size of the art's squares
/// can be inferred. This is needed when the margin is not a whole number of squares.
const EDGES_FOR_A_GRID: usize = 8;

/// The places where the colour changes, in any frame of a two-colour picture.
#[derive(Default)]
pub struct Edges {
    /// The x of each pixel that differs from its left neighbour.
    columns: BTreeSet<u32>,
    /// The y of each pixel that differs from the pixel above.
    rows: BTreeSet<u32>,
    size: Option<(u32, u32)>,
    /// Whether some pixels differ slightly from both of the art's two colours, as after JPEG
    /// compression.
    is_noisy: bool,
}

impl Edges {
    /// Adds the edges of `frame`. Returns `None` if it has more than two colours, or not the size
    /// of the earlier frames.
    pub fn with_frame(mut self, frame: &GrayAlphaImage) -> Option<Self> {
        if *self.size.get_or_insert(frame.dimensions()) != frame.dimensions() {
            return None;
        }
        let first = frame.get_pixel(0, 0);
        let second = frame.pixels().max_by_key(|pixel| distance(first, pixel))?;
        let tolerance = distance(first, second) / 4;
        let is_first = |x, y| distance(first, frame.get_pixel(x, y)) <= tolerance;
        for (x, y, pixel) in frame.enumerate_pixels() {
            let noise = distance(first, pixel).min(distance(second, pixel));
            if noise > tolerance {
                return None;
            }
            self.is_noisy |= noise > 0;
            if x > 0 && is_first(x, y) != is_first(x - 1, y) {
                self.columns.insert(x);
            }
            if y > 0 && is_first(x, y) != is_first(x, y - 1) {
                self.rows.insert(y);
            }
        }
        Some(self)
    }

    /// The scaling that gives each cell the most dots on `glass`. Returns `None` if the picture has
    /// no edges, or more cells than the glass has dots.
    pub fn scaling(&self, glass: Size) -> Option<Scaling> {
        let (width, height) = self.size?;
        let edges = || self.columns.iter().chain(&self.rows).copied();
        edges().next()?;
        let exact_cell = edges().chain([width, height]).fold(0, gcd);
        let whole = |length: u32| Span { start: 0, cells: length / exact_cell, length };
        let with_margins = Scaling::new(exact_cell, whole(width), whole(height), glass);
        let scaling =
            with_margins.or_else(|| self.scaling_with_new_margins(width, height, glass))?;
        // If each square of the art is a single pixel, slight colour differences are more likely
        // shading than compression noise. Such a picture is not treated as pixel art, so that it
        // can be dithered.
        (!self.is_noisy || scaling.cell > 1).then_some(scaling)
    }

    /// Infers the size of the art's squares from the spacing of the colour boundaries, ignoring the
    /// picture's size, and trims the margins until the art fits on `glass`.
    fn scaling_with_new_margins(&self, width: u32, height: u32, glass: Size) -> Option<Scaling> {
        if self.columns.len().min(self.rows.len()) < EDGES_FOR_A_GRID {
            return None;
        }
        let spacing = |edges: &BTreeSet<u32>| {
            edges.iter().zip(edges.iter().skip(1)).map(|(edge, next)| next - edge).fold(0, gcd)
        };
        let cell = gcd(spacing(&self.columns), spacing(&self.rows));
        let span = |edges: &BTreeSet<u32>, length: u32, dots: u32| {
            let (first, last) = (*edges.first()?, *edges.last()?);
            let inner = (last - first) / cell;
            let room = dots.checked_sub(inner).map(|spare| spare / 2).filter(|&room| room > 0)?;
            let [before, after] = [first, length - last].map(|gap| gap.div_ceil(cell).min(room));
            let start = i64::from(first) - i64::from(before * cell);
            Some(Span { start, cells: before + inner + after, length })
        };
        let across = span(&self.columns, width, glass.width)?;
        Scaling::new(cell, across, span(&self.rows, height, glass.height)?, glass)
    }
}

/// The run of cells (squares of the pixel art) that is shown along one axis.
#[derive(Clone, Copy)]
struct Span {
    /// The pixel where the first cell starts. It is negative if the file has only a part of that
    /// cell.
    start: i64,
    cells: u32,
    /// The picture's size along this axis, in pixels.
    length: u32,
}

/// Maps each cell of a picture to a square of dots.
pub struct Scaling {
    /// The side of a cell in the file, in pixels.
    cell: u32,
    /// The side of a cell on the glass, in dots.
    dots: u32,
    across: Span,
    down: Span,
}

impl Scaling {
    fn new(cell: u32, across: Span, down: Span, glass: Size) -> Option<Self> {
        let dots = (glass.width / across.cells).min(glass.height / down.cells);
        (dots > 0).then_some(Self { cell, dots, across, down })
    }

    /// Scales `picture`, giving each cell the colour of the pixel in its middle.
    pub fn apply(&self, picture: &GrayImage) -> GrayImage {
        let source = |span: Span, dot: u32| {
            let middle = span.start + i64::from(dot / self.dots * self.cell + self.cell / 2);
            middle.clamp(0, i64::from(span.length) - 1) as u32
        };
        GrayImage::from_fn(self.across.cells * self.dots, self.down.cells * self.dots, |x, y| {
            *picture.get_pixel(source(self.across, x), source(self.down, y))
        })
    }
}

/// How far two pixels differ in opacity, or in brightness against a black ground.
fn distance(one: &LumaA<u8>, other: &LumaA<u8>) -> u16 {
    let brightness = |pixel: &LumaA<u8>| u16::from(pixel[0]) * u16::from(pixel[1]) / 255;
    brightness(one).abs_diff(brightness(other)).max(one[1].abs_diff(other[1]).into())
}

fn gcd(one: u32, other: u32) -> u32 {
    if other == 0 { one } else { gcd(other, one % other) }
}
