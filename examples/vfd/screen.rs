//! A driver for any model on any link, behind one trait.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::gu600::{Checksum, KeypadKey, Macro, Repeat, Scroll, ScrollDirection, Window};
use noritake_vfd::k660::KeyEvent;
use noritake_vfd::model::capability::{Accepts, Eeprom, Effects, Graphics, Gu600Family, Keys};
use noritake_vfd::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8, Model};
use noritake_vfd::sim::Picture;
use noritake_vfd::text::{Align, Font, Typesetter};
use noritake_vfd::transport::kind::{self, Reads, SparesPort};
use noritake_vfd::transport::{Packets, Transport};
use noritake_vfd::{Brightness, Setup, Vfd};

use crate::cli::{LinkName, Options};
use crate::link::{AnyLink, Cause, Clock, Wire};
use crate::module::ModelName;
use crate::trace::Trace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Init,
    Attach,
    AssumeIdle,
}

/// Text that is wrapped in a box, and clipped to it.
#[derive(Clone, Copy, Debug)]
pub struct Paragraph<'a> {
    pub text: &'a str,
    pub area: Rectangle,
    pub font: Font,
    pub align: Align,
    pub replacement: char,
}

impl<'a> Paragraph<'a> {
    pub fn new(text: &'a str, area: Rectangle, font: Font, align: Align) -> Self {
        Self { text, area, font, align, replacement: '?' }
    }
}

/// One line of text that the module scrolls leftwards by itself.
#[derive(Clone, Copy, Debug)]
pub struct Ticker<'a> {
    pub text: &'a str,
    pub area: Rectangle,
    pub font: Font,
    pub times: u8,
    pub dots_per_second: u16,
}

/// What the model cannot do on this link is an error that says so.
pub trait Screen {
    fn typesetter(&self, font: Font) -> Typesetter;
    fn show(&mut self, picture: &Picture) -> Result<()>;
    fn write(&mut self, paragraph: Paragraph) -> Result<()>;
    fn clear(&mut self) -> Result<()>;
    fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Result<()>;
    fn wait_until_idle(&mut self) -> Result<()>;
    fn set_brightness(&mut self, brightness: Brightness) -> Result<()>;
    /// `None` stops it.
    fn scroll(&mut self, ticker: Option<Ticker>) -> Result<()>;
    fn wait_for_key(&mut self, time_out: Duration) -> Result<Option<String>>;
    fn store_greeting(&mut self, paragraph: Paragraph) -> Result<()>;
    fn read_checksum(&mut self) -> Result<Checksum>;
}

type Ability<V, A, R = ()> = Option<fn(&mut V, A) -> Result<R>>;
type Scroller<V> = fn(&mut V, Option<Ticker>) -> Result<()>;

struct Panel<M: Model, T> {
    model: M,
    vfd: Vfd<M, T, Clock>,
    canvas: Canvas<M>,
    brightness: Ability<Self, Brightness>,
    scroll: Option<Scroller<Self>>,
    keys: Ability<Self, Duration, Option<String>>,
    greeting: Option<fn(&mut Self, Paragraph) -> Result<()>>,
    checksum: Ability<Self, (), Checksum>,
}

impl<M: Model + Copy, T: Transport<Error = Cause, Direction: Reads>> Screen for Panel<M, T> {
    fn typesetter(&self, font: Font) -> Typesetter {
        Typesetter::new(self.model, font)
    }

    fn show(&mut self, picture: &Picture) -> Result<()> {
        let glass = self.canvas.bounding_box();
        let colors = glass.points().map(|dot| picture.is_lit(dot.x as u32, dot.y as u32).into());
        self.canvas.fill_contiguous(&glass, colors)?;
        Ok(self.vfd.flush(&mut self.canvas)?)
    }

