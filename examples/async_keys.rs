//! An async loop on a GU126x64: a ball moves, and every 20 ms a timer interrupts the flush to read
//! the keypad. Key 1 reverses the ball, and key 4 ends the program.

use std::error::Error;

use embassy_futures::block_on;
use embassy_futures::select::{Either, select};
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle};
use embedded_hal_async::delay::DelayNs;
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::{AsyncVfd, model::Gu126x64, transport::Spi};

async fn run() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU126X64.with_key_scanning());
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let mut vfd = AsyncVfd::new(Gu126x64, link, sim.delay()).init().await?;
    let (mut canvas, mut timer) = (Gu126x64::canvas(), sim.delay());
    let (mut x, mut speed, mut frames) = (0_i32, 3, 0);

    loop {
        // If the timer fires first, the flush is dropped. The next flush resumes where it stopped.
        if let Either::First(shown) = select(vfd.show(&mut canvas), timer.delay_ms(20)).await {
            shown?;
            (x, frames) = ((x + speed).rem_euclid(96), frames + 1);
            canvas.clear(Off)?;
            let ball = Circle::new(Point::new(x, 17), 30);
            ball.into_styled(PrimitiveStyle::with_fill(On)).draw(&mut canvas)?;
        }

        // The simulator stands in for a finger on the keypad.
        match sim.now().as_millis() {
            700..800 => sim.press_key(0, 0),
            1000.. => sim.press_key(0, 3),
            _ => sim.release_keys(),
        }
        match vfd.poll_key().await?.and_then(|key| key.number()) {
            Some(1) => speed = -speed,
            Some(4) => break,
            _ => {}
        }
    }
    println!("{}\n{frames} frames, speed {speed}", sim.picture().to_terminal());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    block_on(run())
}
