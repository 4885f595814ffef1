//! A refused call names the cause, sends nothing and changes nothing.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::InputError::{self, *};
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::{Macro, Repeat, Scroll, ScrollDirection, SerialSettings};
use noritake_vfd::k660::{DisplayMode, Form};
use noritake_vfd::model::{Dots, Gu112x16, Gu126x64, Gu160x64, Gu256x8};
use noritake_vfd::text::{CodePage, Console, Font};
use noritake_vfd::{Error, ImageOrder, Quantity};

use crate::support::rigs::{Gu112Uart, Gu112Wide, Gu126Spi, Gu128Spi, Gu160Spi, Gu256Uart, Rig};
use crate::support::{assert_sent, edges};

macro_rules! refuses {
    ($sim:ident; $($call:expr => $error:expr;)*) => {$(
        assert_eq!($call, Err(Error::Input(InputError::from($error))), stringify!($call));
        assert_sent(&$sim, "");
    )*};
}

#[test]
fn places_and_lengths() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    let far = Rectangle::new(Point::new(i32::MAX, i32::MIN), Size::new(u32::MAX, u32::MAX));
    refuses! { sim;
        vfd.move_cursor(Point::new(160, 0)) => OffGlass;
        vfd.move_cursor(Point::new(0, -1)) => OffGlass;
        vfd.draw_line_to(Point::new(256, 0)) => OffGlass;
        vfd.fill_area(edges(0, 0, 159, 64)) => OffGlass;
        vfd.define_window(far) => OffGlass;
        vfd.text_in(far).write_str("x") => OffGlass;
        vfd.text_at(Point::new(i32::MAX, i32::MIN)).write_str("x\ty\nz") => TextOverflow;
        vfd.invert_area(Rectangle::new(Point::new(5, 5), Size::new(0, 3))) => EmptyArea;
        vfd.write_image(edges(0, 0, 8, 1), ImageOrder::HorizontalRight, &[0; 3]) => DataLength { expected: 4 };
        vfd.write_graphics(&[0; 256]) => TooLong { limit: 255 };
        vfd.write_codes(b"a\x1bM") => ControlCode(0x1B);
        vfd.flush(&mut Canvas::<Dots<16, 16>>::new().at(Point::new(150, 0))) => OffGlass;
        vfd.flush_console(&mut Console::<Gu160x64, 27, 1>::new()) => OffGlass;
        vfd.flush_console(&mut Console::<Gu160x64, 1, 1>::new().at(Point::new(0, 58))) => OffGlass;
        vfd.flush_console(&mut Console::<Gu160x64, 1, 1>::new().with_font(Font::MINI)) => ProportionalFont;
    }
    sends! { sim; vfd.move_cursor(Point::new(152, 0)) => "10 98 00"; }
    refuses! { sim; vfd.write_graphics(&[0; 2]) => OffGlass; }
}

#[test]
fn values_out_of_range() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    let left = Scroll::new(ScrollDirection::Left, Repeat::Forever);
    refuses! { sim;
        vfd.set_font(Font::HUGE) => UnsupportedFont;
        vfd.set_font(Font::SMALL.with_spacing(9)) => UnsupportedFont;
        vfd.set_font(Font::TALL.with_code_page(CodePage::Cyrillic)) => UnsupportedFont;
        vfd.flash_window(Repeat::Times(255)) => Quantity::Repeats;
        vfd.delay_commands(Duration::MAX) => Quantity::Delay;
        vfd.scroll_text(left, &"x".repeat(256)) => TooLong { limit: 255 };
        vfd.scroll_text(left, &"x\n".repeat(9)) => TooManyLines;
        vfd.scroll_text(left, "Дом 4") => MixedCodePages;
        vfd.run_macro(0, Duration::ZERO) => Quantity::MacroNumber;
        vfd.store_macro(8, &Macro::new(Gu160x64)) => Quantity::MacroNumber;
        vfd.store_serial_settings(SerialSettings::new(115_200)) => Quantity::Baud;
    }
    let (mut vfd, sim) = Gu126Spi::start(true);
    refuses! { sim;
        vfd.set_font(Font::TALL) => UnsupportedFont;
        vfd.store_serial_settings(SerialSettings::new(57_600)) => Quantity::Baud;
        vfd.store_serial_settings(SerialSettings::new(9600).with_packets()) => Quantity::SerialSetting;
    }
    let (mut vfd, sim) = Gu128Spi::start(true);
    refuses! { sim; vfd.select_pattern(16) => Quantity::Pattern; }
}

#[test]
fn macros_that_do_not_fit() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut body = Macro::new(Gu126x64);
    body.write_codes(&[b'x'; 252]).unwrap();
    assert_eq!(body.fill_area(edges(0, 0, 1, 1)), Err(TooLong { limit: 255 }));
    assert_eq!(body.as_bytes().len(), 252);
    vfd.store_macro(1, &body).unwrap();
    // It takes the place of the first.
    vfd.store_macro(1, &body).unwrap();
    sim.take_received();
    refuses! { sim; vfd.store_macro(2, &body) => EepromFull { free: 228 }; }
}

#[test]
fn on_the_lcd_module() {
    let (mut vfd, sim) = Gu112Uart::start(true);
    refuses! { sim;
        vfd.set_lcd_position(40, 0) => Quantity::Position;
        vfd.set_character_address(0x40) => Quantity::Position;
        vfd.define_character(8, [0; 8]) => Quantity::UserCharacter;
        vfd.define_character(0, [0x20; 8]) => Quantity::UserCharacter;
        vfd.write_lcd_codes(&[0x0F]) => ControlCode(0x0F);
        vfd.write_lcd_text(&"x".repeat(81)) => TooLong { limit: 80 };
        vfd.set_font(Font::SMALL.with_spacing(3)) => UnsupportedFont;
        vfd.flush_console(&mut Console::<Gu112x16, 18, 3>::new()) => OffGlass;
    }
    let (mut vfd, sim) = Gu112Wide::start(true);
    refuses! { sim; vfd.bridge_send_buffered(&[0; 129]) => TooLong { limit: 128 }; }
}

#[test]
fn on_the_one_line_module() {
    let (mut vfd, sim) = Gu256Uart::start(true);
    refuses! { sim;
        vfd.set_write_position(DisplayMode::Text, 42) => Quantity::Position;
        vfd.set_write_position(DisplayMode::Graphics, 128) => UnreachableColumn;
        vfd.flush(&mut Canvas::<Dots<8, 8>>::new().at(Point::new(128, 0))) => UnreachableColumn;
        vfd.flush_console(&mut Console::<Gu256x8, 4, 1>::new().at(Point::new(5, 0))) => UnreachableColumn;
        vfd.set_font(Font::MINI) => UnsupportedFont;
        vfd.text_at(Point::new(0, 7)).write_str(&"x".repeat(43)) => TextOverflow;
    }
    assert_eq!(Form::new().with_field("", 43), Err(TextOverflow));
    assert_eq!(Form::new().with_field("long", 3), Err(TextOverflow));
}

#[test]
fn errors_read_as_sentences_and_keep_their_cause() {
    let error: Box<dyn std::error::Error> = Box::new(Error::Bus("overrun"));
    assert_eq!(error.to_string(), "the bus failed: \"overrun\"");
    assert_eq!(
        Error::<()>::Input(DataLength { expected: 4 }).to_string(),
        "the area takes exactly 4 bytes of data"
    );
}
