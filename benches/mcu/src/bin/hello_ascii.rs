//! The size of a word by `text_at`, with ASCII alone.
#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_graphics::prelude::Point;
use mcu_bench::run;
use noritake_vfd::model::{Ascii, Gu128x64};

#[cortex_m_rt::entry]
fn main() -> ! {
    run(Ascii(Gu128x64), |vfd| vfd.text_at(Point::new(0, 7)).write_str(black_box("Hello")))
}
