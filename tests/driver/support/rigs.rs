//! Each model on each of its links.
//!
//! Every pair of model and kind of link costs two copies of the driver, one blocking and one async.
//! To build quickly, a plain `cargo test` compiles only the copies that [`Quick`] selects. To run
//! everything: `FULL_SWEEPS=1 cargo test --test driver -- --include-ignored`.

use std::sync::LazyLock;

use noritake_vfd::model::{Chain, Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::{self, Host, Module, Pin, Simulator};
use noritake_vfd::transport::kind::{ReadWrite, WriteOnly};
use noritake_vfd::transport::*;
use noritake_vfd::{AsyncVfd, Setup, Vfd};

use super::calls::{self, Call, SimLink};
use super::link::{AnyLink, Outcome, Pins, Wires};
use super::station::{AnyDriver, Mode, Start, Station, start_async, start_blocking};
use super::surfaces::Furnished;
use super::{FULL_SWEEPS, sweep};

pub type Driver<R> = Vfd<<R as Rig>::Model, <R as Rig>::Link, sim::Delay>;
pub type AsyncDriver<R> = AsyncVfd<<R as Rig>::Model, <R as Rig>::Link, sim::Delay>;

/// A rig by its types, for a test that calls the driver's own methods.
pub trait Rig {
    type Model: Furnished;
    type Link: SimLink;
    const ANY: AnyRig;

    fn on_wires(sim: &Simulator, wires: Wires) -> Setup<Driver<Self>>;
    fn async_on_wires(sim: &Simulator, wires: Wires) -> Setup<AsyncDriver<Self>>;

    fn module() -> Simulator {
        Simulator::new(Self::ANY.module)
    }

    fn blocking(sim: &Simulator, mb: bool) -> Setup<Driver<Self>> {
        Self::on_wires(sim, Self::ANY.wires(sim, Pins { mb, reset: false }))
    }

    fn asynch(sim: &Simulator, mb: bool) -> Setup<AsyncDriver<Self>> {
        Self::async_on_wires(sim, Self::ANY.wires(sim, Pins { mb, reset: false }))
    }

    fn start(mb: bool) -> (Driver<Self>, Simulator) {
        let sim = Self::module();
        let vfd = Self::blocking(&sim, mb).init().unwrap();
        sim.take_received();
        (vfd, sim)
    }
}

type Starter = fn(&Simulator, Wires, Start) -> Outcome<Box<dyn AnyDriver>>;

/// Which of a rig's drivers are compiled when `FULL_SWEEPS` is not set.
#[derive(Clone, Copy)]
enum Quick {
    /// Both drivers. The rig is in [`RIGS`], and its `on_every_rig!` tests run.
    Both,
    /// The blocking driver, for tests that get the rig from [`named`].
    Blocking,
    Neither,
}

impl Quick {
    const fn compiles(self, mode: Mode) -> bool {
        FULL_SWEEPS || matches!((self, mode), (Self::Both, _) | (Self::Blocking, Mode::Blocking))
    }
}

/// A rig as a value, for a test that is compiled once for all of them.
#[derive(Clone, Copy)]
pub struct AnyRig {
    /// The model, the link, and what else sets it apart.
    pub name: &'static str,
    pub module: Module,
    /// The names of the families in [`calls`] that it has.
    families: &'static [&'static str],
    wires: fn(&Simulator, Pins) -> Wires,
    /// A starter is `None` if its driver is not compiled in this build.
    blocking: Option<Starter>,
    asynch: Option<Starter>,
}

impl AnyRig {
    /// Whether this is a word of its name.
    pub fn is(&self, word: &str) -> bool {
        self.name.split('_').any(|own| own == word)
    }

    pub fn has(&self, family: &str) -> bool {
        self.families.contains(&family) && !(family == "lcd_port" && self.is("only"))
    }

    /// Makes `check` with MB and without, or in a quick sweep only as `turn` has it.
    pub fn check(&self, check: fn(&Self, bool), turn: Option<usize>) {
        let index = ALL_RIGS.iter().position(|rig| rig.name == self.name).unwrap();
        match sweep(turn, None) {
            Some(turn) => check(self, (index + turn).is_multiple_of(2)),
            None => [true, false].into_iter().for_each(|mb| check(self, mb)),
        }
    }

    pub fn wires(&self, sim: &Simulator, pins: Pins) -> Wires {
        (self.wires)(sim, pins)
    }

