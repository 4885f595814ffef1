//! The size of a screen with ASCII alone.
#![no_std]
#![no_main]

use mcu_bench::{draw_and_label, run};
use noritake_vfd::Screen;
use noritake_vfd::model::{Ascii, Gu128x64};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new();
    run(Ascii(Gu128x64), |vfd| vfd.show(draw_and_label(&mut screen)))
}
