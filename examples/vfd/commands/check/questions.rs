//! Asks the user what is on the glass.

use std::io::{self, BufRead, IsTerminal, Read};
use std::time::Duration;

use anyhow::{Result, ensure};

use super::Check;

/// How long each picture stays on a real module when nobody can be asked.
const GLANCE: Duration = Duration::from_secs(3);
const MOST_ANSWER_BYTES: u64 = 1000;

impl Check<'_> {
    /// Asks whether the user sees `expected` on the glass. No answer counts as yes.
    pub(super) fn confirm(&mut self, name: &str, expected: &str) -> Result<bool> {
        Ok(self.answer(name, expected)? != Some(false))
    }

    /// Asks whether the user sees `expected` on the glass. Returns `None` if there is no answer.
    pub(super) fn answer(&mut self, name: &str, expected: &str) -> Result<Option<bool>> {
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
        Ok(answer.map(|(is_seen, _)| is_seen))
    }

    /// Reads a yes or a no, with any remark that follows it. `None` once the input has ended.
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
