//! A mixed run of commands and flushes for each model.

use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::gu600::{Pen, Window, WriteMode};
use noritake_vfd::k660::DisplayMode;
use noritake_vfd::text::Font;
use noritake_vfd::{Brightness, ImageOrder};

use super::calls::Call;
use super::edges;
use super::rigs::AnyRig;
use super::station::Station;
use super::surfaces::Id;

/// Bytes that would write the EEPROM or lower RS, if the module took them for commands.
pub const DANGEROUS: [u8; 10] = [0x1B, 0x4D, 0x1B, 0x00, 0x02, 0x1B, 0x4C, 0x0F, 0x60, 0x1B];

/// Draws the first or the second picture of the run.
pub fn draw<T>(canvas: &mut T, second: bool) -> &mut T
where
    T: DrawTarget<Color = BinaryColor, Error: std::fmt::Debug>,
{
    let left = if second { 30 } else { 90 };
    canvas.fill_solid(&edges(2, 1, 27, 6), if second { Off } else { On }).unwrap();
    let strip = edges(left, 0, left + 9, 7);
    let dots =
        strip.points().map(|dot| (DANGEROUS[(dot.x - left) as usize] << dot.y & 0x80 != 0).into());
    canvas.fill_contiguous(&strip, dots).unwrap();
    Pixel(Point::new(left + 20, 3), On).draw(canvas).unwrap();
    canvas
}

pub struct Script(Vec<Call>);

impl Script {
    pub fn of(rig: &AnyRig) -> Self {
        let half = Call::Brightness(Brightness::from_percent(50));
        let own = match &rig.name[..5] {
            "gu160" => vec![
                half,
                Call::Font(Font::SMALL.with_spacing(3)),
                Call::SelectWindow(Window::One),
                Call::DefineWindow(edges(0, 40, 27, 47)),
                Call::Scroll("Hi".into()),
                Call::KillWindow,
                Call::Invert(edges(0, 0, 27, 27)),
            ],
            "gu128" => vec![
                half,
                Call::Font(Font::MINI),
                Call::HexMode(true),
                Call::Image(edges(0, 8, 9, 15), ImageOrder::VerticalRight, DANGEROUS.into()),
            ],
            "gu126" => vec![
                half,
                Call::Font(Font::MINI),
                Call::WriteMode(WriteMode::new().with_pen(Pen::Xor)),
                Call::Outline(edges(1, 1, 27, 27)),
            ],
            "gu112" => vec![
                half,
                Call::Font(Font::MINI),
                Call::LcdText("LCD".into()),
                Call::Invert(edges(0, 0, 15, 15)),
            ],
            _ => vec![
                Call::Position(DisplayMode::Graphics, 14),
                Call::Graphics(vec![0x0E, 0x01, 0x00]),
            ],
        };
        let ending = vec![
            Call::DisplayOn(false),
            Call::Text(Point::new(42, 7), "Ж1".into()),
            Call::Show(Id::Whole),
            Call::DisplayOn(true),
        ];
        Self([vec![Call::Show(Id::Whole)], own, ending].concat())
    }

    /// Draws what call number `step` shows, and gives the call, or `None` after the last.
    pub fn prepare(&self, station: &mut Station, step: usize) -> Option<&Call> {
        let call = self.0.get(step)?;
        if let Call::Show(id) = *call {
            draw(&mut station.surfaces().canvas(id), step > 0);
        }
        Some(call)
    }
}
