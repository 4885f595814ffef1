//! What the user has asked for, kept as plainly as can be. `None` stands for what they cannot know.

use std::collections::VecDeque;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::ImageOrder;
use noritake_vfd::gu600::{Pen, Window};
use noritake_vfd::k660::{Address, DisplayMode};
use noritake_vfd::sim::{Picture, Simulator};
use noritake_vfd::text::Font;

use crate::support::calls::Call;
use crate::support::glyphs::glyph;
use crate::support::rigs::{AnyRig, CHAINED};
use crate::support::surfaces::{AnySurfaces, Id};

pub type Verdict = Result<(), String>;

pub fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: T, wanted: Option<T>) -> Verdict {
    match wanted {
        Some(wanted) if wanted != found => Err(format!("{what}: {found:?}, not {wanted:?}")),
        _ => Ok(()),
    }
}

/// One module of a chain, or the only one.
#[derive(Clone)]
struct Member {
    dots: Vec<Option<bool>>,
    is_on: Option<bool>,
    /// On the GU256x8, changing it may clear the glass.
    mode: Option<DisplayMode>,
    /// Characters may be flashing.
    flashes: bool,
}

#[derive(Clone, Copy, Default)]
struct Pane {
    area: Option<Rectangle>,
    fills: bool,
    is_shown: Option<bool>,
}

const KILLED: Pane = Pane { area: None, fills: false, is_shown: Some(false) };

#[derive(Clone)]
struct StoredImage {
    resets: bool,
    area: Rectangle,
    data: Vec<u8>,
}

pub struct Key {
    pub module: u8,
    pub code: u8,
    /// A fault may have cost it.
    pub may_be_lost: bool,
}

pub struct Wishes<'a> {
    rig: &'a AnyRig,
    has_reset_pin: bool,
    glass: Rectangle,
    members: Vec<Member>,
    /// 0 for every module.
    pub address: u8,
    brightness: Option<u8>,
    font: Font,
    pub pen: Pen,
    /// Graphic data runs to the right in vertical bytes.
    pub is_vertical: bool,
    pub shows_cursor: bool,
    is_hex: Option<bool>,
    pub cursor: Point,
    panes: [Pane; 2],
    pane: Option<usize>,
    scrolls: bool,
    macros: [Option<StoredImage>; 8],
    pub inputs: Option<u8>,
    pub outputs: Option<u8>,
    pub levels: u8,
    pub keys: VecDeque<Key>,
}

impl<'a> Wishes<'a> {
    pub fn new(rig: &'a AnyRig, sim: &Simulator, has_reset_pin: bool) -> Self {
        let glass = sim.picture().bounding_box();
        let dots = vec![Some(false); glass.points().count()];
        let member = Member { dots, is_on: Some(true), mode: None, flashes: false };
        Self {
            rig,
            has_reset_pin,
            glass,
            members: vec![member; if rig.is("chain") { CHAINED.into() } else { 1 }],
            address: 0,
            brightness: Some(100),
            font: Font::SMALL,
            pen: Pen::Overwrite,
            is_vertical: false,
            shows_cursor: false,
            is_hex: Some(false),
            cursor: Point::zero(),
            panes: [KILLED; 2],
            pane: Some(0),
            scrolls: false,
            macros: Default::default(),
            inputs: rig.has("keypad").then_some(0xFF),
            outputs: Some(0),
            levels: 0,
            keys: VecDeque::new(),
        }
    }

    fn listeners(&mut self) -> impl Iterator<Item = &mut Member> {
        let address = self.address;
        let members = self.members.iter_mut().zip(1..);
        members.filter(move |&(_, own)| address == 0 || address == own).map(|(member, _)| member)
    }

