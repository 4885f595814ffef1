//! Each command of the GU256x8, with its bytes from the datasheet, and its forms and chains.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use noritake_vfd::Vfd;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::k660::*;
use noritake_vfd::model::{Chain, Gu256x8};
use noritake_vfd::sim::{self, Module, Simulator};
use noritake_vfd::transport::{Spi, Uart, kind};

use crate::support::rigs::{Gu256Spi, Gu256Uart, Rig};
use crate::support::{assert_sent, edges, picture_of};

const SECOND: Duration = Duration::from_secs(1);

#[test]
fn commands() {
    let (mut vfd, sim) = Gu256Uart::start(true);
    sends! { sim;
        vfd.set_display_mode(DisplayMode::Graphics) => "03";
        vfd.set_write_position(DisplayMode::Graphics, 127) => "0D 7F";
        vfd.write_graphics(&[0x80, 0x01]) => "0E 02 80 01";
    }
    assert!(sim.picture().is_lit(127, 0) && sim.picture().is_lit(128, 7));
    sends! { sim;
        vfd.set_write_position(DisplayMode::Text, 41) => "02 0D 29";
        vfd.set_flashing(true) => "06";
        vfd.write_codes(b"!") => "21";
        vfd.set_flashing(false) => "07";
        vfd.cancel_flashing() => "0A";
        vfd.text_at(Point::new(12, 7)).write_str("£4") => "0D 02 7E 34";
        vfd.start_edit_field() => "04";
        vfd.end_edit_field() => "05";
        vfd.set_edit_mode(EditMode::Echo) => "08 02";
        vfd.set_edit_mode(EditMode::Off) => "08 00";
        vfd.set_display_on(false) => "0C";
        vfd.clear() => "01 0C";
        vfd.set_display_on(true) => "0B";
        vfd.reset() => "01";
    }
}

#[test]
fn scrolling_characters_never_overflow_the_buffer() {
    for mb in [true, false] {
        let (mut vfd, sim) = Gu256Spi::start(mb);
        for _ in 0..3 {
            vfd.write_codes(&[b'x'; 255]).unwrap();
        }
        assert_eq!(sim.violations(), []);
    }
}

#[test]
fn the_right_half_is_reached_from_column_127_unless_allowed() {
    let mut canvas = Gu256x8::canvas();
    let Ok(()) = Pixel(Point::new(130, 0), BinaryColor::On).draw(&mut canvas);
    let (mut vfd, sim) = Gu256Uart::start(true);
    sends! { sim; vfd.flush(&mut canvas) => "03 0D 7F 0E 04 00 00 00 80"; }

    let sim = Simulator::new(Module::GU256X8.with_far_positions());
    let mut vfd =
        Vfd::new(Gu256x8, Spi::new(sim.spi()), sim.delay()).with_far_positions().init().unwrap();
    sim.take_received();
    sends! { sim; vfd.flush(&mut canvas) => "03 0D 82 0E 01 80"; }

    // Far positions replace the assumption that a write runs on past column 127.
    let (across, split) = (edges(126, 0, 129, 7), "0D 7E 0E 02 FF FF 0D 80 0E 02 FF FF");
    let Ok(()) = canvas.fill_solid(&across, embedded_graphics::pixelcolor::BinaryColor::On);
    sends! { sim;
        vfd.show(&mut canvas) => split;
        vfd.direct().fill_solid(&across, embedded_graphics::pixelcolor::BinaryColor::On) => split;
    }
}

fn type_in(sim: &Simulator, module: usize, keys: &[u8]) {
    sim.settle();
    keys.iter().for_each(|&code| sim.send_ir(module, code));
}

#[test]
fn the_datasheets_edit_field() {
    let (mut vfd, sim) = Gu256Uart::start(true);
    let form = Form::new()
        .with_text("Name:")
        .and_then(|form| form.with_field("", 26)?.with_text(" [ENTER]"))
        .unwrap();
    sends! { sim;
        vfd.show_form(&form) => &format!("01 4E 61 6D 65 3A 04 {} 05 20 5B 45 4E 54 45 52 5D 08 01", "20 ".repeat(26));
    }
    assert_eq!(vfd.wait_for_form(&form, SECOND), Ok(None));
    type_in(&sim, 0, b"Ada L\r");
    let reply = vfd.wait_for_form(&form, SECOND).unwrap().unwrap();
    assert_eq!((reply.end(), reply.fields().collect()), (FormEnd::Enter, vec!["Ada L"]));
    assert_sent(&sim, "09 08 00");
}