    pub fn join(&self, sim: &Simulator, pins: Pins, mode: Mode, start: Start) -> Outcome<Station> {
        self.join_on(sim, self.wires(sim, pins), mode, start)
    }

    /// Starts a driver on the given `wires`, which must be of this rig's kind of link.
    pub fn join_on(
        &self,
        sim: &Simulator,
        wires: Wires,
        mode: Mode,
        start: Start,
    ) -> Outcome<Station> {
        let progress = wires.progress.clone();
        let starter = match mode {
            Mode::Blocking => self.blocking,
            Mode::Async => self.asynch,
        };
        let Some(starter) = starter else {
            panic!("the {mode:?} driver of {} is only compiled with FULL_SWEEPS=1", self.name);
        };
        let driver = starter(sim, wires, start)?;
        Ok(Station { sim: sim.clone(), driver, progress })
    }

    /// A started driver and its idle module, with the start-up's bytes taken.
    pub fn start_on(&self, host: Host, pins: Pins, mode: Mode) -> Station {
        let sim = Simulator::with_host(self.module, host);
        let mut station = self.join(&sim, pins, mode, Start::QuickInit).unwrap();
        if self.is("chain") {
            station.make(Call::AutoAddress);
        }
        station.make(Call::WaitUntilIdle);
        sim.take_received();
        station
    }

    pub fn start(&self, mb: bool, mode: Mode) -> Station {
        self.start_on(Host::new(), Pins { mb, reset: false }, mode)
    }
}

type Lcd<const LINES: usize, S> = LcdBus<OpenDrain<Pin, LINES>, Pin, S>;

fn spi(sim: &Simulator) -> Spi<sim::Spi> {
    Spi::new(sim.spi()).with_clock_hz(1_000_000)
}

fn slow_spi(sim: &Simulator) -> Spi<sim::Spi> {
    Spi::new(sim.spi()).with_clock_hz(SLOW)
}

fn i2c(sim: &Simulator) -> I2c<sim::I2c> {
    I2c::new(sim.i2c())
}

fn uart(sim: &Simulator, baud: u32) -> Uart<sim::Uart, ReadWrite> {
    Uart::new(sim.uart(), baud).with_reads()
}

fn parallel(sim: &Simulator, edge: Edge) -> Parallel<[Pin; 8], Pin> {
    Parallel::new(sim.data_pins(), sim.enable_pin(), edge)
}

fn wide<S: Strobes<OpenDrain<Pin, 8>>>(sim: &Simulator, strobes: S) -> Lcd<8, S> {
    LcdBus::new(OpenDrain(sim.data_pins()), sim.rs_pin(), strobes)
}

fn narrow<S: Strobes<OpenDrain<Pin, 4>>>(sim: &Simulator, strobes: S) -> Lcd<4, S> {
    let [_, _, _, _, upper @ ..] = sim.data_pins();
    LcdBus::new(OpenDrain(upper), sim.rs_pin(), strobes)
}

fn m68(sim: &Simulator) -> M68<Pin, Pin> {
    M68 { enable: sim.enable_pin(), read_write: sim.rw_pin() }
}

fn i80(sim: &Simulator) -> I80<Pin, Pin> {
    I80 { write: sim.enable_pin(), read: sim.rw_pin() }
}

/// Declares a test of one rig, which is ignored unless a quick build has both of the rig's drivers.
macro_rules! rig_test {
    (Both $test:item) => {
        #[test]
        $test
    };
    ($quick:ident $test:item) => {
        #[test]
        #[ignore = "needs FULL_SWEEPS=1 and --include-ignored"]
        $test
    };
}

