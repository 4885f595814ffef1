//! The `text`, `scroll` and `power-up` commands.

use std::time::Duration;

use anyhow::Result;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::gu600::Repeat;
use noritake_vfd::runtime::{self, AnyVfd, Paragraph};
use noritake_vfd::text::{Align, Font, Typesetter};
use noritake_vfd::{Error, InputError};

use super::layout::{Layout, first_lacking};
use crate::cli::Text;
use crate::glyphs::Glyphs;
use crate::log::log;
use crate::rig::Rig;

/// A full-width box, centred vertically, for text that is `height` dots high. The box is one dot
/// taller than the text, to hold the module's cursor position.
pub fn middle(glass: Size, height: u32) -> Rectangle {
    let height = glass.height.min(height + 1);
    Rectangle::new(
        Point::new(0, ((glass.height - height) / 2) as i32),
        Size::new(glass.width, height),
    )
}

pub fn show(rig: &mut Rig, text: &str, layout: Layout, page_time: Duration) -> Result<()> {
    let mut vfd = rig.open()?;
    let typesetter = layout.typesetter(&vfd);
    let text = text.replace("\x0c\r\n", "\x0c").replace("\x0c\n", "\x0c");
    let sheets: Vec<Vec<_>> =
        text.split('\x0c').map(|sheet| typesetter.wrap(sheet, layout.width()).collect()).collect();
    let pages: Vec<_> = sheets.iter().flat_map(|rows| rows.chunks(layout.rows())).collect();
    let mut glyphs = layout.glyphs()?;
    for (number, page) in pages.iter().enumerate() {
        if number > 0 {
            rig.wait(page_time)?;
            vfd.clear_glass()?;
        }
        let keeps = number == 0 && rig.options.keep;
        if keeps {
            warn_of_stand_ins(typesetter, &page.concat(), "with --keep");
        } else {
            glyphs.warn_of_missing(&page.concat())?;
        }
        match keeps || !layout.needs_labels(typesetter, page) {
            true => layout.write(&mut vfd, page)?,
            false => layout.label(&mut vfd, page)?,
        }
        rig.updated()?;
    }
    if pages.len() > 1 {
        log!("the text took {} pages", pages.len());
    }
    rig.close(vfd)
}

/// Warns if the module's font lacks a character of `text`, which will then show as a substitute.
/// Use it where the driver cannot draw the character as graphics instead. `context` names that
/// situation in the warning, such as "with --keep".
fn warn_of_stand_ins(typesetter: Typesetter, text: &str, context: &str) {
    if let Some(character) = first_lacking(typesetter, text) {
        log!("the module's font lacks `{character}`, so {context} another stands for it");
    }
}

/// One line of text that passes from right to left.
#[derive(Clone, Copy)]
struct Ticker<'a> {
    text: &'a str,
    area: Rectangle,
    font: Font,
    times: u8,
    dots_per_second: u16,
}

impl Ticker<'_> {
    fn travel_time(self, dots: u32) -> Duration {
        Duration::from_secs(dots.into()) / self.dots_per_second.into()
    }
}

pub fn scroll(rig: &mut Rig, text: &Text, times: u8, dots_per_second: u16) -> Result<()> {
    let (string, font) =
        (text.read()?.replace(|character: char| character.is_control(), " "), text.font());
    let area = middle(rig.options.model.size(), font.face().size().height);
    let ticker = Ticker { text: &string, area, font, times, dots_per_second };
    let mut vfd = rig.open()?;
    let typesetter = vfd.typesetter(font);
    if rig.options.keep {
        warn_of_stand_ins(typesetter, &string, "with --keep");
    } else if rig.options.cautious
        || rig.options.is_upside_down()
        || first_lacking(typesetter, &string).is_some()
    {
        Glyphs::new(rig.options.model, font)?.warn_of_missing(&string)?;
        // The tool scrolls this text itself. The module's scrolling cannot show characters outside
        // its font or upside-down text, and needs the window commands, which `--cautious` avoids.
        step_through(rig, &mut vfd, ticker, |vfd, line| {
            vfd.clear(BinaryColor::Off)?;
            vfd.label(area, font).write_str(line)?;
            vfd.show()
        })?;
        return rig.close(vfd);
    }
    match vfd.scroll_text(
        Paragraph::new(area, font, &string),
        Repeat::Times(times),
        dots_per_second,
    ) {
        Ok(()) => {
            rig.updated()?;
            // A real module keeps scrolling after the tool exits, but the simulator stops with the
            // tool, so wait for its scrolling to finish.
            if rig.simulator.is_some() {
                let dots = typesetter.measure(&string).width + area.size.width;
                rig.wait(ticker.travel_time(dots) * times.into())?;
            }
        }
        Err(
            runtime::Error::Lacks(..)
            | runtime::Error::Driver(Error::Input(
                InputError::TooLong { .. } | InputError::MixedCodePages,
            )),
        ) => step_through(rig, &mut vfd, ticker, |vfd, line| {
            // Use no-break spaces and hyphens, so that a line that is too long is clipped instead
            // of wrapped.
            let line = line.replace(' ', "\u{a0}").replace('-', "\u{2011}");
            vfd.write_text(Paragraph::new(area, font, &line))
        })?,
        Err(error) => return Err(error.into()),
    }
    rig.close(vfd)
}

/// Scrolls by redrawing the line one character further each time, for when the module cannot scroll
/// the text itself.
fn step_through(
    rig: &mut Rig,
    vfd: &mut AnyVfd,
    ticker: Ticker,
    write: impl Fn(&mut AnyVfd, &str) -> Result<(), runtime::Error>,
) -> Result<()> {
    let Ticker { text, area, font, .. } = ticker;
    let space = vfd.typesetter(font).measure(" ").width;
    let columns = (area.size.width / space).max(1) as usize;
    let blank = " ".repeat(columns);
    let band = format!("{blank}{text}{blank}");
    let starts =
        band.char_indices().map(|(start, _)| start).take(band.chars().count() - columns + 1);
    for start in (0..ticker.times).flat_map(|_| starts.clone()) {
        let due = rig.now() + ticker.travel_time(space);
        let shown: String = band[start..].chars().take(4 * columns).collect();
        write(vfd, &shown)?;
        rig.updated()?;
        rig.wait_until(due)?;
    }
    Ok(())
}

pub fn store(rig: &mut Rig, text: &Text) -> Result<()> {
    let (string, font, glass) = (text.read()?, text.font(), rig.options.model.size());
    let mut vfd = rig.attach()?;
    let lines = vfd.typesetter(font).wrap(&string, glass.width).count() as u32;
    let area = middle(glass, lines.max(1) * font.line_height() - 1);
    vfd.store_greeting(Paragraph::new(area, font, &string).aligned(Align::Center))?;
    warn_of_stand_ins(vfd.typesetter(font), &string, "in a stored message");
    rig.updated()?;
    rig.view.say("Stored. It shows at the next power-up.")?;
    if let Some(simulator) = &rig.simulator {
        simulator.brown_out();
        simulator.settle();
    }
    rig.finish()
}
