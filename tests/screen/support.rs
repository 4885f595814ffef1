//! What the screen's tests share.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::model::capability::Accepts;
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8, Model};
use noritake_vfd::runtime::AnyVfd;
use noritake_vfd::sim::{self, Module, Picture, Simulator};
use noritake_vfd::transport::{Spi, kind};
use noritake_vfd::{PolledFlush, Surface, Vfd};

pub const FULL_SWEEPS: bool = option_env!("FULL_SWEEPS").is_some();

/// How much of a long sweep to run: `quick`, or `full` if `FULL_SWEEPS` is set, as by `.ci/run`.
pub fn sweep<T>(quick: T, full: T) -> T {
    if FULL_SWEEPS { full } else { quick }
}

pub type Driver<M> = Vfd<M, Spi<sim::Spi>, sim::Delay>;

/// A model, and its simulated module.
pub trait Simulated: Model<Firmware: Accepts<kind::Spi>> + Default {
    const MODULE: Module;

    /// A started driver on SPI, with the start-up's bytes taken.
    fn start() -> (Driver<Self>, Simulator) {
        let sim = Simulator::new(Self::MODULE);
        let setup = Vfd::new(Self::default(), Spi::new(sim.spi()), sim.delay());
        let vfd = setup.with_start_up_time(Duration::from_millis(30)).init().unwrap();
        sim.take_received();
        (vfd, sim)
    }
}

impl Simulated for Gu160x64 {
    const MODULE: Module = Module::GU160X64;
}

impl Simulated for Gu128x64 {
    const MODULE: Module = Module::GU128X64;
}

impl Simulated for Gu126x64 {
    const MODULE: Module = Module::GU126X64;
}

impl Simulated for Gu112x16 {
    const MODULE: Module = Module::GU112X16;
}

impl Simulated for Gu256x8 {
    const MODULE: Module = Module::GU256X8;
}

pub const MODELS: [&str; 5] = ["gu160x64", "gu128x64", "gu126x64", "gu112x16", "gu256x8"];

/// A started display on SPI with MB, with the start-up's bytes taken.
pub fn open(part: &str) -> (AnyVfd, Simulator) {
    let sim = Simulator::new(part.parse().unwrap());
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let vfd = AnyVfd::new(part.parse().unwrap(), link, sim.delay()).init().unwrap();
    sim.take_received();
    (vfd, sim)
}

/// What a new module shows for one frame.
pub fn glass(part: &str, draw: impl FnOnce(&mut AnyVfd)) -> Picture {
    let (mut vfd, sim) = open(part);
    draw(&mut vfd);
    vfd.show().unwrap();
    assert_eq!(sim.violations(), []);
    sim.visible()
}

pub const fn rect(x: i32, y: i32, width: u32, height: u32) -> Rectangle {
    Rectangle::new(Point::new(x, y), Size::new(width, height))
}

/// The bytes that have arrived since this was last called.
pub fn sent(sim: &Simulator) -> Vec<u8> {
    sim.take_received().iter().map(|received| received.byte).collect()
}

pub fn is_lit(picture: &Picture, at: Point) -> bool {
    picture.is_lit(at.x as u32, at.y as u32)
}

pub fn lit_in(picture: &Picture, area: Rectangle) -> usize {
    area.points().filter(|&at| is_lit(picture, at)).count()
}

pub fn differences(one: &Picture, other: &Picture) -> u64 {
    one.bounding_box().points().filter(|&at| is_lit(one, at) != is_lit(other, at)).count() as u64
}

/// Polls at most so many `times`, and says whether the flush has ended.
pub fn poll<M: Model>(
    vfd: &mut Driver<M>,
    sim: &Simulator,
    flush: &mut PolledFlush<M>,
    surface: &mut impl Surface<M>,
    times: usize,
) -> bool {
    (0..times).any(|_| {
        sim.advance(Duration::from_micros(flush.next_poll_in().into()));
        match vfd.poll_show(flush, surface, sim.now().as_micros() as u32) {
            Err(nb::Error::WouldBlock) => false,
            outcome => outcome.map(|()| true).unwrap(),
        }
    })
}
