//! Draws the emulated display's picture on the module.

use std::sync::Once;

use anyhow::Result;
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::Brightness;
use noritake_vfd::model::FirmwareName::K660A7;
use noritake_vfd::runtime::{AnyVfd, Error};
use noritake_vfd::text::Font;

use super::display::{Grid, Pattern};
use super::settings::OFF_BRIGHTNESS;
use crate::cli::Options;
use crate::glyphs::Glyphs;
use crate::log::log;
use crate::service::Connection;

/// The size of a character cell in dots: the module's small font with its spacing.
const PITCH: Size = Size::new(6, 8);
const PATTERN_SIZE: Size = Size::new(5, 8);
const UNDERLINE: Pattern = [0, 0, 0, 0, 0, 0, 0, 0x1F];

/// How many characters a glass holds.
pub fn grid(glass: Size) -> Grid {
    let Size { width, height } = glass.component_div(PITCH);
    Grid { columns: width as usize, rows: height as usize }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Text(char),
    Dots(Pattern),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    /// Every cell of the display, row by row from the top left.
    pub cells: Vec<Cell>,
    /// The index of the cell with the underline cursor, if that is shown.
    pub underlined: Option<usize>,
    /// The brightness, out of 255.
    pub level: u8,
}

impl Frame {
    fn draw(&self, vfd: &mut AnyVfd) -> Result<(), Error> {
        let columns = grid(vfd.size()).columns;
        let corner = |cell: usize| {
            Point::zero()
                + Size::new((cell % columns) as u32, (cell / columns) as u32).component_mul(PITCH)
        };
        let letter = |cell: &Cell| match *cell {
            Cell::Text(letter) => letter,
            Cell::Dots(_) => ' ',
        };
        for (row, cells) in self.cells.chunks(columns).enumerate() {
            let line =
                Rectangle::new(corner(row * columns), Size::new(vfd.size().width, PITCH.height));
            vfd.label(line, Font::SMALL)
                .write_str(&cells.iter().map(letter).collect::<String>())?;
        }
        let patterns = self.cells.iter().enumerate().filter_map(|(index, cell)| match *cell {
            Cell::Dots(pattern) => Some((index, pattern)),
            Cell::Text(_) => None,
        });
        for (index, pattern) in patterns.chain(self.underlined.map(|index| (index, UNDERLINE))) {
            let dots = Rectangle::new(Point::zero(), PATTERN_SIZE).points();
            let lit = dots.filter(|dot| pattern[dot.y as usize] & 0x10 >> dot.x != 0);
            vfd.draw_iter(lit.map(|dot| Pixel(corner(index) + dot, On)))?;
        }
        Ok(())
    }
}

pub struct Painter {
    shown: Option<Frame>,
    glyphs: Glyphs,
    /// The module's brightness, in percent, when the client asks for full brightness. `None` if the
    /// model cannot be dimmed.
    full_brightness: Option<u8>,
    /// Whether the model is fully dark at brightness 0. If so, "backlight off" only dims it, which
    /// is far quicker than erasing the glass and redrawing it.
    dims_to_dark: bool,
}

impl Painter {
    pub fn new(options: &Options) -> Result<Self> {
        let can_dim = options.firmware() != K660A7;
        Ok(Self {
            shown: None,
            glyphs: Glyphs::new(options.model, Font::SMALL)?,
            full_brightness: can_dim.then_some(options.brightness.unwrap_or(100)),
            dims_to_dark: options.is_gu600(),
        })
    }

    /// Forgets what is on the glass, so that the next `paint` sends everything. Call it after the
    /// module has been restarted.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn paint(&mut self, connection: &mut Connection, frame: Frame) -> Result<()> {
        if self.shown.as_ref() == Some(&frame) {
            return Ok(());
        }
        if frame.level == 0 {
            explain_darkness();
        }
        // A character that does not take exactly one cell would shift the rest of its row, so it is
        // replaced.
        let mut drawn = frame.clone();
        for cell in &mut drawn.cells {
            if let Cell::Text(character) = cell {
                *character = self.glyphs.for_one_cell(*character)?;
            }
        }
        connection.update(|vfd| {
            self.dim(vfd, frame.level)?;
            vfd.clear(Off)?;
            if frame.level > 0 || self.dims_to_dark {
                drawn.draw(vfd)?;
            }
            vfd.show()?;
            // Without this wait, frames would queue up in the serial port and the glass would lag.
            vfd.wait_until_idle()
        })?;
        self.shown = Some(frame);
        connection.rig.save_snapshot()
    }

    fn dim(&self, vfd: &mut AnyVfd, level: u8) -> Result<(), Error> {
        let is_set = self.shown.as_ref().is_some_and(|shown| shown.level == level);
        let Some(full) = self.full_brightness.filter(|_| !is_set) else { return Ok(()) };
        let percent = (u16::from(full) * u16::from(level)).div_ceil(u8::MAX.into());
        vfd.set_brightness(Brightness::from_percent(percent as u8))
    }

    /// Clears the glass, and undoes any dimming by a client, so that the next program's text is
    /// visible.
    pub fn close(self, mut connection: Connection) -> Result<()> {
        if self.shown.as_ref().is_some_and(|shown| shown.level < u8::MAX) {
            connection.attempt(|vfd| vfd.clear_glass().and_then(|()| self.dim(vfd, u8::MAX)))?;
        }
        connection.close_dark()
    }
}

fn explain_darkness() {
    static EXPLANATION: Once = Once::new();
    EXPLANATION.call_once(|| {
        log!(
            "the program has switched the backlight off, so the glass is dark. LCDd dims it \
             instead with hasAdjustableBacklight=yes and OffBrightness={OFF_BRIGHTNESS}"
        );
    });
}
