//! Takes a driver through a sequence, and compares the module with the user's wishes as it goes.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle};
use noritake_vfd::Error;
use noritake_vfd::graphics::Orientation;
use noritake_vfd::gu600::Pen;
use noritake_vfd::k660::{DisplayMode, Form};
use noritake_vfd::lcd::IoLines;
use noritake_vfd::sim::{EepromWrite, Fate};

use super::Bench;
use super::steps::{Cure, Mishap, Step};
use super::wishes::{Key, Verdict, Wishes, same};
use crate::support::calls::{Call, Reply};
use crate::support::link::Outcome;
use crate::support::ms;
use crate::support::rigs::{AnyRig, CHAINED};
use crate::support::station::Station;
use crate::support::surfaces::Id;

/// On the simulator's clock: no step takes longer, whatever has gone wrong.
const PATIENCE: Duration = Duration::from_secs(60);
/// Enough for a key to reach the host, behind a chain's echo of a whole picture.
const KEY_TIME: Duration = ms(150);

pub struct Run<'a> {
    rig: &'a AnyRig,
    station: Station,
    wishes: Wishes<'a>,
    /// A fault has struck since the driver was last seen to be in step.
    is_shaken: bool,
    /// A call has been left unfinished since then.
    is_behind: bool,
    /// The verified flush may find that its sum is off.
    sum_is_spoilt: bool,
    /// The module has lost its sum, and the driver cannot know.
    sum_is_lost: bool,
    /// Hex mode is put right by the command after a macro.
    has_run_macro: bool,
    /// The write to the EEPROM that is under way.
    storing: Option<Call>,
    eeprom_writes: usize,
    violations: usize,
    /// The port as `poll_key` last saw it.
    polled_port: Option<u8>,
}

impl<'a> Run<'a> {
    pub fn new(bench: &Bench<'a>) -> Self {
        let station = bench.rig.start_on(bench.host, bench.pins, bench.mode);
        Self {
            rig: bench.rig,
            wishes: Wishes::new(bench.rig, &station.sim, bench.pins.reset),
            station,
            is_shaken: false,
            is_behind: false,
            sum_is_spoilt: false,
            sum_is_lost: false,
            has_run_macro: false,
            storing: None,
            eeprom_writes: 0,
            violations: 0,
            polled_port: Some(0),
        }
    }

    pub fn step(&mut self, step: &Step) -> Verdict {
        let started = self.station.sim.now();
        match *step {
            Step::Call(ref call, mishap) => _ = self.call(call, mishap)?,
            Step::Mode(mode, pen, shows_cursor, mishap) => {
                let wishes = &mut self.wishes;
                (wishes.pen, wishes.shows_cursor, wishes.is_vertical) = (pen, shows_cursor, true);
                self.call(&Call::WriteMode(mode), mishap)?;
            }
            Step::At(at, ref call, mishap) => self.draw_at(at, call, mishap)?,
            Step::Draw(id, seed) => self.draw(id, seed),
            Step::Poll(id, polls, mishap) => self.slice(id, mishap, &|station| {
                let mut polls = (0..polls).take_while({
                    let sim = station.sim.clone();
                    move |_| sim.now() < started + PATIENCE
                });
                polls
                    .find_map(|_| station.poll(id).map(|done| done.then_some(())).transpose())
                    .transpose()
                    .map(|done| done.is_some())
            })?,
            Step::MoveTile(index, to) => self.station.surfaces().move_tile(index, to),
            Step::ForgetPolledFlush => self.station.surfaces().forget_polled_flush(),
            Step::Within(id, budget, mishap) => {
                self.slice(id, mishap, &|station| station.show_within(id, budget))?
            }
            Step::Direct(area, lit, mishap) => self.draw_directly(area, lit, mishap)?,
            Step::ShowTwice(id) => {
                self.call(&Call::Show(id), Mishap::None)?;
                self.station.sim.take_received();
                self.call(&Call::Show(id), Mishap::None)?;
                same("bytes of an idle flush", self.station.sim.take_received(), Some(vec![]))?;
            }
            Step::Levels(levels) => self.set_levels(levels),
            Step::Key(module, code) => self.press(module, code),
            Step::Form { module, ref typed, showing, waiting } => {
                self.fill_in(module, typed, showing, waiting)?
            }
            Step::BrownOut(cure) => self.brown_out(cure)?,
            Step::Pass(time) => self.station.sim.advance(time),
        }
        self.station.sim.take_received();
        same("ended in time", self.station.sim.now() - started < PATIENCE, Some(true))
    }

