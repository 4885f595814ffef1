//! Each model on each of its links.

use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::{self, Fault, Module, Pin, Simulator};
use noritake_vfd::transport::*;
use noritake_vfd::{AsyncVfd, Error, Setup, Vfd};

use super::script::Script;

pub type Driver<R> = Vfd<<R as Rig>::Model, Switch<<R as Rig>::Link>, sim::Delay>;
pub type AsyncDriver<R> = AsyncVfd<<R as Rig>::Model, Switch<<R as Rig>::Link>, sim::Delay>;

pub trait Rig {
    type Model: Script;
    type Link: Transport<Error = Fault> + AsyncTransport;

    fn module() -> Simulator;
    fn blocking(sim: &Simulator, mb: bool) -> Setup<Driver<Self>>;
    fn asynch(sim: &Simulator, mb: bool) -> Setup<AsyncDriver<Self>>;

    fn start(mb: bool) -> (Driver<Self>, Simulator) {
        let sim = Self::module();
        let vfd = Self::blocking(&sim, mb).init().unwrap();
        sim.take_received();
        (vfd, sim)
    }
}

/// A link with MB or without, so that one type of driver serves for both.
pub enum Switch<T> {
    Wired(Wired<T, sim::BusyPin>),
    Bare(T),
}

impl<T> Switch<T> {
    fn new(link: T, sim: &Simulator, mb: bool) -> Self {
        if mb { Self::Wired(Wired::new(link).with_busy(sim.busy_pin())) } else { Self::Bare(link) }
    }
}

macro_rules! either {
    ($switch:expr, $link:ident => $call:expr) => {
        match $switch {
            Switch::Wired($link) => $call,
            Switch::Bare($link) => $call,
        }
    };
}

impl<T: Link> Link for Switch<T> {
    type Error = T::Error;
    type Kind = T::Kind;
    type Direction = T::Direction;

    fn wiring(&self) -> Wiring {
        either!(self, link => link.wiring())
    }
}

macro_rules! switch {
    ($transport:ident, $delay:path $(, $async:tt $await:tt)?) => {
        impl<T: $transport> $transport for Switch<T> {
            $($async)? fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl $delay) -> Result<(), Error<T::Error>> {
                either!(self, link => link.write(register, bytes, delay)$(.$await)?)
            }
            $($async)? fn finish(&mut self, delay: &mut impl $delay) -> Result<(), Error<T::Error>> {
                either!(self, link => link.finish(delay)$(.$await)?)
            }
            $($async)? fn exchange(&mut self, bytes: &mut [u8]) -> Result<(), Error<T::Error>> {
                either!(self, link => link.exchange(bytes)$(.$await)?)
            }
            $($async)? fn read(&mut self, register: Register, within: Micros, delay: &mut impl $delay) -> Result<Option<u8>, Error<T::Error>> {
                either!(self, link => link.read(register, within, delay)$(.$await)?)
            }
            $($async)? fn wait_until_ready(&mut self, within: Micros, delay: &mut impl $delay) -> Result<bool, Error<T::Error>> {
                either!(self, link => link.wait_until_ready(within, delay)$(.$await)?)
            }
        }
    };
}
switch!(Transport, embedded_hal::delay::DelayNs);
switch!(AsyncTransport, embedded_hal_async::delay::DelayNs, async await);

type SimSpi = Spi<sim::Spi>;
type SimI2c = I2c<sim::I2c>;
type SimUart = Uart<sim::Uart, kind::ReadWrite>;
type SimParallel = Parallel<[Pin; 8], Pin>;
type Lcd<const LINES: usize, S> = LcdBus<OpenDrain<Pin, LINES>, Pin, S>;

fn spi(sim: &Simulator) -> SimSpi {
    Spi::new(sim.spi()).with_clock_hz(1_000_000)
}

fn i2c(sim: &Simulator) -> SimI2c {
    I2c::new(sim.i2c())
}

fn uart(sim: &Simulator, baud: u32) -> SimUart {
    Uart::new(sim.uart(), baud).with_reads()
}