    /// Draws with `pen` the dots of `area` that `shade` gives. If that was not `done`, they are
    /// unknown.
    pub fn paint(
        &mut self,
        area: Rectangle,
        pen: Pen,
        done: bool,
        shade: &dyn Fn(Point) -> Option<bool>,
    ) {
        let (width, on_glass) = (self.glass.size.width as i32, area.intersection(&self.glass));
        for member in self.listeners() {
            for at in on_glass.points() {
                let (dot, new) =
                    (&mut member.dots[(at.y * width + at.x) as usize], shade(at - area.top_left));
                *dot = match (new, pen) {
                    _ if !done => None,
                    (None, _) => *dot,
                    (Some(new), Pen::Overwrite) => Some(new),
                    (Some(new), Pen::And) => dot.map(|old| old & new),
                    (Some(new), Pen::Or) => dot.map(|old| old | new),
                    (Some(new), Pen::Xor) => dot.map(|old| old ^ new),
                };
            }
        }
    }

    pub fn doubt_the_glass(&mut self) {
        self.members.iter_mut().for_each(|member| member.dots.fill(None));
    }

    pub fn doubt_keys(&mut self) {
        self.keys.iter_mut().for_each(|key| key.may_be_lost = true);
    }

    /// The driver may have killed the windows.
    pub fn doubt_windows(&mut self) {
        for pane in &mut self.panes {
            *pane =
                Pane { is_shown: pane.is_shown.filter(|&is_shown| !is_shown), ..Pane::default() };
        }
    }

    pub fn lose_power(&mut self) {
        self.doubt_the_glass();
        self.doubt_keys();
        self.doubt_windows();
        self.members.iter_mut().for_each(|member| member.mode = None);
    }

    pub fn enter(&mut self, mode: DisplayMode, done: bool) {
        if self.rig.has("k660") {
            for member in self.listeners().filter(|member| member.mode != Some(mode)) {
                member.dots.fill(None);
                member.mode = done.then_some(mode);
            }
        }
    }

    pub fn show(&mut self, surfaces: &dyn AnySurfaces, id: Id, done: bool) {
        self.enter(if id == Id::Console { DisplayMode::Text } else { DisplayMode::Graphics }, done);
        self.paint(surfaces.footprint(id), Pen::Overwrite, done, &|dot| {
            Some(surfaces.wants(id, dot))
        });
    }

    fn write(&mut self, mut at: Point, codes: &[u8], done: bool) {
        self.enter(DisplayMode::Text, done);
        for &code in codes {
            let (dots, size) = (glyph(self.font, code), self.font.face().size());
            let cell =
                Rectangle::new(at - size.y_axis(), size + Size::new(self.font.spacing().into(), 0));
            let shade =
                |dot: Point| Some(dots[(dot.y * cell.size.width as i32 + dot.x) as usize].1);
            self.paint(cell, self.pen, done, &shade);
            at += cell.size.x_axis();
        }
    }

    fn image(&mut self, area: Rectangle, order: ImageOrder, data: &[u8], pen: Pen, done: bool) {
        let (width, height) = (area.size.width as usize, area.size.height as usize);
        self.paint(area, pen, done, &|dot| {
            let (x, y) = (dot.x as usize, dot.y as usize);
            let (index, bit) = match order {
                ImageOrder::VerticalRight => (y / 8 * width + x, y % 8),
                ImageOrder::VerticalDown => (x * height.div_ceil(8) + y / 8, y % 8),
                ImageOrder::HorizontalRight => (y * width.div_ceil(8) + x / 8, x % 8),
                ImageOrder::HorizontalDown => (x / 8 * height + y, x % 8),
            };
            Some(data[index] << bit & 0x80 != 0)
        });
    }

    pub fn clear(&mut self, done: bool) {
        self.paint(self.glass, Pen::Overwrite, done, &|_| Some(false));
        for member in self.listeners() {
            member.mode = done.then_some(DisplayMode::Text);
            member.flashes &= !done;
        }
    }