    /// Checks that nothing is left over: the picture comes, and so does every key.
    pub fn end(&mut self) -> Verdict {
        self.call(&Call::Show(Id::Whole), Mishap::None)?;
        self.take_keys()
    }

    fn take_keys(&mut self) -> Verdict {
        while !self.wishes.keys.is_empty() {
            self.call(&Call::PollKey, Mishap::None)?;
        }
        Ok(())
    }

    fn arm(&mut self, mishap: Mishap) {
        let sim = &self.station.sim;
        match mishap {
            Mishap::Bus(bytes, fate) => sim.fail_at(bytes, fate),
            Mishap::Nacks(transfers) => sim.nack(transfers),
            Mishap::Silence => sim.mute(true),
            Mishap::StuckBusy => sim.stick_busy(true),
            Mishap::ReceiveError => {
                sim.fail_read();
                self.wishes.doubt_keys();
            }
            Mishap::None | Mishap::Drop(_) | Mishap::Stall(_) => {}
        }
    }

    /// Ends the `mishap`, and judges how the call that it struck has ended: `None` if unfinished.
    fn disarm(&mut self, mishap: Mishap, error: Option<Option<String>>) -> Verdict {
        let sim = &self.station.sim;
        sim.fail_at(usize::MAX, Fate::Lost);
        sim.nack(0);
        sim.stick_busy(false);
        sim.mute(false);
        let may_fail = matches!(
            mishap,
            Mishap::Bus(..) | Mishap::Nacks(_) | Mishap::StuckBusy | Mishap::Silence
        );
        match error {
            Some(Some(error)) if !may_fail => return Err(format!("error: {error}")),
            Some(Some(_)) => self.shake(),
            None if matches!(mishap, Mishap::Stall(_)) => self.shake(),
            None => self.is_behind = true,
            Some(None) => {}
        }
        self.check_records()
    }

    fn shake(&mut self) {
        (self.is_shaken, self.is_behind, self.sum_is_spoilt) = (true, true, true);
        self.wishes.doubt_the_glass();
        self.wishes.doubt_keys();
    }

    /// Checks the timing and the EEPROM.
    fn check_records(&mut self) -> Verdict {
        let violations = self.station.sim.violations().split_off(self.violations);
        self.violations += violations.len();
        let inexcusable = violations.iter().find(|found| found.is_timing() || !self.is_shaken);
        same("violation", inexcusable, Some(None))?;

        let writes = self.station.sim.eeprom_writes().split_off(self.eeprom_writes);
        self.eeprom_writes += writes.len();
        let unasked = writes.iter().find(|&&write| match self.storing {
            Some(Call::StoreMacro { number, .. }) => write != EepromWrite::Macro(number),
            Some(Call::StoreSerialSettings(_)) => !matches!(write, EepromWrite::SerialSettings(_)),
            Some(Call::PortInputs(_)) => !matches!(write, EepromWrite::PortInputs(_)),
            _ => true,
        });
        same("write to the EEPROM", unasked, Some(None))
    }

    /// Checks the module after a call that has finished all that came before it.
    fn check_module(&mut self) -> Verdict {
        (self.is_shaken, self.is_behind, self.storing) = (false, false, None);
        self.wishes.check(&self.station.sim, self.has_run_macro)
    }

