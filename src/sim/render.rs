//! A picture for the terminal, and as files.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::Picture;

/// Pixels from one dot to the next in a PNG, the last of them a gap.
const PITCH: u32 = 5;
const BORDER: u32 = 2 * PITCH;

#[derive(Clone, Copy)]
enum Shade {
    Glass,
    Halo,
    Dark,
    Lit,
}
const PALETTE: [[u8; 3]; 4] = [[4, 10, 12], [14, 84, 76], [14, 28, 31], [112, 255, 226]];

impl Picture {
    /// Lines of half blocks in the phosphor's colour, two dots to a character.
    pub fn to_terminal(&self) -> String {
        let line = |y| {
            let block = |x| match (self.is_lit(x, y), self.is_lit(x, y + 1)) {
                (false, false) => ' ',
                (true, false) => '▀',
                (false, true) => '▄',
                (true, true) => '█',
            };
            let blocks: String = (0..self.width()).map(block).collect();
            format!("\x1b[38;5;86;48;5;233m{blocks}\x1b[0m\n")
        };
        (0..self.height()).step_by(2).map(line).collect()
    }

    /// A raw PBM file, dot for dot. A lit dot is white.
    pub fn to_pbm(&self) -> Vec<u8> {
        let mut file = format!("P4\n{} {}\n", self.width(), self.height()).into_bytes();
        for y in 0..self.height() {
            let is_black = |x| x < self.width() && !self.is_lit(x, y);
            let byte = |left| (left..left + 8).fold(0, |byte, x| byte << 1 | u8::from(is_black(x)));
            file.extend((0..self.width()).step_by(8).map(byte));
        }
        file
    }

    /// A PNG file that looks like the display.
    pub fn to_png(&self) -> Vec<u8> {
        let [width, height] = [self.width(), self.height()].map(|dots| dots * PITCH + 2 * BORDER);
        let row = |y| (0..width).map(move |x| self.shade(x, y) as u8);
        let pixels: Vec<u8> = (0..height).flat_map(row).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(PALETTE.as_flattened());
        let written = encoder.write_header().and_then(|mut png| png.write_image_data(&pixels));
        debug_assert!(written.is_ok(), "memory takes any picture");
        file
    }

    fn shade(&self, x: u32, y: u32) -> Shade {
        let dot = |pixel: u32| pixel.wrapping_sub(BORDER) / PITCH;
        let is_gap = |pixel: u32| pixel % PITCH == PITCH - 1;
        if is_gap(x) || is_gap(y) {
            let beside = |across, down| self.is_lit(dot(x + across), dot(y + down));
            let glows = beside(0, 0) || beside(1, 0) || beside(0, 1) || beside(1, 1);
            if glows { Shade::Halo } else { Shade::Glass }
        } else if self.is_lit(dot(x), dot(y)) {
            Shade::Lit
        } else if dot(x) < self.width() && dot(y) < self.height() {
            Shade::Dark
        } else {
            Shade::Glass
        }
    }
}
