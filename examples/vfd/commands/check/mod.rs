//! `check`: bring-up for a new owner. It never writes the EEPROM.

mod causes;
mod points;

use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use embedded_graphics::pixelcolor::BinaryColor::On;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle};
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Align, Font};

use crate::cli::LinkName;
use crate::rig::Rig;
use crate::screen::{Paragraph, Screen, Start, Ticker};
use points::{POINTS, Trial};

/// How long each step stays on a real module when nobody can be asked.
const GLANCE: Duration = Duration::from_secs(3);

pub fn run(rig: &mut Rig) -> Result<()> {
    let outcome = steps(rig);
    if let Err(error) = &outcome {
        let causes = causes::of(&rig.options, error);
        for (cause, number) in causes.iter().zip(1..) {
            rig.view.say(&format!("Likely cause {number}: {cause}"))?;
        }
    }
    outcome
}

fn steps(rig: &mut Rig) -> Result<()> {
    let mut screen = rig.open_by(Start::Init)?;
    let test_picture = test_picture(rig.options.model.size());
    rig.show(&mut *screen, &test_picture)?;
    let expected =
        "a border on all four edges, a square in the top left corner and a line down to the right";
    if !confirm(rig, "Test picture", expected)? {
        bail!(causes::WrongPicture);
    }
    test_link(rig, &mut *screen)?;

    let mut doubted = Vec::new();
    for point in POINTS {
        if !(point.applies)(&rig.options) {
            continue;
        }
        screen.clear()?;
        match point.trial {
            Trial::ByHand => {
                rig.view.say(&format!("{}: not tried here. {}.", point.name, point.expected))?;
                continue;
            }
            Trial::Columns(column) => {
                rig.show(&mut *screen, &columns(test_picture.size(), column))?
            }
            Trial::Text(font, text) => write(rig, &mut *screen, font, text)?,
            Trial::Raw(bytes) => screen.write_raw(bytes, Duration::from_millis(1))?,
            Trial::Flicker => {
                for frame in 0..20 {
                    let picture = columns(test_picture.size(), |x| (x / 8 % 2) as u8 * 0xFF);
                    rig.show(&mut *screen, if frame % 2 == 0 { &picture } else { &test_picture })?;
                }
            }
            Trial::Restart => {
                screen.write_raw(
                    points::unfinished_command(&rig.options),
                    Duration::from_millis(1),
                )?;
                screen.wait_until_idle()?;
                drop(screen);
                screen = rig.open_by(Start::Attach)?;
                rig.show(&mut *screen, &test_picture)?;
            }
            Trial::Scroll(text) => {
                let area = Rectangle::new(Point::new(0, 28), Size::new(test_picture.width(), 8));
                screen.scroll(Some(Ticker {
                    text,
                    area,
                    font: Font::SMALL,
                    times: 255,
                    dots_per_second: 70,
                }))?;
                rig.wait(Duration::from_secs(1))?;
            }
        }
        rig.updated()?;
        if !confirm(rig, point.name, point.expected)? {
            doubted.push(point.name);
        }
        if matches!(point.trial, Trial::Scroll(_)) {
            screen.scroll(None)?;
        }
    }
    rig.show(&mut *screen, &test_picture)?;
    rig.close(screen)?;
    ensure!(
        doubted.is_empty(),
        "the driver's assumptions do not hold here: {}. Please report it",
        doubted.join(", ")
    );
    Ok(())
}

fn test_link(rig: &mut Rig, screen: &mut dyn Screen) -> Result<()> {
    if !rig.options.model.is_gu600() || rig.options.link() == LinkName::Parallel {
        return Ok(rig.view.say("Link test: not possible, as there is no checksum to read.")?);
    }
    // The first read only sets both sums to zero.
    screen.read_checksum()?;
    for round in 1..=3 {
        let noise = columns(rig.options.model.size(), |x| (x * x * 37 + round * 101) as u8);
        rig.show(screen, &noise)?;
        if !screen.read_checksum()?.matches() {
            bail!(causes::WrongSum);
        }
    }
    Ok(rig.view.say("Link test: passed, with the right checksum for three pictures.")?)
}

/// Says what should be on the glass, and whether the user sees it, if there is one to ask.
fn confirm(rig: &mut Rig, name: &str, expected: &str) -> Result<bool> {
    rig.view.say(&format!("{name}: you should see {expected}."))?;
    if !io::stdin().is_terminal() {
        rig.wait(GLANCE)?;
        return Ok(true);
    }
    rig.view.say("  Do you? [Y/n]")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(!answer.trim().starts_with(['n', 'N']))
}

fn write(rig: &Rig, screen: &mut dyn Screen, font: Font, text: &str) -> Result<()> {
    let area = Rectangle::new(Point::zero(), rig.options.model.size());
    screen.write(Paragraph::new(text, area, font, Align::Left))
}

fn test_picture(size: Size) -> Picture {
    let mut picture = Picture::new(size.width, size.height);
    let (glass, pen) = (picture.bounding_box(), PrimitiveStyle::with_stroke(On, 1));
    let Ok(()) = glass.into_styled(pen).draw(&mut picture);
    let Ok(()) =
        Line::new(Point::zero(), Point::new(-1, -1) + size).into_styled(pen).draw(&mut picture);
    let Ok(()) = picture.fill_solid(&Rectangle::new(Point::zero(), Size::new_equal(6)), On);
    picture
}

/// A picture whose every page holds `column(x)` in column `x`.
fn columns(size: Size, column: impl Fn(u32) -> u8) -> Picture {
    let mut picture = Picture::new(size.width, size.height);
    let dots = picture
        .bounding_box()
        .points()
        .filter(|dot| column(dot.x as u32) << (dot.y % 8) & 0x80 != 0);
    let Ok(()) = picture.draw_iter(dots.map(|dot| Pixel(dot, On)));
    picture
}