    /// Gives the reply, if the call came to a good end.
    fn call(&mut self, call: &Call, mishap: Mishap) -> Result<Option<Reply>, String> {
        if !self.wishes.can_follow(call) {
            return Ok(None);
        }
        let stores = matches!(
            call,
            Call::StoreMacro { .. } | Call::StoreSerialSettings(_) | Call::PortInputs(_)
        ) && self.rig.has("eeprom");
        if stores {
            if self.storing.is_some() {
                self.call(&Call::WaitUntilIdle, Mishap::None)?;
            }
            self.storing = Some(call.clone());
        }
        self.arm(mishap);
        let outcome = match mishap {
            Mishap::Drop(mut waits) => self.station.call_for(call, false, &mut waits),
            Mishap::Stall(mut waits) => self.station.call_for(call, true, &mut waits),
            _ => Some(self.station.call(call)),
        };
        let reply = outcome.clone().and_then(Result::ok);
        self.wishes.note(call, self.station.surfaces(), reply.is_some());
        self.note_side_effects(call, reply.is_some());
        self.disarm(mishap, outcome.as_ref().map(describe))?;
        if stores && outcome.is_none() {
            let told = self.station.call(&Call::WaitUntilIdle);
            same("after a dropped store", told, Some(Err(Error::StoreInterrupted(None))))?;
        }
        let Some(reply) = reply else {
            return self.make_sure_of(call).map(|()| None);
        };
        self.check_reply(call, &reply)?;
        // A key may come from the queue, and the others show what is not modelled.
        if !matches!(
            call,
            Call::PollKey | Call::SelfTest | Call::ShowForm(_) | Call::WaitForForm(_)
        ) {
            self.check_module()?;
        }
        Ok(Some(reply))
    }

    fn note_side_effects(&mut self, call: &Call, done: bool) {
        match call {
            Call::RunMacro(..) => self.has_run_macro = true,
            Call::HexMode(_) | Call::Reset | Call::Font(_) if done => self.has_run_macro = false,
            Call::ShowVerified if self.sum_is_spoilt || !done => self.wishes.doubt_windows(),
            Call::HardReset | Call::SelfTest => self.is_shaken = true,
            _ => {}
        }
        let has_long_data = matches!(
            call,
            Call::Image(..) | Call::Graphics(_) | Call::Scroll(_) | Call::StoreMacro { .. }
        );
        if !done && has_long_data && self.rig.is("packets") {
            // Its packet cannot be finished without the data.
            self.shake();
        }
    }

    /// Repeats a call whose effect the user could not otherwise know.
    fn make_sure_of(&mut self, call: &Call) -> Verdict {
        if matches!(call, Call::AutoAddress | Call::StoreSerialSettings(_)) {
            self.call(call, Mishap::None)?;
        }
        Ok(())
    }

    fn check_reply(&mut self, call: &Call, reply: &Reply) -> Verdict {
        match (call, reply) {
            (Call::ReadPort, &Reply::Byte(found)) => {
                let lines = if self.rig.has("lcd") { IoLines::all().bits() } else { 0xFF };
                same("port", found, self.wishes.port().map(|high| high & lines))
            }
            (Call::ReadChecksum, Reply::Checksum(sum)) => {
                let may_differ = std::mem::take(&mut self.sum_is_lost);
                same("checksum", sum.received, sum.sent.filter(|_| !may_differ))
            }
            (Call::AutoAddress, &Reply::Byte(count)) => same("modules", count, Some(CHAINED)),
            (Call::PollKey, _) if self.gets_reports() => {
                let key =
                    if let Reply::Key(module, code) = *reply { Some((module, code)) } else { None };
                while let Some(Key { module, code, may_be_lost }) = self.wishes.keys.pop_front() {
                    if key == Some((module, code)) && may_be_lost {
                        // It may have been a later one with the same code.
                        let mut later = self.wishes.keys.iter_mut().filter(|key| !key.may_be_lost);
                        let twin = later.find(|other| (other.module, other.code) == (module, code));
                        twin.into_iter().for_each(|twin| twin.may_be_lost = true);
                    }
                    if key == Some((module, code)) || !may_be_lost {
                        return same("key", key, Some(Some((module, code))));
                    }
                }
                same("key", key, Some(None))
            }
            (Call::PollKey, _) => {
                let (before, now) = (self.polled_port, self.wishes.port());
                self.polled_port = now;
                let pressed = |code| if code == 0 { Reply::None } else { Reply::Key(0, code) };
                match before {
                    Some(_) if before == now => same("key", reply, Some(&Reply::None)),
                    None if *reply == Reply::None => Ok(()),
                    _ => same("key", reply.clone(), now.map(pressed)),
                }
            }
            _ => Ok(()),
        }
    }

