//! The drivers against the simulator, through the public API and the real transports.

#[macro_use]
mod support;

mod bad_input;
mod budgets;
mod cautious;
mod commands_gu600;
mod commands_k660;
mod commands_lcd;
mod corruption;
mod datasheet_examples;
mod delays;
mod drawing;
mod extending;
mod faults;
mod forms;
mod hosts;
mod interruption;
mod keys;
mod many_surfaces;
mod modes;
mod modules;
mod noise;
mod pacing;
mod power_loss;
mod pseudo_terminal;
mod random;
mod readings;
mod recovery;
mod runtime;
mod sequences;
mod simulated_hosts;
mod simulated_modules;
mod surfaces;
mod text;
mod transports;
