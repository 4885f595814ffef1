//! `demo`: a title, a spectrum analyser, a spinning cube, and the module's own fonts.

use std::f32::consts::TAU;
use std::time::Duration;

use anyhow::Result;
use embedded_graphics::mono_font::iso_8859_1::{FONT_4X6, FONT_5X7, FONT_9X15_BOLD, FONT_10X20};
use embedded_graphics::mono_font::{MonoFont, MonoTextStyle};
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle, RoundedRectangle, Triangle};
use embedded_graphics::text::{Baseline, Text};
use noritake_vfd::model::FirmwareName::{K660A7, Lcd7806};
use noritake_vfd::runtime::{AnyVfd, Paragraph};
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Align, Font};

use crate::rig::Rig;

const FRAME_TIME: Duration = Duration::from_millis(50);

/// Draws one frame of an animation, given the seconds since its start.
type Scene = fn(&mut Picture, f32);

pub fn run(rig: &mut Rig) -> Result<()> {
    let mut vfd = rig.open()?;
    animate(rig, &mut vfd, title, 2.0)?;
    fonts(rig, &mut vfd)?;
    animate(rig, &mut vfd, cubes, 3.0)?;
    animate(rig, &mut vfd, player, 5.0)?;
    rig.close(vfd)
}

/// Plays `scene` for `seconds`. On a slow link frames are dropped, so the animation keeps its
/// speed.
fn animate(rig: &mut Rig, vfd: &mut AnyVfd, scene: Scene, seconds: f32) -> Result<()> {
    let (start, size) = (rig.now(), rig.options.model.size());
    loop {
        let now = rig.now();
        let time = (now - start).as_secs_f32().min(seconds);
        let mut picture = Picture::new(size.width, size.height);
        scene(&mut picture, time);
        rig.show(vfd, &picture)?;
        rig.wait_until(now + FRAME_TIME)?;
        if time == seconds {
            return Ok(());
        }
    }
}

fn fonts(rig: &mut Rig, vfd: &mut AnyVfd) -> Result<()> {
    let size = rig.options.model.size();
    let lines: &[(Font, &str)] = match rig.options.firmware() {
        K660A7 => &[(Font::SMALL, "Its own font: 21°C in Köln, £4, €5, αΩ")],
        Lcd7806 => &[(Font::SMALL, "21°C in Köln, £4"), (Font::SMALL, "コンニチハ αΩ")],
        _ => &[
            (Font::MINI, "Built-in fonts"),
            (Font::LARGE, "21°C Köln"),
            (Font::SMALL, "£4 €5 ½ αγδ ΣΩ"),
            (
                Font::SMALL,
                if rig.options.is_full_gu600() {
                    "Привет, мир!"
                } else {
                    "¡Olé! Ça va?"
                },
            ),
        ],
    };
    vfd.clear_glass()?;
    let Ok(()) = vfd.clear(Off);
    let gap = size.height / 16 * u32::from(size.height > 16);
    let mut top = gap;
    for &(font, text) in lines {
        if top + font.line_height() > size.height {
            continue;
        }
        let area =
            Rectangle::new(Point::new(0, top as i32), Size::new(size.width, font.line_height()));
        if rig.options.is_upside_down() {
            vfd.label(area, font).aligned(Align::Center).write_str(text)?;
            vfd.show()?;
        } else {
            vfd.write_text(Paragraph::new(area, font, text).aligned(Align::Center))?;
        }
        rig.updated()?;
        rig.wait(Duration::from_millis(300))?;
        top += font.line_height() + gap;
    }
    rig.wait(Duration::from_millis(1500))
}

fn label(picture: &mut Picture, text: &str, font: &MonoFont, top_left: Point) {
    let Ok(_) = Text::with_baseline(text, top_left, MonoTextStyle::new(font, On), Baseline::Top)
        .draw(picture);
}

fn block(picture: &mut Picture, x: i32, y: i32, width: u32, height: u32) {
    let Ok(()) =
        picture.fill_solid(&Rectangle::new(Point::new(x, y), Size::new(width, height)), On);
}

/// The title scene: two curtains slide apart to reveal the maker's name.
fn title(picture: &mut Picture, time: f32) {
    let glass = picture.bounding_box();
    let mut centred = |text: &str, font: &MonoFont, down: i32| {
        let size =
            Size::new(font.character_size.width * text.len() as u32, font.character_size.height);
        label(
            picture,
            text,
            font,
            Rectangle::with_center(glass.center(), size).top_left + Point::new(0, down),
        );
    };
    match glass.size.height {
        ..16 => centred("N O R I T A K E   I T R O N", &FONT_5X7, 0),
        16..32 => centred("noritake", &FONT_9X15_BOLD, 0),
        _ => {
            centred("noritake", &FONT_10X20, -8);
            centred("vacuum fluorescent", &FONT_5X7, 12);
            let frame = RoundedRectangle::with_equal_corners(glass, Size::new_equal(6));
            let Ok(()) = frame.into_styled(PrimitiveStyle::with_stroke(On, 1)).draw(picture);
        }
    }
    let curtain = (glass.size.width as f32 / 2.0 * (1.0 - time).max(0.0)) as u32;
    block(picture, 0, 0, curtain, glass.size.height);
    block(picture, (glass.size.width - curtain) as i32, 0, curtain, glass.size.height);
}

