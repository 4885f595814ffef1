//! Modules as they leave the factory, and as their stored settings and macros leave them.

use embedded_graphics::prelude::*;
use embedded_hal::spi::{Polarity, SpiDevice};
use noritake_vfd::gu600::{Macro, Pen, PortLines, SerialSettings, Underscore, WriteMode};
use noritake_vfd::lcd::{BridgeClock, SpiSettings};
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu160x64};
use noritake_vfd::sim::{EepromWrite, Host, Module, Simulator};
use noritake_vfd::text::{Console, Font};
use noritake_vfd::transport::{Edge, Link, kind};
use noritake_vfd::{Brightness, Error, ImageOrder};

use crate::support::calls::{Call, Reply};
use crate::support::glyphs::glyph;
use crate::support::link::Pins;
use crate::support::rigs::{AnyRig, Gu112Narrow, Gu112Wide, Gu126Spi, Gu160Spi, RIGS, Rig, named};
use crate::support::script::DANGEROUS;
use crate::support::station::{Mode, Start, Station};
use crate::support::surfaces::Id;
use crate::support::{assert_sent, bytes, edges, ms, rows, sweep};

const MODES: [Mode; 2] = [Mode::Blocking, Mode::Async];
const SERIAL_GU160: [&str; 3] = ["gu160_spi", "gu160_i2c", "gu160_uart"];
const WITH_RESET: Pins = Pins { mb: false, reset: true };

#[track_caller]
fn assert_reads_and_draws(station: &mut Station) {
    station.sim.set_port(0);
    assert_eq!(station.make(Call::PollKey), Reply::None);
    station.sim.set_port(0x43);
    assert_eq!(station.make(Call::ReadPort), Reply::Byte(0x43));
    station.sim.set_port(0);
    station.scramble(Id::Tile(0), 1);
    station.make(Call::Show(Id::Tile(0)));
    assert_eq!((station.wrong_dots(Id::Tile(0)), station.sim.violations()), (0, vec![]));
}

#[test]
fn a_gu160x64s_buffer_is_found_on_or_off() {
    for (rig, mode) in SERIAL_GU160.map(|name| MODES.map(|mode| (named(name), mode))).concat() {
        for module in [Module::GU160X64, Module::GU160X64.with_buffer()] {
            for start in [Start::QuickInit, Start::Attach, Start::AssumeIdle] {
                let sim = Simulator::new(module);
                sim.settle();
                assert_reads_and_draws(&mut rig.join(&sim, Pins::default(), mode, start).unwrap());
            }
        }
    }
}

#[test]
fn stored_serial_settings_are_followed_across_a_reset() {
    let (slow, fast) = (SerialSettings::new(4800), SerialSettings::new(76_800));
    for (rig, mode) in SERIAL_GU160.map(|name| MODES.map(|mode| (named(name), mode))).concat() {
        let mut station = rig.start_on(Host::new(), WITH_RESET, mode);
        for settings in [slow.with_buffer(), fast, fast.with_buffer(), slow] {
            station.make(Call::StoreSerialSettings(settings));
            assert_reads_and_draws(&mut station);
            station.make(Call::HardReset);
            assert_reads_and_draws(&mut station);
        }
        station.make(Call::StoreSerialSettings(slow.with_packets()));
        station.make(Call::HardReset);
        assert_eq!(station.call(&Call::Clear), Err(Error::PacketModeChanged));
    }
}

#[test]
fn a_macro_draws_the_same_under_any_mode_and_after_a_reset_in_it() {
    let area = edges(91, 3, 100, 10);
    let mut wanted = named("gu126_spi").start(true, Mode::Blocking);
    wanted.make(Call::Image(area, ImageOrder::VerticalRight, DANGEROUS.into()));
    let wanted = rows(&wanted.sim.picture(), edges(0, 0, 125, 63));
    let modes = [
        WriteMode::new(),
        WriteMode::new().with_order(ImageOrder::VerticalDown).backwards(),
        WriteMode::new().with_pen(Pen::And).with_cursor(Underscore::Steady),
    ];
    for rig in RIGS.iter().filter(|rig| rig.has("eeprom")) {
        for (resets, is_hex) in [(false, false), (false, true), (true, false), (true, true)] {
            let mut station = rig.start(is_hex, Mode::Blocking);
            station.make(Call::StoreMacro { number: 1, resets, area, data: DANGEROUS.into() });
            for mode in modes {
                let calls = [
                    Call::Clear,
                    Call::HexMode(is_hex),
                    Call::WriteMode(mode),
                    Call::RunMacro(1, ms(10)),
                ];
                calls.into_iter().for_each(|call| _ = station.make(call));
                assert_eq!(
                    rows(&station.sim.picture(), edges(0, 0, 125, 63)),
                    wanted,
                    "{}",
                    rig.name
                );
            }
            assert_eq!(station.sim.eeprom_writes(), [EepromWrite::Macro(1)]);
            assert_eq!(station.sim.violations(), []);
        }
    }
}

