//! The byte examples of the datasheets. Most are from the GU144x40D-K610A4's, added as a sibling.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::gu600::{Macro, Pen, PortLines, SerialSettings, Underscore, WriteMode};
use noritake_vfd::model::{Dots, Model, firmware};
use noritake_vfd::sim::{self, Module, Simulator};
use noritake_vfd::text::Font;
use noritake_vfd::transport::Spi;
use noritake_vfd::{ImageOrder, Vfd};

use crate::support::rigs::{Gu126Uart, Gu128Spi, Gu160Spi, Rig};
use crate::support::{assert_sent, edges, plain, rows};

#[derive(Clone, Copy)]
struct Gu144x40;

impl Model for Gu144x40 {
    type Size = Dots<144, 40>;
    type Firmware = firmware::K610A4;
}

fn sibling() -> (Vfd<Gu144x40, Spi<sim::Spi>, sim::Delay>, Simulator) {
    let sim = Simulator::new(Module::GU126X64.with_size(144, 40));
    let vfd = Vfd::new(Gu144x40, Spi::new(sim.spi()), sim.delay()).init().unwrap();
    sim.take_received();
    (vfd, sim)
}

const FIGURE: [u8; 8] = [0x1C, 0x5C, 0x48, 0x3E, 0x1D, 0x1D, 0x14, 0x36];
const DOWNWARDS: WriteMode = WriteMode::new().with_order(ImageOrder::HorizontalDown);
const XOR: WriteMode = WriteMode::new().with_pen(Pen::Xor);

#[test]
fn text() {
    let (mut vfd, sim) = sibling();
    sends! { sim;
        vfd.set_font(Font::SMALL) => "1D";
        vfd.text_at(Point::new(30, 19)).write_str("NORITAKE ITRON") => "10 1E 13 'NORITAKE ITRON'";
        vfd.text_at(Point::new(39, 27)).write_str("VFD MODULES") => "10 27 1B 'VFD MODULES'";
        vfd.set_font(Font::LARGE) => "1E";
        vfd.text_at(Point::new(39, 27)).write_str("144x40") => "10 27 1B '144x40'";
        vfd.set_font(Font::SMALL) => "1D";
        vfd.text_at(Point::new(13, 14)).write_str("ENTER NAME: ") => "10 0D 0E 'ENTER NAME: '";
        vfd.set_write_mode(WriteMode::new().with_cursor(Underscore::Flashing)) => "1A 18";
    }
}

#[test]
fn text_on_the_128_and_160_dot_models() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    sends! { sim;
        vfd.text_at(Point::new(21, 31)).write_str("NORITAKE ITRON") => "10 15 1F 'NORITAKE ITRON'";
        vfd.text_at(Point::new(30, 39)).write_str("VFD MODULES") => "10 1E 27 'VFD MODULES'";
        vfd.set_font(Font::LARGE) => "1E";
        vfd.text_at(Point::new(33, 39)).write_str("128x64") => "10 21 27 '128x64'";
    }
    let (mut vfd, sim) = Gu160Spi::start(true);
    sends! { sim;
        vfd.fill_area(edges(0, 0, 159, 63)) => "11 00 00 9F 3F";
        vfd.set_write_mode(XOR) => "1A 03";
        vfd.text_at(Point::new(51, 35)).write_str("INVERETED TEXT") => "10 33 23 'INVERETED TEXT'";
    }
}

#[test]
fn hexadecimal_commands() {
    let (mut vfd, sim) = Gu128Spi::start(true);
    vfd.set_hex_mode(true).unwrap();
    vfd.write_raw(b"`10`3F`01`16", Duration::from_millis(1)).unwrap();
    assert!(sim.picture().is_lit(63, 1));
    vfd.write_raw(b"`19", Duration::from_millis(1)).unwrap();
    assert!(!sim.picture().is_lit(63, 1));
}

#[test]
fn graphics() {
    let (mut vfd, sim) = sibling();
    let top = "00 00 00 00 07 04 C7 FE 72 73 32 3E 3F 1D 00 00 00 00 00 00";
    let bottom = "00 3C 42 81 B9 C1 42 7C 20 D8 FC 3C FC CA 49 B1 89 42 3C 00";
    sends! { sim;
        vfd.set_write_mode(DOWNWARDS) => "1A 40";
        vfd.move_cursor(Point::new(40, 16)) => "10 28 10";
        vfd.write_graphics(&FIGURE) => "18 08 1C 5C 48 3E 1D 1D 14 36";
        vfd.set_write_mode(WriteMode::new().with_order(ImageOrder::VerticalRight)) => "1A 80";
        vfd.move_cursor(Point::new(80, 12)) => "10 50 0C";
        vfd.write_graphics(&plain(top)) => &format!("18 14 {top}");
        vfd.move_cursor(Point::new(80, 20)) => "10 50 14";
        vfd.write_graphics(&plain(bottom)) => &format!("18 14 {bottom}");
    }
    assert_eq!(rows(&sim.picture(), edges(40, 16, 47, 18)), ["...###..", ".#.###..", ".#..#..."]);
    assert_eq!(rows(&sim.picture(), edges(84, 12, 88, 13)), ["..##.", "..###"]);
}

