//! Brightness, on one scale for all models.

/// A brightness in percent, which each model rounds to the nearest of its own levels.
///
/// The GU600 family has eight levels from 0 to 100%, and any value above 0 stays lit. The GU112x16
/// has 25, 50, 75 and 100%, so even 0 does not darken it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Brightness(u8);

impl Brightness {
    /// The dimmest level that is still lit.
    pub const MIN: Self = Self(14);
    /// Full brightness, as after a reset.
    pub const MAX: Self = Self(100);

    /// A brightness of `percent` percent. Values over 100 are clamped to 100.
    pub const fn from_percent(percent: u8) -> Self {
        Self(if percent > 100 { 100 } else { percent })
    }

    /// The brightness in percent, from 0 to 100.
    pub const fn percent(self) -> u8 {
        self.0
    }

    /// The index of the nearest level in `percentages`. A brightness above 0 is never rounded down
    /// to 0.
    pub(super) fn nearest(self, percentages: &[u16]) -> u8 {
        let percent = if self.0 == 0 { 0 } else { self.0.max(Self::MIN.0) };
        super::nearest(percentages, percent.into())
    }
}
