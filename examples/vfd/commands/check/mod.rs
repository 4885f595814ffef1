//! `check`: tests a module's wiring, and the driver's assumptions about points that the datasheet
//! leaves unclear. It never writes the EEPROM.

mod busy_times;
mod causes;
mod link_test;
mod mb;
mod pictures;
mod points;
mod questions;
mod remedy;
mod report;
mod trials;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use noritake_vfd::model::FirmwareName::K660A7;
use noritake_vfd::runtime::AnyVfd;

use crate::rig::{Rig, Start};
use pictures::test_picture;
use points::{AssumedPoint, POINTS};
use remedy::{Finding, Remedy};
use report::Report;
use trials::Trial;

pub fn run(rig: &mut Rig, report: Option<PathBuf>) -> Result<()> {
    let report = Report::new(report, &rig.options)?;
    let mut check = Check { rig, report, findings: Vec::new(), unanswered: 0 };
    let outcome = check.run_all();
    if let Err(error) = &outcome {
        check.report.add(&format!("\nResult: stopped, as {error:#}"))?;
        for (cause, number) in causes::of(&check.rig.options, error).iter().zip(1..) {
            check.tell(&format!("Likely cause {number}: {cause}"))?;
        }
    }
    if check.findings.is_empty() {
        outcome?;
        return check.report.add(&match check.unanswered {
            0 => "\nResult: every assumption that was tried holds".into(),
            count => format!("\nResult: nothing failed, but {count} questions were not answered"),
        });
    }
    let (names, advice) = (remedy::names(&check.findings), remedy::advice(&check.findings));
    check.report.add(&format!("\nResult: these do not hold: {names}\n{advice}"))?;
    let failure = outcome.err().map_or(String::new(), |error| format!("{error:#}. Also, "));
    bail!(
        "{failure}the driver's assumptions do not hold here: {names}. Please report it.\n{advice}"
    )
}

struct Check<'a> {
    rig: &'a mut Rig,
    report: Report,
    /// The assumptions that have failed so far.
    findings: Vec<Finding>,
    /// The number of questions that nobody answered.
    unanswered: usize,
}

impl Check<'_> {
    fn run_all(&mut self) -> Result<()> {
        self.test_wiring()?;
        self.test_mb()?;
        let mut vfd = self.rig.open_by(Start::Init)?;
        if self.rig.options.is_upside_down() {
            self.tell("Only the test picture is turned: the rest is upside down.")?;
        }
        for point in POINTS {
            if (point.applies)(&self.rig.options) {
                vfd = self.test_point(vfd, point)?;
            }
        }
        let (mut vfd, link) = self.test_link(vfd)?;
        if self.report.is_kept() {
            vfd = self.time_commands(vfd)?;
        }
        self.rig.show(&mut vfd, &test_picture(self.rig.options.model.size()))?;
        self.rig.close(vfd)?;
        link
    }

    /// Tests the wiring by showing plain text, which relies on none of the driver's assumptions. If
    /// the user does not see the text, the wiring or the module's settings must be wrong.
    fn test_wiring(&mut self) -> Result<()> {
        let mut vfd = self.open_with(Remedy::CAUTIOUS)?;
        trials::show_plain_text(self.rig, &mut vfd)?;
        let expected = format!("{} at the top left", trials::PLAIN_TEXT);
        self.confirm("Plain text", &expected)?.then_some(()).ok_or(anyhow!(causes::WrongText))
    }

    /// Tries one assumption. If it fails, tries it again with each setting that might help.
    fn test_point(&mut self, mut vfd: AnyVfd, point: &AssumedPoint) -> Result<AnyVfd> {
        let AssumedPoint { name, trial, expected, .. } = *point;
        if let Trial::ByHand = trial {
            self.tell(&format!("{name}: not tried here. {expected}."))?;
            return Ok(vfd);
        }
        vfd = trial.run(self.rig, vfd)?;
        if self.confirm(name, expected)? {
            return trial.clean_up(vfd);
        }
        let mut found = None;
        for remedy in Remedy::candidates(&self.rig.options, trial) {
            drop(vfd);
            let usual = remedy.add_to(&mut self.rig.options);
            let retried = self.rig.open_by(Start::Init).and_then(|vfd| trial.run(self.rig, vfd));
            usual.restore(&mut self.rig.options);
            vfd = retried?;
            // An unanswered question is no evidence that the setting helps.
            if self.answer(&format!("{name}, with {}", remedy.flags()), expected)? == Some(true) {
                found = Some(remedy);
                break;
            }
        }
        self.findings.push(Finding { name: name.into(), remedy: found });
        // If `--far-positions` fixed this trial, leave it on. Without it every later picture would
        // fail for the same reason, hiding any other faults.
        self.rig.options.far_positions |= found.is_some_and(|remedy| remedy.far_positions);
        drop(vfd);
        self.rig.open_by(Start::Init)
    }

    /// Starts a driver with the settings of `remedy` added to the user's.
    fn open_with(&mut self, remedy: Remedy) -> Result<AnyVfd> {
        let usual = remedy.add_to(&mut self.rig.options);
        let vfd = self.rig.open_by(Start::Init);
        usual.restore(&mut self.rig.options);
        vfd
    }

    /// Returns the reason why MB cannot be used to time commands, or `None` if it can be used.
    fn obstacle_to_timing(&self) -> Option<&'static str> {
        let options = &self.rig.options;
        if !options.has_busy_line() {
            return Some("MB is not wired");
        }
        (options.firmware() == K660A7).then_some("this model's MB tells only of a full buffer")
    }

    /// Observes MB and reports how it behaves. The driver copes with every behaviour, so none
    /// counts as a failure.
    fn test_mb(&mut self) -> Result<()> {
        if let Some(obstacle) = self.obstacle_to_timing() {
            return self.tell(&format!("MB: not tried, as {obstacle}."));
        }
        let Rig { options, probe, clock, .. } = &mut *self.rig;
        let probe = probe.as_deref_mut().expect("the link is open");
        let behaviour = mb::observe(options, probe, clock)?;
        self.tell(&format!("MB: {behaviour}"))
    }

    fn time_commands(&mut self, mut vfd: AnyVfd) -> Result<AnyVfd> {
        if let Some(obstacle) = self.obstacle_to_timing() {
            self.tell(&format!("Busy time: not measured, as {obstacle}."))?;
            return Ok(vfd);
        }
        vfd.wait_until_idle()?;
        drop(vfd);
        let Rig { options, probe, clock, .. } = &mut *self.rig;
        let probe = probe.as_deref_mut().expect("the link is open");
        for measured in busy_times::measure(options, probe, clock)? {
            self.tell(&format!("Busy time, {}: {}", measured.name, measured.text))?;
            if measured.is_too_long {
                let name = format!("Busy time ({})", measured.name);
                self.findings.push(Finding { name, remedy: Some(Remedy::BUSY_LINE) });
            }
        }
        self.rig.open_by(Start::Init)
    }

    /// Puts a line on the terminal and in the report.
    fn tell(&mut self, line: &str) -> Result<()> {
        self.rig.view.say(line)?;
        self.report.add(line)
    }
}
