//! The examples, run as their users run them.

mod bring_up;
mod bytes;
mod cautious;
#[cfg(target_os = "linux")]
mod devices;
#[cfg(target_os = "linux")]
mod emulate;
mod emulators;
mod firmware;
mod follow;
mod loops;
mod pictures;
#[cfg(unix)]
mod plug;
mod qr_codes;
mod report;
#[cfg(unix)]
mod rivals;
mod rotation;
#[cfg(unix)]
mod running;
mod scripts;
#[cfg(target_os = "linux")]
mod service;
mod siblings;
mod support;
#[cfg(unix)]
mod terminal;
mod text;
