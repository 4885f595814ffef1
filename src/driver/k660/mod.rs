//! Driver methods for the GU256x8 only.

// Rustdoc lists methods in the order of these modules. The blank line keeps rustfmt from sorting
// them.
mod commands;
mod form;

mod chain;

pub use form::{Form, FormEnd, FormReply};
