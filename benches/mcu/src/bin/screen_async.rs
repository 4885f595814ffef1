//! The size of a screen, with the async driver.
#![no_std]
#![no_main]

use mcu_bench::{draw_and_label, run_async};
use noritake_vfd::Screen;
use noritake_vfd::model::Gu128x64;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new();
    run_async(Gu128x64, async |vfd| vfd.show(draw_and_label(&mut screen)).await)
}