/// A scene of spinning wireframe cubes, as many as fit across the glass.
fn cubes(picture: &mut Picture, time: f32) {
    let size = picture.size();
    let count = (size.width / size.height / 2).max(1);
    for cube in 0..count {
        let centre =
            Point::new((size.width * (2 * cube + 1) / (2 * count)) as i32, size.height as i32 / 2);
        let (turn, tilt) = ((time * 1.6 + cube as f32).sin_cos(), (time * 0.9 + 0.5).sin_cos());
        let corner = |index: u8| {
            let [x, y, z] = [1, 2, 4].map(|axis| if index & axis == 0 { -1.0 } else { 1.0 });
            let (x, z) = (x * turn.1 - z * turn.0, x * turn.0 + z * turn.1);
            let (y, z) = (y * tilt.1 - z * tilt.0, y * tilt.0 + z * tilt.1);
            let scale = size.height as f32 * 1.3 / (5.0 + z);
            centre + Point::new((x * scale) as i32, (y * scale) as i32)
        };
        for (from, axis) in (0..8).flat_map(|from| [1, 2, 4].map(|axis| (from, axis))) {
            let edge = Line::new(corner(from & !axis), corner(from | axis));
            let Ok(()) = edge.into_styled(PrimitiveStyle::with_stroke(On, 1)).draw(picture);
        }
    }
}

/// A made-up level, from 0 to 1, for one frequency band of the spectrum analyser.
fn level(band: u32, time: f32) -> f32 {
    let place = band as f32;
    let beat = (1.0 - (time * 2.0).fract()).powi(2) / (1.0 + place * 0.25);
    let tune =
        ((time * 0.7 + place * 0.13) * TAU).sin() * ((time * 0.31 - place * 0.047) * TAU).cos();
    (0.42 + 0.4 * beat + 0.3 * tune - place * 0.004).clamp(0.05, 1.0)
}

/// A scene like a music player's front panel, with a spectrum analyser.
fn player(picture: &mut Picture, time: f32) {
    let size = picture.size();
    let clock = format!("3:{:02}", 14 + time as u32);
    let play = Triangle::new(Point::zero(), Point::new(0, 6), Point::new(3, 3));
    let Ok(()) = play.into_styled(PrimitiveStyle::with_fill(On)).draw(picture);
    let bars = if size.height < 32 {
        label(picture, &clock, &FONT_5X7, Point::new(7, 0));
        label(picture, "STEREO", &FONT_4X6, Point::new(0, 10));
        Rectangle::new(Point::new(32, 0), size.saturating_sub(Size::new(32, 0)))
    } else {
        let (right, bottom) = (size.width as i32, size.height as i32);
        label(picture, "Blue-Green Glow", &FONT_5X7, Point::new(8, 0));
        label(picture, &clock, &FONT_5X7, Point::new(right - 20, 0));
        block(picture, 0, 11, size.width, 1);
        block(picture, 0, 10, (size.width as f32 * (0.55 + time / 60.0)) as u32, 3);
        for (name, step) in ["63", "250", "1k", "4k", "16k"].into_iter().zip(0..) {
            label(picture, name, &FONT_4X6, Point::new(step * (right - 13) / 4 + 1, bottom - 5));
        }
        Rectangle::new(Point::new(0, 16), size - Size::new(0, 23))
    };
    let (bottom, count) = (bars.top_left.y + bars.size.height as i32, (bars.size.width + 1) / 7);
    let left = bars.top_left.x + ((bars.size.width + 1) % 7 / 2) as i32;
    for band in 0..count {
        let height = |time| (level(band, time) * bars.size.height as f32) as i32;
        let (x, now) = (left + 7 * band as i32, height(time));
        // The peak marker stays at the band's recent maximum, and then sinks.
        let peak =
            (0..12).map(|ago| height(time - ago as f32 * 0.06) - ago / 2).max().unwrap_or(now);
        block(picture, x, bottom - now, 6, now as u32);
        block(picture, x, (bottom - peak - 2).max(bars.top_left.y), 6, 1);
        for gap in (3..now).step_by(3).filter(|_| size.height >= 32) {
            let Ok(()) = picture
                .fill_solid(&Rectangle::new(Point::new(x, bottom - gap), Size::new(6, 1)), Off);
        }
    }
}
