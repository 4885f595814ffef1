//! Each command of the GU600 family, with its bytes from the datasheets.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::gu600::*;
use noritake_vfd::model::{Gu126x64, Gu160x64};
use noritake_vfd::text::{CodePage, Font};
use noritake_vfd::{Brightness, ImageOrder};

use crate::support::rigs::{Gu126Spi, Gu128Spi, Gu160Spi, Gu160UartPackets, Rig};
use crate::support::{assert_sent, edges, plain, rows};

const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

#[test]
fn cursor_pixels_and_areas() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    sends! { sim;
        vfd.move_cursor(Point::new(125, 63)) => "10 7D 3F";
        vfd.set_pixel() => "16";
        vfd.clear_pixel() => "17";
        vfd.backspace() => "08";
        vfd.horizontal_tab() => "09";
        vfd.line_feed() => "0A";
        vfd.home() => "0B";
        vfd.vertical_tab() => "0C";
        vfd.carriage_return() => "0D";
        vfd.clear_to_end_of_line() => "0E";
        vfd.clear() => "12 00 00 7D 3F";
        vfd.fill_area(edges(0, 0, 5, 3)) => "11 00 00 05 03";
        vfd.clear_area(edges(1, 1, 4, 1)) => "12 01 01 04 01";
        vfd.invert_area(edges(4, 0, 7, 1)) => "13 04 00 07 01";
        vfd.draw_outline(edges(9, 0, 11, 3)) => "14 09 00 0B 03";
        vfd.clear_outline(edges(0, 3, 9, 5)) => "15 00 03 09 05";
    }
    assert_eq!(
        rows(&sim.picture(), edges(0, 0, 11, 3)),
        ["####..##.###", "#...#.##.#.#", "######...#.#", "..........##"]
    );
}

#[test]
fn write_modes_and_graphic_data() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    let mode = WriteMode::new();
    sends! { sim;
        vfd.set_write_mode(mode.with_order(ImageOrder::VerticalDown).backwards()) => "1A E0";
        vfd.set_write_mode(mode.with_pen(Pen::And).with_cursor(Underscore::Steady)) => "1A 11";
        vfd.set_write_mode(mode.with_pen(Pen::Or)) => "1A 02";
        vfd.set_write_mode(mode) => "1A 00";
        vfd.move_cursor(Point::new(96, 1)) => "10 60 01";
        vfd.write_graphics(&[0x60, 0x81]) => "18 02 60 81";
        vfd.write_image(edges(0, 0, 2, 1), ImageOrder::HorizontalRight, &[0xBF, 0x40]) => "1F 00 00 02 01 BF 40";
        vfd.write_image(edges(4, 0, 5, 1), ImageOrder::VerticalRight, &[0xBF, 0x40]) => "1A 80 1F 04 00 05 01 BF 40";
    }
    assert_eq!(rows(&sim.picture(), edges(0, 0, 6, 2)), ["#.#.#..", ".#...#.", "......."]);
    assert_eq!(rows(&sim.picture(), edges(96, 1, 111, 1)), [".##.....#......#"]);
}

#[test]
fn fonts() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    sends! { sim;
        vfd.set_font(Font::MINI) => "1C";
        vfd.set_font(Font::LARGE) => "1E";
        vfd.set_font(Font::SMALL) => "1D";
        vfd.set_font(Font::TALL) => "1B 98 03";
        vfd.set_font(Font::HUGE.with_spacing(8)) => "1B 98 76";
        vfd.set_font(Font::MINI.fixed()) => "1B 98 00";
        vfd.set_font(Font::SMALL.with_code_page(CodePage::Cyrillic).proportional()) => "1B 98 0C";
        vfd.set_font(Font::LARGE.with_code_page(CodePage::Cyrillic).with_spacing(2)) => "1B 98 15";
        vfd.home() => "0B";
        vfd.write_codes(&[0x90, 0xFF]) => "90 FF";
    }
}

#[test]
fn brightness_power_and_modes() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    sends! { sim;
        vfd.set_brightness(Brightness::from_percent(0)) => "1B F8";
        vfd.set_brightness(Brightness::MIN) => "1B F9";
        vfd.set_brightness(Brightness::from_percent(57)) => "1B FC";
        vfd.set_brightness(Brightness::MAX) => "1B FF";
        vfd.fade_to(Brightness::from_percent(28), FadeSpeed::Slowest) => "1B 9C 32";
        vfd.set_display_on(false) => "1B 46";
        vfd.set_display_on(true) => "1B 50";
        vfd.write_dummy_byte() => "00";
        vfd.set_hex_mode(true) => "1B 48";
        vfd.move_cursor(Point::new(96, 7)) => "10 60 60 07";
        vfd.set_hex_mode(false) => "1B 42";
        vfd.reset() => "19 1B 42";
        vfd.write_raw(&[0x10, 1, 2], ms(1)) => "10 01 02";
        // Raw bytes may have changed anything.
        vfd.write_codes(b"a") => "1B 42 1A 00 1B 98 01 61";
        vfd.self_test() => "0F";
    }
    vfd.clear().unwrap();
    assert_eq!(rows(&sim.visible(), edges(0, 0, 3, 0)), ["...."]);
}

