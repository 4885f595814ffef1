//! The driver waits no longer than it must, on the simulator's clock.

use std::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::Model;
use noritake_vfd::sim::Simulator;

use crate::support::rigs::{
    Driver, Gu112Wide, Gu126Parallel, Gu126Spi, Gu128Spi, Gu160Uart, Gu256Uart, Rig,
};

/// Flushes noise, and gives the bytes sent, the time taken and the time that the module worked.
fn flush_noise<R: Rig>((mut vfd, sim): (Driver<R>, Simulator)) -> (u32, Duration, Duration) {
    fn noise<M: Model>() -> Canvas<M> {
        let (mut canvas, mut random) = (Canvas::new(), fastrand::Rng::with_seed(3));
        let Ok(()) = canvas.fill_contiguous(
            &canvas.bounding_box(),
            std::iter::repeat_with(|| random.bool().into()),
        );
        canvas
    }
    vfd.wait_until_idle().unwrap();
    sim.settle();
    let (started, worked) = (sim.now(), sim.busy_time());
    vfd.flush(&mut noise::<R::Model>()).unwrap();
    sim.settle();
    (sim.take_received().len() as u32, sim.now() - started, sim.busy_time() - worked)
}

#[test]
fn with_mb_the_module_hardly_waits() {
    let flushes = [
        (flush_noise::<Gu128Spi>(Gu128Spi::start(true)), 8),
        (flush_noise::<Gu126Spi>(Gu126Spi::start(true)), 8),
        (flush_noise::<Gu126Parallel>(Gu126Parallel::start(true)), 0),
        (flush_noise::<Gu112Wide>(Gu112Wide::start(true)), 1),
    ];
    for ((bytes, took, worked), wire) in flushes {
        let unavoidable = worked + Duration::from_micros(wire + 10) * bytes;
        assert!(took <= unavoidable.mul_f64(1.05), "{took:?} for {unavoidable:?}");
    }
}

#[test]
fn a_wire_slower_than_the_module_is_never_idle() {
    for mb in [true, false] {
        let flushes = [
            (flush_noise::<Gu160Uart>(Gu160Uart::start(mb)), 19_200),
            (flush_noise::<Gu256Uart>(Gu256Uart::start(mb)), 38_400),
        ];
        for ((bytes, took, _), baud) in flushes {
            let wire = Duration::from_secs(10) * bytes / baud;
            assert!(took <= wire.mul_f64(1.02), "{took:?} for {wire:?}");
        }
    }
}
