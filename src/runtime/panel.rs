//! A driver for any firmware on any kind of link, behind one trait.

use core::time::Duration;

use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use super::erased::{AnyDelay, Typed};
use super::{AnyKey, BusError, Paragraph};
use crate::geometry::Glass;
use crate::graphics::Orientation;
use crate::gu600::{Checksum, Macro, Repeat, Scroll, ScrollDirection, Window};
use crate::model::capability::{Eeprom, Effects, Graphics, Gu600Family, Keys};
use crate::model::facts::EncoderOf;
use crate::model::{Extent, Model};
use crate::protocol::command::Command;
use crate::protocol::{Checked, EncodeText};
use crate::screen::label::Options;
use crate::screen::layout::LabelStyle;
use crate::text::{Font, ScrollText, Typesetter};
use crate::transport::kind::{Direction, Kind, Reads, SparesPort, WriteOnly};
use crate::{Brightness, InputError, Screen, Vfd};

pub type Outcome<T = ()> = Result<T, crate::Error<BusError>>;
pub type Driver<M, K, R> = Vfd<M, Typed<K, R>, AnyDelay>;
/// A screen that can hold enough characters to fill the largest glass in the narrowest font.
type LargeScreen<M> = Screen<M, 64, 1280>;

/// A driver and its screen as a trait object. Methods that return an `Option` give `None` if the
/// model lacks the feature.
pub trait Panel: Send {
    fn size(&self) -> Size;
    fn set_orientation(&mut self, orientation: Orientation);
    fn set_offset(&mut self, offset: Point);
    fn draw(&mut self, pixels: &mut dyn Iterator<Item = Pixel<BinaryColor>>);
    fn fill(&mut self, area: &Rectangle, color: BinaryColor);
    fn fill_with(&mut self, area: &Rectangle, colors: &mut dyn Iterator<Item = BinaryColor>);
    fn style(&self, area: Rectangle, font: Font) -> LabelStyle;
    fn label(&mut self, options: &Options, text: &str) -> Result<(), InputError>;
    fn show(&mut self) -> Outcome;
    fn show_within(&mut self, budget: Duration) -> Outcome<bool>;
    fn refresh(&mut self) -> Outcome;
    fn invalidate(&mut self);

    fn typesetter(&self, font: Font) -> Typesetter;
    fn write_text(&mut self, paragraph: Paragraph) -> Outcome;
    fn clear_glass(&mut self) -> Outcome;
    fn set_display_on(&mut self, on: bool) -> Outcome;
    fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Outcome;
    fn wait_until_idle(&mut self) -> Outcome;

    fn set_brightness(&mut self, brightness: Brightness) -> Option<Outcome>;
    /// Starts the module scrolling `ticker`, or stops it if that is `None`.
    fn scroll(&mut self, ticker: Option<Ticker>) -> Option<Outcome>;
    fn wait_for_key(&mut self, time_out: Duration) -> Option<KeyPress>;
    fn store_greeting(&mut self, greeting: Greeting) -> Option<Outcome>;
    fn read_checksum(&mut self) -> Option<Outcome<Checksum>>;
}

/// A line of text for the module to scroll, how many times to scroll it, and the speed in dots a
/// second.
pub type Ticker<'a> = (Paragraph<'a>, Repeat, u16);
pub type KeyPress = Outcome<Option<AnyKey>>;
pub type Greeting<'a> = (Paragraph<'a>, Option<Brightness>);

/// A driver and its screen. The methods that only some models have are stored as optional function
/// pointers.
pub struct Equipped<M: Model, K, R> {
    vfd: Driver<M, K, R>,
    screen: LargeScreen<M>,
    is_cautious: bool,
    brightness: Option<fn(&mut Self, Brightness) -> Outcome>,
    scroll: Option<fn(&mut Self, Option<Ticker>) -> Outcome>,
    keys: Option<fn(&mut Self, Duration) -> KeyPress>,
    greeting: Option<fn(&mut Self, Greeting) -> Outcome>,
    checksum: Option<fn(&mut Self) -> Outcome<Checksum>>,
}

impl<M: Model + Default, K: Kind, R: Direction> Equipped<M, K, R> {
    pub fn new(vfd: Driver<M, K, R>, mut screen: LargeScreen<M>, is_cautious: bool) -> Self {
        screen.enable_scrolling();
        Self {
            vfd,
            screen,
            is_cautious,
            brightness: None,
            scroll: None,
            keys: None,
            greeting: None,
            checksum: None,
        }
    }

    pub fn with_brightness(mut self) -> Self
    where
        M::Firmware: Graphics,
    {
        self.brightness = Some(|Self { vfd, .. }, brightness| vfd.set_brightness(brightness));
        self
    }

    pub fn with_scrolling(mut self) -> Self
    where
        M::Firmware: Effects,
    {
        self.scroll = Some(|Self { vfd, .. }, ticker| {
            let Some((line, repeat, speed)) = ticker else {
                vfd.select_window(Window::One)?;
                return vfd.kill_window();
            };
            let scroll = Scroll::new(ScrollDirection::Left, repeat).padded();
            check_scroll::<M>(scroll, line)?;
            vfd.select_window(Window::One)?;
            vfd.set_font(line.font)?;
            vfd.define_window(line.area)?;
            vfd.set_scroll_speed(speed)?;
            vfd.scroll_text(scroll, line.text)
        });
        self
    }

