//! Rendering a picture as terminal text, and as PBM and PNG files.

use core::ops::Range;
use std::format;
use std::string::String;
use std::vec::Vec;

use super::Picture;

/// The distance from one dot to the next in a PNG, in pixels. The last pixel is the gap between
/// them.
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

/// The (x, y) position that each bit of a Unicode Braille pattern stands for, lowest bit first.
const BRAILLE_DOTS: [(u32, u32); 8] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];

/// Makes one line of terminal output, with ANSI codes for the display's blue-green colour.
fn glowing(characters: impl Iterator<Item = char>) -> String {
    format!("\x1b[38;5;86;48;5;233m{}\x1b[0m\n", characters.collect::<String>())
}

impl Picture {
    /// Renders the picture for a terminal, in the display's colour. Each half-block character shows
    /// two dots, one above the other.
    pub fn to_terminal(&self) -> String {
        let line = |y| {
            let block = |x| match (self.is_lit(x, y), self.is_lit(x, y + 1)) {
                (false, false) => ' ',
                (true, false) => '▀',
                (false, true) => '▄',
                (true, true) => '█',
            };
            glowing((0..self.width()).map(block))
        };
        (0..self.height()).step_by(2).map(line).collect()
    }

    /// Renders the picture like [`to_terminal`](Self::to_terminal), but within `columns` by `lines`
    /// characters. A limit of 0 is taken as 1.
    ///
    /// If half blocks do not fit, it uses Braille patterns, with eight dots to a character. If
    /// those are too wide, it cuts the picture into pieces and prints them one below the other.
    /// Only if that does not fit either does it scale the picture down.
    pub fn to_terminal_within(&self, columns: u32, lines: u32) -> String {
        let (columns, lines) = (columns.max(1), lines.max(1));
        if self.width() <= columns && self.height().div_ceil(2) <= lines {
            return self.to_terminal();
        }
        let cells = |scale| (self.width().div_ceil(2 * scale), self.height().div_ceil(4 * scale));
        let (across, down) = cells(1);
        let bands = across.div_ceil(columns);
        if bands * (down + 1) - 1 <= lines {
            let width = across.div_ceil(bands);
            let band = |left| self.to_braille(left..across.min(left + width), down, 1);
            return (0..across).step_by(width as usize).map(band).collect::<Vec<_>>().join("\n");
        }
        let scale = across.div_ceil(columns).max(down.div_ceil(lines));
        self.to_braille(0..cells(scale).0, cells(scale).1, scale)
    }

    /// Renders the given character `columns` and `lines` as Braille patterns. Each Braille dot
    /// stands for a square of `scale` by `scale` dots, and is raised if any of them is lit.
    fn to_braille(&self, columns: Range<u32>, lines: u32, scale: u32) -> String {
        let is_raised = |x: u32, y: u32| {
            let square = |start: u32| start * scale..(start + 1) * scale;
            square(x).any(|x| square(y).any(|y| self.is_lit(x, y)))
        };
        let pattern = |column: u32, line: u32| {
            let dots = BRAILLE_DOTS.iter().rev();
            let bits = dots.fold(0, |bits, (x, y)| {
                bits << 1 | u32::from(is_raised(2 * column + x, 4 * line + y))
            });
            char::from_u32(0x2800 + bits).unwrap_or(' ')
        };
        (0..lines).map(|line| glowing(columns.clone().map(|x| pattern(x, line)))).collect()
    }

    /// Encodes the picture as a raw PBM file, with one pixel for each dot. A lit dot is white.
    pub fn to_pbm(&self) -> Vec<u8> {
        let mut file = format!("P4\n{} {}\n", self.width(), self.height()).into_bytes();
        for y in 0..self.height() {
            let is_black = |x| x < self.width() && !self.is_lit(x, y);
            let byte = |left| (left..left + 8).fold(0, |byte, x| byte << 1 | u8::from(is_black(x)));
            file.extend((0..self.width()).step_by(8).map(byte));
        }
        file
    }

    /// Encodes the picture as a PNG file that looks like the real display.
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
