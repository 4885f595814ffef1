//! A superloop on a GU126x64: a ball moves while the keypad is read every 20 ms. Key 1 turns the
//! ball round, and key 4 ends the program.

use std::error::Error;
use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::{PolledFlush, Vfd, model::Gu126x64, nb, transport::Spi};

const KEY_PERIOD_US: u32 = 20_000;

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU126X64.with_key_scanning());
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init()?;
    let (mut canvas, mut flush) = (Gu126x64::canvas(), PolledFlush::new());
    let (mut x, mut speed, mut frames, mut keys_read_at) = (0_i32, 3, 0, 0);

    loop {
        // The simulator stands in for a timer, and for a finger on the keypad.
        let now = sim.now().as_micros() as u32;
        match now / 1000 {
            700..800 => sim.press_key(0, 0),
            1000.. => sim.press_key(0, 3),
            _ => sim.release_keys(),
        }

        // Other driver calls may come between two polls. The next poll resumes the flush where it
        // stopped.
        if now.wrapping_sub(keys_read_at) >= KEY_PERIOD_US {
            keys_read_at = now;
            match vfd.poll_key()?.and_then(|key| key.number()) {
                Some(1) => speed = -speed,
                Some(4) => break,
                _ => {}
            }
        }

        match vfd.poll_show(&mut flush, &mut canvas, sim.now().as_micros() as u32) {
            Ok(()) => {
                (x, frames) = ((x + speed).rem_euclid(96), frames + 1);
                canvas.clear(Off)?;
                let ball = Circle::new(Point::new(x, 17), 30);
                ball.into_styled(PrimitiveStyle::with_fill(On)).draw(&mut canvas)?;
            }
            // Other work goes here.
            Err(nb::Error::WouldBlock) => {
                sim.advance(Duration::from_micros(flush.next_poll_in().into()));
            }
            Err(nb::Error::Other(error)) => return Err(error.into()),
        }
    }
    println!("{}\n{frames} frames, speed {speed}", sim.picture().to_terminal());
    Ok(())
}
