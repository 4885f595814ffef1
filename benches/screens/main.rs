//! Glass time of a screen with labels on a GU160x64, beside the same screen with drawn text.

#[path = "../meter/mod.rs"]
mod meter;
mod pages;

use meter::{Meter, changed, page};
use noritake_vfd::Vfd;
use noritake_vfd::model::capability::Accepts;
use noritake_vfd::model::{Gu160x64, firmware::K612A8};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::{Spi, Transport, Uart};
use pages::{APPLICATIONS, FRAMES, Page};

/// The busy times of a graphic byte and of the five that come before a write, in ms.
const GRAPHIC_BYTE: f64 = 0.25;
const COMMAND_BYTE: f64 = 0.05;

/// The mean times from the second frame on, in ms: page-span, the canvas, the screen, and the
/// screen in the cautious mode.
fn times<T: Transport>(screen_page: Page, link: fn(&Simulator) -> T, wire: f64) -> [f64; 4]
where
    K612A8: Accepts<T::Kind>,
{
    let [mut drawn, mut labelled, mut cautious] = [false, false, true].map(|is_cautious| {
        let sim = Simulator::new(Module::GU160X64);
        let setup = Vfd::new(Gu160x64, link(&sim), sim.delay());
        let vfd = if is_cautious { setup.cautious() } else { setup }.init().unwrap();
        (vfd, Meter::new(&sim, Module::GU160X64, wire))
    });
    let (mut canvas, mut totals) = (Gu160x64::canvas(), [0.0; 4]);
    let (mut screen, mut cautious_screen) = (Gu160x64::screen(), Gu160x64::screen());
    for frame in 0..FRAMES {
        let before = canvas.clone();
        screen_page.draw(frame, &mut canvas);
        screen_page.draw(frame, &mut screen);
        screen_page.draw(frame, &mut cautious_screen);
        drawn.0.show(&mut canvas).unwrap();
        labelled.0.show(&mut screen).unwrap();
        cautious.0.show(&mut cautious_screen).unwrap();
        let spans =
            (0..64).step_by(8).filter_map(|top| changed(&page(&before, top), &page(&canvas, top)));
        let page_span = spans
            .map(|span| 5.0 * wire.max(COMMAND_BYTE) + span.len() as f64 * wire.max(GRAPHIC_BYTE))
            .sum();
        let times = [page_span, drawn.1.take(), labelled.1.take(), cautious.1.take()];
        for (total, time) in totals.iter_mut().zip(times) {
            *total += if frame > 0 { time / f64::from(FRAMES - 1) } else { 0.0 };
        }
    }
    totals
}

fn report<T: Transport>(name: &str, link: fn(&Simulator) -> T, wire: f64)
where
    K612A8: Accepts<T::Kind>,
{
    println!(
        "\n{name:16}{:>11}{:>11}{:>11}{:>13}{:>11}{:>11}",
        "page-span", "canvas", "screen", "x page-span", "x canvas", "cautious"
    );
    let print = |name: &str, [page_span, canvas, screen, cautious]: [f64; 4]| {
        println!(
            "{name:16}{page_span:11.2}{canvas:11.2}{screen:11.2}{:13.2}{:11.2}{cautious:11.2}",
            page_span / screen,
            canvas / screen
        );
    };
    let mut means = [1.0; 4];
    for page in APPLICATIONS {
        let times = times(page, link, wire);
        print(&format!("{page:?}"), times);
        for (mean, time) in means.iter_mut().zip(times) {
            *mean *= time.powf(1.0 / APPLICATIONS.len() as f64);
        }
    }
    print("geometric mean", means);
    for page in [Page::ScrollingMenu, Page::FullOfText, Page::LargeDigits] {
        print(&format!("{page:?}"), times(page, link, wire));
    }
}

fn main() {
    println!("Milliseconds a frame from the datasheet's busy times");
    let spi =
        |sim: &Simulator| Spi::new(sim.spi()).with_clock_hz(1_000_000).with_busy(sim.busy_pin());
    report("1 MHz SPI", spi, 0.008);
    let uart = |sim: &Simulator| Uart::new(sim.uart(), 19_200).with_busy(sim.busy_pin());
    report("19200 baud", uart, 1e4 / 19_200.0);
}
