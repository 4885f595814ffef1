//! The host's time to plan a flush, and to draw beside ssd1306.

#[path = "../scenes/mod.rs"]
mod scenes;
#[path = "../scenes/workloads.rs"]
mod workloads;

use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use embedded_hal_mock::eh1::delay::NoopDelay;
use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};
use scenes::{FRAMES, SCENES};
use ssd1306::{Ssd1306, prelude::*};
use workloads::{NullBus, WORKLOADS};

fn planning(criterion: &mut Criterion) {
    for scene in SCENES {
        let mut vfd = Vfd::new(Gu128x64, Spi::new(NullBus::default()), NoopDelay).assume_idle();
        let mut canvas = Gu128x64::canvas();
        let mut frames = (0..FRAMES).cycle();
        let mut flush = |_| {
            let Ok(()) = scene.draw(frames.next().unwrap_or(0), &mut canvas);
            let start = Instant::now();
            vfd.flush(&mut canvas).unwrap();
            start.elapsed()
        };
        criterion.bench_function(&format!("flush/{scene:?}"), |bencher| {
            bencher.iter_custom(|count| (0..count).map(&mut flush).sum());
        });
    }
}

fn drawing(criterion: &mut Criterion) {
    let mut canvas = Gu128x64::canvas();
    let mut buffer = Ssd1306::new(NullBus::default(), DisplaySize128x64, DisplayRotation::Rotate0)
        .into_buffered_graphics_mode();
    for workload in WORKLOADS {
        let mut group = criterion.benchmark_group(format!("{workload:?}"));
        group.bench_function("canvas", |bencher| bencher.iter(|| workload.draw(&mut canvas)));
        group.bench_function("ssd1306", |bencher| bencher.iter(|| workload.draw(&mut buffer)));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = planning, drawing
}
criterion_main!(benches);
