//! A player's screen: a title that the module scrolls, a large clock, an icon and a progress bar.
//!
//! Given a file's name, it also saves its last frame there as a PNG.

use std::error::Error;
use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyle, Rectangle, Triangle};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::text::{Align, Font};
use noritake_vfd::{Screen, Vfd, model::Gu160x64, transport::Spi};

const TITLE: &str = "Clair de lune - Suite bergamasque, third movement";
const LENGTH: Duration = Duration::from_secs(302);

const fn rectangle(x: i32, y: i32, width: u32, height: u32) -> Rectangle {
    Rectangle::new(Point::new(x, y), Size::new(width, height))
}

/// Draws the whole frame. The driver works out what has changed.
fn draw(screen: &mut Screen<Gu160x64>, played: Duration) -> Result<(), Box<dyn Error>> {
    screen.clear(BinaryColor::Off)?;
    screen.label(rectangle(0, 1, 160, 7), Font::SMALL).scrolling(played).write_str(TITLE)?;
    screen.label(rectangle(0, 12, 160, 5), Font::MINI).write_str("CLAUDE DEBUSSY")?;

    let play = Triangle::new(Point::new(4, 25), Point::new(4, 39), Point::new(16, 32));
    play.into_styled(PrimitiveStyle::with_fill(BinaryColor::On)).draw(screen)?;
    let (minutes, seconds) = (played.as_secs() / 60, played.as_secs() % 60);
    let clock = screen.label(rectangle(60, 25, 100, 14), Font::LARGE).aligned(Align::Right);
    write!(clock, "{minutes}:{seconds:02}")?;

    let done = played.div_duration_f32(LENGTH);
    let border = PrimitiveStyle::with_stroke(BinaryColor::On, 1);
    rectangle(0, 46, 160, 7).into_styled(border).draw(screen)?;
    screen.fill_solid(&rectangle(2, 48, (done * 156.0) as u32, 3), BinaryColor::On)?;
    let footer = rectangle(0, 57, 160, 7);
    screen.label(footer, Font::SMALL).write_str("Track 3 of 4")?;
    write!(screen.label(footer, Font::SMALL).aligned(Align::Right), "{:.0}%", done * 100.0)?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU160X64);
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let mut vfd = Vfd::new(Gu160x64, link, sim.delay()).init()?;

    let mut screen = Gu160x64::screen();
    let started = sim.now();
    // Nearly two minutes of the simulator's time. A real player would loop, and sleep.
    for second in 0..=117 {
        draw(&mut screen, sim.now() - started)?;
        vfd.show(&mut screen)?;
        if second % 39 == 0 && second > 0 {
            println!("{}", sim.visible().to_terminal());
        }
        sim.advance(Duration::from_secs(1));
    }
    if let Some(file) = std::env::args().nth(1) {
        std::fs::write(file, sim.visible().to_png())?;
    }
    Ok(())
}
