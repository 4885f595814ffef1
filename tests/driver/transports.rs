//! The transports against what their traits really promise.

use std::collections::VecDeque;
use std::io::ErrorKind;
use std::time::Duration;

use embassy_futures::block_on;
use embedded_hal::digital::{OutputPin, PinState};
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::{i2c, spi};
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu256x8};
use noritake_vfd::sim::{Host, Module, Pin, Simulator};
use noritake_vfd::transport::*;
use noritake_vfd::{Error, Vfd};

use crate::support::rigs::{Gu128I2c, Rig};
use crate::support::target::Target;
use crate::support::{assert_sent, edges, ms};

#[test]
fn spi_can_send_d0_first() {
    let write = [
        spi::Transaction::transaction_start(),
        spi::Transaction::write_vec(vec![0x80]),
        spi::Transaction::transaction_end(),
    ];
    let mut device = spi::Mock::new(&write);
    Vfd::new(Gu256x8, Spi::new(&mut device).lsb_first().write_only(), NoopDelay)
        .assume_idle()
        .reset()
        .unwrap();
    device.done();
}

#[test]
fn spi_never_transfers_in_place() {
    let transfer = [
        spi::Transaction::transaction_start(),
        spi::Transaction::transfer(vec![0x80, 0x40], vec![0xC0, 0x20]),
        spi::Transaction::transaction_end(),
    ];
    let (mut device, mut bytes) = (spi::Mock::new(&transfer), [1, 2]);
    Transport::exchange(&mut Spi::new(&mut device).lsb_first(), &mut bytes).unwrap();
    assert_eq!(bytes, [3, 4]);
    device.done();
}

#[test]
fn i2c_uses_address_38h() {
    let mut bus = i2c::Mock::new(&[i2c::Transaction::write(0x38, vec![0x1B, 0x42, 0x1B, 0x46])]);
    Vfd::new(Gu128x64, I2c::new(&mut bus), NoopDelay).assume_idle().set_display_on(false).unwrap();
    bus.done();
}

#[test]
fn i2c_tries_again_after_a_nack_but_not_for_ever() {
    let (mut vfd, sim) = Gu128I2c::start(true);
    sim.nack(8);
    sends! { sim; vfd.invert_area(edges(1, 2, 3, 4)) => "13 01 02 03 04"; }
    sim.nack(9);
    assert!(matches!(vfd.invert_area(edges(1, 2, 3, 4)), Err(Error::Nack(_))));
    assert_sent(&sim, "");
}

#[track_caller]
fn reads_back(sim: &Simulator, link: impl Transport<Kind = kind::Uart, Direction: kind::Reads>) {
    let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init().unwrap();
    vfd.read_checksum().unwrap();
    vfd.fill_area(edges(1, 2, 3, 4)).unwrap();
    assert!(vfd.read_checksum().unwrap().matches());
}

