//! Each command of the GU112x16, with its bytes from the datasheet.

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_hal::digital::{InputPin, OutputPin, PinState};
use embedded_hal::spi::{Polarity, SpiDevice};
use embedded_io::{Read, ReadReady, Write};
use noritake_vfd::lcd::*;
use noritake_vfd::model::Gu112x16;
use noritake_vfd::text::{CodePage, Font};
use noritake_vfd::transport::Edge;
use noritake_vfd::{Brightness, Error, ImageOrder};

use crate::support::rigs::{Gu112Narrow, Gu112Uart, Gu112Wide, Rig};
use crate::support::{assert_sent, edges, picture_of, rows};

#[test]
fn lcd_commands() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    sends! { sim;
        vfd.clear() => "!01";
        vfd.lcd_home() => "!02";
        vfd.set_entry_mode(EntryMode::Cursor(Side::Left)) => "!04";
        vfd.set_entry_mode(EntryMode::Display(Side::Right)) => "!05";
        vfd.set_entry_mode(EntryMode::Display(Side::Left)) => "!07";
        vfd.set_entry_mode(EntryMode::Cursor(Side::Right)) => "!06";
        vfd.set_block_cursor(true) => "!0D";
        vfd.set_display_on(false) => "!09";
        vfd.set_block_cursor(false) => "!08";
        vfd.set_display_on(true) => "!0C";
        vfd.shift_cursor(Side::Left) => "!10";
        vfd.shift_cursor(Side::Right) => "!14";
        vfd.shift_display(Side::Left) => "!18";
        vfd.shift_display(Side::Right) => "!1C";
        vfd.set_brightness(Brightness::from_percent(25)) => "!30 03";
        vfd.set_brightness(Brightness::from_percent(75)) => "!30 01";
        vfd.set_character_address(0x3F) => "!7F";
        vfd.set_lcd_position(15, 1) => "!CF";
        vfd.define_character(7, [0x0F, 0x11, 0, 0, 0, 0, 0x1F, 0]) => "!78 0F 11 00 00 00 00 1F 00 !80";
        vfd.write_lcd_codes(&[7]) => "07";
        vfd.write_lcd_text("5°ア") => "35 DF B1";
        vfd.write_raw_instruction(0x02) => "!02";
    }
    let user_character = rows(&sim.picture(), edges(0, 0, 6, 1));
    assert_eq!(
        user_character.iter().map(|row| row.matches('#').count()).collect::<Vec<_>>(),
        [4, 2]
    );
}

#[test]
fn four_bits_keep_their_width_when_dimming() {
    let (mut vfd, sim) = Gu112Narrow::start(true);
    sends! { sim; vfd.set_brightness(Brightness::from_percent(50)) => "!20 02"; }
}

#[test]
fn serial_links_lower_rs_by_a_prefix() {
    let (mut vfd, sim) = Gu112Uart::start(true);
    sends! { sim;
        vfd.clear() => "0F 01";
        vfd.move_cursor(Point::new(17, 15)) => "0F F0 11 0F";
        vfd.define_character(0, [0x0F; 8]) => "0F 40 2F 2F 2F 2F 2F 2F 2F 2F 0F 80";
    }
}

#[test]
fn the_spacing_follows_every_font_and_every_return_from_lcd_mode() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let corner = Point::new(0, 7);
    sends! { sim;
        vfd.text_at(corner).write_str("a") => "!F2 'B' !F2 '1' !F0 00 07 'a'";
        vfd.set_display_on(true) => "!0C";
        vfd.text_at(corner).write_str("b") => "!F2 'B' !F2 '1' !F0 00 07 'b'";
        vfd.set_font(Font::SMALL.with_spacing(2)) => "!F2 '2'";
        vfd.set_display_on(true) => "!0C";
        vfd.text_at(corner).write_str("c") => "!F2 'B' !F2 '2' !F0 00 07 'c'";
    }
}