fn parallel(sim: &Simulator, edge: Edge) -> SimParallel {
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

macro_rules! rigs {
    ($d:tt $sim:ident; $($name:ident, $test:ident: $model:ident, $module:expr, $link:ty = $make:expr $(, $setting:ident)?;)*) => {
        $(
            pub struct $name;

            impl Rig for $name {
                type Model = $model;
                type Link = $link;

                fn module() -> Simulator {
                    Simulator::new($module)
                }
                fn blocking($sim: &Simulator, mb: bool) -> Setup<Driver<Self>> {
                    Vfd::new($model, Switch::new($make, $sim, mb), $sim.delay())$(.$setting())?
                }
                fn asynch($sim: &Simulator, mb: bool) -> Setup<AsyncDriver<Self>> {
                    AsyncVfd::new($model, Switch::new($make, $sim, mb), $sim.delay())$(.$setting())?
                }
            }
        )*

        /// Makes a module of tests that call `check::<Rig>(mb)` for each rig, with MB and without.
        macro_rules! on_every_rig {
            ($d check:ident) => {
                mod $d check {$(
                    #[test]
                    fn $test() {
                        super::$d check::<$crate::support::rigs::$name>(true);
                        super::$d check::<$crate::support::rigs::$name>(false);
                    }
                )*}
            };
        }
    };
}

const GU160: Module = Module::GU160X64;
const GU128: Module = Module::GU128X64;
const GU126: Module = Module::GU126X64;
const GU112: Module = Module::GU112X16;
const GU256: Module = Module::GU256X8;

rigs! {
    $ sim;
    Gu160Spi, gu160_spi: Gu160x64, GU160, SimSpi = spi(sim);
    Gu160SpiBuffer, gu160_spi_buffer: Gu160x64, GU160.with_buffer().with_lsb_first(), SimSpi = spi(sim).lsb_first(), with_buffer;
    Gu160I2c, gu160_i2c: Gu160x64, GU160, SimI2c = i2c(sim);
    Gu160Uart, gu160_uart: Gu160x64, GU160, SimUart = uart(sim, 19_200);
    Gu160UartBuffer, gu160_uart_buffer: Gu160x64, GU160.with_buffer().with_baud(76_800), SimUart = uart(sim, 76_800), with_buffer;
    Gu160Parallel, gu160_parallel: Gu160x64, GU160, SimParallel = parallel(sim, Edge::Rising);
    Gu160SpiPackets, gu160_spi_packets: Gu160x64, GU160.with_packets(), Packets<SimSpi> = Packets::new(spi(sim));
    Gu160I2cPackets, gu160_i2c_packets: Gu160x64, GU160.with_packets(), Packets<SimI2c> = Packets::new(i2c(sim));
    Gu160UartPackets, gu160_uart_packets: Gu160x64, GU160.with_packets(), Packets<SimUart> = Packets::new(uart(sim, 19_200));
    Gu128Spi, gu128_spi: Gu128x64, GU128, SimSpi = spi(sim);
    Gu128I2c, gu128_i2c: Gu128x64, GU128, SimI2c = i2c(sim);
    Gu128Uart, gu128_uart: Gu128x64, GU128.with_baud(76_800), SimUart = uart(sim, 76_800);
    Gu128SpiPackets, gu128_spi_packets: Gu128x64, GU128.with_packets(), Packets<SimSpi> = Packets::new(spi(sim));
    Gu128I2cPackets, gu128_i2c_packets: Gu128x64, GU128.with_packets(), Packets<SimI2c> = Packets::new(i2c(sim));
    Gu128UartPackets, gu128_uart_packets: Gu128x64, GU128.with_packets().with_baud(38_400), Packets<SimUart> = Packets::new(uart(sim, 38_400));
    Gu126Spi, gu126_spi: Gu126x64, GU126, SimSpi = spi(sim);
    Gu126Uart, gu126_uart: Gu126x64, GU126.with_baud(38_400), SimUart = uart(sim, 38_400);
    Gu126Parallel, gu126_parallel: Gu126x64, GU126.with_falling_edge(), SimParallel = parallel(sim, Edge::Falling);
    Gu112Spi, gu112_spi: Gu112x16, GU112, SimSpi = spi(sim);
    Gu112Uart, gu112_uart: Gu112x16, GU112, SimUart = uart(sim, 19_200);
    Gu112Wide, gu112_8_bit: Gu112x16, GU112, Lcd<8, M68<Pin, Pin>> = wide(sim, m68(sim));
    Gu112Narrow, gu112_4_bit: Gu112x16, GU112, Lcd<4, M68<Pin, Pin>> = narrow(sim, m68(sim));
    Gu112WideI80, gu112_8_bit_i80: Gu112x16, GU112.with_i80(), Lcd<8, I80<Pin, Pin>> = wide(sim, i80(sim));
    Gu112WideBlind, gu112_8_bit_write_only: Gu112x16, GU112, Lcd<8, M68WriteOnly<Pin>> = wide(sim, M68WriteOnly(sim.enable_pin()));
    Gu112NarrowI80Blind, gu112_4_bit_i80_write_only: Gu112x16, GU112.with_i80(), Lcd<4, I80WriteOnly<Pin>> = narrow(sim, I80WriteOnly(sim.enable_pin()));
    Gu256Spi, gu256_spi: Gu256x8, GU256, SimSpi = spi(sim);
    Gu256Uart, gu256_uart: Gu256x8, GU256, SimUart = uart(sim, 38_400);
}