    fn reset(&mut self, done: bool) {
        self.clear(done);
        self.listeners().for_each(|member| member.is_on = Some(true));
        (self.brightness, self.font, self.pen) = (Some(100), Font::SMALL, Pen::Overwrite);
        (self.is_vertical, self.shows_cursor, self.is_hex) = (false, false, Some(false));
        self.doubt_windows();
        self.pane = Some(0);
        if done {
            (self.panes, self.scrolls) = ([KILLED; 2], false);
        }
    }

    fn change_pane(&mut self, done: bool, change: impl Fn(&mut Pane)) {
        match self.pane.filter(|_| done) {
            Some(pane) => change(&mut self.panes[pane]),
            None => self.panes = Default::default(),
        }
    }

    /// Whether the outcome of `call` can be told.
    pub fn can_follow(&self, call: &Call) -> bool {
        match call {
            Call::RunMacro(number, _) => self.macros[usize::from(*number)].is_some(),
            Call::Graphics(_) => self.is_vertical || self.rig.has("k660"),
            Call::WritePort(_) | Call::ReadPort => self.inputs.is_some(),
            _ => true,
        }
    }

    /// The lines of the port that are high.
    pub fn port(&self) -> Option<u8> {
        Some(self.levels & self.inputs? | self.outputs? & !self.inputs?)
    }

    /// Takes note of a call. A setting counts as made even if the call was not `done`.
    pub fn note(&mut self, call: &Call, surfaces: &dyn AnySurfaces, done: bool) {
        match *call {
            Call::Clear => self.clear(done),
            Call::Reset => self.reset(done),
            Call::HardReset => {
                self.address = 0;
                self.reset(done);
                self.doubt_keys();
                if self.has_reset_pin {
                    self.outputs = Some(0);
                    self.inputs.take_if(|_| self.rig.has("lcd"));
                }
            }
            Call::DisplayOn(on) => self.listeners().for_each(|member| member.is_on = Some(on)),
            Call::Font(font) => self.font = font,
            Call::Text(at, ref text) => self.write(at, text.as_bytes(), done),
            Call::Codes(ref codes) => self.write(self.cursor, codes, done),
            Call::Show(id) | Call::Refresh(id) => self.show(surfaces, id, done),
            Call::ShowSpans => self.show(surfaces, Id::Whole, done),
            Call::ShowVerified => self.show(surfaces, Id::Whole, done),
            Call::Brightness(brightness) => {
                let quarters = (brightness.percent() + 12) / 25 * 25;
                self.brightness =
                    Some(if self.rig.has("lcd") { quarters } else { brightness.percent() });
            }
            Call::Fill(area) => self.paint(area, Pen::Overwrite, done, &|_| Some(true)),
            Call::Invert(area) => self.paint(area, Pen::Xor, done, &|_| Some(true)),
            Call::Outline(area) => {
                let inside =
                    Rectangle::new(Point::new(1, 1), area.size.saturating_sub(Size::new(2, 2)));
                self.paint(area, Pen::Overwrite, done, &|dot| {
                    (!inside.contains(dot)).then_some(true)
                });
            }
            Call::Image(area, order, ref data) => self.image(area, order, data, self.pen, done),
            Call::HexMode(on) => self.is_hex = Some(on),
            Call::SetPixel => {
                let dot = Rectangle::new(self.cursor, Size::new(1, 1));
                self.paint(dot, Pen::Overwrite, done, &|_| Some(true));
            }
            Call::Graphics(ref data) => {
                self.enter(DisplayMode::Graphics, done);
                let area = Rectangle::new(self.cursor, Size::new(data.len() as u32, 8));
                self.image(area, ImageOrder::VerticalRight, data, self.pen, done);
            }
            Call::SelectWindow(window) => self.pane = Some(usize::from(window == Window::Two)),
            Call::DefineWindow(area) => self.change_pane(done, |pane| pane.area = Some(area)),
            Call::WindowMode(_) => self.change_pane(done, |pane| pane.fills = true),
            Call::ShowWindow => self.change_pane(done, |pane| pane.is_shown = Some(true)),
            Call::KillWindow => {
                self.change_pane(done, |pane| pane.is_shown = Some(false));
                self.scrolls &= !(done && self.pane == Some(0));
            }
            Call::Scroll(_) => {
                self.change_pane(done, |_| ());
                self.scrolls = true;
            }
            Call::StoreMacro { number, resets, area, ref data } => {
                self.macros[usize::from(number)] =
                    done.then(|| StoredImage { resets, area, data: data.clone() });
            }
            Call::RunMacro(number, _) => self.run_macro(number, done),
            Call::PortInputs(inputs) => {
                // Only the GU112x16's can be set again without wearing anything.
                let is_sure = done || self.rig.has("lcd");
                (self.inputs, self.outputs) = (is_sure.then_some(inputs), is_sure.then_some(0));
            }
            Call::WritePort(high) => self.outputs = Some(high),
            Call::LcdText(_) => self.doubt_the_glass(),
            Call::BlockCursor(on) => self.shows_cursor = on,
            Call::Position(mode, _) => self.enter(mode, done),
            Call::Flashing(on) => {
                self.enter(DisplayMode::Text, done);
                self.listeners().for_each(|member| member.flashes |= on);
            }
            Call::ShowForm(_) | Call::WaitForForm(_) => {
                self.listeners().for_each(|member| member.mode = None);
                self.paint(self.glass, Pen::Overwrite, false, &|_| None);
            }
            Call::Select(Address::Module(address)) => self.address = address,
            Call::Select(Address::All) => self.address = 0,
            Call::AssignAddresses(_) | Call::AutoAddress => {
                self.address = 0;
                self.doubt_keys();
            }
            _ => {}
        }
    }