#[test]
fn graphic_commands() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let data = [1, 2, 3, 4];
    sends! { sim;
        vfd.set_font(Font::SMALL) => "!F2 'B' !F2 '1'";
        vfd.text_at(Point::new(7, 7)).write_str("NORITAKE ITRON") => "!F0 07 07 'NORITAKE ITRON'";
        vfd.text_at(Point::new(17, 15)).write_str("VFD MODULES") => "!F0 11 0F 'VFD MODULES'";
        vfd.set_font(Font::MINI.with_spacing(2)) => "!F2 'A' !F2 '2'";
        vfd.set_font(Font::LARGE) => "!F2 'C' !F2 '1'";
        vfd.set_font(Font::LARGE.with_code_page(CodePage::Cyrillic)) => "!F2 'c' !F2 '1'";
        vfd.set_font(Font::SMALL.with_code_page(CodePage::Cyrillic)) => "!F2 'b' !F2 '1'";
        vfd.fill_area(edges(0, 1, 111, 15)) => "!F1 00 01 6F 0F 'F'";
        vfd.clear_area(edges(1, 2, 3, 4)) => "!F1 01 02 03 04 'C'";
        vfd.invert_area(edges(1, 2, 3, 4)) => "!F1 01 02 03 04 'I'";
        vfd.draw_outline(edges(1, 2, 3, 4)) => "!F1 01 02 03 04 'O'";
        vfd.clear_outline(edges(1, 2, 3, 4)) => "!F1 01 02 03 04 'o'";
        vfd.write_image(edges(0, 0, 1, 15), ImageOrder::VerticalRight, &data) =>
            "!F1 00 00 01 07 'V' 01 02 !F1 00 08 01 0F 'V' 03 04";
        vfd.write_image(edges(0, 0, 1, 15), ImageOrder::VerticalDown, &data) =>
            "!F1 00 00 01 07 'v' 01 03 !F1 00 08 01 0F 'v' 02 04";
        vfd.write_image(edges(0, 0, 11, 1), ImageOrder::HorizontalRight, &data) =>
            "!F1 00 00 07 01 'H' 01 03 !F1 08 00 0B 01 'H' 02 04";
        vfd.write_image(edges(0, 0, 15, 1), ImageOrder::HorizontalDown, &data) =>
            "!F1 00 00 07 01 'h' 01 02 !F1 08 00 0F 01 'h' 03 04";
    }
    assert_eq!(rows(&sim.picture(), edges(0, 0, 15, 1)), [".......#......##", "......#......#.."]);
}

#[test]
fn reads() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    vfd.write_lcd_text("ok").unwrap();
    let status = vfd.read_lcd_status().unwrap();
    assert_eq!((status.is_busy(), status.address()), (false, 2));
    vfd.set_lcd_position(0, 0).unwrap();
    assert_eq!([vfd.read_lcd_data(), vfd.read_lcd_data()], [Ok(b'o'), Ok(b'k')]);
    assert_eq!(sim.violations(), []);

    let (mut vfd, _) = Gu112Narrow::start(true);
    vfd.set_lcd_position(5, 1).unwrap();
    assert_eq!(vfd.read_lcd_status().unwrap().address(), 0x45);
}

#[test]
fn start_up_works_from_either_width_and_between_nibbles() {
    for half_a_byte in [false, true] {
        let (_, sim) = Gu112Narrow::start(true);
        sim.settle();
        if half_a_byte {
            for level in [PinState::High, PinState::Low] {
                sim.advance(std::time::Duration::from_micros(1));
                sim.enable_pin().set_state(level).unwrap();
            }
        }
        Gu112Narrow::blocking(&sim, false).init().unwrap().fill_area(edges(1, 0, 2, 0)).unwrap();
        assert_eq!(rows(&sim.picture(), edges(0, 0, 3, 0)), [".##."]);
        Gu112Wide::blocking(&sim, false).init().unwrap().fill_area(edges(3, 0, 3, 0)).unwrap();
        assert_eq!(rows(&sim.picture(), edges(0, 0, 3, 0)), ["...#"]);
    }
}