#[test]
fn a_reset_waits_for_the_power_up_macro() {
    let mut slow = Macro::new(Gu160x64);
    slow.delay_commands(ms(2400)).unwrap();
    slow.delay_commands(ms(2400)).unwrap();
    for mb in [true, false] {
        let sim = Gu160Spi::module();
        let mut vfd = Gu160Spi::on_wires(&sim, Gu160Spi::ANY.wires(&sim, Pins { mb, reset: true }))
            .init()
            .unwrap();
        vfd.store_macro(0, &slow).unwrap();
        vfd.hard_reset().unwrap();
        vfd.fill_area(edges(0, 0, 0, 0)).unwrap();
        assert_eq!((sim.picture().is_lit(0, 0), sim.violations()), (true, vec![]));
    }
}

#[test]
fn a_reset_raises_no_port_line() {
    for rig in RIGS.iter().filter(|rig| rig.has("keypad")) {
        let mut station = rig.start_on(Host::new(), WITH_RESET, Mode::Blocking);
        station.make(Call::PortInputs(PortLines::empty().bits()));
        station.make(Call::WritePort(0xA5));
        station.make(Call::HardReset);
        station.sim.fail_at(0, noritake_vfd::sim::Fate::Lost);
        assert!(station.call(&Call::Clear).is_err());
        assert_eq!(station.make(Call::ReadPort), Reply::Byte(0), "{}", rig.name);
    }
}

fn text_can_end_in_the_last_corner(rig: &AnyRig, mb: bool) {
    let mut station = rig.start(mb, Mode::Blocking);
    let glass = station.sim.picture().size();
    // The GU256x8 has its one line, of 42 cells.
    let corner = if rig.has("k660") {
        Point::new(246, 0)
    } else {
        Point::zero() + (glass - Size::new(5, 7))
    };
    station.make(Call::Text(corner + Point::new(0, 7), "H".into()));
    let picture = station.sim.picture();
    for (dot, lit) in glyph(Font::SMALL, b'H') {
        assert_eq!(picture.is_lit((corner + dot).x as u32, (corner + dot).y as u32), lit);
    }
    assert_eq!(station.sim.violations(), []);
}

on_every_rig!(text_can_end_in_the_last_corner);

#[test]
fn a_console_can_end_in_the_last_corner() {
    let (mut vfd, sim) = Gu126Spi::start(true);
    let mut console = Console::<Gu126x64, 1, 1>::new().at(Point::new(121, 57));
    console.print("H");
    sends! { sim; vfd.show(&mut console) => "10 79 40 'H'"; }
}

#[test]
fn the_mini_font_has_a_caret_and_an_underscore() {
    for name in ["gu160_spi", "gu128_spi", "gu126_spi", "gu112_8_bit"] {
        let mut station = named(name).start(true, Mode::Blocking);
        station.make(Call::Font(Font::MINI));
        station.make(Call::Text(Point::new(0, 7), "^_".into()));
        assert!(station.sim.take_received().ends_with(&bytes("5E 5F")), "{name}");
    }
}

#[test]
fn only_brightness_0_is_dark() {
    for name in ["gu160_spi", "gu128_spi", "gu126_spi", "gu112_spi"] {
        let mut station = named(name).start(true, Mode::Blocking);
        for percent in 0..=100 {
            station.make(Call::Brightness(Brightness::from_percent(percent)));
            // The GU112x16 has no dark step.
            assert_eq!(station.sim.brightness() == 0, percent == 0 && name != "gu112_spi");
        }
    }
}

#[test]
fn the_status_is_not_read_straight_after_a_raw_bus_width() {
    fn check<R: Rig<Model = Gu112x16, Link: Link<Kind: kind::Lcd>>>(code: u8) {
        let (mut vfd, sim) = R::start(false);
        vfd.write_raw_instruction(code).unwrap();
        vfd.fill_area(edges(1, 0, 1, 0)).unwrap();
        assert_eq!(rows(&sim.picture(), edges(0, 0, 2, 0)), [".#."]);
        assert_eq!(sim.violations(), []);
    }

    for code in [0x20, 0x28, 0x30, 0x38] {
        check::<Gu112Wide>(code);
        check::<Gu112Narrow>(code);
    }
}

#[test]
fn the_spi_bridge_is_read_once_it_has_received() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let settings = SpiSettings::new(BridgeClock::Mhz4, Polarity::IdleLow, Edge::Rising);
    let (mut device, mut byte) = (vfd.spi_bridge(settings).unwrap(), [0x11]);
    sim.queue_bridge_input(&[0x5A]);
    sim.take_received();
    device.transfer_in_place(&mut byte).unwrap();
    // One status says that the byte has gone, and the next that its answer has come.
    assert_sent(&sim, "!F4 04 !F6 11 !F5 !F5 !F7 !F4 24");
    assert_eq!(byte, [0x5A]);
}

#[test]
fn attaching_over_a_uart_turns_the_gu112x16s_cursor_off() {
    for &mode in sweep(&[Mode::Blocking][..], &MODES) {
        let sim = Simulator::new(Module::GU112X16);
        sim.settle();
        let mut station =
            named("gu112_uart").join(&sim, Pins::default(), mode, Start::Attach).unwrap();
        station.make(Call::Fill(edges(50, 0, 51, 1)));
        station.make(Call::Brightness(Brightness::MIN));
        for _ in 0..10 {
            sim.advance(ms(150));
            assert_eq!(sim.visible(), sim.picture());
        }
    }
}
