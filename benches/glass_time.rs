//! Glass time of an update, beside the usual ways to send a picture.

mod meter;
mod scenes;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use meter::{Meter, changed, page};
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::WriteMode;
use noritake_vfd::k660::DisplayMode;
use noritake_vfd::model::capability::{Accepts, Gu600Family};
use noritake_vfd::model::{Extent, Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8, Model};
use noritake_vfd::sim::{Delay, Module, Simulator};
use noritake_vfd::transport::{Spi, Transport, Uart, kind};
use noritake_vfd::{Error, ImageOrder, Vfd};
use scenes::{FRAMES, SCENES, Scene};

/// How a model sends a run of columns of one 8-row page.
trait Paged: Model + Copy {
    /// The last column at which a run can start.
    const LAST_START: usize = 255;

    fn prepare<T: Transport>(_: &mut Vfd<Self, T, Delay>) -> Result<(), Error<T::Error>> {
        Ok(())
    }

    fn write<T: Transport>(
        vfd: &mut Vfd<Self, T, Delay>,
        start: Point,
        columns: &[u8],
    ) -> Result<(), Error<T::Error>>;
}

trait Gu600: Model<Firmware: Gu600Family> + Copy {}
impl Gu600 for Gu160x64 {}
impl Gu600 for Gu128x64 {}
impl Gu600 for Gu126x64 {}

impl<M: Gu600> Paged for M {
    fn prepare<T: Transport>(vfd: &mut Vfd<Self, T, Delay>) -> Result<(), Error<T::Error>> {
        vfd.set_write_mode(WriteMode::new().with_order(ImageOrder::VerticalRight))
    }

    fn write<T: Transport>(
        vfd: &mut Vfd<Self, T, Delay>,
        start: Point,
        columns: &[u8],
    ) -> Result<(), Error<T::Error>> {
        vfd.move_cursor(start)?;
        vfd.write_graphics(columns)
    }
}

impl Paged for Gu112x16 {
    fn write<T: Transport>(
        vfd: &mut Vfd<Self, T, Delay>,
        start: Point,
        columns: &[u8],
    ) -> Result<(), Error<T::Error>> {
        vfd.write_image(
            Rectangle::new(start, Size::new(columns.len() as u32, 8)),
            ImageOrder::VerticalRight,
            columns,
        )
    }
}

impl Paged for Gu256x8 {
    const LAST_START: usize = 127;

    fn write<T: Transport>(
        vfd: &mut Vfd<Self, T, Delay>,
        start: Point,
        columns: &[u8],
    ) -> Result<(), Error<T::Error>> {
        vfd.set_write_position(DisplayMode::Graphics, start.x as u8)?;
        columns.chunks(255).try_for_each(|chunk| vfd.write_graphics(chunk))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    WholeFrame,
    /// One write for each page, from its first changed column to its last.
    PageSpan,
    FlushSpans,
    Flush,
}

struct Bench<M, F> {
    model: M,
    module: Module,
    link: F,
    /// A byte's time on the wire, in ms.
    wire: f64,
}

impl<M: Paged<Firmware: Accepts<T::Kind>>, T: Transport, F: Fn(&Simulator) -> T> Bench<M, F> {
    /// The mean from the second frame on, in ms.
    fn glass_time(&self, scene: Scene, method: Method) -> Result<f64, Error<T::Error>> {
        let sim = Simulator::new(self.module);
        let meter = Meter::new(&sim, self.module, self.wire);
        let mut vfd = Vfd::new(self.model, (self.link)(&sim), sim.delay()).init()?;
        M::prepare(&mut vfd)?;
        let (mut canvas, mut total) = (Canvas::<M>::new(), 0.0);
        for frame in 0..FRAMES {
            let before = canvas.clone();
            let Ok(()) = scene.draw(frame, &mut canvas);
            match method {
                Method::Flush => vfd.flush(&mut canvas)?,
                Method::FlushSpans => vfd.flush_spans(&mut canvas)?,
                _ => {
                    for top in (0..M::SIZE.height as i32).step_by(8) {
                        let (old, new) = (page(&before, top), page(&canvas, top));
                        let span = if method == Method::PageSpan {
                            changed(&old, &new)
                        } else {
                            Some(0..new.len())
                        };
                        if let Some(span) = span {
                            let left = span.start.min(M::LAST_START);
                            M::write(&mut vfd, Point::new(left as i32, top), &new[left..span.end])?;
                        }
                    }
                }
            }
            let time = meter.take();
            total += if frame > 0 { time } else { 0.0 };
        }
        Ok(total / f64::from(FRAMES - 1))
    }

    fn report(&self, name: &str) {
        println!(
            "\n{name:22}{:>12}{:>12}{:>12}{:>12}",
            "whole frame", "page-span", "flush_spans", "flush"
        );
        let methods = [Method::WholeFrame, Method::PageSpan, Method::FlushSpans, Method::Flush];
        let mut means = [1.0; 4];
        let print = |name: &str, times: [f64; 4]| {
            println!(
                "{name:22}{}{:9.2}x",
                times.map(|time| format!("{time:12.2}")).concat(),
                times[1] / times[3]
            );
        };
        for scene in SCENES {
            let times = methods.map(|method| self.glass_time(scene, method).unwrap());
            print(&format!("{scene:?}"), times);
            means
                .iter_mut()
                .zip(times)
                .for_each(|(mean, time)| *mean *= time.powf(1.0 / SCENES.len() as f64));
        }
        print("geometric mean", means);
    }
}

fn both_links<M>(name: &str, model: M, module: Module, baud: u32)
where
    M: Paged<Firmware: Accepts<kind::Spi> + Accepts<kind::Uart>>,
{
    let spi =
        |sim: &Simulator| Spi::new(sim.spi()).with_clock_hz(1_000_000).with_busy(sim.busy_pin());
    Bench { model, module, link: spi, wire: 0.008 }.report(&format!("{name}, 1 MHz SPI"));
    let uart = |sim: &Simulator| Uart::new(sim.uart(), baud).with_busy(sim.busy_pin());
    Bench { model, module, link: uart, wire: 1e4 / f64::from(baud) }
        .report(&format!("{name}, {baud} baud"));
}

fn main() {
    println!("Milliseconds an update from the datasheets' busy times, and the gain over page-span");
    both_links("GU160x64", Gu160x64, Module::GU160X64, 19_200);
    both_links("GU128x64", Gu128x64, Module::GU128X64, 19_200);
    both_links("GU126x64", Gu126x64, Module::GU126X64, 19_200);
    both_links("GU112x16", Gu112x16, Module::GU112X16, 19_200);
    both_links("GU256x8", Gu256x8, Module::GU256X8, 38_400);
}
