//! Chooses the driver for a firmware and a kind of link, and starts it.

use alloc::boxed::Box;
use core::any::Any;
use core::marker::PhantomData;
use core::time::Duration;

use super::erased::{AnyDelay, DynTransport, Typed};
use super::panel::{Driver, Equipped, Panel, ReadMethods};
use super::{Error, Feature};
use crate::driver::{Caution, caution};
use crate::model::capability::Accepts;
use crate::model::facts::EncoderOf;
use crate::model::firmware::{Firmware, K610A4, K610A7, K612A8, K660A7, Lcd7806};
use crate::model::{Dots, Extent, FirmwareName, Model, PartNumber};
use crate::transport::Link;
use crate::transport::kind::sealed::Direction as _;
use crate::transport::kind::{
    I2c, Kind, Lcd4, Lcd8, Medium, Packets, Parallel, ReadWrite, Serial, SparesPort, Spi, Uart,
    UntimedReads, WriteOnly,
};
use crate::{Screen, Setup, Vfd};

/// A stand-in model with firmware `F` and the largest glass that this firmware can have. The driver
/// compiled for it also serves every smaller model with that firmware.
pub struct Largest<F, S = Dots<256, 64>>(PhantomData<(F, S)>);

impl<F: Firmware, S: Extent> Model for Largest<F, S> {
    type Size = S;
    type Firmware = F;
}

impl<F, S> Default for Largest<F, S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

type A8 = Largest<K612A8>;
type A7 = Largest<K610A7>;
type A4 = Largest<K610A4>;
type Lcd = Largest<Lcd7806>;
type K660 = Largest<K660A7, Dots<256, 8>>;

pub struct Parts {
    pub link: Box<dyn DynTransport>,
    pub delay: AnyDelay,
    pub settings: Settings,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub part: PartNumber,
    pub start: Start,
    pub start_up_time: Option<Duration>,
    pub buffer: bool,
    pub far_positions: bool,
    /// The functions that implement `AnySetup::cautious` for this part's firmware, or `None` if
    /// that mode is off.
    pub caution: Option<&'static AnyCaution>,
}

/// A type-erased [`Caution`]. The concrete type depends on the firmware, which is only known at run
/// time.
type AnyCaution = dyn Any + Send + Sync;

/// The functions that implement the cautious mode for `firmware`. Only `AnySetup::cautious` calls
/// this, so a program that never uses that mode does not link them.
pub fn caution_for(firmware: FirmwareName) -> &'static AnyCaution {
    match firmware {
        FirmwareName::K612A8 => &const { caution::<A8>() },
        FirmwareName::K610A7 => &const { caution::<A7>() },
        FirmwareName::K610A4 => &const { caution::<A4>() },
        FirmwareName::Lcd7806 => &const { caution::<Lcd>() },
        FirmwareName::K660A7 => &const { caution::<K660>() },
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Start {
    Init,
    Attach,
    AssumeIdle,
}

type Opened = Result<Box<dyn Panel>, Error>;
pub type Opener = fn(Parts) -> Opened;

/// The function that starts a driver on a link of type `T`. It is chosen at compile time, so
/// drivers for other kinds of link are not compiled.
pub fn opener<T: Link>() -> Opener {
    const fn of_kind<K: Kind, R: ReadMethods>() -> Opener {
        match (K::MEDIUM, K::PACKETS) {
            (Medium::Spi, false) => on_uart_or_spi::<Spi, R>,
            (Medium::Uart, false) => on_uart_or_spi::<Uart, R>,
            (Medium::I2c, false) => on_i2c::<R>,
            (Medium::Spi, true) => in_packets::<Spi, R>,
            (Medium::Uart, true) => in_packets::<Uart, R>,
            (Medium::I2c, true) => in_packets::<I2c, R>,
            (Medium::Parallel, _) => on_parallel::<R>,
            (Medium::Lcd8, _) => on_lcd_bus::<Lcd8, R>,
            (Medium::Lcd4, _) => on_lcd_bus::<Lcd4, R>,
        }
    }
    const {
        match (T::Direction::READS, T::Direction::READS_END) {
            (true, true) => of_kind::<T::Kind, ReadWrite>(),
            (true, false) => of_kind::<T::Kind, UntimedReads>(),
            (false, _) => of_kind::<T::Kind, WriteOnly>(),
        }
    }
}

fn on_uart_or_spi<K: Serial + 'static, R: ReadMethods>(parts: Parts) -> Opened
where
    K612A8: Accepts<K>,
    K610A7: Accepts<K>,
    K610A4: Accepts<K>,
    Lcd7806: Accepts<K>,
    K660A7: Accepts<K>,
{
    match parts.settings.part.firmware() {
        FirmwareName::K612A8 => serial_a8(parts.start_as::<A8, K, R>(buffer)?),
        FirmwareName::K610A7 => serial_a7(parts.start::<A7, K, R>()?),
        FirmwareName::K610A4 => {
            let panel = parts.start::<A4, K, R>()?.with_brightness().with_macros();
            Ok(Box::new(R::with_checksum(R::with_keys(panel))))
        }
        FirmwareName::Lcd7806 => Ok(Box::new(parts.start::<Lcd, K, R>()?.with_brightness())),
        FirmwareName::K660A7 => {
            Ok(Box::new(R::with_keys(parts.start_as::<K660, K, R>(far_positions)?)))
        }
    }
}

fn on_i2c<R: ReadMethods>(parts: Parts) -> Opened {
    match parts.settings.part.firmware() {
        FirmwareName::K612A8 => serial_a8(parts.start_as::<A8, I2c, R>(buffer)?),
        FirmwareName::K610A7 => serial_a7(parts.start::<A7, I2c, R>()?),
        _ => parts.lacks(Feature::I2c),
    }
}

fn in_packets<K: Serial + 'static, R: ReadMethods>(parts: Parts) -> Opened
where
    K612A8: Accepts<Packets<K>>,
    K610A7: Accepts<Packets<K>>,
{
    match parts.settings.part.firmware() {
        FirmwareName::K612A8 => serial_a8(parts.start::<A8, Packets<K>, R>()?),
        FirmwareName::K610A7 => serial_a7(parts.start::<A7, Packets<K>, R>()?),
        _ => parts.lacks(Feature::Packets),
    }
}

fn on_parallel<R: ReadMethods>(parts: Parts) -> Opened {
    match parts.settings.part.firmware() {
        FirmwareName::K612A8 => {
            let panel = parts.start::<A8, Parallel, R>()?;
            Ok(Box::new(panel.with_brightness().with_scrolling().with_macros()))
        }
        FirmwareName::K610A4 => {
            Ok(Box::new(parts.start::<A4, Parallel, R>()?.with_brightness().with_macros()))
        }
        _ => parts.lacks(Feature::Parallel),
    }
}

fn on_lcd_bus<K: Kind + 'static, R: ReadMethods>(parts: Parts) -> Opened
where
    Lcd7806: Accepts<K>,
{
    match parts.settings.part.firmware() {
        FirmwareName::Lcd7806 => Ok(Box::new(parts.start::<Lcd, K, R>()?.with_brightness())),
        _ => parts.lacks(Feature::LcdBus),
    }
}

fn serial_a8<K: SparesPort + 'static, R: ReadMethods>(panel: Equipped<A8, K, R>) -> Opened {
    let panel = panel.with_brightness().with_scrolling().with_macros();
    Ok(Box::new(R::with_checksum(R::with_keys(panel))))
}

