//! The size of a screen with ASCII alone, and without the planner.
#![no_std]
#![no_main]

use mcu_bench::{draw_and_label, run};
use noritake_vfd::model::{Ascii, Gu128x64};
use noritake_vfd::{BySpans, Screen};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new();
    run(Ascii(Gu128x64), |vfd| vfd.show(&mut BySpans(draw_and_label(&mut screen))))
}