    fn write(&mut self, paragraph: Paragraph) -> Result<()> {
        self.vfd.set_font(paragraph.font)?;
        let writer = self.vfd.text_in(paragraph.area).aligned(paragraph.align).clipped();
        Ok(writer.with_replacement(paragraph.replacement).write_str(paragraph.text)?)
    }

    fn clear(&mut self) -> Result<()> {
        Ok(self.vfd.clear()?)
    }

    fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Result<()> {
        Ok(self.vfd.write_raw(bytes, busy)?)
    }

    fn wait_until_idle(&mut self) -> Result<()> {
        Ok(self.vfd.wait_until_idle()?)
    }

    fn set_brightness(&mut self, brightness: Brightness) -> Result<()> {
        self.brightness.context("this model has one brightness")?(self, brightness)
    }

    fn scroll(&mut self, ticker: Option<Ticker>) -> Result<()> {
        self.scroll.context("this model cannot scroll by itself")?(self, ticker)
    }

    fn wait_for_key(&mut self, time_out: Duration) -> Result<Option<String>> {
        let lacking = "keys need a GU256x8, or a GU160x64 or GU126x64 on a serial link";
        self.keys.context(lacking)?(self, time_out)
    }

    fn store_greeting(&mut self, paragraph: Paragraph) -> Result<()> {
        self.greeting.context("only the GU160x64 and GU126x64 can store a message")?(
            self, paragraph,
        )
    }

    fn read_checksum(&mut self) -> Result<Checksum> {
        self.checksum.context("this model or link has no checksum")?(self, ())
    }
}

trait Describe {
    fn describe(self) -> String;
}

impl Describe for KeypadKey {
    fn describe(self) -> String {
        let name = self.number().map_or("no single key".into(), |number| format!("key {number}"));
        format!("{:02X} {name}", self.raw())
    }
}

impl Describe for KeyEvent {
    fn describe(self) -> String {
        format!("{:02X} {:?}", self.raw(), self.key())
    }
}

impl<M: Model + Copy, T: Transport<Error = Cause, Direction: Reads>> Panel<M, T> {
    fn start(model: M, setup: Setup<Vfd<M, T, Clock>>, start: Start) -> Result<Self>
    where
        M::Firmware: Accepts<T::Kind>,
    {
        let started = match start {
            Start::Init => setup.init(),
            Start::Attach => setup.attach(),
            Start::AssumeIdle => Ok(setup.assume_idle()),
        };
        let vfd = started.map_err(noritake_vfd::Error::from).context("the module did not start")?;
        let canvas = Canvas::new();
        Ok(Self {
            model,
            vfd,
            canvas,
            brightness: None,
            scroll: None,
            keys: None,
            greeting: None,
            checksum: None,
        })
    }

    fn dims(&mut self)
    where
        M::Firmware: Graphics,
    {
        self.brightness = Some(|panel, brightness| Ok(panel.vfd.set_brightness(brightness)?));
    }

    fn scrolls(&mut self)
    where
        M::Firmware: Effects,
    {
        self.scroll = Some(|Self { vfd, .. }, ticker| {
            vfd.select_window(Window::One)?;
            let Some(ticker) = ticker else { return Ok(vfd.kill_window()?) };
            vfd.set_font(ticker.font)?;
            vfd.define_window(ticker.area)?;
            vfd.set_scroll_speed(ticker.dots_per_second)?;
            let scroll = Scroll::new(ScrollDirection::Left, Repeat::Times(ticker.times)).padded();
            Ok(vfd.scroll_text(scroll, ticker.text)?)
        });
    }

    fn has_keys(&mut self)
    where
        M::Firmware: Keys<Key: Describe>,
        T::Kind: SparesPort,
    {
        self.keys =
            Some(|panel, time_out| Ok(panel.vfd.wait_for_key(time_out)?.map(Describe::describe)));
    }