    fn run_macro(&mut self, number: u8, done: bool) {
        let Some(StoredImage { resets, area, data }) = self.macros[usize::from(number)].clone()
        else {
            return;
        };
        if resets {
            self.clear(done);
            self.doubt_windows();
            // The driver cannot know what a macro sets, and may or may not undo it later.
            (self.brightness, self.members[0].is_on, self.pane) = (None, None, None);
        }
        self.image(area, ImageOrder::VerticalRight, &data, Pen::Overwrite, done);
    }

    /// Compares all that is known with the module.
    pub fn check(&self, sim: &Simulator, has_run_macro: bool) -> Verdict {
        let width = self.glass.size.width;
        for (index, member) in self.members.iter().enumerate() {
            let picture = sim.picture_of(index);
            let known = member
                .dots
                .iter()
                .zip(0..)
                .filter_map(|(dot, at)| Some(((*dot)?, at % width, at / width)));
            let mut wrong = known.filter(|&(lit, x, y)| picture.is_lit(x, y) != lit);
            if let Some((_, x, y)) = wrong.next() {
                return Err(format!(
                    "dots: ({x}, {y}) and {} more on module {index}",
                    wrong.count()
                ));
            }
        }
        same("brightness", sim.brightness(), self.brightness)?;
        same("display on", sim.is_display_on(), self.members[0].is_on)?;
        same("hex mode", sim.is_hex_mode(), self.is_hex.filter(|_| !has_run_macro))?;
        same("in step", sim.is_in_step(), Some(true))?;
        let is_the_same = self.visible(sim.picture()).map(|wanted| wanted == sim.visible());
        same(
            "windows and cursor as asked",
            is_the_same.unwrap_or(true) || !sim.is_display_on(),
            Some(true),
        )
    }

    /// `picture` with the windows over it.
    fn visible(&self, mut picture: Picture) -> Option<Picture> {
        if self.scrolls || self.shows_cursor || self.members[0].flashes {
            return None;
        }
        for pane in self.panes {
            if pane.is_shown? {
                let Ok(()) = picture.fill_solid(&pane.area.filter(|_| pane.fills)?, true.into());
            }
        }
        Some(picture)
    }
}
