//! The size of init, drawing, a label and `show`.
#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_graphics::prelude::*;
use mcu_bench::{NullDelay, draw, workloads::NullBus};
use noritake_vfd::{Vfd, model::Gu128x64, text::Font, transport::Spi};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Gu128x64::screen();
    let mut vfd = Vfd::new(Gu128x64, Spi::new(NullBus(0)), NullDelay(0)).init();
    loop {
        draw(&mut screen);
        screen.label(screen.bounding_box(), Font::SMALL).write_str(black_box("21")).ok();
        if let Ok(vfd) = &mut vfd {
            vfd.show(&mut screen).ok();
        }
    }
}
