//! Brightness, on one scale for all models.

/// A brightness. Each model uses the nearest of its own steps: eight from 0 to 100% on the GU600
/// family, where only 0 is dark, and 25, 50, 75 and 100% on the GU112x16, which has no dark step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Brightness(u8);

impl Brightness {
    /// The dimmest step that is still lit.
    pub const MIN: Self = Self(14);
    /// Full brightness, as after a reset.
    pub const MAX: Self = Self(100);

    /// `percent` of full brightness. More than 100 is 100.
    pub const fn from_percent(percent: u8) -> Self {
        Self(if percent > 100 { 100 } else { percent })
    }

    /// The share of full brightness.
    pub const fn percent(self) -> u8 {
        self.0
    }

    pub(super) fn nearest(self, percentages: &[u16]) -> u8 {
        let percent = if self.0 == 0 { 0 } else { self.0.max(Self::MIN.0) };
        super::nearest(percentages, percent.into())
    }
}
