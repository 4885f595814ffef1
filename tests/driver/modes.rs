//! The blocking, async and polled drivers send the same bytes.

use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::Simulator;
use noritake_vfd::{PolledFlush, Vfd};

use crate::support::rigs::{Driver, Gu128Spi, Rig};
use crate::support::script::{Script, draw};
use crate::support::{edges, picture_of};

/// Packets and replies are fetched over SPI by as many dummy bytes as the timing makes it take.
fn commands(sim: &Simulator, skip_dummies: bool) -> Vec<(u8, bool)> {
    let received = sim.take_received().into_iter().map(|received| (received.byte, received.rs_low));
    received.filter(|&(byte, _)| byte != 0 || !skip_dummies).collect()
}

fn polls_for_verdicts<R>() -> bool {
    std::any::type_name::<R>().ends_with("SpiPackets")
}

fn async_sends_the_same<R: Rig>(mb: bool) {
    let (sim, async_sim) = (R::module(), R::module());
    let mut vfd = R::blocking(&sim, mb).init().unwrap();
    let mut async_vfd = block_on(R::asynch(&async_sim, mb).init()).unwrap();
    let (mut canvas, mut async_canvas) = (Canvas::new(), Canvas::new());
    for step in 0.. {
        let sent = commands(&sim, polls_for_verdicts::<R>());
        assert_eq!(commands(&async_sim, polls_for_verdicts::<R>()), sent, "before step {step}");
        let outcome = R::Model::call(&mut vfd, &mut canvas, step);
        assert_eq!(
            block_on(R::Model::call_async(&mut async_vfd, &mut async_canvas, step)),
            outcome
        );
        let Some(outcome) = outcome else { break };
        outcome.unwrap();
    }
    assert_eq!(async_sim.picture(), picture_of(&canvas));
    assert_eq!(async_sim.violations(), []);
}

on_every_rig!(async_sends_the_same);

/// Gives the longest time that a poll took.
fn poll<R: Rig>(vfd: &mut Driver<R>, sim: &Simulator, canvas: &mut Canvas<R::Model>) -> Duration {
    let (mut flush, mut longest) = (PolledFlush::new(), Duration::ZERO);
    loop {
        let before = sim.now();
        // The clock wraps during the flush.
        let outcome =
            vfd.poll_flush(&mut flush, canvas, (before.as_micros() as u32).wrapping_sub(500_000));
        longest = longest.max(sim.now() - before);
        match outcome {
            Err(nb::Error::WouldBlock) => {
                sim.advance(Duration::from_micros(flush.next_poll_in().into()))
            }
            outcome => return outcome.map(|()| longest).unwrap(),
        }
    }
}

fn polling_sends_the_same<R: Rig>(mb: bool) {
    let ((mut vfd, sim), (mut polled_vfd, polled_sim)) = (R::start(mb), R::start(mb));
    let (mut canvas, mut polled_canvas) = (Canvas::<R::Model>::new(), Canvas::new());
    for second in [false, true, true] {
        vfd.flush(draw(&mut canvas, second)).unwrap();
        let longest = poll::<R>(&mut polled_vfd, &polled_sim, draw(&mut polled_canvas, second));
        // One write of 32 bytes on I2C, and no wait for the module.
        assert!(longest < Duration::from_micros(3100), "a poll took {longest:?}");
        assert_eq!(
            commands(&polled_sim, polls_for_verdicts::<R>()),
            commands(&sim, polls_for_verdicts::<R>())
        );
    }
    assert_eq!(polled_sim.picture(), picture_of(&canvas));
    assert_eq!(polled_sim.violations(), []);
}

on_every_rig!(polling_sends_the_same);

#[test]
fn a_polled_flush_survives_drawing_and_other_calls_between_polls() {
    for polls in 0..60 {
        let (mut vfd, sim) = start!(Gu128Spi);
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
    let sim = Gu128Spi::module();
    let mut canvas = Gu128x64::canvas();
    finish_elsewhere(async {
        let mut vfd = Gu128Spi::asynch(&sim, true).init().await.unwrap();
        let written = {
            let mut text = vfd.text_at(Point::new(0, 7));
            text.write_str("x").await
        };
        written.unwrap();
        vfd.flush(draw(&mut canvas, false)).await.unwrap();
    });
    assert_eq!(sim.picture(), picture_of(&canvas));
}
