//! The settings that may make a module work after an assumption has failed, and the advice on them.

use super::trials::Trial;
use crate::cli::Options;

/// Driver settings that may work around a failed assumption. They are added to the user's options.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Remedy {
    cautious: bool,
    pub far_positions: bool,
    /// Whether MB must be connected, because the module is slower than its datasheet says.
    busy_line: bool,
}

impl Remedy {
    const NONE: Self = Self { cautious: false, far_positions: false, busy_line: false };
    pub const CAUTIOUS: Self = Self { cautious: true, ..Self::NONE };
    const FAR_POSITIONS: Self = Self { far_positions: true, ..Self::NONE };
    pub const BUSY_LINE: Self = Self { busy_line: true, ..Self::NONE };

    /// The remedies to try after `trial` has failed, the least costly first.
    pub fn candidates(options: &Options, trial: Trial) -> Vec<Self> {
        let may_be_far = matches!(trial, Trial::FarColumns) && !options.far_positions;
        let candidates = [(may_be_far, Self::FAR_POSITIONS), (!options.cautious, Self::CAUTIOUS)];
        candidates.into_iter().filter_map(|(is_new, remedy)| is_new.then_some(remedy)).collect()
    }

    /// Turns these settings on in `options`. Returns the previous settings, whose
    /// [`restore`](Self::restore) undoes the change.
    pub fn add_to(self, options: &mut Options) -> Self {
        let usual =
            Self { cautious: options.cautious, far_positions: options.far_positions, ..Self::NONE };
        self.union(usual).restore(options);
        usual
    }

    pub fn restore(self, options: &mut Options) {
        (options.cautious, options.far_positions) = (self.cautious, self.far_positions);
    }

    fn union(self, other: Self) -> Self {
        Self {
            cautious: self.cautious || other.cautious,
            far_positions: self.far_positions || other.far_positions,
            busy_line: self.busy_line || other.busy_line,
        }
    }

    pub fn flags(self) -> String {
        let flags = [
            (self.busy_line, "--busy PIN"),
            (self.far_positions, "--far-positions"),
            (self.cautious, "--cautious"),
        ];
        chosen(flags).join(" ")
    }

    fn line_of_rust(self) -> String {
        let link = if self.busy_line { "link.with_busy(mb)" } else { "link" };
        let calls = [(self.far_positions, ".with_far_positions()"), (self.cautious, ".cautious()")];
        format!("Vfd::new(model, {link}, delay){}.init()", chosen(calls).concat())
    }
}

fn chosen<const N: usize>(words: [(bool, &'static str); N]) -> Vec<&'static str> {
    words.into_iter().filter_map(|(is_chosen, word)| is_chosen.then_some(word)).collect()
}

/// An assumption that has failed, and the settings that made up for it, if any did.
pub struct Finding {
    pub name: String,
    pub remedy: Option<Remedy>,
}

pub fn names<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> String {
    findings.into_iter().map(|finding| finding.name.as_str()).collect::<Vec<_>>().join(", ")
}

/// The closing advice: the `vfd` flags and the line of Rust that work around `findings`, and the
/// names of any findings for which no workaround was found.
pub fn advice(findings: &[Finding]) -> String {
    let remedy = findings.iter().filter_map(|finding| finding.remedy).reduce(Remedy::union);
    let settings =
        remedy.map(|remedy| format!("\n  vfd {}\n  {}", remedy.flags(), remedy.line_of_rust()));
    let unmended = names(findings.iter().filter(|finding| finding.remedy.is_none()));
    let none = format!("No flag or line of Rust was seen to mend this: {unmended}.");
    match settings {
        Some(settings) if unmended.is_empty() => format!("This module works with:{settings}"),
        Some(settings) => format!("{none} The rest works with:{settings}"),
        None => none,
    }
}
