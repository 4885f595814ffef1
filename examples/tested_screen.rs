//! A screen under unit test: `cargo test --example tested_screen`.

use std::error::Error;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyle, Rectangle};
use embedded_hal::delay::DelayNs;
use noritake_vfd::Vfd;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Dots, Gu112x16};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::{Spi, Transport};

/// The firmware code under test. It does not depend on the simulator.
struct BatteryIcon(Canvas<Dots<14, 8>>);

impl BatteryIcon {
    fn show<T: Transport>(
        &mut self,
        vfd: &mut Vfd<Gu112x16, T, impl DelayNs>,
        percent: u32,
    ) -> Result<(), noritake_vfd::Error<T::Error>> {
        let (canvas, on) = (&mut self.0, BinaryColor::On);
        let Ok(()) = canvas.clear(BinaryColor::Off);
        let Ok(()) =
            canvas.bounding_box().into_styled(PrimitiveStyle::with_stroke(on, 1)).draw(canvas);
        let Ok(()) =
            canvas.fill_solid(&Rectangle::new(Point::new(2, 2), Size::new(percent / 10, 4)), on);
        vfd.show(canvas)
    }
}

/// Shows each battery level in turn, and returns the simulator for the test to inspect.
fn simulate(levels: &[u32]) -> Result<Simulator, Box<dyn Error>> {
    let sim = Simulator::new(Module::GU112X16);
    let mut vfd = Vfd::new(Gu112x16, Spi::new(sim.spi()), sim.delay()).init()?;
    let mut icon = BatteryIcon(Canvas::new());
    for &percent in levels {
        sim.take_received();
        icon.show(&mut vfd, percent)?;
    }
    Ok(sim)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", simulate(&[60])?.picture().to_terminal());
    Ok(())
}

#[test]
fn the_bar_follows_the_charge() {
    let sim = simulate(&[90, 30]).unwrap();
    let picture = sim.picture().to_string();
    let icon: Vec<_> = picture.lines().take(8).map(|row| &row[..15]).collect();
    #[rustfmt::skip]
    assert_eq!(icon, [
        "##############.",
        "#............#.",
        "#.###........#.",
        "#.###........#.",
        "#.###........#.",
        "#.###........#.",
        "#............#.",
        "##############.",
    ]);
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_change_too_small_to_see_sends_nothing() {
    assert_eq!(simulate(&[35, 31]).unwrap().take_received(), []);
}
