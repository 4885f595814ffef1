//! What a canvas or a console remembers of its last flush.

/// The ticket of a canvas or a console that the user has invalidated.
pub const INVALIDATED: u32 = u32::MAX;
