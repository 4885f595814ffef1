//! The simulated modules are as awkward as their datasheets say.

use std::time::Duration;

use embedded_hal::spi::{Polarity, SpiDevice};
use noritake_vfd::lcd::{BridgeClock, BridgeStatus, SpiSettings};
use noritake_vfd::sim::{Module, Simulator, Violation};
use noritake_vfd::transport::Edge;

use crate::support::plain;
use crate::support::rigs::{Gu112Wide, Rig};

/// Whether anything flashes over the picture within a second.
fn shows_cursor(sim: &Simulator) -> bool {
    (0..10).any(|_| {
        sim.advance(Duration::from_millis(100));
        sim.visible() != sim.picture()
    })
}

#[test]
fn a_gu112x16_starts_with_its_cursor_on_only_on_a_uart() {
    let sim = Simulator::new(Module::GU112X16);
    sim.feed(b"x");
    assert!(shows_cursor(&sim));
    sim.feed(&plain("0F 0C"));
    assert!(!shows_cursor(&sim));
    sim.brown_out();
    assert!(shows_cursor(&sim));

    let sim = Simulator::new(Module::GU112X16);
    sim.settle();
    sim.spi().write(b"x").unwrap();
    assert!(!shows_cursor(&sim));
}

#[test]
fn the_spi_bridge_has_a_byte_only_once_it_is_clocked_in() {
    let (mut vfd, sim) = Gu112Wide::start(true);
    let settings = SpiSettings::new(BridgeClock::Khz125, Polarity::IdleHigh, Edge::Falling);
    vfd.configure_spi_bridge(settings).unwrap();
    sim.queue_bridge_input(&Vec::from_iter(1..=100));
    vfd.bridge_send_buffered(&[0; 100]).unwrap();
    assert!(vfd.bridge_receive().unwrap() < 100);
    sim.advance(Duration::from_millis(10));
    assert_eq!(vfd.read_bridge_status(), Ok(BridgeStatus::SENT | BridgeStatus::RECEIVED));
    assert_eq!(vfd.bridge_receive(), Ok(100));
    assert_eq!(vfd.read_bridge_status(), Ok(BridgeStatus::empty()));
}

#[test]
fn a_gu600_buffer_takes_spi_bytes_16_us_apart() {
    let violations = |module: Module, hz, gap| {
        let sim = Simulator::new(module.with_spi_clock_hz(hz));
        sim.settle();
        for _ in 0..2 {
            sim.spi().write(b"x").unwrap();
            sim.advance(Duration::from_micros(gap));
        }
        sim.violations()
    };
    for module in [Module::GU128X64, Module::GU160X64.with_buffer()] {
        assert_eq!(violations(module, 500_000, 0), []);
        assert_eq!(violations(module, 4_000_000, 14), []);
        let early = Violation::TooEarly(Duration::from_micros(1));
        assert_eq!(violations(module, 4_000_000, 13), [early]);
    }
    assert_eq!(violations(Module::GU256X8, 4_000_000, 0), []);
}
