//! The habits of real HALs cost no byte, and little time.

use embassy_futures::block_on;
use embedded_graphics::prelude::*;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};
use noritake_vfd::Vfd;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::{self, Fault, Host, Module, Simulator};
use noritake_vfd::transport::{Spi, Uart};

use crate::support::calls::{Call, Reply};
use crate::support::link::{Pins, Wires};
use crate::support::rigs::{AnyRig, Gu128Uart, RIGS, Rig};
use crate::support::station::{Mode, Start, Way};
use crate::support::surfaces::Id;
use crate::support::target::Target;
use crate::support::{ms, picture_of};

#[test]
fn with_mb_a_coarse_tick_is_not_slept_on_for_each_byte() {
    let mut slow = Vec::new();
    // MB does not pulse for a packet's bytes, between two nibbles, or on a GU256x8.
    let is_blind = |rig: &AnyRig| {
        rig.is("packets") && !rig.is("i2c") || rig.is("4") || rig.is("gu256") && rig.is("uart")
    };
    for rig in RIGS.iter().filter(|rig| !is_blind(rig)) {
        for mode in [Mode::Blocking, Mode::Async] {
            let (tick, pins) = (ms(10), Pins { mb: true, reset: false });
            let mut station = rig.start_on(Host::new().with_coarse_tick(tick), pins, mode);
            let (sim, id) =
                (station.sim.clone(), if rig.has("gu600") { Id::Tile(0) } else { Id::Whole });
            let started = sim.now();
            for seed in 0..3 {
                station.scramble(id, seed);
                station.make(Call::Show(id));
            }
            assert_eq!((station.wrong_dots(id), sim.violations()), (0, vec![]), "{}", rig.name);
            let ticks = (sim.now() - started).div_duration_f64(tick);
            let share = ticks / sim.take_received().len() as f64;
            println!("Ticks a byte {} {mode:?}: {share:.2}", rig.name);
            slow.extend((share > 0.3).then_some((rig.name, mode)));
        }
    }
    assert_eq!(slow, []);
}

fn uarts() -> impl Iterator<Item = &'static AnyRig> {
    RIGS.iter().filter(|rig| rig.is("uart"))
}

#[test]
fn an_old_receive_error_fails_nothing() {
    for (rig, way) in uarts().flat_map(|rig| Way::ALL.map(|way| (rig, way))) {
        let sim = Simulator::new(rig.module);
        sim.fail_read();
        let mut station = rig.join(&sim, Pins::default(), way.mode(), Start::QuickInit).unwrap();
        sim.fail_read();
        station.scramble(Id::Tile(0), 1);
        station.show(Id::Tile(0), way);
        assert_eq!(station.wrong_dots(Id::Tile(0)), 0, "{}", rig.name);
        if rig.has("keypad") {
            sim.set_port(0x24);
            sim.fail_read();
            assert_eq!(station.make(Call::ReadPort), Reply::Byte(0x24), "{}", rig.name);
        }
    }
}

#[test]
fn a_uart_with_a_queue_is_slept_on_seldom_and_loses_nothing() {
    for host in [Host::new().with_fifo(32), Host::new().with_discarding_flush(0)] {
        let sim = Simulator::with_host(Module::GU128X64, host);
        let wires = Wires::new(
            Uart::new(sim.uart(), 19_200).with_reads().with_queue(),
            &sim,
            Pins::default(),
        );
        let mut vfd = block_on(Gu128Uart::async_on_wires(&sim, wires).init()).unwrap();
        let mut canvas = Gu128x64::canvas();
        Target::of(&mut canvas).scatter(1, 2);
        let sleeps = sim.sleeps();
        block_on(vfd.show(&mut canvas)).unwrap();
        assert_eq!((sim.picture(), sim.violations()), (picture_of(&canvas), vec![]));
        assert!(sim.sleeps() - sleeps < 256, "{} sleeps for 1,024 bytes", sim.sleeps() - sleeps);
    }
}

/// Notes the most bytes in one transaction.
struct Gauge(sim::Spi, usize);

impl ErrorType for Gauge {
    type Error = Fault;
}

impl SpiDevice for Gauge {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Fault> {
        if let [Operation::Write(bytes)] = operations {
            self.1 = self.1.max(bytes.len());
        }
        self.0.transaction(operations)
    }
}

#[test]
fn spi_bursts_only_at_a_clock_that_is_known_to_be_slow() {
    // A clock of 0 is one that the driver has not been told.
    let clocks = [
        (4_000_000, 0),
        (4_000_000, 4_000_000),
        (600_000, 600_000),
        (100_000, 0),
        (500_000, 500_000),
    ];
    let bursts = clocks.map(|(real, told)| {
        let sim = Simulator::new(Module::GU128X64.with_spi_clock_hz(real));
        let link = Spi::new(Gauge(sim.spi(), 0)).with_clock_hz(told);
        let mut vfd = Vfd::new(Gu128x64, link, sim.delay()).init().unwrap();
        vfd.text_at(Point::new(0, 7)).write_str("Quick").unwrap();
        assert_eq!(sim.violations(), []);
        vfd.release().0.release().1 > 1
    });
    assert_eq!(bursts, [false, false, false, false, true]);
}
