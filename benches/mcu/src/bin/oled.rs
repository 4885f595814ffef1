//! The size of init, drawing and flush with ssd1306.
#![no_std]
#![no_main]

use mcu_bench::{draw, workloads::NullBus};
use ssd1306::{Ssd1306, prelude::*};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut display = Ssd1306::new(NullBus(0), DisplaySize128x64, DisplayRotation::Rotate0)
        .into_buffered_graphics_mode();
    display.init().ok();
    loop {
        draw(&mut display);
        display.flush().ok();
    }
}
