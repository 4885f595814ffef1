//! The cautious mode.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle};
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;
use noritake_vfd::gu600::{Pen, Repeat, WriteMode};
use noritake_vfd::runtime::{AnySetup, AnyVfd, Error, Feature, Paragraph};
use noritake_vfd::sim::{Decoded, Fate, Fault, Module, Picture, Simulator, decode};
use noritake_vfd::text::{Align, Font};
use noritake_vfd::transport::kind::{self, ReadWrite};
use noritake_vfd::transport::{AsyncTransport, Link, Register, Spi, Transport, Wiring};

use crate::support::calls::Call;
use crate::support::link::{AnyLink, Outcome, Pins, Wires};
use crate::support::rigs::{AnyRig, RIGS, named};
use crate::support::station::{Mode, Start, Station, Way};
use crate::support::surfaces::Id;
use crate::support::{FULL_SWEEPS, assert_sent, bytes, edges, ms};

const MODELS: [&str; 5] = ["gu160x64", "gu128x64", "gu126x64", "gu112x16", "gu256x8"];

fn start(rig: &AnyRig, mb: bool, mode: Mode) -> Station {
    let sim = Simulator::new(rig.module);
    let mut station = rig.join(&sim, Pins { mb, reset: false }, mode, Start::Cautious).unwrap();
    station.make(Call::WaitUntilIdle);
    sim.take_received();
    station
}

fn every_surface_comes_out_right_also_after_a_fault(rig: &AnyRig, mb: bool) {
    for way in Way::ALL {
        let mut station = start(rig, mb, way.mode());
        for (id, seed) in [(Id::Tile(3), 1), (Id::Console, 2), (Id::Tile(3), 3)] {
            station.scramble(id, seed);
            station.sim.fail_at(9, Fate::Lost);
            assert!(station.call(&Call::Show(id)).is_err());
            station.show(id, way);
            station.make(Call::WaitUntilIdle);
            assert_eq!(station.wrong_dots(id), 0, "{way:?} {id:?}");
        }
        assert_eq!(station.timing_violations(), []);
    }
}

on_every_rig!(long every_surface_comes_out_right_also_after_a_fault);

/// Counts the writes that have several bytes, or that begin while the module is still busy.
struct Impatience {
    link: AnyLink<kind::Spi, ReadWrite>,
    sim: Simulator,
    count: Rc<Cell<usize>>,
}

impl Link for Impatience {
    type Error = Fault;
    type Kind = kind::Spi;
    type Direction = ReadWrite;

    fn wiring(&self) -> Wiring {
        self.link.wiring()
    }
}

impl Transport for Impatience {
    fn write(&mut self, register: Register, bytes: &[u8], delay: &mut impl DelayNs) -> Outcome {
        let began = self.sim.now();
        self.sim.settle();
        self.count.set(self.count.get() + usize::from(bytes.len() > 1 || self.sim.now() > began));
        Transport::write(&mut self.link, register, bytes, delay)
    }
}

impl AsyncTransport for Impatience {
    async fn write(&mut self, _: Register, _: &[u8], _: &mut impl AsyncDelayNs) -> Outcome {
        unreachable!("only the blocking driver uses this link")
    }
}

#[test]
fn a_module_with_a_buffer_gets_one_byte_at_a_time() {
    let on_i2c = FULL_SWEEPS.then_some("gu128_i2c");
    for rig in ["gu128_spi_slow", "gu160_spi_buffer"].into_iter().chain(on_i2c).map(named) {
        let impatient_writes = |start| {
            let (sim, count) = (Simulator::new(rig.module), Rc::new(Cell::new(0)));
            sim.settle();
            let link = rig.wires(&sim, Pins::default()).into();
            let link = Impatience { link, sim: sim.clone(), count: count.clone() };
            let wires = Wires::new(link, &sim, Pins::default());
            let mut station = rig.join_on(&sim, wires, Mode::Blocking, start).unwrap();
            station.scramble(Id::Tile(0), 1);
            station.show(Id::Tile(0), Way::Blocking);
            count.get()
        };
        assert!(impatient_writes(Start::AssumeIdle) > 0, "{}", rig.name);
        assert_eq!(impatient_writes(Start::CautiousAssumeIdle), 0, "{}", rig.name);
    }
}

fn open(model: &str, setting: fn(AnySetup) -> AnySetup) -> (Simulator, AnyVfd) {
    let sim = Simulator::new(model.parse().unwrap());
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let vfd = setting(AnyVfd::new(model.parse().unwrap(), link, sim.delay())).init().unwrap();
    sim.take_received();
    (sim, vfd)
}

/// Shows a few frames with graphics and every kind of label, and gives the glass after each.
fn play(sim: &Simulator, vfd: &mut AnyVfd) -> Vec<Picture> {
    let frames = [(100, Font::LARGE), (99, Font::LARGE), (7, Font::MINI), (8, Font::SMALL)];
    let glasses = frames.into_iter().enumerate().map(|(frame, (number, font))| {
        let Ok(()) = vfd.clear(Off);
        let disc = Circle::new(Point::new(80 + 3 * frame as i32, 1), 20);
        let Ok(()) = disc.into_styled(PrimitiveStyle::with_fill(On)).draw(vfd);
        write!(vfd.label(edges(0, 0, 47, 15), font).aligned(Align::Right), "{number}%").unwrap();
        let row = vfd.label(edges(50, 0, 79, 7), Font::SMALL).inverted(frame % 2 == 1);
        row.write_str("Köln").unwrap();
        vfd.label(edges(0, 20, 60, 60), font).wrapped().write_str("Two or three lines").unwrap();
        vfd.show().unwrap();
        sim.settle();
        sim.visible()
    });
    glasses.collect()
}

