//! `text`, `scroll` and `power-up`.

use std::time::Duration;

use anyhow::{Result, ensure};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::text::Align;
use noritake_vfd::{Error, InputError};

use crate::cli::{AlignName, Text};
use crate::link::Cause;
use crate::rig::Rig;
use crate::screen::{Paragraph, Screen, Start, Ticker};

fn glass(rig: &Rig) -> Rectangle {
    Rectangle::new(Point::zero(), rig.options.model.size())
}

/// A band across the middle of the glass, for text of this height and the cursor's row.
fn middle(rig: &Rig, height: u32) -> Rectangle {
    let size = glass(rig).size;
    let height = size.height.min(height + 1);
    Rectangle::new(
        Point::new(0, ((size.height - height) / 2) as i32),
        Size::new(size.width, height),
    )
}

pub fn show(
    rig: &mut Rig,
    text: &Text,
    align: AlignName,
    replacement: char,
    page_time: Duration,
) -> Result<()> {
    let (string, font, area) = (text.read()?, text.font(), glass(rig));
    let align = match align {
        AlignName::Left => Align::Left,
        AlignName::Center => Align::Center,
        AlignName::Right => Align::Right,
    };
    let rows = (area.size.height / font.line_height()) as usize;
    ensure!(rows > 0, InputError::UnsupportedFont);
    let mut screen = rig.open()?;
    let typesetter = screen.typesetter(font).with_replacement(replacement);
    let lines: Vec<_> = typesetter.wrap(&string, area.size.width).collect();
    for (number, page) in lines.chunks(rows).enumerate() {
        if number > 0 {
            rig.wait(page_time)?;
            screen.clear()?;
        }
        screen.write(Paragraph { text: &page.join("\n"), area, font, align, replacement })?;
        rig.updated()?;
    }
    if lines.len() > rows {
        eprintln!("vfd: the text took {} pages", lines.len().div_ceil(rows));
    }
    rig.close(screen)
}

pub fn scroll(rig: &mut Rig, text: &Text, times: u8, dots_per_second: u16) -> Result<()> {
    let (string, font) =
        (text.read()?.replace(|character: char| character.is_control(), " "), text.font());
    let area = middle(rig, font.face().size().height);
    let ticker = Ticker { text: &string, area, font, times, dots_per_second };
    let mut screen = rig.open()?;
    if rig.options.model.is_full_gu600() {
        match screen.scroll(Some(ticker)) {
            Ok(()) => {
                rig.updated()?;
                // A real module goes on by itself.
                if rig.simulator.is_some() {
                    let dots = screen.typesetter(font).measure(&string).width + area.size.width;
                    rig.wait(travel_time(dots, ticker) * times.into())?;
                }
                return rig.close(screen);
            }
            Err(error) if is_beyond_module(&error) => {}
            Err(error) => return Err(error),
        }
    }
    step_through(rig, &mut *screen, ticker)?;
    rig.close(screen)
}

fn is_beyond_module(error: &anyhow::Error) -> bool {
    let error = error.downcast_ref::<Error<Cause>>();
    matches!(error, Some(Error::Input(InputError::TooLong { .. } | InputError::MixedCodePages)))
}

fn travel_time(dots: u32, ticker: Ticker) -> Duration {
    Duration::from_secs(dots.into()) / ticker.dots_per_second.into()
}

/// Scrolls a character at a time, for a module or a text that cannot scroll by itself.
fn step_through(rig: &mut Rig, screen: &mut dyn Screen, ticker: Ticker) -> Result<()> {
    let Ticker { text, area, font, .. } = ticker;
    let space = screen.typesetter(font).measure(" ").width;
    let columns = (area.size.width / space) as usize;
    // No-break spaces keep the line whole, and what does not fit is clipped.
    let blank = "\u{a0}".repeat(columns);
    let band = format!("{blank}{text}{blank}").replace(' ', "\u{a0}").replace('-', "\u{2011}");
    let starts =
        band.char_indices().map(|(start, _)| start).take(band.chars().count() - columns + 1);
    for start in (0..ticker.times).flat_map(|_| starts.clone()) {
        let due = rig.now() + travel_time(space, ticker);
        let shown: String = band[start..].chars().take(4 * columns).collect();
        screen.write(Paragraph::new(&shown, area, font, Align::Left))?;
        rig.updated()?;
        rig.wait_until(due)?;
    }
    Ok(())
}

pub fn store(rig: &mut Rig, text: &Text) -> Result<()> {
    let (string, font) = (text.read()?, text.font());
    let mut screen = rig.open_by(Start::Attach)?;
    let lines = screen.typesetter(font).wrap(&string, glass(rig).size.width).count() as u32;
    let area = middle(rig, lines.max(1) * font.line_height() - 1);
    screen.store_greeting(Paragraph::new(&string, area, font, Align::Center))?;
    rig.updated()?;
    rig.view.say("Stored. It shows at the next power-up.")?;
    if let Some(simulator) = &rig.simulator {
        simulator.brown_out();
        simulator.settle();
    }
    rig.finish()
}
