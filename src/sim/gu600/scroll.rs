//! The simulated GU600's "scroll text" effect, which runs in window 1.

use std::vec::Vec;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use crate::sim::Picture;
use crate::sim::glyphs::Font;

/// A running scroll effect. The window's existing contents move out first, and the text follows
/// them, repeated as often as requested.
#[derive(Debug)]
pub struct Scroll {
    text: Picture,
    mode: u8,
    /// How many times the text passes through the window. 0 means for ever.
    repeats: u8,
}

impl Scroll {
    pub fn new(codes: &[u8], font: Font, mode: u8, repeats: u8) -> Self {
        let glyphs = |line: &[u8]| line.iter().map(|&code| font.glyph(code)).collect();
        let lines: Vec<Vec<Picture>> = codes.split(|&code| code == 0x0D).map(glyphs).collect();
        let advance = |glyph: &Picture| glyph.width() + font.spacing;
        let width = lines.iter().map(|line| line.iter().map(advance).sum()).max().unwrap_or(0);
        let pitch = font.size.height + 1;
        let mut text = Picture::new(width, lines.len() as u32 * pitch);
        for (line, row) in lines.iter().zip(0..) {
            let mut corner = Point::new(0, row * pitch as i32);
            for glyph in line {
                for at in glyph.bounding_box().points() {
                    text.change(corner + at, |_| glyph.is_lit(at.x as u32, at.y as u32));
                }
                corner.x += advance(glyph) as i32;
            }
        }
        Self { text, mode, repeats }
    }

    fn is_sideways(&self) -> bool {
        self.mode & 0x02 != 0
    }

    fn length(&self, size: Size) -> u64 {
        if self.is_sideways() { size.width } else { size.height }.into()
    }

    fn cycle(&self, window: Rectangle) -> u64 {
        self.length(self.text.size())
            + if self.mode & 0x20 != 0 { self.length(window.size) } else { 0 }
    }

    /// The total distance of the scroll in dots, or `None` if it repeats for ever.
    pub fn travel(&self, window: Rectangle) -> Option<u64> {
        (self.repeats > 0).then(|| self.cycle(window) * u64::from(self.repeats))
    }

    pub fn overlay(&self, picture: &mut Picture, window: Rectangle, travelled: u64) {
        let travelled = travelled.min(self.travel(window).unwrap_or(u64::MAX));
        let (window_length, text_length) =
            (self.length(window.size), self.length(self.text.size()));
        // Converts between a coordinate and its distance from the edge at which the text leaves.
        // When scrolling down or right, that is the far edge.
        let from_exit =
            |place: u64, length: u64| if self.mode & 1 == 0 { place } else { length - 1 - place };
        let under = picture.clone();
        for at in window.points() {
            let Point { x, y } = at - window.top_left;
            let (along, across) = if self.is_sideways() { (x, y) } else { (y, x) };
            let dot = |source: &Picture, origin: Point, along: u64| {
                let (x, y) = if self.is_sideways() {
                    (along as i32, across)
                } else {
                    (across, along as i32)
                };
                source.is_lit((origin.x + x) as u32, (origin.y + y) as u32)
            };
            let place = travelled + from_exit(along as u64, window_length);
            let lit = match place.checked_sub(window_length).map(|place| place % self.cycle(window))
            {
                None => {
                    self.mode & 0x10 != 0
                        && dot(&under, window.top_left, from_exit(place, window_length))
                }
                Some(place) => {
                    place < text_length
                        && dot(&self.text, Point::zero(), from_exit(place, text_length))
                }
            };
            picture.change(at, |_| lit);
        }
    }
}