    fn gets_reports(&self) -> bool {
        self.rig.has("keyboard") || self.rig.is("reports")
    }

    fn slice(
        &mut self,
        id: Id,
        mishap: Mishap,
        show: &dyn Fn(&mut Station) -> Outcome<bool>,
    ) -> Verdict {
        // A lost answer would fail some later call.
        let mishap = if mishap == Mishap::Silence { Mishap::None } else { mishap };
        self.arm(mishap);
        let outcome = show(&mut self.station);
        self.wishes.show(self.station.surfaces(), id, false);
        self.disarm(mishap, (outcome != Ok(false)).then(|| describe(&outcome)))?;
        if outcome != Ok(true) {
            return Ok(());
        }
        self.wishes.show(self.station.surfaces(), id, true);
        self.check_module()
    }

    fn draw_at(&mut self, at: Point, call: &Call, mishap: Mishap) -> Verdict {
        let go = match call {
            _ if !self.rig.has("k660") => Call::MoveCursor(at),
            Call::Codes(_) => Call::Position(DisplayMode::Text, (at.x / 6) as u8),
            _ => Call::Position(DisplayMode::Graphics, at.x as u8),
        };
        self.call(&go, Mishap::None)?;
        self.wishes.cursor = at;
        self.call(call, mishap).map(drop)
    }

    fn draw_directly(&mut self, area: Rectangle, lit: bool, mishap: Mishap) -> Verdict {
        self.arm(mishap);
        let outcome = self.station.driver.direct(Orientation::new()).fill_solid(&area, lit.into());
        self.wishes.paint(area, Pen::Overwrite, outcome.is_ok(), &|_| Some(lit));
        self.disarm(mishap, Some(outcome.clone().err()))?;
        if outcome.is_ok() { self.check_module() } else { Ok(()) }
    }

    fn draw(&mut self, id: Id, seed: u64) {
        let (mut random, surfaces) = (fastrand::Rng::with_seed(seed), self.station.surfaces());
        if id == Id::Console {
            let (columns, rows) = surfaces.cells();
            let column = random.usize(..columns);
            let text: String = (column..columns)
                .take(random.usize(1..12))
                .map(|_| random.choice(['A', 'M', '`', ' ']).unwrap())
                .collect();
            return surfaces.print_at(column, random.usize(..rows), &text);
        }
        let mut canvas = surfaces.canvas(id);
        let Size { width, height } = canvas.size();
        let mut point = || Point::new(random.u32(..width) as i32, random.u32(..height) as i32);
        let (from, to) = (point(), point());
        let (area, color) = (Rectangle::with_corners(from, to), random.bool().into());
        match random.u8(..8) {
            0 => canvas.clear(color),
            1..=2 => canvas.fill_solid(&area, color),
            3 => Line::new(from, to)
                .into_styled(PrimitiveStyle::with_stroke(color, 1))
                .draw(&mut canvas),
            _ => {
                let patch =
                    Rectangle::new(area.top_left, area.size.component_min(Size::new(70, 9)));
                canvas.fill_contiguous(&patch, std::iter::repeat_with(|| random.bool().into()))
            }
        }
        .unwrap();
    }

    fn expect_key(&mut self, module: u8, code: u8) {
        self.wishes.keys.push_back(Key { module, code, may_be_lost: self.is_shaken });
        self.station.sim.settle();
        self.station.sim.advance(KEY_TIME);
    }

    fn set_levels(&mut self, levels: u8) {
        let is_full = self.wishes.keys.len() >= 6;
        if self.gets_reports() && (is_full || self.is_behind || self.wishes.port().is_none()) {
            return;
        }
        let before = self.wishes.port();
        self.wishes.levels = levels;
        self.station.sim.set_port(levels);
        match self.wishes.port() {
            Some(code @ 1..) if self.gets_reports() && before != Some(code) => {
                self.expect_key(0, code)
            }
            _ => self.station.sim.advance(KEY_TIME),
        }
    }

