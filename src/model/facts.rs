//! What the driver needs to know of a firmware. Being unnameable, it seals [`Firmware`].

use crate::graphics::Plan;
use crate::protocol::Encoder;
use crate::protocol::font::Repertoire;
use crate::slots::Capacity;
use crate::transport::Micros;

/// One of the firmwares of this module. It cannot be implemented elsewhere.
pub trait Firmware: Facts {}

/// A model's encoder.
pub type EncoderOf<M> = <<M as super::Model>::Firmware as Facts>::Encoder;

/// The best plan for a model's commands.
pub type PlanOf<M> = <<M as super::Model>::Firmware as Facts>::Plan;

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