    fn stores(&mut self)
    where
        M::Firmware: Eeprom,
    {
        self.greeting = Some(|panel, paragraph| {
            let mut greeting = Macro::new(panel.model);
            greeting.set_font(paragraph.font)?;
            greeting.text_in(paragraph.area).aligned(paragraph.align).write_str(paragraph.text)?;
            Ok(panel.vfd.store_macro(0, &greeting)?)
        });
    }

    fn sums(&mut self)
    where
        M::Firmware: Gu600Family,
    {
        self.checksum = Some(|panel, ()| Ok(panel.vfd.read_checksum()?));
    }
}

pub fn open(
    options: &Options,
    wire: Box<dyn Wire>,
    trace: Trace,
    clock: Clock,
    start: Start,
) -> Result<Box<dyn Screen>> {
    let is_narrow = options.parallel.len() == 6;
    // A module that the pin does not reset has been on since before this program started.
    let is_running = !wire.lines().reset;

    macro_rules! panel {
        ($model:ident, $link:expr, [$($ability:ident),*] $(, $adjust:expr)?) => {{
            let mut setup = Vfd::new($model, $link, clock);
            if is_running {
                setup = setup.with_start_up_time(Duration::from_millis(30));
            }
            $(if options.buffer {
                setup = $adjust(setup);
            })?
            let mut panel = Panel::start($model, setup, start)?;
            $(panel.$ability();)*
            Box::new(panel)
        }};
    }
    macro_rules! link {
        ($kind:ident) => {
            AnyLink::<kind::$kind>::new(wire, trace, is_narrow)
        };
    }
    macro_rules! with_packets {
        ($model:ident, $kind:ident, $abilities:tt $(, $adjust:expr)?) => {
            match options.packets {
                true => panel!($model, Packets::new(link!($kind)), $abilities),
                false => panel!($model, link!($kind), $abilities $(, $adjust)?),
            }
        };
    }
    macro_rules! full_gu600 {
        ($model:ident, $($rest:tt)*) => {
            match options.link() {
                LinkName::Uart => with_packets!($model, Uart, $($rest)*),
                LinkName::I2c => with_packets!($model, I2c, $($rest)*),
                _ => with_packets!($model, Spi, $($rest)*),
            }
        };
    }

    use LinkName::{Parallel, Spi, Uart};
    Ok(match (options.model, options.link()) {
        (ModelName::Gu160x64, Parallel) => {
            panel!(Gu160x64, link!(Parallel), [dims, scrolls, stores])
        }
        (ModelName::Gu160x64, _) => {
            full_gu600!(
                Gu160x64,
                [dims, scrolls, stores, has_keys, sums],
                Setup::<Vfd<_, _, _>>::with_buffer
            )
        }
        (ModelName::Gu128x64, _) => full_gu600!(Gu128x64, [dims, scrolls, sums]),
        (ModelName::Gu126x64, Parallel) => panel!(Gu126x64, link!(Parallel), [dims, stores]),
        (ModelName::Gu126x64, Uart) => {
            panel!(Gu126x64, link!(Uart), [dims, stores, has_keys, sums])
        }
        (ModelName::Gu126x64, Spi) => panel!(Gu126x64, link!(Spi), [dims, stores, has_keys, sums]),
        (ModelName::Gu112x16, Parallel) if is_narrow => panel!(Gu112x16, link!(Lcd4), [dims]),
        (ModelName::Gu112x16, Parallel) => panel!(Gu112x16, link!(Lcd8), [dims]),
        (ModelName::Gu112x16, Uart) => panel!(Gu112x16, link!(Uart), [dims]),
        (ModelName::Gu112x16, Spi) => panel!(Gu112x16, link!(Spi), [dims]),
        (ModelName::Gu256x8, Uart) => panel!(Gu256x8, link!(Uart), [has_keys]),
        (ModelName::Gu256x8, Spi) => panel!(Gu256x8, link!(Spi), [has_keys]),
        (model, link) => bail!("the {model} has no {link:?} link"),
    })
}
