//! The size of a screen with a label.
#![no_std]
#![no_main]

use mcu_bench::{draw_and_label, run};
use noritake_vfd::Screen;
use noritake_vfd::model::Gu128x64;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new();
    run(Gu128x64, |vfd| vfd.show(draw_and_label(&mut screen)))
}
