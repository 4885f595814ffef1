//! A simulator of the five modules, down to pin level, behind the embedded-hal traits.
//!
//! ```
//! use embedded_graphics::{prelude::*, primitives::Rectangle};
//! use noritake_vfd::sim::{Module, Simulator};
//! use noritake_vfd::{Vfd, model::Gu126x64, transport::Spi};
//!
//! let sim = Simulator::new(Module::GU126X64);
//! let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
//! let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init()?;
//! vfd.draw_outline(Rectangle::new(Point::new(1, 0), Size::new(4, 3)))?;
//!
//! assert!(sim.picture().to_string().starts_with(".####."));
//! assert_eq!(sim.violations(), []);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Time is virtual: it passes only in the simulator's delays and transfers. The simulator is
//! written from the datasheets separately from the driver, and shares no opcode or timing with it.
//! Its glyphs and patterns have the right sizes, but are not the real module's.

mod clock;
mod decode;
mod firmware;
mod glass;
mod glyphs;
mod gu600;
mod hal;
mod host;
mod k660;
mod lcd7806;
mod module;
mod picture;
mod receiver;
mod records;
mod render;
mod simulator;
mod syntax;
mod world;

pub use decode::{Decoded, decode};
pub use hal::{BusyPin, Delay, Fault, I2c, IrqPin, Pin, Spi, Uart};
pub use host::Host;
pub use module::Module;
pub use picture::Picture;
pub use records::{EepromWrite, Fate, Received, Violation};
pub use simulator::Simulator;
