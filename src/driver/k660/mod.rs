//! What only the GU256x8 does.

// In the order that rustdoc is to list their methods.
mod commands;
mod form;

mod chain;

pub use form::{Form, FormEnd, FormReply};
