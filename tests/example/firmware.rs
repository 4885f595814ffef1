//! The bare-metal example's bytes, on the simulator.

use embedded_graphics::pixelcolor::BinaryColor::On;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle};
use noritake_vfd::sim::Module;

use crate::support::shown_after;

#[test]
#[ignore = "first run `cargo run --release` in examples/firmware/qemu-m0, as .ci/run does"]
fn the_cortex_m0_program_draws_its_picture() {
    let bytes = std::fs::read("examples/firmware/qemu-m0/uart.bin").unwrap();
    let mut expected = shown_after(Module::GU128X64, b"\x10\x00\x0721\xA0C");
    let Ok(()) = Circle::new(Point::new(100, 16), 25)
        .into_styled(PrimitiveStyle::with_stroke(On, 1))
        .draw(&mut expected);
    let Ok(()) = expected.fill_solid(&Rectangle::new(Point::new(14, 50), Size::new(100, 9)), On);
    assert_eq!(shown_after(Module::GU128X64, &bytes), expected);
}
