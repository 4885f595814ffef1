//! The simulator's glyphs, got without the driver.

use std::cell::RefCell;
use std::collections::HashMap;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::sim::{Module, Picture, Simulator};
use noritake_vfd::text::{Face, Font};

thread_local! {
    static DRAWN: RefCell<HashMap<(u8, u8), Picture>> = RefCell::default();
}

/// The dots of a character in the small or the large font, with its spacing.
pub fn glyph(font: Font, code: u8) -> Vec<(Point, bool)> {
    let (size, select) = (font.face().size(), if font.face() == Face::Large { 0x1E } else { 0x1D });
    let draw = || {
        let sim = Simulator::new(Module::GU126X64.with_size(20, 16));
        sim.feed(&[0x1B, 0x42, select, 0x10, 0, size.height as u8, code]);
        sim.picture()
    };
    DRAWN.with_borrow_mut(|drawn| {
        let picture = drawn.entry((select, code)).or_insert_with(draw);
        let cell = Rectangle::new(Point::zero(), size + Size::new(font.spacing().into(), 0));
        cell.points().map(|dot| (dot, picture.is_lit(dot.x as u32, dot.y as u32))).collect()
    })
}
