//! One program, word for word, on an SSD1306 and on a VFD.

use std::cell::RefCell;
use std::rc::Rc;

use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle};
use embedded_graphics::text::Text;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::Gu128x64;
use ssd1306::Ssd1306;
use ssd1306::prelude::{DisplayConfig, DisplayRotation, DisplaySize128x64};

use crate::support::Simulated;

/// The two displays have these methods in common, but no trait.
macro_rules! thermometer {
    ($display:ident) => {
        $display.set_display_on(true).unwrap();
        $display.clear_buffer();
        let style = MonoTextStyle::new(&FONT_6X10, BinaryColor::On);
        Text::new("21.5 C", Point::new(4, 12), style).draw(&mut $display).unwrap();
        let dial = Circle::with_center($display.bounding_box().center(), 30);
        dial.into_styled(PrimitiveStyle::with_stroke(BinaryColor::On, 2))
            .draw(&mut $display)
            .unwrap();
        $display.set_pixel(127, 63, true);
        $display.flush().unwrap();
    };
}

/// Keeps the picture data that an SSD1306 is sent.
struct Pages(Rc<RefCell<Vec<u8>>>);

impl WriteOnlyDataCommand for Pages {
    fn send_commands(&mut self, _: DataFormat<'_>) -> Result<(), DisplayError> {
        Ok(())
    }

    fn send_data(&mut self, data: DataFormat<'_>) -> Result<(), DisplayError> {
        let DataFormat::U8(bytes) = data else {
            return Err(DisplayError::DataFormatNotImplemented);
        };
        self.0.borrow_mut().extend(bytes);
        Ok(())
    }
}

#[test]
fn a_program_for_an_ssd1306_gives_the_same_picture() {
    let pages = Rc::default();
    let oled = Ssd1306::new(Pages(Rc::clone(&pages)), DisplaySize128x64, DisplayRotation::Rotate0);
    let mut oled = oled.into_buffered_graphics_mode();
    oled.init().unwrap();
    thermometer!(oled);

    let (vfd, sim) = Gu128x64::start();
    let mut vfd = vfd.buffered();
    thermometer!(vfd);

    let (pages, glass) = (pages.borrow(), sim.picture());
    for Point { x, y } in glass.bounding_box().points() {
        let is_lit = pages[(y / 8 * 128 + x) as usize] >> (y % 8) & 1 != 0;
        assert_eq!(glass.is_lit(x as u32, y as u32), is_lit, "{x}, {y}");
    }
}

#[test]
fn it_can_be_turned_at_run_time() {
    let (vfd, sim) = Gu128x64::start();
    let mut display = vfd.buffered();
    display.set_rotation(Rotation::Deg90);
    assert_eq!(display.size(), Size::new(64, 128));
    display.set_pixel(1, 2, true);
    display.flush().unwrap();
    assert!(sim.picture().is_lit(125, 1));
}
