//! A clock that moves a little every minute, so that it does not burn into the phosphor.

use std::error::Error;
use std::time::{Duration, SystemTime};

use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_10X20};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::{Brightness, Vfd, model::Gu128x64, transport::Spi};

/// A position that moves back and forth between 0 and `room`, by one for each `step`.
fn bounce(step: u64, room: u64) -> i32 {
    (step % (2 * room)).abs_diff(room) as i32
}

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU128X64);
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let mut vfd = Vfd::new(Gu128x64, link, sim.delay()).init()?;
    // A dimmer glass lasts longer.
    vfd.set_brightness(Brightness::from_percent(50))?;

    let mut canvas = Gu128x64::canvas();
    let style = MonoTextStyle::new(&FONT_10X20, BinaryColor::On);
    let start = SystemTime::UNIX_EPOCH.elapsed()?;
    // Three minutes of the simulator's time. A real clock would loop for ever, and sleep.
    for tick in 0..180 {
        let seconds = (start + sim.now()).as_secs();
        let minutes = seconds / 60;
        let time = format!("{:02}:{:02}:{:02}", minutes / 60 % 24, minutes % 60, seconds % 60);
        let place = Point::new(bounce(minutes, 128 - 80), bounce(minutes, 64 - 20));

        canvas.clear(BinaryColor::Off)?;
        Text::with_baseline(&time, place, style, Baseline::Top).draw(&mut canvas)?;
        vfd.show(&mut canvas)?;

        if tick % 90 == 0 {
            println!("{}", sim.picture().to_terminal());
        }
        sim.advance(Duration::from_secs(1));
    }
    Ok(())
}
