//! `check`: bring-up for a new owner. It never writes the EEPROM.

mod busy_times;
mod causes;
mod pictures;
mod points;
mod report;

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::gu600::Repeat;
use noritake_vfd::model::FirmwareName::K660A7;
use noritake_vfd::runtime::{AnyVfd, Error, Paragraph};
use noritake_vfd::text::Font;

use super::text::middle;
use crate::rig::{Rig, Start};
use pictures::{columns, test_picture};
use points::{POINTS, Trial};
use report::Report;

/// How long each step stays on a real module when nobody can be asked.
const GLANCE: Duration = Duration::from_secs(3);
const RAW_BYTE_TIME: Duration = Duration::from_millis(1);
const MOST_ANSWER_BYTES: u64 = 1000;

pub fn run(rig: &mut Rig, report: Option<PathBuf>) -> Result<()> {
    let report = Report::new(report, &rig.options)?;
    let mut check = Check { rig, report, doubted: Vec::new(), unanswered: 0 };
    if let Err(error) = check.steps() {
        check.report.add(&format!("\nResult: stopped, as {error:#}"))?;
        for (cause, number) in causes::of(&check.rig.options, &error).iter().zip(1..) {
            check.tell(&format!("Likely cause {number}: {cause}"))?;
        }
        return Err(error);
    }
    let doubted = check.doubted.join(", ");
    check.report.add(&match (doubted.as_str(), check.unanswered) {
        ("", 0) => "\nResult: every assumption that was tried holds".into(),
        ("", count) => format!("\nResult: nothing failed, but {count} questions were not answered"),
        _ => format!("\nResult: these do not hold: {doubted}"),
    })?;
    ensure!(
        doubted.is_empty(),
        "the driver's assumptions do not hold here: {doubted}. Please report it"
    );
    Ok(())
}

struct Check<'a> {
    rig: &'a mut Rig,
    report: Report,
    doubted: Vec<String>,
    unanswered: usize,
}