macro_rules! rigs {
    ($d:tt $sim:ident; $(
        $quick:ident: $model:ident, $kind:ty, $direction:ty, $families:tt {
            $($name:ident, $test:ident: $module:expr, $link:expr $(, $setting:ident)?;)*
        }
    )*) => {
        $($(
            pub struct $name;

            impl Rig for $name {
                type Model = $model;
                type Link = AnyLink<$kind, $direction>;
                const ANY: AnyRig = AnyRig {
                    name: stringify!($test),
                    module: $module,
                    families: rigs!(@names $families),
                    wires: |$sim, pins| Wires::new($link, $sim, pins),
                    blocking: if Quick::$quick.compiles(Mode::Blocking) {
                        Some(|sim, wires, start| start_blocking(Self::on_wires(sim, wires), start, rigs!(@calls blocking $families)))
                    } else {
                        None
                    },
                    asynch: if Quick::$quick.compiles(Mode::Async) {
                        Some(|sim, wires, start| start_async(Self::async_on_wires(sim, wires), start, rigs!(@calls asynch $families)))
                    } else {
                        None
                    },
                };

                fn on_wires(sim: &Simulator, wires: Wires) -> Setup<Driver<Self>> {
                    Vfd::new($model::default(), Self::Link::from(wires), sim.delay())$(.$setting())?
                }

                fn async_on_wires(sim: &Simulator, wires: Wires) -> Setup<AsyncDriver<Self>> {
                    AsyncVfd::new($model::default(), Self::Link::from(wires), sim.delay())$(.$setting())?
                }
            }
        )*)*

        static ALL_RIGS: &[AnyRig] = &[$($($name::ANY,)*)*];

        /// Makes a module of tests that call `check(rig, mb)` for each rig, with MB and without.
        /// A `long` check takes the two in turn, unless the sweep is full.
        macro_rules! on_every_rig {
            ($d check:ident) => { on_every_rig!($d check, false); };
            (long $d check:ident) => { on_every_rig!($d check, true); };
            ($d check:ident, $d is_long:literal) => {
                mod $d check {$($(
                    rig_test!($quick fn $test() {
                        let rig = $crate::support::rigs::named(stringify!($test));
                        rig.check(super::$d check, $d is_long.then_some(stringify!($d check).len()));
                    });
                )*)*}
            };
        }
    };
    (@names [$($family:ident),*]) => { &[$(stringify!($family)),*] };
    (@calls $mode:ident [$($family:ident),*]) => { vec![calls::common::$mode(), $(calls::$family::$mode()),*] };
}

/// The rigs that have both drivers in this build. With `FULL_SWEEPS`, that is every rig.
pub static RIGS: LazyLock<Vec<AnyRig>> =
    LazyLock::new(|| ALL_RIGS.iter().filter(|rig| rig.asynch.is_some()).copied().collect());

pub fn named(name: &str) -> &'static AnyRig {
    ALL_RIGS.iter().find(|rig| rig.name == name).expect(name)
}

const GU160: Module = Module::GU160X64;
const GU128: Module = Module::GU128X64;
const GU126: Module = Module::GU126X64;
const GU112: Module = Module::GU112X16;
const GU256: Module = Module::GU256X8;
/// An SPI clock at which bytes may go in bursts.
const SLOW: u32 = 400_000;
pub const CHAINED: u8 = 3;
type Gu256Chain = Chain<8>;

