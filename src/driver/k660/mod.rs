//! What only the GU256x8 does.

mod chain;
mod commands;
mod form;

pub use form::{Form, FormEnd, FormReply};
