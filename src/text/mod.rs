//! Text.
pub use crate::protocol::font::{CodePage, Face, Font};