#[test]
fn text_and_a_canvas_leave_no_cursor_and_no_stale_picture() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let mut canvas = Gu112x16::canvas();
    let Ok(()) = canvas.fill_solid(&edges(50, 3, 60, 12), BinaryColor::On);
    vfd.set_block_cursor(true).unwrap();
    for _ in 0..2 {
        vfd.write_lcd_text("text").unwrap();
        vfd.flush(&mut canvas).unwrap();
        vfd.set_brightness(Brightness::MAX).unwrap();
        for _ in 0..10 {
            sim.advance(std::time::Duration::from_millis(170));
            assert_eq!(sim.visible(), picture_of(&canvas));
        }
    }
}

#[test]
fn the_port_as_lines() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    sends! { sim;
        vfd.configure_port(IoLines::RXD) => "!F4 82";
        vfd.write_port(IoLines::RXD) => "!F6 02";
        vfd.io_pin(IoLines::HB).set_high() => "!F6 42";
        vfd.io_pin(IoLines::HB).set_low() => "!F6 02";
    }
    sim.set_port(0x02);
    assert_eq!(vfd.read_port(), Ok(IoLines::RXD));
    assert_sent(&sim, "!F7");
    sim.set_port(0x00);
    assert_eq!(vfd.io_pin(IoLines::RXD).is_low(), Ok(true));
}

const SENTENCE: &[u8] = b"This is a test string.";

#[test]
fn the_spi_bridge() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    // The datasheet's example calls this clock idle low, and its table high.
    let settings = SpiSettings::new(BridgeClock::Khz125, Polarity::IdleHigh, Edge::Falling);
    sim.queue_bridge_input(&[0x99]);
    sends! { sim;
        vfd.configure_spi_bridge(settings.with_handshake()) => "!F4 1B";
        vfd.bridge_send(0x55) => "!F6 55";
    }
    sim.advance(std::time::Duration::from_millis(1));
    assert_eq!(vfd.read_bridge_status(), Ok(BridgeStatus::SENT | BridgeStatus::RECEIVED));
    assert_eq!(vfd.bridge_receive(), Ok(0x99));
    assert_sent(&sim, "!F5 !F7");
    sends! { sim; vfd.bridge_send_buffered(SENTENCE) => "!F8 16 'This is a test string.'"; }
}

#[test]
fn another_driver_can_use_the_spi_bridge() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let mut device = vfd
        .spi_bridge(SpiSettings::new(BridgeClock::Mhz1, Polarity::IdleLow, Edge::Rising))
        .unwrap();
    assert_sent(&sim, "!F4 25");
    sim.queue_bridge_input(&[7, 8]);
    let (mut reply, request) = ([0; 2], [0xA5; 200]);
    device.transfer(&mut reply, &request).unwrap();
    assert_eq!((reply, sim.take_bridge_output()), ([7, 8], request.to_vec()));
    let sent: Vec<_> = sim.take_received().iter().map(|received| received.byte).collect();
    assert!(sent.starts_with(&[0xF4, 0x05]) && sent.ends_with(&[0xF4, 0x25]), "{sent:02X?}");
}

#[test]
fn the_uart_bridge() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let settings = UartSettings::new(BridgeBaud::B19200, Parity::Even).with_handshake();
    let mut port = vfd.uart_bridge(settings).unwrap();
    assert_sent(&sim, "!F4 5A");
    port.write_all(&SENTENCE.repeat(7)).unwrap();
    assert_eq!(sim.take_bridge_output(), SENTENCE.repeat(7));

    let mut byte = [0];
    assert_eq!((port.read_ready(), port.read(&mut byte)), (Ok(false), Err(Error::NoReply)));
    sim.queue_bridge_input(&[0xAA]);
    assert_eq!((port.read(&mut byte), byte), (Ok(1), [0xAA]));

    // HB is high.
    sim.set_port(0x40);
    assert_eq!(port.write(b"x"), Err(Error::BridgeTimeout));
    assert_eq!(sim.violations(), []);
}
