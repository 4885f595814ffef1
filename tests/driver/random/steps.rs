//! The random steps of a sequence. They depend on the seed alone, so any of them can be left out.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use fastrand::Rng;
use noritake_vfd::gu600::{Pen, SerialSettings, Underscore, Window, WindowMode, WriteMode};
use noritake_vfd::k660::{Address, DisplayMode};
use noritake_vfd::sim::{Fate, Simulator};
use noritake_vfd::text::Font;
use noritake_vfd::{Brightness, ImageOrder};

use crate::support::calls::Call;
use crate::support::ms;
use crate::support::rigs::{AnyRig, CHAINED};
use crate::support::script::DANGEROUS;
use crate::support::station::Mode;
use crate::support::surfaces::{Id, TILES};

pub const PENS: [Pen; 4] = [Pen::Overwrite, Pen::And, Pen::Or, Pen::Xor];

/// What goes wrong during a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    None,
    /// A write fails after so many bytes.
    Bus(usize, Fate),
    Nacks(usize),
    StuckBusy,
    ReceiveError,
    /// All that the module sends is lost.
    Silence,
    /// The future is dropped after so many waits.
    Drop(usize),
    /// The same, and the operation on the bus never ends.
    Stall(usize),
}

/// How the program gets over a loss of power.
#[derive(Clone, Copy, Debug)]
pub enum Cure {
    Invalidate(Id, Mishap),
    HardReset,
    Verify,
    Refresh,
}

#[derive(Clone, Debug)]
pub enum Step {
    Call(Call, Mishap),
    /// Sets the write mode, which has this pen and perhaps a cursor.
    Mode(WriteMode, Pen, bool, Mishap),
    /// Moves the cursor, and makes a call that draws there.
    At(Point, Call, Mishap),
    /// Draws on a surface, by this seed.
    Draw(Id, u64),
    /// Polls a flush so many times at most.
    Poll(Id, usize, Mishap),
    ForgetPolledFlush,
    MoveTile(usize, Point),
    Within(Id, Duration, Mishap),
    Direct(Rectangle, bool, Mishap),
    /// Shows a surface twice: the second time is free.
    ShowTwice(Id),
    Levels(u8),
    /// A key at the module of this index.
    Key(usize, u8),
    /// Shows a form, types into it at the module of this index, and waits for it.
    Form {
        module: usize,
        typed: String,
        showing: Mishap,
        waiting: Mishap,
    },
    BrownOut(Cure),
    Pass(Duration),
}

pub struct Dice<'a> {
    random: Rng,
    rig: &'a AnyRig,
    mode: Mode,
    size: Size,
    /// One step in so many has a mishap.
    luck: u32,
}

impl<'a> Dice<'a> {
    pub fn new(mut random: Rng, rig: &'a AnyRig, mode: Mode) -> Self {
        let (size, luck) = (Simulator::new(rig.module).picture().size(), random.u32(2..6));
        Self { random, rig, mode, size, luck }
    }

    pub fn steps(&mut self, count: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        while steps.len() < count {
            self.add(&mut steps);
        }
        steps
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// Below `2 ^ bits`, and as often short as long.
    fn count(&mut self, bits: u32) -> usize {
        let limit = 2 << self.random.u32(..bits);
        self.random.usize(..limit)
    }

    fn mishap(&mut self) -> Mishap {
        if self.random.u32(..self.luck) > 0 {
            return Mishap::None;
        }
        let is_async = self.mode == Mode::Async;
        match self.random.u8(..13) {
            0 if self.rig.is("i2c") => Mishap::Nacks(self.random.usize(1..20)),
            0 if self.rig.is("uart") => Mishap::ReceiveError,
            1 => Mishap::StuckBusy,
            12 if self.notices_silence() => Mishap::Silence,
            2..=5 if is_async => Mishap::Drop(self.count(9)),
            6..=8 if is_async => Mishap::Stall(self.count(9)),
            _ => Mishap::Bus(self.count(7), self.pick(&[Fate::Delivered, Fate::Lost])),
        }
    }

    /// No driver could tell a bare reply on SPI or I2C from none, or follow an echo with gaps.
    fn notices_silence(&self) -> bool {
        let rig = self.rig;
        rig.is("uart") && !rig.is("chain")
            || rig.is("gu128")
            || rig.is("packets")
            || rig.is("buffer")
    }

    /// A coordinate below `limit`, often one that is also a command.
    fn coordinate(&mut self, limit: u32) -> i32 {
        let awkward = self.pick(&[0, 0x0D, 0x0F, 0x1B, 0x4D, 0x60, limit - 1]);
        (if awkward < limit && self.random.bool() { awkward } else { self.random.u32(..limit) })
            as i32
    }

    /// A rectangle of this size, somewhere on the glass.
    fn place(&mut self, size: Size) -> Rectangle {
        let room = self.size - size + Size::new(1, 1);
        Rectangle::new(Point::new(self.coordinate(room.width), self.coordinate(room.height)), size)
    }

    fn area(&mut self, most: u32) -> Rectangle {
        let mut side = |limit: u32| self.random.u32(1..=limit.min(most));
        let size = Size::new(side(self.size.width), side(self.size.height));
        self.place(size)
    }

    fn data(&mut self, len: usize) -> Vec<u8> {
        let start = self.random.usize(..DANGEROUS.len());
        let mut dangerous = DANGEROUS.iter().cycle().skip(start);
        let mut byte = || {
            if self.random.u8(..4) > 0 { *dangerous.next().unwrap() } else { self.random.u8(..) }
        };
        (0..len).map(|_| byte()).collect()
    }

    fn text(&mut self, most: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| char::from(self.pick(b"08ACEILMPUW`"))).collect()
    }

