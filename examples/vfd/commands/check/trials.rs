//! What `check` sends to the module in order to try an assumption.

use std::time::Duration;

use anyhow::Result;
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::gu600::Repeat;
use noritake_vfd::model::FirmwareName::{K660A7, Lcd7806};
use noritake_vfd::runtime::{AnyVfd, Error, Paragraph};
use noritake_vfd::text::{Font, VerticalAlign};

use super::pictures::{columns, test_picture};
use crate::cli::Options;
use crate::commands::text::middle;
use crate::rig::{Rig, Start};

pub const PLAIN_TEXT: &str = "VFD 123";
const RAW_BYTE_TIME: Duration = Duration::from_millis(1);
/// How long each text of a changing label is shown, so that the user can read it.
const PAUSE: Duration = Duration::from_millis(400);
/// Scrolling is shown for this many frames, `FRAME_TIME` apart, before the question.
const FRAMES: u32 = 20;
const FRAME_TIME: Duration = Duration::from_millis(100);

/// A way to put an assumption to the test.
#[derive(Clone, Copy)]
pub enum Trial {
    TestPicture,
    /// A picture made of columns. The function maps a column's x to a byte, whose 8 dots repeat
    /// down that column.
    Columns(fn(u32) -> u8),
    /// A square at the right end of a GU256x8.
    FarColumns,
    /// Text in one of the module's own fonts.
    Text(Font, &'static str),
    /// One label that shows each of these texts in turn.
    ChangingLabel(Font, &'static [&'static str]),
    /// A menu row that is shown plain, then inverted, and then inverted with different text.
    InvertedLabel,
    /// A label that stands on the last row of the glass.
    BottomLabel,
    Raw(&'static [u8]),
    /// Large changes at full speed, ending on the test picture.
    Flicker,
    /// An unfinished command, as if the host had crashed, and then the test picture from a newly
    /// attached driver.
    Restart,
    /// A word that the module scrolls by itself.
    Scroll(&'static str),
    /// A scrolling label (`AnyVfd::marquee`) that holds this text repeated several times.
    Marquee(&'static str),
    /// The assumption needs the EEPROM, keys or other hardware, so `check` only says how to try it.
    ByHand,
}

/// Sends plain ASCII text to a module that has just been reset: the simplest use that its datasheet
/// describes.
pub fn show_plain_text(rig: &mut Rig, vfd: &mut AnyVfd) -> Result<()> {
    // A GU600 draws each character above the cursor, so send Home (0Bh) first to put the cursor at
    // the foot of the first text line.
    let home: &[u8] = if rig.options.is_gu600() { &[0x0B] } else { &[] };
    vfd.write_raw(&[home, PLAIN_TEXT.as_bytes()].concat(), RAW_BYTE_TIME)?;
    vfd.wait_until_idle()?;
    rig.updated()
}

impl Trial {
    /// Clears the glass and shows the trial. The driver is taken by value and returned, because
    /// `Restart` replaces it with a new one.
    pub fn run(self, rig: &mut Rig, mut vfd: AnyVfd) -> Result<AnyVfd> {
        let (glass, is_cautious) = (rig.options.glass(), rig.options.cautious);
        let size = glass.size;
        vfd.clear_glass()?;
        vfd.clear(Off)?;
        // Each trial tests a particular byte sequence, which rotating the picture would change.
        vfd.set_orientation(Rotation::Deg0);
        match self {
            Self::ByHand => {}
            Self::TestPicture => show_test_picture(rig, &mut vfd)?,
            Self::Columns(column) => rig.show(&mut vfd, &columns(size, column))?,
            Self::FarColumns => {
                let corner = Point::new(size.width as i32 - 8, 0);
                vfd.fill_solid(&Rectangle::new(corner, Size::new_equal(8)), On)?;
                vfd.show()?;
            }
            // With `--cautious`, use a label: it is the only kind of text that the driver itself
            // renders on every model.
            Self::Text(font, text) if is_cautious => {
                vfd.label(glass, font).wrapped().write_str(text)?;
                vfd.show()?;
            }
            Self::Text(font, text) => vfd.write_text(Paragraph::new(glass, font, text))?,
            Self::ChangingLabel(font, texts) => {
                for text in texts {
                    vfd.clear(Off)?;
                    vfd.label(glass, font).write_str(text)?;
                    show_for(rig, &mut vfd, PAUSE)?;
                }
            }
            Self::InvertedLabel => {
                let row = Rectangle::new(Point::zero(), Size::new(size.width, 8));
                for (text, is_selected) in [("Menu 1", false), ("Menu 1", true), ("Menu 2", true)] {
                    vfd.clear(Off)?;
                    vfd.label(row, Font::SMALL).inverted(is_selected).write_str(text)?;
                    show_for(rig, &mut vfd, PAUSE)?;
                }
            }
            Self::BottomLabel => {
                let label = vfd.label(glass, Font::SMALL).aligned_vertically(VerticalAlign::Bottom);
                label.write_str("LAST")?;
                vfd.show()?;
            }
            Self::Raw(bytes) => vfd.write_raw(bytes, RAW_BYTE_TIME)?,
            Self::Flicker => {
                let bars = columns(size, |x| (x / 8 % 2) as u8 * 0xFF);
                for _ in 0..10 {
                    vfd.set_orientation(Rotation::Deg0);
                    rig.show(&mut vfd, &bars)?;
                    show_test_picture(rig, &mut vfd)?;
                }
            }
            Self::Restart => {
                vfd.write_raw(unfinished_command(&rig.options), RAW_BYTE_TIME)?;
                vfd.wait_until_idle()?;
                drop(vfd);
                vfd = rig.open_by(Start::Attach)?;
                show_test_picture(rig, &mut vfd)?;
            }
            Self::Scroll(word) if is_cautious => {
                show_marquee(rig, &mut vfd, &format!("{word}   ").repeat(8))?;
            }
            Self::Scroll(word) => {
                let line = Paragraph::new(middle(size, 7), Font::SMALL, word);
                vfd.scroll_text(line, Repeat::Times(255), 70)?;
                rig.wait(Duration::from_secs(1))?;
            }
            Self::Marquee(text) => show_marquee(rig, &mut vfd, &text.repeat(8))?,
        }
        rig.orient(&mut vfd);
        vfd.wait_until_idle()?;
        rig.updated()?;
        Ok(vfd)
    }

    /// Stops whatever the trial has left moving.
    pub fn clean_up(self, mut vfd: AnyVfd) -> Result<AnyVfd> {
        if let Self::Scroll(_) | Self::Marquee(_) = self {
            match vfd.stop_scrolling() {
                // With `--cautious` the module's own scrolling is not used, so there is nothing to
                // stop.
                Err(Error::Lacks(..)) => {}
                outcome => outcome?,
            }
        }
        Ok(vfd)
    }
}

fn show_test_picture(rig: &mut Rig, vfd: &mut AnyVfd) -> Result<()> {
    rig.orient(vfd);
    rig.show(vfd, &test_picture(rig.options.model.size()))
}

fn show_for(rig: &mut Rig, vfd: &mut AnyVfd, time: Duration) -> Result<()> {
    vfd.show()?;
    rig.updated()?;
    rig.wait(time)
}

fn show_marquee(rig: &mut Rig, vfd: &mut AnyVfd, text: &str) -> Result<()> {
    let line = middle(rig.options.model.size(), 7);
    // Normally one frame starts the module scrolling by itself. With `--cautious` the driver does
    // the scrolling, and needs a frame for each step.
    let frames = if rig.options.cautious { FRAMES } else { 1 };
    for frame in 0..frames {
        vfd.clear(Off)?;
        vfd.marquee(line, Font::SMALL, text, FRAME_TIME * frame)?;
        show_for(rig, vfd, FRAME_TIME)?;
    }
    Ok(())
}

/// The start of a command whose remaining bytes never come, as after a crash of the host.
fn unfinished_command(options: &Options) -> &'static [u8] {
    match options.firmware() {
        K660A7 => &[0x03, 0x0D, 0x00, 0x0E, 0x40, 0xFF],
        // On the parallel LCD bus, `write_raw` cannot pull RS low to start a command, so send a
        // plain character instead.
        Lcd7806 if !options.is_serial() => b"?",
        Lcd7806 => &[0x0F, 0xF1, 0, 0, 63, 7, b'V', 0xFF],
        _ => &[0x10, 0, 0, 0x18, 0x08, 0xFF],
    }
}
