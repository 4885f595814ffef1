//! A model and a transport from outside the crate, and code that is generic over all of them.

use std::convert::Infallible;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_hal::delay::DelayNs;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Dots, Extent, Model, firmware};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::transport::{Link, Register, Transport, Wiring, kind};
use noritake_vfd::{Error, Vfd};

use crate::support::calls::Call;
use crate::support::rigs::AnyRig;
use crate::support::station::Mode;
use crate::support::surfaces::Id;

struct Gu240x64;

impl Model for Gu240x64 {
    type Size = Dots<240, 64>;
    type Firmware = firmware::K612A8;
}

struct Gu140x32;

impl Model for Gu140x32 {
    type Size = Dots<140, 32>;
    type Firmware = firmware::Lcd7806;
}

/// Stands for a radio or a network link to a module's UART.
struct Tunnel(Simulator);

impl Link for Tunnel {
    type Error = Infallible;
    type Kind = kind::Uart;
    type Direction = kind::WriteOnly;

    fn wiring(&self) -> Wiring {
        Wiring::new().with_bit_rate(10, 19_200)
    }
}

impl Transport for Tunnel {
    fn write(
        &mut self,
        _: Register,
        bytes: &[u8],
        _: &mut impl DelayNs,
    ) -> Result<(), Error<Infallible>> {
        self.0.feed(bytes);
        Ok(())
    }
}

fn greet<M: Model, T: Transport>(
    vfd: &mut Vfd<M, T, impl DelayNs>,
    sim: &Simulator,
) -> Result<(), Error<T::Error>> {
    let (right, bottom) = (M::SIZE.width - 1, M::SIZE.height - 1);
    vfd.set_display_on(false)?;
    vfd.text_at(Point::new(0, 7)).write_str("Hello")?;
    assert!(sim.picture().to_string().contains('#') && !sim.is_display_on());

    let mut canvas = Canvas::<M>::new();
    let Ok(()) = Pixel(Point::new(right as i32, bottom as i32), BinaryColor::On).draw(&mut canvas);
    vfd.flush(&mut canvas)?;
    vfd.set_display_on(true)?;
    assert!(sim.picture().is_lit(right, bottom) && sim.is_display_on());
    assert_eq!(sim.picture().to_string().matches('#').count(), 1);
    Ok(())
}

#[test]
fn siblings_on_a_transport_of_ones_own() {
    let sim = Simulator::new(Module::GU160X64.with_size(240, 64));
    greet(&mut Vfd::new(Gu240x64, Tunnel(sim.clone()), sim.delay()).init().unwrap(), &sim).unwrap();
    let sim = Simulator::new(Module::GU112X16.with_size(140, 32));
    greet(&mut Vfd::new(Gu140x32, Tunnel(sim.clone()), sim.delay()).init().unwrap(), &sim).unwrap();
}

/// The rigs make these calls from code that knows neither the model nor the link.
fn generic_code(rig: &AnyRig, mb: bool) {
    let mut station = rig.start(mb, Mode::Blocking);
    let sim = station.sim.clone();
    station.make(Call::DisplayOn(false));
    station.make(Call::Text(Point::new(0, 7), "Hello".into()));
    assert!(sim.picture().to_string().contains('#') && !sim.is_display_on());

    let corner = sim.picture().bounding_box().bottom_right().unwrap();
    Pixel(corner, BinaryColor::On).draw(&mut station.surfaces().canvas(Id::Whole)).unwrap();
    station.make(Call::Show(Id::Whole));
    station.make(Call::DisplayOn(true));
    assert!(sim.picture().is_lit(corner.x as u32, corner.y as u32) && sim.is_display_on());
    assert_eq!(sim.picture().to_string().matches('#').count(), 1);
}

on_every_rig!(generic_code);
