//! The firmware recipes on emulated chips, with the simulator as their module.

use std::process::Command;

use embedded_graphics::pixelcolor::BinaryColor::On;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle};
use noritake_vfd::sim::{Module, Picture};

use crate::emulators;
use crate::support::shown_after;

fn fill(picture: &mut Picture, (x, y): (u32, u32), size: (u32, u32)) {
    let Ok(()) =
        picture.fill_solid(&Rectangle::new(Point::new(x as i32, y as i32), size.into()), On);
}

#[test]
#[ignore = ".ci/firmware builds what it needs, and runs it"]
fn the_cortex_m0_program_draws_its_picture() {
    let bytes = std::fs::read("examples/firmware/qemu-m0/uart.bin").unwrap();
    let mut expected = shown_after(Module::GU128X64, b"\x10\x00\x0721\xA0C");
    let Ok(()) = Circle::new(Point::new(100, 16), 25)
        .into_styled(PrimitiveStyle::with_stroke(On, 1))
        .draw(&mut expected);
    fill(&mut expected, (14, 50), (100, 9));
    assert_eq!(shown_after(Module::GU128X64, &bytes), expected);
}

#[test]
#[ignore = ".ci/firmware builds what it needs, and runs it"]
fn the_embassy_recipe_shows_its_frames_in_time_on_an_rp2040() {
    let mut emulator = Command::new("node");
    emulator.env("NODE_PATH", "target/firmware/node_modules").args([
        "tests/example/emulators/rp2040.cjs",
        "target/firmware/thumbv6m-none-eabi/release/rp2040",
        "2500",
    ]);
    let frames = emulators::run(Module::GU128X64.with_spi_clock_hz(500_000), &mut emulator).frames;
    let headings: [&[u8]; 4] = [b"\x5A\x0735", b"\x5A\x0716", b"\x5A\x0745", b"\x5A\x0726"];
    assert!(frames.len() >= headings.len(), "only {} frames", frames.len());
    for (oldest, (frame, heading)) in (0..).zip(frames.iter().zip(headings)) {
        let text = [b"\x10\x00\x07Level\x10", heading, b" cm"].concat();
        let mut expected = shown_after(Module::GU128X64, &text);
        for (x, height) in (0..128).map(|x| (x, (oldest + x) * 29 % 48)) {
            fill(&mut expected, (x, 64 - height), (1, height));
        }
        assert_eq!(*frame, expected, "frame {oldest}");
    }
}

#[test]
#[ignore = ".ci/firmware builds what it needs, and runs it"]
fn the_uno_recipe_shows_its_frames_in_time_and_within_its_ram() {
    let mut emulator = Command::new("target/firmware/simavr-uno");
    emulator.args(["target/firmware/avr-none/release/uno.elf", "6000"]);
    let run = emulators::run(Module::GU128X64, &mut emulator);
    assert!(run.frames.len() >= 10, "only {} frames", run.frames.len());
    for (percent, frame) in (1..).zip(run.frames) {
        let text = format!("\x10\x00\x07{percent}%");
        let mut expected = shown_after(Module::GU128X64, text.as_bytes());
        fill(&mut expected, (0, 12), (percent, 6));
        assert_eq!(frame, expected, "{percent}%");
    }
    let ram = run.ram.unwrap();
    println!("The Uno uses {ram} bytes of RAM, with its stack");
    assert!(ram <= 1100);
}
