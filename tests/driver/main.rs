//! The drivers against the simulator, through the public API and the real transports.

#[macro_use]
mod support;

mod bad_input;
mod commands_gu600;
mod commands_k660;
mod commands_lcd;
mod corruption;
mod datasheet_examples;
mod drawing;
mod extending;
mod faults;
mod keys;
mod modes;
mod noise;
mod pacing;
mod pseudo_terminal;
mod recovery;
mod runtime;
mod simulated_hosts;
mod simulated_modules;
mod surfaces;
mod text;
mod transports;
