//! What the driver needs to know of a firmware. Being unnameable, it seals [`Firmware`].

use crate::protocol::Encoder;
use crate::protocol::font::Repertoire;
use crate::transport::Micros;
use crate::transport::kind::Medium;

/// One of the firmwares of this module. It cannot be implemented elsewhere.
pub trait Firmware: Facts {}

/// A number of places, for the driver's tables.
pub trait Places {
    type Of<T: Copy + Send>: AsMut<[T]> + Send;
    fn filled<T: Copy + Send>(value: T) -> Self::Of<T>;
}

#[derive(Debug)]
pub enum Slots<const N: usize> {}

impl<const N: usize> Places for Slots<N> {
    type Of<T: Copy + Send> = [T; N];
    fn filled<T: Copy + Send>(value: T) -> [T; N] {
        [value; N]
    }
}

pub trait Facts {
    type Encoder: Encoder;
    /// Keys and port reports that can wait.
    type Reports: Places;
    /// Canvases and consoles that are kept in step.
    type Surfaces: Places;
    /// Columns that direct drawing must remember, for want of a command that sets one dot.
    type Shadow: Places;
    const REPERTOIRE: Repertoire;
    const ALWAYS_BUFFERED: bool = false;
    /// How much longer start-up may take than the family's usual time.
    const SLOW_START: Micros = 0;

    fn encoder(medium: Medium) -> Self::Encoder {
        Self::Encoder::new(medium)
    }
}
