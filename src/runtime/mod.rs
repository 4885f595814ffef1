//! A display whose model and link are chosen at run time, as from a settings file.
//!
//! ```
//! # use noritake_vfd::sim::Simulator;
//! # let sim = Simulator::new("GU144x40D-K610A4".parse()?);
//! # let (port, delay, settings) = (sim.uart(), sim.delay(), "gu144x40d-k610a4\n");
//! use embedded_graphics::pixelcolor::BinaryColor;
//! use embedded_graphics::prelude::*;
//! use embedded_graphics::primitives::PrimitiveStyle;
//! use noritake_vfd::text::{Align, Font};
//! use noritake_vfd::{Brightness, runtime::AnyVfd, transport::Uart};
//!
//! let mut vfd = AnyVfd::new(settings.parse()?, Uart::new(port, 19_200), delay).init()?;
//! vfd.set_brightness(Brightness::from_percent(50))?;
//! let glass = vfd.bounding_box();
//! glass.into_styled(PrimitiveStyle::with_stroke(BinaryColor::On, 1)).draw(&mut vfd)?;
//! write!(vfd.label(glass.offset(-4), Font::LARGE).aligned(Align::Center), "{} °C", 21)?;
//! vfd.show()?;
//! # assert!(sim.picture().is_lit(143, 39));
//! # anyhow::Ok(())
//! ```
//!
//! This module needs an allocator but not `std`. On bare metal it exists only with the feature
//! `alloc`, so that the default features never force an allocator on firmware.

mod erased;
mod error;
mod key;
mod link;
mod open;
mod panel;
mod paragraph;
mod setup;
mod vfd;

pub use error::{BusError, Error, Feature};
pub use key::AnyKey;
pub use link::AnyLink;
pub use paragraph::Paragraph;
pub use setup::AnySetup;
pub use vfd::AnyVfd;
