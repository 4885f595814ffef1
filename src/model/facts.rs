//! What the driver needs to know of a firmware. Being unnameable, it seals [`Firmware`].

use core::marker::PhantomData;

use crate::geometry::Extent;
use crate::graphics::Plan;
use crate::protocol::Encoder;
use crate::protocol::font::Repertoire;
use crate::slots::Capacity;
use crate::text::alphabet::{Alphabet, HasRepertoire, Unicode};
use crate::transport::Micros;

/// A display module: a glass of some size, run by some firmware.
///
/// The letters after the dash in a part number name the firmware, so a sibling takes four lines:
///
/// ```
/// use noritake_vfd::model::{Dots, Model, firmware};
///
/// /// GU144x40D-K610A4
/// struct Gu144x40;
///
/// impl Model for Gu144x40 {
///     type Size = Dots<144, 40>;
///     type Firmware = firmware::K610A4;
/// }
/// ```
pub trait Model {
    /// The size of the glass.
    type Size: Extent;
    /// The commands, links and timings.
    type Firmware: Firmware;

    // Not a constant or a type, which a `dyn Model` or an outside model would have to name.
    #[doc(hidden)]
    fn alphabet() -> impl Alphabet
    where
        Self: Sized,
    {
        Unicode::<Self::Firmware>(PhantomData)
    }
}

/// One of the firmwares of this module. It cannot be implemented elsewhere.
pub trait Firmware: Facts {}

/// A model's encoder.
pub type EncoderOf<M> = <<M as Model>::Firmware as Facts>::Encoder;

/// The best plan for a model's commands.
pub type PlanOf<M> = <<M as Model>::Firmware as Facts>::Plan;

pub trait Facts {
    type Encoder: Encoder;
    type Plan: Plan;
    /// Keys and port reports that can wait.
    type Reports: Capacity;
    /// Canvases and consoles that are kept in step.
    type Surfaces: Capacity;
    /// Bytes of the command in flight that the driver keeps, to finish it in a later call.
    type Outbox: Capacity;
    /// Columns that direct drawing must remember, for want of a command that sets one dot.
    type Shadow: Capacity;
    const REPERTOIRE: Repertoire;
    /// Whether it queues the bytes of a serial link; `None` where that is a setting.
    const BUFFER: Option<bool> = Some(false);
    /// How much longer start-up may take than the family's usual time.
    const SLOW_START: Micros = 0;
}

impl<F: Facts> HasRepertoire for F {
    const REPERTOIRE: Repertoire = <F as Facts>::REPERTOIRE;
}