#[test]
fn boxes_with_shadows() {
    let (mut vfd, sim) = sibling();
    sends! { sim;
        vfd.text_at(Point::new(15, 23)).write_str("SETUP") => "10 0F 17 'SETUP'";
        vfd.text_at(Point::new(56, 23)).write_str("PRINT") => "10 38 17 'PRINT'";
        vfd.text_at(Point::new(103, 23)).write_str("RUN") => "10 67 17 'RUN'";
        vfd.draw_outline(edges(9, 14, 47, 24)) => "14 09 0E 2F 18";
        vfd.draw_outline(edges(51, 14, 89, 24)) => "14 33 0E 59 18";
        vfd.draw_outline(edges(93, 14, 131, 24)) => "14 5D 0E 83 18";
        vfd.fill_area(edges(10, 25, 48, 25)) => "11 0A 19 30 19";
        vfd.fill_area(edges(48, 15, 48, 25)) => "11 30 0F 30 19";
        vfd.fill_area(edges(52, 25, 90, 25)) => "11 34 19 5A 19";
        vfd.fill_area(edges(90, 15, 90, 25)) => "11 5A 0F 5A 19";
        vfd.fill_area(edges(94, 25, 132, 25)) => "11 5E 19 84 19";
        vfd.fill_area(edges(132, 15, 132, 25)) => "11 84 0F 84 19";
        vfd.invert_area(edges(94, 15, 130, 23)) => "13 5E 0F 82 17";
    }
}

#[test]
fn inverted_text_and_a_progress_bar() {
    let (mut vfd, sim) = sibling();
    sends! { sim;
        vfd.fill_area(edges(0, 0, 143, 39)) => "11 00 00 8F 27";
        vfd.set_write_mode(XOR) => "1A 03";
        vfd.text_at(Point::new(24, 23)).write_str("INVERETED TEXT") => "10 18 17 'INVERETED TEXT'";
        vfd.reset() => "19 1B 42";
        vfd.text_at(Point::new(47, 17)).write_str("PROGRESS") => "10 2F 11 'PROGRESS'";
        vfd.draw_outline(edges(0, 22, 143, 32)) => "14 00 16 8F 20";
        vfd.fill_area(edges(0, 22, 64, 32)) => "11 00 16 40 20";
        vfd.set_write_mode(XOR) => "1A 03";
        vfd.text_at(Point::new(60, 31)).write_str("50%") => "10 3C 1F '50%'";
    }
}

#[test]
fn macros() -> Result<(), noritake_vfd::InputError> {
    let (mut vfd, sim) = sibling();
    let [mut greeting, mut icon, mut template] = [Gu144x40; 3].map(Macro::new);
    greeting.move_cursor(Point::new(39, 17))?;
    greeting.write_codes(b"PLEASE WAIT")?;
    greeting.move_cursor(Point::new(15, 29))?;
    greeting.write_codes(b"INITIALISING SYSTEM")?;
    icon.set_write_mode(DOWNWARDS)?;
    icon.write_graphics(&FIGURE)?;
    template.reset()?;
    template.draw_outline(edges(2, 2, 141, 37))?;
    for (x, y) in [(0, 0), (0, 35), (139, 0), (139, 35)] {
        template.fill_area(edges(x, y, x + 4, y + 4))?;
    }
    sends! { sim;
        vfd.store_macro(0, &greeting) => "1B 00 24 10 27 11 'PLEASE WAIT' 10 0F 1D 'INITIALISING SYSTEM'";
        vfd.store_macro(1, &icon) => "1B 01 0C 1A 40 18 08 1C 5C 48 3E 1D 1D 14 36";
        // The datasheet gives this length as 1Bh, and then 1Ah bytes.
        vfd.store_macro(2, &template) =>
            "1B 02 1A 19 14 02 02 8D 25 11 00 00 04 04 11 00 23 04 27 11 8B 00 8F 04 11 8B 23 8F 27";
        vfd.move_cursor(Point::new(15, 9)) => "10 0F 09";
        vfd.run_macro(1, icon.duration()) => "01";
    }
    assert_eq!(rows(&sim.picture(), edges(15, 9, 22, 10)), ["...###..", ".#.###.."]);
    // A macro may have changed any setting, so the driver sends those that the next one needs.
    sends! { sim;
        vfd.run_macro(2, template.duration()) => "1B 42 1A 00 1D 02";
        vfd.text_at(Point::new(37, 23)).write_str("SYSTEM READY") => "1B 42 1A 00 1D 10 25 17 'SYSTEM READY'";
    }
    assert_eq!(rows(&sim.picture(), edges(3, 1, 6, 3)), ["##..", "####", "##.."]);
    Ok(())
}

#[test]
fn port_and_keys() {
    let (mut vfd, sim) = Gu160Spi::start(true);
    sends! { sim;
        vfd.store_key_scanning() => "1B 4B";
        vfd.store_serial_settings(SerialSettings::new(19_200).with_port_reports()) => "1B 49 82";
        vfd.store_port_inputs(PortLines::PA7) => "1B 44 80";
        vfd.write_port(PortLines::PA7) => "1B 4F 80";
    }
    sim.set_port(0x80);
    assert_eq!(vfd.read_port(), Ok(PortLines::PA7));
    assert_sent(&sim, "1B 52 00");
}

#[test]
fn checksums() {
    let (mut vfd, sim) = Gu126Uart::start(true);
    vfd.read_checksum().unwrap();
    assert_eq!(vfd.read_checksum().unwrap().received, 0x5E);
    assert_sent(&sim, "1B 43 1B 43");
    vfd.write_raw(&plain("19 31 32 33"), Duration::from_millis(1)).unwrap();
    // The driver turns hex mode off after raw bytes, which adds 1B 42 to the datasheet's 0Dh.
    let checksum = vfd.read_checksum().unwrap();
    assert_eq!((checksum.received, checksum.sent), (0x0D + 0x1B + 0x42, Some(0x6A)));
    sim.feed(&plain("19 31 32 33 1B 43"));
    sim.settle();
    assert_eq!(sim.take_output(), [0x0D]);
}