#[test]
fn windows_and_effects() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    let left = Scroll::new(ScrollDirection::Left, Repeat::Forever);
    let down = Scroll::new(ScrollDirection::Down, Repeat::Times(2));
    sends! { sim;
        vfd.select_window(Window::Two) => "1B 81";
        vfd.select_window(Window::One) => "1B 80";
        vfd.define_window(edges(1, 2, 159, 63)) => "1B 82 01 02 9F 3F";
        vfd.set_window_mode(WindowMode::Invert) => "1B 83 00";
        vfd.set_window_mode(WindowMode::Clear) => "1B 83 01";
        vfd.set_window_mode(WindowMode::Fill) => "1B 83 02";
        vfd.show_window() => "1B 84";
        vfd.flash_window(Repeat::Times(3)) => "1B 86 03";
        vfd.flash_window(Repeat::Forever) => "1B 86 FF";
        vfd.stop_window_flash() => "1B 86 00";
        vfd.set_flash_times(ms(500), ms(3500)) => "1B 87 8F";
        vfd.set_wipe_speed(70) => "1B 89 04";
        vfd.set_wipe_speed(0) => "1B 89 00";
        vfd.set_wipe_speed(315) => "1B 89 10";
        vfd.wipe_window(Wipe::CoverRight) => "1B 88 00";
        vfd.wipe_window(Wipe::UncoverLeft) => "1B 88 05";
        vfd.wipe_window(Wipe::UncoverVertically) => "1B 88 0B";
        vfd.delay_commands_until(Effect::Wipe(Window::One), ms(500)) => "1B 9F FC";
        vfd.delay_commands_until(Effect::Flash(Window::Two), ms(0)) => "1B 9F FB";
        vfd.delay_commands_until(Effect::Scroll, ms(0)) => "1B 9F F8";
        vfd.delay_commands_until(Effect::Scan, ms(20)) => "1B 9F 00";
        vfd.delay_commands(ms(2400)) => "1B 9F F0";
        vfd.set_scroll_speed(315) => "1B 91 08";
        vfd.scroll_text(left.padded(), "£4") => "1B 90 22 00 7E 34 00";
        vfd.scroll_text(down.with_contents(), "a\r\nb") => "1B 90 11 02 61 0D 62 00";
        vfd.scroll_text(left, "Я я") => "1B 98 04 1B 90 02 00 AF 20 CF 00";
        vfd.kill_window() => "1B 85";
        vfd.move_cursor(Point::zero()) => "10 00 00";
        vfd.draw_line_to(Point::new(9, 8)) => "1B 9A 09 08";
    }
}

#[test]
fn a_wipe_covers_its_window_as_time_passes() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    vfd.select_window(Window::One).unwrap();
    vfd.define_window(edges(0, 0, 69, 7)).unwrap();
    vfd.set_window_mode(WindowMode::Fill).unwrap();
    vfd.wipe_window(Wipe::CoverRight).unwrap();
    sim.advance(ms(500));
    assert!(sim.visible().is_lit(30, 0) && !sim.visible().is_lit(40, 0));
    sim.advance(ms(600));
    assert!(sim.visible().is_lit(69, 7) && !sim.visible().is_lit(70, 7));
}

#[test]
fn patterns() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    sends! { sim;
        vfd.set_window_pattern_mode() => "1B 83 03";
        vfd.select_pattern(15) => "1B 8D 0F";
        vfd.define_pattern(&[0xA5; 32]) => &format!("1B 8E {}", "A5 ".repeat(32));
        vfd.set_pattern_options(PatternOptions::INVERTED | PatternOptions::LEFT) => "1B 8F 09";
        vfd.set_pattern_options(PatternOptions::ALIGNED | PatternOptions::TOP) => "1B 8F 06";
    }
}

#[test]
fn stored_settings() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    let at = SerialSettings::new;
    sends! { sim;
        vfd.store_serial_settings(at(4800)) => "1B 49 00";
        vfd.store_serial_settings(at(38_400).with_even_parity()) => "1B 49 07";
        vfd.store_serial_settings(at(57_600)) => "1B 49 08";
        vfd.store_serial_settings(at(2400).with_buffer().with_packets()) => "1B 49 6B";
        vfd.erase_macros() => "1B 4D";
        vfd.lock_eeprom() => "1B 4C";
        vfd.unlock_eeprom() => "1B 55";
    }
    assert_eq!(sim.eeprom_writes().len(), 7);
}

#[test]
fn a_macro_runs_in_its_own_time_without_mb() {
    let (mut vfd, sim) = Gu160Spi::start(false);
    let mut blink = Macro::new(Gu160x64);
    blink.fill_area(edges(0, 0, 1, 0)).unwrap();
    blink.delay_commands(ms(300)).unwrap();
    blink.invert_area(edges(1, 0, 2, 0)).unwrap();
    sends! { sim;
        vfd.store_macro(7, &blink) => "1B 07 0D 11 00 00 01 00 1B 9F 1E 13 01 00 02 00";
        vfd.run_macro(7, blink.duration()) => "07";
        vfd.set_brightness(Brightness::MAX) => "1B 42 1B FF";
    }
    assert_eq!(rows(&sim.picture(), edges(0, 0, 3, 0)), ["#.#."]);
}

#[test]
fn a_macro_with_60h_turns_hex_mode_off_first() {
    let mut body = Macro::new(Gu126x64);
    body.text_at(Point::new(96, 7)).write_str("a").unwrap();
    assert_eq!(body.as_bytes(), plain("1B 42 1D 10 60 07 61"));
}

#[test]
fn start_up_ends_in_binary_mode() {
    let sim = Gu126Spi::module();
    let link = noritake_vfd::transport::Spi::new(sim.spi()).with_reset(sim.reset_pin());
    noritake_vfd::Vfd::new(Gu126x64, link, sim.delay()).init().unwrap();
    assert_sent(&sim, &format!("{} 1B 42 1A 00 1D 1B FF 1B 50 19 1B 42", "0D ".repeat(20)));
}

#[test]
fn a_packet_is_framed_with_its_length_and_sum() {
    let (mut vfd, sim) = Gu160UartPackets::start(true);
    sends! { sim; vfd.fill_area(edges(1, 2, 159, 63)) => "02 05 11 01 02 9F 3F F2 03"; }
}
