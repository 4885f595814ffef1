//! A mixed run of commands and flushes for each model, the same for both drivers.

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::{Pen, Repeat, Scroll, ScrollDirection, Window, WriteMode};
use noritake_vfd::k660::DisplayMode;
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8, Model};
use noritake_vfd::sim::Delay;
use noritake_vfd::text::Font;
use noritake_vfd::transport::{AsyncTransport, Transport};
use noritake_vfd::{AsyncVfd, Brightness, Error, ImageOrder, Vfd};

use super::edges;

/// Bytes that would write the EEPROM or lower RS, if the module took them for commands.
const DANGEROUS: [u8; 10] = [0x1B, 0x4D, 0x1B, 0x00, 0x02, 0x1B, 0x4C, 0x0F, 0x60, 0x1B];

/// Draws the first or the second picture of the run.
pub fn draw<M: Model>(canvas: &mut Canvas<M>, second: bool) -> &mut Canvas<M> {
    let left = if second { 30 } else { 90 };
    let Ok(()) = canvas.fill_solid(&edges(2, 1, 27, 6), if second { Off } else { On });
    let strip = edges(left, 0, left + 9, 7);
    let dots =
        strip.points().map(|dot| (DANGEROUS[(dot.x - left) as usize] << dot.y & 0x80 != 0).into());
    let Ok(()) = canvas.fill_contiguous(&strip, dots);
    let Ok(()) = Pixel(Point::new(left + 20, 3), On).draw(canvas);
    canvas
}

pub trait Script: Model + Sized {
    /// Makes call number `step`, or gives `None` after the last.
    fn call<T: Transport>(
        vfd: &mut Vfd<Self, T, Delay>,
        canvas: &mut Canvas<Self>,
        step: usize,
    ) -> Option<Result<(), Error<T::Error>>>;

    async fn call_async<T: AsyncTransport>(
        vfd: &mut AsyncVfd<Self, T, Delay>,
        canvas: &mut Canvas<Self>,
        step: usize,
    ) -> Option<Result<(), Error<T::Error>>>;
}

macro_rules! script {
    ($model:ty: $($own:tt)*) => {
        script!(@calls $model, canvas:
            flush(draw(canvas, false)),
            $($own)*
            set_display_on(false),
            text_at(Point::new(42, 7)).write_str("Ж1"),
            flush(draw(canvas, true)),
            set_display_on(true),
        );
    };
    (@calls $model:ty, $canvas:ident: $($($method:ident($($argument:expr),*)).+,)*) => {
        impl Script for $model {
            fn call<T: Transport>(vfd: &mut Vfd<Self, T, Delay>, $canvas: &mut Canvas<Self>, step: usize) -> Option<Result<(), Error<T::Error>>> {
                let mut steps = 0..;
                $(if steps.next() == Some(step) {
                    return Some(vfd$(.$method($($argument),*))+);
                })*
                None
            }

            async fn call_async<T: AsyncTransport>(
                vfd: &mut AsyncVfd<Self, T, Delay>,
                $canvas: &mut Canvas<Self>,
                step: usize,
            ) -> Option<Result<(), Error<T::Error>>> {
                let mut steps = 0..;
                $(if steps.next() == Some(step) {
                    return Some(vfd$(.$method($($argument),*))+.await);
                })*
                None
            }
        }
    };
}

const HALF: Brightness = Brightness::from_percent(50);

script! { Gu160x64:
    set_brightness(HALF),
    set_font(Font::SMALL.with_spacing(3)),
    select_window(Window::One),
    define_window(edges(0, 40, 27, 47)),
    scroll_text(Scroll::new(ScrollDirection::Left, Repeat::Times(1)), "Hi"),
    kill_window(),
    invert_area(edges(0, 0, 27, 27)),
}

script! { Gu128x64:
    set_brightness(HALF),
    set_font(Font::MINI),
    set_hex_mode(true),
    write_image(edges(0, 8, 9, 15), ImageOrder::VerticalRight, &DANGEROUS),
}

script! { Gu126x64:
    set_brightness(HALF),
    set_font(Font::MINI),
    set_write_mode(WriteMode::new().with_pen(Pen::Xor)),
    draw_outline(edges(1, 1, 27, 27)),
}

script! { Gu112x16:
    set_brightness(HALF),
    set_font(Font::MINI),
    write_lcd_text("LCD"),
    invert_area(edges(0, 0, 15, 15)),
}

script! { Gu256x8:
    set_write_position(DisplayMode::Graphics, 14),
    write_graphics(&[0x0E, 0x01, 0x00]),
}
