//! The traits that describe a model and its firmware to the driver. Users cannot name [`Facts`],
//! which seals [`Firmware`].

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
/// The letters after the dash in a part number name the firmware. So a module of another size with
/// a supported firmware takes only a few lines:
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
    /// The module's firmware, which determines its commands, links and timings.
    type Firmware: Firmware;

    // The model's character set. This is a method so that it can have a default and be left out of
    // `dyn Model`. An associated type would have to be spelled out in `dyn Model` and in every
    // user-defined model, and an associated constant would rule out `dyn Model`.
    #[doc(hidden)]
    fn alphabet() -> impl Alphabet
    where
        Self: Sized,
    {
        Unicode::<Self::Firmware>(PhantomData)
    }
}

/// One of the firmwares in [`firmware`](super::firmware). This trait cannot be implemented outside
/// this crate.
pub trait Firmware: Facts {}

/// The type that encodes commands for model `M`.
pub type EncoderOf<M> = <<M as Model>::Firmware as Facts>::Encoder;

/// The type that plans the graphics commands of a flush on model `M`.
pub type PlanOf<M> = <<M as Model>::Firmware as Facts>::Plan;

pub trait Facts {
    type Encoder: Encoder;
    type Plan: Plan;
    /// How many key presses and port reports the driver can queue.
    type Reports: Capacity;
    /// How many canvases, consoles and screens the driver can track at once. A tracked one is
    /// updated by sending only its changes.
    type Surfaces: Capacity;
    /// How many bytes of the current command the driver buffers, so that a later call can finish
    /// sending the command if this call is interrupted.
    type Outbox: Capacity;
    /// How many columns of the glass the driver keeps a copy of when it draws without a canvas. The
    /// copy is only needed if the firmware has no command that sets a single dot.
    type Shadow: Capacity;
    const REPERTOIRE: Repertoire;
    /// Whether the module has a receive buffer on its serial links, or `None` if the user can
    /// switch that on and off.
    const BUFFER: Option<bool> = Some(false);
    /// How much longer start-up may take than the family's usual time.
    const SLOW_START: Micros = 0;
}

impl<F: Facts> HasRepertoire for F {
    const REPERTOIRE: Repertoire = <F as Facts>::REPERTOIRE;
}