    fn address_of(&self, module: usize) -> u8 {
        if self.rig.is("chain") { module as u8 + 1 } else { 0 }
    }

    fn press(&mut self, module: usize, code: u8) {
        if self.wishes.keys.len() < 8 {
            self.station.sim.settle();
            self.station.sim.send_ir(module, code);
            self.expect_key(self.address_of(module), code);
        }
    }

    fn fill_in(&mut self, module: usize, typed: &str, showing: Mishap, waiting: Mishap) -> Verdict {
        let module = usize::from(self.wishes.address).checked_sub(1).unwrap_or(module);
        let form = Form::new().with_text("Name:").and_then(|form| form.with_field("", 8)).unwrap();
        let (show, wait) = (Call::ShowForm(form.clone()), Call::WaitForForm(form));
        if self.call(&show, showing)?.is_none() {
            self.call(&show, Mishap::None)?;
        }
        let sim = self.station.sim.clone();
        sim.settle();
        typed.bytes().chain([0x0D]).for_each(|code| sim.send_ir(module, code));
        sim.advance(KEY_TIME);

        let mut reply = self.call(&wait, waiting)?;
        if reply.is_none() {
            reply = self.call(&wait, Mishap::None)?;
        }
        if reply == Some(Reply::None) && self.is_shaken {
            // The fault has cost the Enter.
            sim.send_ir(module, 0x0D);
            reply = self.call(&wait, Mishap::None)?;
        }
        let Some(Reply::Form(reply)) = reply else { return Err("form: no reply".into()) };
        let found = (reply.module().unwrap_or(0), reply.fields().next());
        same("form", found, Some((self.address_of(module), Some(typed))))?;
        self.call(&Call::WaitUntilIdle, Mishap::None).map(drop)
    }

    fn brown_out(&mut self, cure: Cure) -> Verdict {
        let sim = self.station.sim.clone();
        let is_noticed = match cure {
            Cure::Verify if !self.rig.has("checks") => return Ok(()),
            Cure::Refresh if self.wishes.address != 0 => return Ok(()),
            Cure::Verify | Cure::Refresh => false,
            Cure::Invalidate(..) | Cure::HardReset => true,
        };
        if !is_noticed || self.storing.is_some() {
            // Nothing can keep the rest of a command from a module that has forgotten its start.
            self.call(&Call::WaitUntilIdle, Mishap::None)?;
        }
        sim.settle();
        self.check_records()?;
        sim.brown_out();
        if self.is_shaken && self.rig.is("bit") {
            // A strobe that was left active ends in a write.
            sim.settle();
        }
        self.shake();
        self.wishes.lose_power();
        match cure {
            Cure::Invalidate(id, mishap) => {
                self.station.surfaces().invalidate(id);
                self.call(&Call::Show(id), mishap)?;
            }
            Cure::HardReset => {
                self.wishes.outputs = None;
                self.wishes.inputs.take_if(|_| self.rig.has("lcd"));
                self.call(&Call::HardReset, Mishap::None)?;
            }
            Cure::Verify => {
                sim.settle();
                self.call(&Call::ShowVerified, Mishap::None)?;
            }
            Cure::Refresh => {
                self.sum_is_lost = true;
                sim.settle();
                self.wishes.inputs.take_if(|_| self.rig.has("lcd"));
                let Size { width, height } = sim.picture().size();
                for _ in 1..width.div_ceil(64) * height.div_ceil(8) {
                    same(
                        "refresh",
                        self.station.call(&Call::Refresh(Id::Whole)),
                        Some(Ok(Reply::None)),
                    )?;
                }
                self.call(&Call::Refresh(Id::Whole), Mishap::None)?;
            }
        }
        Ok(())
    }
}

fn describe<T>(outcome: &Outcome<T>) -> Option<String> {
    outcome.as_ref().err().map(|error| format!("{error:?}"))
}
