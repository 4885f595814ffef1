//! The blocking, async and polled drivers send the same bytes.

use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::Spi;
use noritake_vfd::{AsyncVfd, PolledFlush, Vfd};

use crate::support::calls::{Call, Slice};
use crate::support::link::Pins;
use crate::support::rigs::{AnyRig, Gu128Spi, Rig};
use crate::support::script::{Script, draw};
use crate::support::station::{Mode, Start, Station};
use crate::support::surfaces::Id;
use crate::support::{edges, picture_of};

/// Packets and replies are fetched over SPI by as many dummy bytes as the timing makes it take.
fn commands(rig: &AnyRig, station: &Station) -> Vec<(u8, bool)> {
    let skip_dummies = rig.is("spi") && rig.is("packets");
    let received = station.sim.take_received().into_iter().map(|sent| (sent.byte, sent.rs_low));
    received.filter(|&(byte, _)| byte != 0 || !skip_dummies).collect()
}

fn async_sends_the_same(rig: &AnyRig, mb: bool) {
    let (pins, script) = (Pins { mb, reset: false }, Script::of(rig));
    let [mut blocking, mut asynch] = [Mode::Blocking, Mode::Async]
        .map(|mode| rig.join(&Simulator::new(rig.module), pins, mode, Start::Init).unwrap());
    for step in 0.. {
        assert_eq!(commands(rig, &asynch), commands(rig, &blocking), "before step {step}");
        script.prepare(&mut asynch, step);
        let Some(call) = script.prepare(&mut blocking, step) else { break };
        assert_eq!(asynch.call(call).unwrap(), blocking.call(call).unwrap());
    }
    assert_eq!(asynch.wrong_dots(Id::Whole), 0);
    assert_eq!(asynch.sim.violations(), []);
}

on_every_rig!(async_sends_the_same);

/// Gives the longest time that a poll took.
fn poll(Station { sim, driver, .. }: &mut Station) -> Duration {
    let mut longest = Duration::ZERO;
    loop {
        let before = sim.now();
        // The clock wraps during the flush.
        let now = (before.as_micros() as u32).wrapping_sub(500_000);
        let next = driver.slice(Id::Whole, Slice::Poll(now)).unwrap();
        longest = longest.max(sim.now() - before);
        let Some(next) = next else { return longest };
        sim.advance(Duration::from_micros(next.into()));
    }
}

fn polling_sends_the_same(rig: &AnyRig, mb: bool) {
    let (mut blocking, mut polled) = (rig.start(mb, Mode::Blocking), rig.start(mb, Mode::Blocking));
    for second in [false, true, true] {
        draw(&mut blocking.surfaces().canvas(Id::Whole), second);
        draw(&mut polled.surfaces().canvas(Id::Whole), second);
        blocking.make(Call::Show(Id::Whole));
        let longest = poll(&mut polled);
        // One write of 32 bytes on I2C, and no wait for the module.
        assert!(longest < Duration::from_micros(3100), "a poll took {longest:?}");
        assert_eq!(commands(rig, &polled), commands(rig, &blocking));
    }
    assert_eq!(polled.wrong_dots(Id::Whole), 0);
    assert_eq!(polled.sim.violations(), []);
}

on_every_rig!(polling_sends_the_same);

#[test]
fn a_polled_flush_survives_drawing_and_other_calls_between_polls() {
    for polls in 0..60 {
        let (mut vfd, sim) = Gu128Spi::start(true);
        let (mut canvas, mut flush) = (Gu128x64::canvas(), PolledFlush::new());
        draw(&mut canvas, false);
        for _ in 0..polls {
            vfd.poll_flush(&mut flush, &mut canvas, sim.now().as_micros() as u32).ok();
            sim.advance(Duration::from_micros(100));
        }
        let Ok(()) = draw(&mut canvas, true).fill_solid(&edges(88, 2, 95, 40), BinaryColor::On);
        if polls % 2 == 0 {
            vfd.fill_area(edges(0, 0, 50, 50)).unwrap();
        }
        for _ in 0..2 {
            let mut next = || {
                sim.advance(Duration::from_micros(100));
                Vfd::poll_flush(&mut vfd, &mut flush, &mut canvas, sim.now().as_micros() as u32)
            };
            nb::block!(next()).unwrap();
        }
        assert_eq!(sim.picture(), picture_of(&canvas), "after {polls} polls");
    }
}

#[test]
fn futures_can_go_to_other_threads() {
    fn finish_elsewhere(future: impl Future<Output: Send> + Send) {
        std::thread::scope(|scope| drop(scope.spawn(|| block_on(future))));
    }
    let sim = Simulator::new(Module::GU128X64);
    let mut canvas = Gu128x64::canvas();
    finish_elsewhere(async {
        let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
        let mut vfd = AsyncVfd::new(Gu128x64, link, sim.delay()).init().await.unwrap();
        let written = {
            let mut text = vfd.text_at(Point::new(0, 7));
            text.write_str("x").await
        };
        written.unwrap();
        vfd.flush(draw(&mut canvas, false)).await.unwrap();
    });
    assert_eq!(sim.picture(), picture_of(&canvas));
}