impl Check<'_> {
    fn steps(&mut self) -> Result<()> {
        let mut vfd = self.rig.open_by(Start::Init)?;
        let test_picture = test_picture(self.rig.options.model.size());
        self.rig.show(&mut vfd, &test_picture)?;
        let expected = "a border on all four edges, a square in the top left corner and a line \
                        down to the right";
        if !self.confirm("Test picture", expected)? {
            bail!(causes::WrongPicture);
        }
        // A module whose output is not wired back can still answer every question.
        let link = self.test_link(&mut vfd);
        match &link {
            Err(error) if self.report.is_kept() => {
                self.tell(&format!("Link test: failed, as {error}."))?
            }
            Err(_) => return link,
            Ok(()) => {}
        }
        if self.rig.options.is_upside_down() {
            self.tell("From here on only the test picture is turned: the rest is upside down.")?;
        }
        for point in POINTS {
            if !(point.applies)(&self.rig.options) {
                continue;
            }
            if let Trial::ByHand = point.trial {
                self.tell(&format!("{}: not tried here. {}.", point.name, point.expected))?;
                continue;
            }
            vfd = self.try_out(vfd, point.trial)?;
            if !self.confirm(point.name, point.expected)? {
                self.doubted.push(point.name.into());
            }
            if let Trial::Scroll(_) | Trial::Marquee(_) = point.trial {
                vfd.stop_scrolling()?;
            }
        }
        if self.report.is_kept() {
            vfd = self.time_commands(vfd)?;
        }
        self.rig.show(&mut vfd, &test_picture)?;
        self.rig.close(vfd)?;
        link
    }

    fn try_out(&mut self, mut vfd: AnyVfd, trial: Trial) -> Result<AnyVfd> {
        let (rig, glass) = (&mut *self.rig, vfd.part().size());
        vfd.clear_glass()?;
        match trial {
            Trial::ByHand => {}
            Trial::Columns(column) => {
                // It is the bytes that are on trial, and a turn would send others.
                vfd.set_orientation(Rotation::Deg0);
                rig.show(&mut vfd, &columns(glass, |x| column(x, glass.width)))?;
                rig.orient(&mut vfd);
            }
            Trial::Text(font, text) => {
                vfd.write_text(Paragraph::new(rig.options.glass(), font, text))?
            }
            Trial::Raw(bytes) => vfd.write_raw(bytes, RAW_BYTE_TIME)?,
            Trial::Flicker => {
                let pictures = [columns(glass, |x| (x / 8 % 2) as u8 * 0xFF), test_picture(glass)];
                for picture in pictures.iter().cycle().take(20) {
                    rig.show(&mut vfd, picture)?;
                }
            }
            Trial::Restart => {
                vfd.write_raw(points::unfinished_command(&rig.options), RAW_BYTE_TIME)?;
                vfd.wait_until_idle()?;
                drop(vfd);
                vfd = rig.open_by(Start::Attach)?;
                rig.show(&mut vfd, &test_picture(glass))?;
            }
            Trial::Scroll(text) => {
                let line = Paragraph::new(middle(glass, 7), Font::SMALL, text);
                vfd.scroll_text(line, Repeat::Times(255), 70)?;
                rig.wait(Duration::from_secs(1))?;
            }
            Trial::Marquee(text) => {
                // The module cannot turn what it scrolls.
                vfd.set_orientation(Rotation::Deg0);
                vfd.clear(BinaryColor::Off)?;
                vfd.marquee(middle(glass, 7), Font::SMALL, &text.repeat(8), Duration::ZERO)?;
                vfd.show()?;
                rig.orient(&mut vfd);
                rig.wait(Duration::from_secs(1))?;
            }
        }
        vfd.wait_until_idle()?;
        rig.updated()?;
        Ok(vfd)
    }

    fn test_link(&mut self, vfd: &mut AnyVfd) -> Result<()> {
        // The first read only sets both sums to zero.
        match self.reply(vfd, "first checksum", AnyVfd::read_checksum)? {
            Err(Error::Lacks(..)) => {
                return self.tell("Link test: not possible, as there is no checksum to read.");
            }
            first => first?,
        };
        for round in 1..=3 {
            let noise = columns(vfd.part().size(), |x| (x * x * 37 + round * 101) as u8);
            self.rig.show(vfd, &noise)?;
            let sum = self.reply(vfd, "checksum", AnyVfd::read_checksum)??;
            let sent = sum.sent.map_or("unknown".into(), |sent| format!("{sent:02X}"));
            self.report
                .add(&format!("  The sum read as {:02X}, and ours is {sent}.", sum.received))?;
            ensure!(sum.matches(), causes::WrongSum);
        }
        // The port is read for the report alone, so that a failure fails nothing.
        self.reply(vfd, "I/O port", |vfd| vfd.wait_for_key(Duration::ZERO))?.ok();
        self.tell("Link test: passed, with the right checksum for three pictures.")
    }

    /// Reports the bytes that come from the module during `request`.
    fn reply<T>(
        &mut self,
        vfd: &mut AnyVfd,
        name: &str,
        request: impl FnOnce(&mut AnyVfd) -> Result<T, Error>,
    ) -> Result<Result<T, Error>> {
        self.rig.trace.take_heard();
        let outcome = request(vfd);
        let heard: Vec<_> =
            self.rig.trace.take_heard().iter().map(|byte| format!("{byte:02X}")).collect();
        if !matches!(outcome, Err(Error::Lacks(..))) {
            let heard = if heard.is_empty() { "nothing".into() } else { heard.join(" ") };
            self.report.add(&format!("Reply, {name}: {heard}"))?;
        }
        Ok(outcome)
    }

    fn time_commands(&mut self, mut vfd: AnyVfd) -> Result<AnyVfd> {
        let options = &self.rig.options;
        let obstacle = if !options.has_busy_line() {
            Some("MB is not wired")
        } else {
            (options.firmware() == K660A7).then_some("this model's MB tells only of a full buffer")
        };
        if let Some(obstacle) = obstacle {
            self.tell(&format!("Busy time: not measured, as {obstacle}."))?;
            return Ok(vfd);
        }
        vfd.wait_until_idle()?;
        drop(vfd);
        let Rig { options, probe, clock, .. } = &mut *self.rig;
        let probe = probe.as_deref_mut().expect("the link is open");
        for measured in busy_times::measure(options, probe, clock)? {
            self.tell(&format!("Busy time, {}: {}", measured.name, measured.text))?;
            self.doubted
                .extend(measured.is_too_long.then(|| format!("Busy time ({})", measured.name)));
        }
        self.rig.open_by(Start::Init)
    }

    /// Puts a line on the terminal and in the report.
    fn tell(&mut self, line: &str) -> Result<()> {
        self.rig.view.say(line)?;
        self.report.add(line)
    }

    /// Says what should be on the glass, and whether it may be: false only if the user denies it.
    fn confirm(&mut self, name: &str, expected: &str) -> Result<bool> {
        self.rig.view.say(&format!("{name}: you should see {expected}."))?;
        let answer = match io::stdin().is_terminal() || self.report.is_kept() {
            true => self.ask()?,
            false => None,
        };
        let verdict = match &answer {
            Some((is_seen, remark)) => format!("{}{remark}", if *is_seen { "yes" } else { "NO" }),
            None => {
                self.rig.wait(GLANCE)?;
                self.unanswered += 1;
                "not answered".into()
            }
        };
        self.report.add(&format!("{name}: {verdict}\n  Expected {expected}."))?;
        Ok(answer.is_none_or(|(is_seen, _)| is_seen))
    }

    /// Yes or no, and what the user adds to it. `None` once the input has ended.
    fn ask(&mut self) -> Result<Option<(bool, String)>> {
        loop {
            self.rig.view.say("  Do you? [Y/n, and any remark]")?;
            let mut line = Vec::new();
            let count = io::stdin().lock().take(MOST_ANSWER_BYTES).read_until(b'\n', &mut line)?;
            if count == 0 {
                return Ok(None);
            }
            ensure!(
                (count as u64) < MOST_ANSWER_BYTES,
                "an answer must be under {MOST_ANSWER_BYTES} bytes"
            );
            let line = String::from_utf8_lossy(&line);
            let line = line.trim_start_matches('\u{feff}').trim();
            let (word, remark) = line.split_at(
                line.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(line.len()),
            );
            match word.to_lowercase().as_str() {
                "y" | "yes" => return Ok(Some((true, remark.into()))),
                "n" | "no" => return Ok(Some((false, remark.into()))),
                _ if line.is_empty() => return Ok(Some((true, String::new()))),
                _ => ensure!(io::stdin().is_terminal(), "`{line:.20}` is no answer: give y or n"),
            }
        }
    }
}