    fn id(&mut self) -> Id {
        let tile = Id::Tile(self.random.usize(..TILES));
        self.pick(&[Id::Whole, Id::Whole, Id::Console, Id::Tile(0), tile])
    }

    fn add(&mut self, steps: &mut Vec<Step>) {
        let (rig, id, mishap) = (self.rig, self.id(), self.mishap());
        let (is_blocking, seed) = (self.mode == Mode::Blocking, self.random.u64(..));
        let step = match self.random.u8(..64) {
            choice @ 0..=17 => {
                let id = if matches!(choice, 8..=10) { Id::Whole } else { id };
                steps.extend((self.random.u8(..4) > 0).then_some(Step::Draw(id, seed)));
                match choice {
                    0..=2 if is_blocking => Step::Poll(id, self.count(10), mishap),
                    3 if is_blocking => Step::Poll(id, usize::MAX, mishap),
                    4..=5 if is_blocking => {
                        Step::Within(id, Duration::from_micros(self.count(16) as u64), mishap)
                    }
                    6 => Step::ShowTwice(id),
                    7 if !matches!(id, Id::Tile(_)) => Step::Call(Call::Refresh(id), mishap),
                    8 => Step::Call(Call::ShowSpans, mishap),
                    9..=10 if rig.has("checks") => Step::Call(Call::ShowVerified, mishap),
                    _ => Step::Call(Call::Show(id), mishap),
                }
            }
            18 => Step::Draw(id, seed),
            19 if is_blocking => Step::ForgetPolledFlush,
            20 if is_blocking && rig.has("areas") => {
                Step::Direct(self.area(20), self.random.bool(), mishap)
            }
            21 => Step::Pass(ms(self.count(9) as u64)),
            22 => {
                let cures = [Cure::HardReset, Cure::Verify, Cure::Refresh];
                let cure = cures.get(self.random.usize(..6));
                Step::BrownOut(cure.copied().unwrap_or(Cure::Invalidate(id, mishap)))
            }
            23..=25 if rig.has("keypad") || rig.has("lcd_port") => Step::Levels(self.random.u8(..)),
            23..=25 if rig.has("keyboard") => {
                Step::Key(self.module(), self.pick(b"az\x0d\x0f\x08\x9b"))
            }
            26..=27 if rig.has("keyboard") => Step::Form {
                module: self.module(),
                typed: self.text(6),
                showing: self.mishap(),
                waiting: mishap,
            },
            26..=27 if rig.has("gu600") => self.write_mode(mishap),
            28 => {
                let size = if rig.has("k660") { Size::new(137, 8) } else { Size::new(27, 13) };
                Step::MoveTile(self.random.usize(..2), self.place(size).top_left)
            }
            29..=31 => self.drawing_at_the_cursor(mishap),
            32..=34 if rig.has("effects") => {
                let window = self.pick(&[Window::One, Window::Two]);
                let calls = [
                    Call::SelectWindow(window),
                    Call::DefineWindow(self.area(40)),
                    Call::WindowMode(WindowMode::Fill),
                    Call::ShowWindow,
                ];
                let first = self.random.usize(..2);
                return steps.extend(
                    calls.into_iter().skip(first).map(|call| Step::Call(call, self.mishap())),
                );
            }
            35..=63 => match self.call() {
                Some(call) => Step::Call(call, mishap),
                None => return,
            },
            _ => return,
        };
        steps.push(step);
    }

    fn module(&mut self) -> usize {
        if self.rig.is("chain") { self.random.u8(..CHAINED).into() } else { 0 }
    }

    fn write_mode(&mut self, mishap: Mishap) -> Step {
        let pen = self.pick(&PENS);
        let cursor = self.pick(&[Underscore::Off, Underscore::Off, Underscore::Steady]);
        let mode = WriteMode::new().with_order(ImageOrder::VerticalRight);
        Step::Mode(mode.with_pen(pen).with_cursor(cursor), pen, cursor != Underscore::Off, mishap)
    }