fn serial_a7<K: Kind + 'static, R: ReadMethods>(panel: Equipped<A7, K, R>) -> Opened {
    Ok(Box::new(R::with_checksum(panel.with_brightness().with_scrolling())))
}

type Unstarted<M, K, R> = Setup<Driver<M, K, R>>;

fn buffer<K: Serial, R: ReadMethods>(
    setup: Unstarted<A8, K, R>,
    settings: Settings,
) -> Unstarted<A8, K, R> {
    if settings.buffer { setup.with_buffer() } else { setup }
}

fn far_positions<K: Kind, R: ReadMethods>(
    setup: Unstarted<K660, K, R>,
    settings: Settings,
) -> Unstarted<K660, K, R> {
    if settings.far_positions { setup.with_far_positions() } else { setup }
}

impl Parts {
    fn lacks(self, feature: Feature) -> Opened {
        Err(Error::Lacks(self.settings.part, feature))
    }

    fn start<M, K: Kind, R: ReadMethods>(self) -> Result<Equipped<M, K, R>, Error>
    where
        M: Model<Firmware: Accepts<K>> + Default + 'static,
    {
        self.start_as(|setup, _| setup)
    }

    /// Builds and starts the driver for model `M`. `adjust` applies the settings that only this
    /// model has.
    fn start_as<M, K: Kind, R: ReadMethods>(
        self,
        adjust: impl FnOnce(Unstarted<M, K, R>, Settings) -> Unstarted<M, K, R>,
    ) -> Result<Equipped<M, K, R>, Error>
    where
        M: Model<Firmware: Accepts<K>> + Default + 'static,
    {
        let Self { link, delay, settings } = self;
        let glass = settings.part.size();
        let setup = Vfd::new(M::default(), Typed::new(link), delay).with_glass(glass);
        let mut setup = adjust(setup, settings);
        if let Some(time) = settings.start_up_time {
            setup = setup.with_start_up_time(time);
        }
        let caution = settings.caution.and_then(|any| any.downcast_ref::<Caution<EncoderOf<M>>>());
        if let Some(caution) = caution {
            setup = setup.with_caution(caution);
        }
        let started = match settings.start {
            Start::Init => setup.init(),
            Start::Attach => setup.attach(),
            Start::AssumeIdle => Ok(setup.assume_idle()),
        };
        Ok(Equipped::new(
            started.map_err(crate::Error::from)?,
            Screen::new().cropped(glass),
            caution.is_some(),
        ))
    }
}