rigs! {
    $ sim;
    Both: Gu160x64, kind::Spi, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160Spi, gu160_spi: GU160, spi(sim);
        Gu160SpiBuffer, gu160_spi_buffer: GU160.with_buffer().with_lsb_first(), spi(sim).lsb_first(), with_buffer;
    }
    Both: Gu160x64, kind::I2c, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160I2c, gu160_i2c: GU160, i2c(sim);
        Gu160I2cBuffer, gu160_i2c_buffer: GU160.with_buffer(), i2c(sim);
    }
    Both: Gu160x64, kind::Uart, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160Uart, gu160_uart: GU160, uart(sim, 19_200);
        Gu160UartBuffer, gu160_uart_buffer: GU160.with_buffer().with_baud(76_800), uart(sim, 76_800), with_buffer;
        Gu160UartReports, gu160_uart_buffer_reports: GU160.with_buffer().with_port_reports(), uart(sim, 19_200), with_port_reports;
    }
    Blocking: Gu160x64, kind::Parallel, WriteOnly, [areas, gu600, effects, eeprom] {
        Gu160Parallel, gu160_parallel: GU160, parallel(sim, Edge::Rising);
    }
    Neither: Gu160x64, kind::Packets<kind::Spi>, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160SpiPackets, gu160_spi_packets: GU160.with_packets(), Packets::new(spi(sim));
    }
    Neither: Gu160x64, kind::Packets<kind::I2c>, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160I2cPackets, gu160_i2c_packets: GU160.with_packets(), Packets::new(i2c(sim));
    }
    Neither: Gu160x64, kind::Packets<kind::Uart>, ReadWrite, [areas, gu600, checks, effects, eeprom, keypad] {
        Gu160UartPackets, gu160_uart_packets: GU160.with_packets(), Packets::new(uart(sim, 19_200));
    }
    Blocking: Gu128x64, kind::Spi, ReadWrite, [areas, gu600, checks, effects] {
        Gu128Spi, gu128_spi: GU128, spi(sim);
        Gu128SpiSlow, gu128_spi_slow: GU128.with_spi_clock_hz(SLOW), slow_spi(sim);
    }
    Neither: Gu128x64, kind::I2c, ReadWrite, [areas, gu600, checks, effects] {
        Gu128I2c, gu128_i2c: GU128, i2c(sim);
    }
    Neither: Gu128x64, kind::Uart, ReadWrite, [areas, gu600, checks, effects] {
        Gu128Uart, gu128_uart: GU128.with_baud(76_800), uart(sim, 76_800);
    }
    Both: Gu128x64, kind::Packets<kind::Spi>, ReadWrite, [areas, gu600, checks, effects] {
        Gu128SpiPackets, gu128_spi_packets: GU128.with_packets(), Packets::new(spi(sim));
    }
    Blocking: Gu128x64, kind::Packets<kind::I2c>, ReadWrite, [areas, gu600, checks, effects] {
        Gu128I2cPackets, gu128_i2c_packets: GU128.with_packets(), Packets::new(i2c(sim));
    }
    Neither: Gu128x64, kind::Packets<kind::Uart>, ReadWrite, [areas, gu600, checks, effects] {
        Gu128UartPackets, gu128_uart_packets: GU128.with_packets().with_baud(38_400), Packets::new(uart(sim, 38_400));
    }
    Blocking: Gu126x64, kind::Spi, ReadWrite, [areas, gu600, checks, eeprom, keypad] {
        Gu126Spi, gu126_spi: GU126, spi(sim);
    }
    Blocking: Gu126x64, kind::Uart, ReadWrite, [areas, gu600, checks, eeprom, keypad] {
        Gu126Uart, gu126_uart: GU126.with_baud(38_400), uart(sim, 38_400);
        Gu126UartReports, gu126_uart_reports: GU126.with_port_reports(), uart(sim, 19_200), with_port_reports;
    }
    Blocking: Gu126x64, kind::Parallel, WriteOnly, [areas, gu600, eeprom] {
        Gu126Parallel, gu126_parallel: GU126.with_falling_edge(), parallel(sim, Edge::Falling);
    }
    Blocking: Gu112x16, kind::Spi, ReadWrite, [areas, lcd] {
        Gu112Spi, gu112_spi: GU112, spi(sim);
    }
    Blocking: Gu112x16, kind::Uart, ReadWrite, [areas, lcd] {
        Gu112Uart, gu112_uart: GU112, uart(sim, 19_200);
    }
    // To the driver, a bus that only writes differs in its wiring alone, so it shares the type.
    Both: Gu112x16, kind::Lcd8, ReadWrite, [areas, lcd, lcd_port] {
        Gu112Wide, gu112_8_bit: GU112, wide(sim, m68(sim));
        Gu112WideI80, gu112_8_bit_i80: GU112.with_i80(), wide(sim, i80(sim));
        Gu112WideBlind, gu112_8_bit_write_only: GU112, wide(sim, M68WriteOnly(sim.enable_pin()));
    }
    Blocking: Gu112x16, kind::Lcd4, ReadWrite, [areas, lcd] {
        Gu112Narrow, gu112_4_bit: GU112, narrow(sim, m68(sim));
        Gu112NarrowI80Blind, gu112_4_bit_i80_write_only: GU112.with_i80(), narrow(sim, I80WriteOnly(sim.enable_pin()));
    }
    Blocking: Gu256x8, kind::Spi, ReadWrite, [k660, keyboard] {
        Gu256Spi, gu256_spi: GU256, spi(sim);
        Gu256SpiSlow, gu256_spi_slow: GU256.with_spi_clock_hz(SLOW), slow_spi(sim);
    }
    Blocking: Gu256x8, kind::Uart, ReadWrite, [k660, keyboard] {
        Gu256Uart, gu256_uart: GU256, uart(sim, 38_400);
    }
    Both: Gu256Chain, kind::Uart, ReadWrite, [k660, keyboard, chain] {
        Gu256UartChain, gu256_uart_chain: GU256.with_chain(CHAINED), uart(sim, 38_400);
    }
}