    fn drawing_at_the_cursor(&mut self, mishap: Mishap) -> Step {
        let (len, choice) = (self.random.usize(1..=48), self.random.u8(..3));
        if choice == 0 && self.rig.has("gu600") {
            Step::At(self.area(1).top_left, Call::SetPixel, mishap)
        } else if choice == 1 && !self.rig.has("lcd") {
            let mut at = self.place(Size::new(len as u32, 8)).top_left;
            at.x = at.x.min(if self.rig.has("k660") { 127 } else { 255 });
            Step::At(at, Call::Graphics(self.data(len)), mishap)
        } else {
            Step::At(self.origin(), Call::Codes(self.text(4).into()), mishap)
        }
    }

    /// Where four characters of any font have room.
    fn origin(&mut self) -> Point {
        match self.rig.has("k660") {
            true => Point::new(6 * self.random.i32(0..38), 7),
            false => self.place(Size::new(48, 15)).top_left + Point::new(0, 14),
        }
    }

    fn image(&mut self) -> Call {
        let orders = [
            ImageOrder::VerticalRight,
            ImageOrder::VerticalDown,
            ImageOrder::HorizontalRight,
            ImageOrder::HorizontalDown,
        ];
        // The GU128x64 has the vertical orders only.
        let order = self.random.usize(..if self.rig.is("gu128") { 2 } else { 4 });
        let area = self.area(30);
        let Size { width, height } = area.size;
        let len = if order < 2 { width * height.div_ceil(8) } else { height * width.div_ceil(8) };
        Call::Image(area, orders[order], self.data(len as usize))
    }

    /// `None` if the rig lacks the call that was drawn.
    fn call(&mut self) -> Option<Call> {
        let rig = self.rig;
        let has_port = rig.has("keypad") || rig.has("lcd_port");
        Some(match self.random.u8(..46) {
            0 => Call::Clear,
            1 => Call::Reset,
            2 => Call::HardReset,
            3 => Call::WaitUntilIdle,
            4..=5 => Call::DisplayOn(self.random.u8(..3) > 0),
            6..=7 if rig.has("areas") => {
                let spacing = if rig.is("gu126") { 1 } else { self.random.u8(1..=2) };
                Call::Font(self.pick(&[Font::SMALL, Font::LARGE]).with_spacing(spacing))
            }
            8..=11 => Call::Text(self.origin(), self.text(4)),
            12..=13 if rig.has("areas") => {
                Call::Brightness(Brightness::from_percent(self.pick(&[43, 71, 100])))
            }
            14 if rig.has("areas") => Call::Fill(self.area(256)),
            15 if rig.has("areas") => Call::Invert(self.area(256)),
            16 if rig.has("areas") => Call::Outline(self.area(256)),
            17..=18 if rig.has("areas") => self.image(),
            19..=20 if rig.has("gu600") => Call::HexMode(self.random.bool()),
            21..=22 if rig.has("checks") => Call::ReadChecksum,
            23 if rig.has("effects") => Call::SelectWindow(self.pick(&[Window::One, Window::Two])),
            24..=25 if rig.has("effects") => Call::KillWindow,
            26 if rig.has("effects") => Call::Scroll(self.text(50)),
            27 if rig.has("effects") => Call::Delay(ms(self.pick(&[10, 270, 960]))),
            28..=29 if rig.has("eeprom") => {
                let (number, resets) = (self.random.u8(1..=2), self.random.u8(..4) == 0);
                let len = self.count(6).min(40) + 1;
                let area = self.place(Size::new(len as u32, 8));
                Call::StoreMacro { number, resets, area, data: self.data(len) }
            }
            30..=32 if rig.has("eeprom") => Call::RunMacro(self.random.u8(1..=2), ms(30)),
            33 if has_port => Call::PortInputs(self.random.u8(..)),
            34..=35 if has_port => Call::WritePort(self.random.u8(..)),
            36..=38 if has_port => Call::ReadPort,
            39..=42 if rig.has("keypad") || rig.has("keyboard") => Call::PollKey,
            39 if rig.has("lcd") => Call::LcdText(self.text(50)),
            40 if rig.has("lcd") => Call::BlockCursor(self.random.bool()),
            43 if rig.has("k660") => Call::Flashing(self.random.bool()),
            44 if rig.has("k660") => {
                Call::Position(self.pick(&[DisplayMode::Text, DisplayMode::Graphics]), 3)
            }
            12..=16 if rig.has("chain") => Call::Select(match self.random.u8(..=CHAINED) {
                0 => Address::All,
                address => Address::Module(address),
            }),
            18 if rig.has("chain") => Call::AutoAddress,
            19 if rig.has("chain") => Call::AssignAddresses(CHAINED),
            44 if ["gu160_spi", "gu160_i2c", "gu160_uart"].contains(&rig.name) => {
                let plain = SerialSettings::new(19_200);
                Call::StoreSerialSettings(self.pick(&[plain, plain.with_buffer()]))
            }
            45 if rig.has("gu600") => Call::SelfTest,
            _ => return None,
        })
    }
}