#[test]
fn a_form_over_spi_keeps_earlier_and_echoed_keys() {
    let (mut vfd, sim) = Gu256Spi::start(true);
    let form = Form::new()
        .with_field("ab", 2)
        .and_then(|form| form.with_text("/")?.with_field("€5ö", 39))
        .unwrap();
    type_in(&sim, 0, b"\r");
    vfd.show_form(&form.clone().with_echo()).unwrap();
    type_in(&sim, 0, b"x\x1b");
    let reply = vfd.wait_for_form(&form, SECOND).unwrap().unwrap();
    assert_eq!((reply.end(), reply.fields().collect()), (FormEnd::Escape, vec!["xb", "€5ö"]));
    let keys: Vec<_> = std::iter::from_fn(|| vfd.poll_key().unwrap()).map(KeyEvent::key).collect();
    assert_eq!(keys, [Key::Enter, Key::Char('x')]);
}

fn chain(
    module: Module,
) -> (Vfd<Chain<4>, Uart<sim::Uart, kind::ReadWrite>, sim::Delay>, Simulator) {
    let sim = Simulator::new(module);
    let vfd =
        Vfd::new(Chain, Uart::new(sim.uart(), 38_400).with_reads(), sim.delay()).init().unwrap();
    sim.take_received();
    (vfd, sim)
}

#[test]
fn the_datasheets_chain_of_four() {
    let (mut vfd, sim) = chain(Module::GU256X8.with_chain(4));
    assert_eq!(vfd.auto_address(), Ok(4));
    assert_sent(&sim, "00 80");
    sends! { sim;
        vfd.select(Address::Module(1)) => "00 01";
        vfd.select(Address::Module(2)) => "00 02";
        vfd.select(Address::All) => "00 00";
        vfd.assign_addresses(5, 4) => "00 84";
    }
    vfd.wait_until_idle().unwrap();
    type_in(&sim, 2, b"k");
    let key = vfd.wait_for_key(SECOND).unwrap().unwrap();
    assert_eq!((key.module(), key.key()), (Some(7), Key::Char('k')));
}

#[test]
fn a_chain_may_have_127_modules() {
    assert_eq!(chain(Module::GU256X8.with_chain(127)).0.auto_address(), Ok(127));
}

#[test]
fn each_module_keeps_its_own_canvas() {
    let (mut vfd, sim) = chain(Module::GU256X8.with_chain(3));
    vfd.auto_address().unwrap();
    let mut canvases = [const { Canvas::<Gu256x8>::new() }; 3];
    for round in 0..3 {
        for (canvas, address) in canvases.iter_mut().zip(1..) {
            // 0Fh in the data must not be taken for a key.
            let Ok(()) = canvas.fill_solid(
                &edges(20 * address + round, 4, 20 * address + round, 7),
                BinaryColor::On,
            );
            vfd.select(Address::Module(address as u8)).unwrap();
            sim.take_received();
            vfd.flush(canvas).unwrap();
            if round == 1 {
                assert_sent(&sim, &format!("03 0D {:02X} 0E 01 0F", 20 * address + 1));
            }
        }
        for (index, canvas) in canvases.iter().enumerate() {
            assert_eq!(sim.picture_of(index), picture_of(canvas));
        }
        if round == 1 {
            vfd.select(Address::All).unwrap();
            vfd.text_at(Point::new(0, 7)).write_str("to all").unwrap();
        }
    }
    assert_eq!(vfd.poll_key(), Ok(None));
}

#[test]
fn a_star_has_fixed_addresses() {
    let sim = Simulator::new(Module::GU256X8.with_star(&[3, 15]));
    let mut vfd = Vfd::new(Chain::<2>, Uart::new(sim.uart(), 38_400), sim.delay()).init().unwrap();
    vfd.select(Address::Module(15)).unwrap();
    vfd.set_write_position(DisplayMode::Graphics, 0).unwrap();
    vfd.write_graphics(&[0x80]).unwrap();
    assert_eq!([0, 1].map(|index| sim.picture_of(index).is_lit(0, 0)), [false, true]);
}

#[test]
fn a_line_is_read_whole_over_a_uart() {
    let (mut vfd, _) = Gu256Uart::start(false);
    vfd.write_codes(b"Hello").unwrap();
    vfd.set_edit_mode(EditMode::On).unwrap();
    assert_eq!(vfd.read_line().unwrap().trim_ascii_end(), b"Hello");
}