#[test]
fn uarts_of_other_shapes() {
    let sim = Simulator::new(Module::GU126X64);
    reads_back(&sim, Uart::new(NbSerial(sim.uart()), 19_200).with_reads());
    reads_back(&sim, Uart::new(sim.uart(), 19_200).with_reader(sim.uart()));
    reads_back(&sim, Uart::new(sim.uart(), 19_200).with_reader(NbSerial(sim.uart())));
    reads_back(&sim, Uart::new(sim.uart(), 19_200).with_reads().untimed());
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_reader_may_be_silent_fail_or_close() {
    let sim = Simulator::new(Module::GU126X64);
    let mut link = Uart::new(sim.uart(), 19_200).with_reader(NbSerial(sim.uart()));
    let mut read = || Transport::read(&mut link, Register::Data, 1000, &mut sim.delay());
    assert_eq!(read(), Ok(None));
    sim.fail_read();
    assert_eq!(read(), Err(Error::Receive));

    let mut link = Uart::new(sim.uart(), 19_200).with_reader(&[0xA2_u8][..]);
    let mut read =
        || block_on(AsyncTransport::read(&mut link, Register::Data, 0, &mut sim.delay()));
    assert_eq!([read(), read()], [Ok(Some(0xA2)), Err(Error::Closed)]);
}

#[test]
fn an_nb_port_is_never_flushed() {
    let sim = Simulator::with_host(Module::GU128X64, Host::new().with_discarding_flush(0));
    sim.settle();
    let mut link = Uart::new(NbSerial(sim.uart()), 19_200);
    Transport::write(&mut link, Register::Data, b"whole", &mut sim.delay()).unwrap();
    Transport::finish(&mut link, &mut sim.delay()).unwrap();
    sim.settle();
    assert_sent(&sim, "'whole'");
}

/// Answers each write in turn, and then always with the last answer.
struct Moody(VecDeque<Result<usize, ErrorKind>>, Vec<u8>);

impl embedded_io::ErrorType for Moody {
    type Error = std::io::Error;
}

impl embedded_io::Write for Moody {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let answer = if self.0.len() > 1 { self.0.pop_front().unwrap() } else { self.0[0] };
        let taken = answer?.min(bytes.len());
        self.1.extend(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_uart_may_take_part_of_a_write_stall_or_close() {
    let send = |answers: &[Result<usize, ErrorKind>]| {
        let link = Uart::new(Moody(answers.iter().copied().collect(), Vec::new()), 19_200);
        let mut vfd = Vfd::new(Gu128x64, link, NoopDelay).assume_idle();
        let outcome =
            vfd.set_display_on(false).map_err(|error| error.map_bus(|cause| cause.kind()));
        (outcome, vfd.release().0.release().1)
    };
    assert_eq!(
        send(&[Ok(1), Err(ErrorKind::Interrupted), Ok(2)]),
        (Ok(()), vec![0x1B, 0x42, 0x1B, 0x46])
    );
    assert_eq!(send(&[Ok(1), Ok(0)]).0, Err(Error::Closed));
    assert_eq!(send(&[Err(ErrorKind::Interrupted)]).0, Err(Error::Bus(ErrorKind::Interrupted)));
}

/// A port that is written as a whole.
struct WholePort([Pin; 8]);

impl OutputBus for WholePort {
    type Error = noritake_vfd::sim::Fault;
    type Width = kind::Lcd8;

    fn drive(&mut self, levels: u8) -> Result<(), Self::Error> {
        (0..8).try_for_each(|line| self.0[line].set_state(PinState::from(levels >> line & 1 == 1)))
    }
}

#[test]
fn a_whole_port_with_inverted_mb_and_a_reset_pin() {
    let sim = Simulator::new(Module::GU126X64.with_inverted_busy());
    let link = Parallel::new(WholePort(sim.data_pins()), sim.enable_pin(), Edge::Rising)
        .with_inverted_busy(sim.busy_pin())
        .with_reset(sim.reset_pin());
    let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init().unwrap();
    vfd.fill_area(edges(1, 2, 3, 4)).unwrap();
    assert!(sim.picture().is_lit(3, 4));
    vfd.hard_reset().unwrap();
    assert!(!sim.picture().is_lit(3, 4));
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_reset_pin_puts_the_lcd_bus_back_to_four_bits() {
    let sim = Simulator::new(Module::GU112X16);
    let [_, _, _, _, d4, d5, d6, d7] = sim.data_pins();
    let link = LcdBus::new((d4, d5, d6, d7), sim.rs_pin(), M68WriteOnly(sim.enable_pin()))
        .with_reset(sim.reset_pin());
    let mut vfd = Vfd::new(Gu112x16, link, sim.delay()).init().unwrap();
    vfd.hard_reset().unwrap();
    vfd.fill_area(edges(1, 2, 3, 4)).unwrap();
    assert!(sim.picture().is_lit(3, 4));
    assert_eq!(sim.violations(), []);
}

#[test]
fn the_simulator_reports_a_driver_that_does_not_wait() {
    for (module, len) in [(Module::GU126X64, 2), (Module::GU128X64, 400)] {
        let sim = Simulator::new(module);
        sim.advance(Duration::from_secs(1));
        embedded_hal::spi::SpiDevice::write(&mut sim.spi(), &vec![b'x'; len]).unwrap();
        assert_ne!(sim.violations(), []);
    }
}

#[test]
fn i2c_tries_again_in_a_call_that_follows_an_unfinished_flush() {
    for budget in 1..20 {
        let (mut vfd, sim) = Gu128I2c::start(budget % 2 == 0);
        let mut canvas = Gu128x64::canvas();
        Target::of(&mut canvas).scatter(1, 2);
        assert_eq!(vfd.show_within(&mut canvas, ms(budget)), Ok(false));
        sim.nack(3);
        assert_eq!(vfd.set_display_on(false), Ok(()));
        assert_eq!((sim.is_display_on(), sim.violations()), (false, vec![]));
    }
}