    pub fn with_macros(mut self) -> Self
    where
        M::Firmware: Eeprom,
    {
        self.greeting = Some(|Self { vfd, .. }, (paragraph, brightness)| {
            let mut greeting = Macro::new(M::default());
            brightness
                .into_iter()
                .try_for_each(|brightness| greeting.set_brightness(brightness))?;
            greeting.set_font(paragraph.font)?;
            let writer = greeting.text_in(paragraph.area).aligned(paragraph.align);
            writer.with_replacement(paragraph.replacement).write_str(paragraph.text)?;
            vfd.store_macro(0, &greeting)
        });
        self
    }
}

/// Checks a scroll's arguments by encoding it with a throwaway encoder. An invalid scroll is then
/// refused before any of its set-up commands are sent.
fn check_scroll<M: Model<Firmware: Effects>>(scroll: Scroll, line: Paragraph) -> Checked {
    EncoderOf::<M>::check_font(line.font)?;
    let text = ScrollText::new(Typesetter::of::<M>(line.font), line.text)?;
    let (mut encoder, mut command) =
        (EncoderOf::<M>::for_macro(Glass::new(M::SIZE)), Command::EMPTY);
    encoder.scroll(scroll, text.font, &text.codes, &mut command)
}

/// Enables the features of a display that need a readable link: keys and the checksum. For a
/// write-only link these methods return the panel unchanged.
pub trait ReadMethods: Direction + Sized + 'static {
    fn with_keys<M, K>(panel: Equipped<M, K, Self>) -> Equipped<M, K, Self>
    where
        M: Model<Firmware: Keys<Key: Into<AnyKey>>>,
        K: SparesPort,
    {
        panel
    }

    fn with_checksum<M, K>(panel: Equipped<M, K, Self>) -> Equipped<M, K, Self>
    where
        M: Model<Firmware: Gu600Family>,
        K: Kind,
    {
        panel
    }
}

impl ReadMethods for WriteOnly {}

impl<R: Reads + 'static> ReadMethods for R {
    fn with_keys<M, K>(mut panel: Equipped<M, K, Self>) -> Equipped<M, K, Self>
    where
        M: Model<Firmware: Keys<Key: Into<AnyKey>>>,
        K: SparesPort,
    {
        panel.keys = Some(|panel, time_out| Ok(panel.vfd.wait_for_key(time_out)?.map(Into::into)));
        panel
    }

    fn with_checksum<M, K>(mut panel: Equipped<M, K, Self>) -> Equipped<M, K, Self>
    where
        M: Model<Firmware: Gu600Family>,
        K: Kind,
    {
        panel.checksum = Some(|panel| panel.vfd.read_checksum());
        panel
    }
}

impl<M: Model + Default, K: Kind, R: Direction> Panel for Equipped<M, K, R>
where
    Self: Send,
{
    fn size(&self) -> Size {
        self.screen.size()
    }

    fn set_orientation(&mut self, orientation: Orientation) {
        self.screen.set_orientation(orientation);
    }

    fn set_offset(&mut self, offset: Point) {
        self.screen.set_offset(offset);
    }

    fn draw(&mut self, pixels: &mut dyn Iterator<Item = Pixel<BinaryColor>>) {
        let Ok(()) = self.screen.draw_iter(pixels);
    }

    fn fill(&mut self, area: &Rectangle, color: BinaryColor) {
        let Ok(()) = self.screen.fill_solid(area, color);
    }

    fn fill_with(&mut self, area: &Rectangle, colors: &mut dyn Iterator<Item = BinaryColor>) {
        let Ok(()) = self.screen.fill_contiguous(area, colors);
    }

    fn style(&self, area: Rectangle, font: Font) -> LabelStyle {
        LabelStyle::new::<M>(area, font)
    }

    fn label(&mut self, options: &Options, text: &str) -> Result<(), InputError> {
        self.screen.write_label(options, text)
    }

    fn show(&mut self) -> Outcome {
        self.vfd.show(&mut self.screen)
    }

    fn show_within(&mut self, budget: Duration) -> Outcome<bool> {
        self.vfd.show_within(&mut self.screen, budget)
    }

    fn refresh(&mut self) -> Outcome {
        self.vfd.refresh(&mut self.screen)
    }

    fn invalidate(&mut self) {
        self.screen.invalidate();
    }

    fn typesetter(&self, font: Font) -> Typesetter {
        Typesetter::of::<M>(font)
    }

    fn write_text(&mut self, paragraph: Paragraph) -> Outcome {
        self.vfd.set_font(paragraph.font)?;
        let writer = self.vfd.text_in(paragraph.area).aligned(paragraph.align).clipped();
        writer.with_replacement(paragraph.replacement).write_str(paragraph.text)
    }

    fn clear_glass(&mut self) -> Outcome {
        self.vfd.clear()
    }

    fn set_display_on(&mut self, on: bool) -> Outcome {
        self.vfd.set_display_on(on)
    }

    fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Outcome {
        self.vfd.write_raw(bytes, busy)
    }

    fn wait_until_idle(&mut self) -> Outcome {
        self.vfd.wait_until_idle()
    }

    fn set_brightness(&mut self, brightness: Brightness) -> Option<Outcome> {
        Some(self.brightness?(self, brightness))
    }

    fn scroll(&mut self, ticker: Option<Ticker>) -> Option<Outcome> {
        Some(self.scroll.filter(|_| !self.is_cautious)?(self, ticker))
    }

    fn wait_for_key(&mut self, time_out: Duration) -> Option<KeyPress> {
        Some(self.keys?(self, time_out))
    }

    fn store_greeting(&mut self, greeting: Greeting) -> Option<Outcome> {
        Some(self.greeting?(self, greeting))
    }

    fn read_checksum(&mut self) -> Option<Outcome<Checksum>> {
        Some(self.checksum?(self))
    }
}