/// The commands that have come since the last call.
fn commands(module: Module, is_gu600: bool, sim: &Simulator) -> Vec<Decoded> {
    // The decoder starts as a module does, which for a GU600 is in hex mode.
    let start = bytes(if is_gu600 { "1B 42" } else { "" });
    decode(module, &[start, sim.take_received()].concat()).split_off(is_gu600.into())
}

/// The first bytes of the commands that have come since the last call, without a GU112x16's prefix.
fn opcodes(model: &str, sim: &Simulator) -> Vec<u8> {
    let commands = commands(model.parse().unwrap(), model.ends_with("x64"), sim);
    let mut opcodes: Vec<_> = commands
        .iter()
        .map(|command| match command.bytes[..] {
            // The letter of an area command says what it does.
            [prefix, _, _, _, _, _, letter, ..] if prefix.byte == 0x0F => letter.byte,
            _ => command.bytes[0].byte,
        })
        .collect();
    opcodes.sort_unstable();
    opcodes.dedup();
    opcodes
}

#[test]
fn the_same_labels_give_the_same_layout_by_cursor_moves_and_graphic_writes_alone() {
    let gu600 = &[0x10, 0x18, 0x1A][..];
    for (model, allowed) in MODELS.into_iter().zip([gu600, gu600, gu600, b"V", &[0x03, 0x0D, 0x0E]])
    {
        let (sim, mut vfd) = open(model, |setup| setup);
        let usual = play(&sim, &mut vfd);
        let (sim, mut vfd) = open(model, AnySetup::cautious);
        assert_eq!(play(&sim, &mut vfd), usual, "{model}");
        assert_eq!((opcodes(model, &sim), sim.violations()), (allowed.into(), vec![]), "{model}");
    }
}

#[test]
fn the_driver_moves_a_marquee_and_no_window_is_used() {
    let (sim, mut vfd) = open("gu128x64", AnySetup::cautious);
    let (line, title) = (edges(0, 0, 59, 6), "A title that is too long");
    let glasses = [Duration::ZERO, ms(200)].map(|elapsed| {
        let Ok(()) = vfd.clear(Off);
        vfd.marquee(line, Font::SMALL, title, elapsed).unwrap();
        vfd.show().unwrap();
        sim.picture()
    });
    // 200 ms is seven dots.
    let moved = |dot: Point| glasses[1].is_lit(dot.x as u32, dot.y as u32);
    let first = |dot: Point| glasses[0].is_lit(dot.x as u32 + 7, dot.y as u32);
    assert!(line.points().any(moved));
    assert!(edges(0, 0, 52, 6).points().all(|dot| moved(dot) == first(dot)));

    let refusal = vfd.scroll_text(Paragraph::new(line, Font::SMALL, title), Repeat::Forever, 35);
    assert_eq!(refusal, Err(Error::Lacks(vfd.part(), Feature::Scrolling)));
    assert_eq!(opcodes("gu128x64", &sim), [0x10, 0x18, 0x1A]);
}

#[test]
fn a_marquee_that_an_earlier_program_left_is_ended() {
    let (sim, mut earlier) = open("gu128x64", |setup| setup);
    earlier.marquee(edges(0, 0, 59, 6), Font::SMALL, "A title that is too long", ms(0)).unwrap();
    earlier.show().unwrap();
    earlier.wait_until_idle().unwrap();

    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    AnyVfd::new(earlier.part(), link, sim.delay()).cautious().attach().unwrap().show().unwrap();
    sim.advance(ms(500));
    assert_eq!(sim.visible(), Picture::new(128, 64));
}

#[test]
fn text_at_looks_the_same_in_every_font_and_pen_with_none_of_the_module_s_characters() {
    let fonts = [Font::MINI, Font::SMALL, Font::LARGE];
    let pens = [Pen::Overwrite, Pen::Or, Pen::And, Pen::Xor];
    for rig in RIGS.iter().filter(|rig| ["gu128_spi", "gu112_spi"].contains(&rig.name)) {
        for (font, pen) in fonts.into_iter().flat_map(|font| pens.map(|pen| (font, pen))) {
            let glass = |mut station: Station| {
                station.make(Call::Fill(edges(0, 11, 30, 15)));
                if rig.has("gu600") {
                    station.make(Call::WriteMode(WriteMode::new().with_pen(pen)));
                }
                station.make(Call::Font(font));
                station.sim.take_received();
                station.make(Call::Text(Point::new(3, 15), "R2!W".into()));
                let commands = commands(rig.module, rig.has("gu600"), &station.sim);
                let has_characters = commands.iter().any(|command| command.bytes[0].byte >= 0x20);
                // Codes go on from the end of the text.
                station.make(Call::Codes(b"8".into()));
                assert_eq!(station.sim.violations(), []);
                (station.sim.picture(), has_characters)
            };
            let (usual, has_characters) = glass(rig.start(true, Mode::Blocking));
            assert!(has_characters);
            let cautious = glass(start(rig, true, Mode::Blocking));
            assert_eq!(cautious, (usual, false), "{} {font:?} {pen:?}", rig.name);
        }
    }
}

#[test]
fn a_console_s_characters_are_drawn() {
    let mut station = start(named("gu126_spi"), true, Mode::Blocking);
    station.show(Id::Console, Way::Blocking);
    station.sim.take_received();
    station.surfaces().print_at(1, 0, "-");
    station.show(Id::Console, Way::Blocking);
    // The cell starts at x = 12 and is dark, so only the dash's five dots are filled.
    assert_sent(&station.sim, "11 0C 03 10 03");
}
