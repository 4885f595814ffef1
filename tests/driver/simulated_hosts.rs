//! The simulator plays each habit of a host as it says, and keeps the order of racing futures.

use std::time::Duration;

use embassy_futures::block_on;
use embassy_futures::select::{Either, select};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::InputPin;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;
use embedded_hal_nb::serial;
use embedded_io::{Read, ReadReady, Write};
use noritake_vfd::sim::{Fault, Host, Module, Simulator, Uart};

use crate::support::calls::{Call, Reply};
use crate::support::rigs::AnyRig;
use crate::support::station::Mode;
use crate::support::{cancel_after, plain};

/// A byte at 10,000 baud.
const BYTE: Duration = Duration::from_millis(1);

fn started(host: Host) -> Simulator {
    let sim = Simulator::with_host(Module::GU126X64.with_baud(10_000), host);
    sim.settle();
    sim
}

const FLUSHES: [fn(&mut Uart); 3] = [
    |uart| Write::flush(uart).unwrap(),
    |uart| block_on(embedded_io_async::Write::flush(uart)).unwrap(),
    |uart| nb::block!(serial::Write::flush(uart)).unwrap(),
];

#[test]
fn queued_bytes_leave_as_time_passes_by_any_means() {
    let sim = started(Host::new().with_fifo(4));
    let begun = sim.now();
    sim.uart().write_all(&[b'x'; 20]).unwrap();
    assert_eq!((sim.now(), sim.take_received().len()), (begun, 1));
    sim.advance(2 * BYTE);
    assert_eq!(sim.take_received().len(), 2);
    DelayNs::delay_ms(&mut sim.delay(), 3);
    assert_eq!(sim.take_received().len(), 3);
    block_on(AsyncDelayNs::delay_ms(&mut sim.delay(), 4));
    assert_eq!(sim.take_received().len(), 4);
    sim.settle();
    assert_eq!(sim.take_received().len(), 10);
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_flush_drains_the_queue_leaves_some_or_throws_some_away() {
    let hosts = [
        (Host::new(), (20, 0)),
        (Host::new().with_fifo(4), (16, 4)),
        (Host::new().with_discarding_flush(4), (1, 4)),
    ];
    for (host, expected) in hosts {
        for flush in FLUSHES {
            let sim = started(host);
            sim.uart().write_all(&[b'x'; 20]).unwrap();
            flush(&mut sim.uart());
            let before = sim.take_received().len();
            sim.settle();
            assert_eq!((before, sim.take_received().len()), expected, "{host:?}");
        }
    }
}

#[test]
fn a_full_queue_holds_a_write_up() {
    let sim = started(Host::new().with_fifo(0));
    let begun = sim.now();
    sim.uart().write_all(&[b'x'; 4100]).unwrap();
    assert_eq!(sim.now() - begun, 3 * BYTE);
}

#[test]
fn a_reply_to_a_queued_request_comes_before_a_time_out() {
    let sim = started(Host::new().with_fifo(32));
    let (mut uart, mut reply) = (sim.uart(), [0]);
    uart.write_all(&plain("1B 43")).unwrap();
    assert_eq!((uart.read(&mut reply), reply), (Ok(1), [0x5E]));

    uart.write_all(&plain("'abc' 1B 43")).unwrap();
    let read = embedded_io_async::Read::read(&mut uart, &mut reply);
    let outcome = block_on(select(read, AsyncDelayNs::delay_ms(&mut sim.delay(), 100)));
    assert!(matches!(outcome, Either::First(Ok(1))));
}

/// How long a delay of `ns` lasts when it begins at `start`, blocking and async.
#[track_caller]
fn assert_lasts(host: Host, start: u64, ns: u32, expected: u64) {
    let delays: [fn(&Simulator, u32); 2] = [
        |sim, ns| DelayNs::delay_ns(&mut sim.delay(), ns),
        |sim, ns| block_on(AsyncDelayNs::delay_ns(&mut sim.delay(), ns)),
    ];
    for delay in delays {
        let sim = Simulator::with_host(Module::GU126X64, host);
        sim.advance(Duration::from_nanos(start));
        delay(&sim, ns);
        assert_eq!((sim.now(), sim.sleeps()), (Duration::from_nanos(start + expected), 1));
    }
}

#[test]
fn delays_follow_the_tick() {
    assert_lasts(Host::new(), 7, 1234, 1234);
    let coarse = Host::new().with_coarse_tick(Duration::from_millis(10));
    assert_lasts(coarse, 7, 0, 10_000_000);
    assert_lasts(coarse, 7, 10_000_001, 20_000_000);
    let early = Host::new().with_early_tick(1000);
    assert_lasts(early, 0, 1_500_000, 2_000_000);
    assert_lasts(early, 999_000, 1_000_000, 1000);
    assert_lasts(early, 999_000, 0, 0);
}

#[test]
fn a_loop_that_spins_on_mb_ends() {
    let sim = Simulator::new(Module::GU126X64);
    let looks = (0..1_000_000).take_while(|_| sim.busy_pin().is_high().unwrap()).count();
    assert_eq!(looks, 300_000, "30 ms of starting up, at 100 ns a look");
}

#[test]
fn a_latched_receive_error_fails_one_read_and_loses_nothing() {
    let sim = started(Host::new());
    let (mut uart, mut reply) = (sim.uart(), [0]);
    sim.fail_read();
    assert_eq!(uart.read_ready(), Ok(true));
    uart.write_all(&plain("1B 43")).unwrap();
    assert_eq!(uart.read(&mut reply), Err(Fault::Injected));
    assert_eq!((uart.read(&mut reply), reply), (Ok(1), [0x5E]));

    sim.fail_read();
    assert_eq!(serial::Read::read(&mut uart), Err(nb::Error::Other(Fault::Injected)));
    assert_eq!(serial::Read::read(&mut uart), Err(nb::Error::WouldBlock));
}

#[test]
fn a_write_can_be_dropped_before_its_byte_and_after_it() {
    for (mut waits, delivered) in [(0, 0), (1, 1)] {
        let sim = started(Host::new());
        let mut spi = sim.spi();
        let write = embedded_hal_async::spi::SpiDevice::write(&mut spi, b"x");
        assert_eq!(cancel_after(&mut waits, write), None);
        assert_eq!(sim.take_received().len(), delivered);
    }
}

fn a_short_call_beats_a_long_delay(rig: &AnyRig, mb: bool) {
    let station = rig.start(mb, Mode::Async);
    let (mut vfd, mut delay) = (station.driver, station.sim.delay());
    let first = block_on(select(vfd.begin(&Call::Clear), AsyncDelayNs::delay_ms(&mut delay, 1000)));
    assert!(matches!(first, Either::First(Ok(Reply::None))));
    let second =
        block_on(select(AsyncDelayNs::delay_ms(&mut delay, 1000), vfd.begin(&Call::Clear)));
    assert!(matches!(second, Either::Second(Ok(Reply::None))));
}
on_every_rig!(a_short_call_beats_a_long_delay);
