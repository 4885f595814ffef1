//! The examples, run as their users run them.

mod bring_up;
mod bytes;
#[cfg(target_os = "linux")]
mod devices;
mod firmware;
mod loops;
mod pictures;
mod support;
mod text;
