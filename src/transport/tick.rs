//! Finding out, by MB, whether the host's delay can wake within a byte's time.
//!
//! Under an operating system every delay may last a whole tick of up to 10 ms. Sleeping once a
//! byte would then make a frame take seconds, so the driver follows MB by looking at it instead.
//! Either way is safe: only the speed depends on the verdict.

use super::Micros;

/// A delay that misses so many pulses in a row is coarse.
const PROBES: u8 = 8;
/// The busy times, in µs, of the bytes that are probed: a pulse that is long enough to be caught,
/// and shorter than a tick.
const BRIEF: core::ops::RangeInclusive<Micros> = 40..=700;
/// The fewest and the most looks for MB's rise, as powers of two. How long one takes is not known,
/// and a slow host would pay for too many each time that it misses a pulse.
const FEWEST_LOOKS: u8 = 4;
const MOST_LOOKS: u8 = 13;

/// What is known of the delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tick {
    Unknown {
        misses: u8,
    },
    Fine,
    /// It is coarse, and MB has not yet been seen to rise within `2 ^ looks` looks.
    Searching {
        looks: u8,
    },
    /// It is coarse, and MB has been seen to rise within `2 ^ looks` looks.
    Following {
        looks: u8,
    },
}

impl Tick {
    pub const UNKNOWN: Self = Self::Unknown { misses: 0 };

    pub fn is_coarse(self) -> bool {
        matches!(self, Self::Searching { .. } | Self::Following { .. })
    }

    /// Whether the pulse of a byte that is so `busy` is worth looking for.
    pub fn has_use_for(self, busy: Micros) -> bool {
        match self {
            Self::Unknown { .. } => BRIEF.contains(&busy),
            Self::Fine => false,
            Self::Searching { .. } | Self::Following { .. } => busy >= *BRIEF.start(),
        }
    }

    /// How often to look for MB to rise.
    pub fn looks(self) -> u16 {
        match self {
            Self::Searching { looks } | Self::Following { looks } => 1 << looks,
            Self::Unknown { .. } | Self::Fine => 0,
        }
    }

    pub fn after_probe(self, seen: bool) -> Self {
        match self {
            _ if seen => Self::Fine,
            Self::Unknown { misses } if misses < PROBES => Self::Unknown { misses: misses + 1 },
            _ => Self::Searching { looks: FEWEST_LOOKS },
        }
    }

    /// `look` is the one at which MB rose, if it did.
    pub fn after_rise(self, look: Option<u16>) -> Self {
        match (self, look) {
            (Self::Searching { looks } | Self::Following { looks }, Some(look)) => {
                let was_close = look >= self.looks() / 2 && looks < MOST_LOOKS;
                Self::Following { looks: looks + u8::from(was_close) }
            }
            // A look takes longer than a pulse, so more than one would be wasted.
            (Self::Searching { looks: MOST_LOOKS }, None) => Self::Following { looks: 0 },
            (Self::Searching { looks }, None) => Self::Searching { looks: looks + 1 },
            _ => self,
        }
    }
}
