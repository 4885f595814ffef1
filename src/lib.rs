//! A driver for Noritake Itron's graphic vacuum fluorescent modules.
#![no_std]

#[cfg(any(test, all(feature = "sim", not(target_os = "none"))))]
extern crate std;

mod geometry;
pub mod graphics;
pub mod model;
mod protocol;
#[cfg(all(feature = "sim", not(target_os = "none")))]
pub mod sim;
pub mod text;
