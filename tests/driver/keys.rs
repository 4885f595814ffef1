//! The keypad and the infrared keyboard.

use std::time::Duration;

use embassy_futures::block_on;
use embassy_futures::join::join;
use embedded_hal_async::delay::DelayNs;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::PortLines;
use noritake_vfd::k660::Key;
use noritake_vfd::model::{Gu126x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::{Link, Spi, Uart, kind};
use noritake_vfd::{AsyncVfd, Error, Vfd};

use crate::support::rigs::{Gu160I2c, Gu256Spi, Gu256Uart, Rig};
use crate::support::script::draw;

const SECOND: Duration = Duration::from_secs(1);

#[test]
fn a_held_key_counts_once() {
    let (mut vfd, sim) = Gu160I2c::start(true);
    vfd.store_key_scanning().unwrap();
    sim.press_key(1, 2);
    let key = vfd.wait_for_key(SECOND).unwrap().unwrap();
    assert_eq!((key.raw(), key.position(), key.number()), (0x42, Some((1, 2)), Some(7)));

    let started = sim.now();
    assert_eq!(vfd.wait_for_key(SECOND), Ok(None));
    assert!((SECOND..2 * SECOND).contains(&(sim.now() - started)));
}

#[test]
fn a_key_report_that_comes_before_a_reply_is_queued() {
    let sim = Simulator::new(Module::GU160X64.with_buffer().with_port_reports());
    let link = Uart::new(sim.uart(), 19_200).with_reads();
    let mut vfd =
        Vfd::new(Gu160x64, link, sim.delay()).with_buffer().with_port_reports().init().unwrap();
    vfd.store_key_scanning().unwrap();
    vfd.read_checksum().unwrap();
    for column in 0..4 {
        sim.press_key(0, column);
        // The report comes at some point of these.
        for _ in 0..15 {
            assert!(vfd.read_checksum().unwrap().matches());
        }
        assert_eq!(vfd.poll_key().unwrap().and_then(|key| key.number()), Some(column + 1));
    }
}

#[test]
fn port_changes_are_reported() {
    let sim = Simulator::new(Module::GU126X64.with_port_reports());
    let link = Uart::new(sim.uart(), 19_200).with_reads();
    let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).with_port_reports().init().unwrap();
    vfd.store_port_inputs(PortLines::all()).unwrap();
    sim.advance(SECOND);
    while vfd.poll_port_report().unwrap().is_some() {}
    sim.set_port(0x81);
    sim.advance(SECOND);
    assert_eq!(vfd.poll_port_report(), Ok(Some(PortLines::PA0 | PortLines::PA7)));
}

#[test]
fn a_key_is_awaited_on_irq() {
    let sim = Simulator::new(Module::GU126X64);
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin()).with_irq(sim.irq_pin());
    let mut vfd = block_on(AsyncVfd::new(Gu126x64, link, sim.delay()).init()).unwrap();
    block_on(vfd.store_key_scanning()).unwrap();
    let started = sim.now();
    let finger = async {
        sim.delay().delay_ms(230).await;
        sim.press_key(3, 3);
    };
    let (key, ()) = block_on(join(vfd.wait_for_key(SECOND), finger));
    assert_eq!(key.unwrap().and_then(|key| key.number()), Some(16));
    // Sooner than the next look at the port.
    assert!(sim.now() - started < Duration::from_millis(260));
}

fn keys_are_kept<
    R: Rig<Model = Gu256x8, Link: Link<Kind: kind::Serial, Direction: kind::Reads>>,
>() {
    let (mut vfd, sim) = R::start(true);
    let mut canvas = Canvas::<Gu256x8>::new();
    for (round, code) in (b'A'..b'A' + 33).enumerate() {
        sim.send_ir(0, code);
        canvas.invalidate();
        vfd.flush(draw(&mut canvas, round % 2 == 0)).unwrap();
    }
    for code in b'A'..b'A' + 32 {
        assert_eq!(vfd.poll_key().unwrap().map(|key| key.raw()), Some(code));
    }
    assert_eq!(vfd.poll_key(), Err(Error::QueueOverflow));
    assert_eq!(vfd.poll_key(), Ok(None));
}

#[test]
fn keys_that_come_during_writes_on_spi_are_kept_until_the_queue_is_full() {
    keys_are_kept::<Gu256Spi>();
}

#[test]
fn keys_that_come_during_writes_on_a_uart_are_kept_until_the_queue_is_full() {
    keys_are_kept::<Gu256Uart>();
}

#[test]
fn keyboard_codes() {
    let (mut vfd, sim) = Gu256Uart::start(true);
    let table = [
        (0x0D, Key::Enter),
        (0x1B, Key::Escape),
        (0x03, Key::Tab),
        (0x0B, Key::Up),
        (0x18, Key::PageDown),
        (0x5F, Key::Char('_')),
        (0x9B, Key::Char('£')),
        (0xF8, Key::Char('°')),
        (0x1F, Key::Alt('j')),
        (0xF7, Key::Alt('z')),
        (0x95, Key::Ctrl('0')),
        (0xB0, Key::Ctrl('z')),
        (0x0F, Key::Other),
    ];
    for (code, key) in table {
        sim.send_ir(0, code);
        let event = vfd.wait_for_key(SECOND).unwrap().unwrap();
        assert_eq!((event.raw(), event.key(), event.module()), (code, key, None));
    }
}
