//! Tests the link in both directions, by the module's checksum.

use std::time::Duration;

use anyhow::{Result, ensure};
use noritake_vfd::runtime::{AnyVfd, Error};

use super::pictures::columns;
use super::remedy::{Finding, Remedy};
use super::{Check, causes};

impl Check<'_> {
    /// Tests the link by the module's checksum, and returns the driver with the test's result. A
    /// failed test does not stop `check`, as a module whose output is not wired to the host can
    /// still display everything.
    pub(super) fn test_link(&mut self, mut vfd: AnyVfd) -> Result<(AnyVfd, Result<()>)> {
        let mut outcome = self.compare_checksums(&mut vfd, "Link test");
        let has_lost_bytes = outcome.as_ref().is_err_and(|error| error.is::<causes::WrongSum>());
        if has_lost_bytes && !self.rig.options.cautious {
            drop(vfd);
            vfd = self.open_with(Remedy::CAUTIOUS)?;
            outcome = self.compare_checksums(&mut vfd, "Link test, with --cautious");
            if outcome.is_ok() {
                let remedy = Some(Remedy::CAUTIOUS);
                self.findings.push(Finding { name: "Link test".into(), remedy });
            }
        }
        Ok((vfd, outcome))
    }

    fn compare_checksums(&mut self, vfd: &mut AnyVfd, name: &str) -> Result<()> {
        let outcome = self.send_pictures(vfd);
        self.tell(&match &outcome {
            Ok(true) => format!("{name}: passed, with the right checksum for three pictures."),
            Ok(false) => format!("{name}: not possible, as there is no checksum to read."),
            Err(error) => format!("{name}: failed, as {error}."),
        })?;
        outcome.map(drop)
    }

    /// Sends three pictures, and fails unless the checksum agrees after each. Returns false if the
    /// model or the link has no checksum.
    fn send_pictures(&mut self, vfd: &mut AnyVfd) -> Result<bool> {
        // Reading the checksum resets both the module's sum and the driver's, so the first value is
        // discarded.
        match self.reply(vfd, "first checksum", AnyVfd::read_checksum)? {
            Err(Error::Lacks(..)) => return Ok(false),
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
        // Poll the module's I/O port just to record its reply in the report. An error does not
        // matter.
        self.reply(vfd, "I/O port", |vfd| vfd.wait_for_key(Duration::ZERO))?.ok();
        Ok(true)
    }

    /// Runs `request`, and records in the report, under `name`, the bytes that the module sent
    /// back.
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
}
