//! The size of the lean screen, with the async driver.
#![no_std]
#![no_main]

use mcu_bench::{draw_and_label, run_async};
use noritake_vfd::model::{Ascii, Gu128x64};
use noritake_vfd::{BySpans, Screen};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new();
    run_async(Ascii(Gu128x64), async |vfd| {
        vfd.show(&mut BySpans(draw_and_label(&mut screen))).await
    })
}
