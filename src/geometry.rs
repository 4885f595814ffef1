//! Sizes, dots and areas of the glass, in the modules' own 8-bit coordinates.

use core::hash::{Hash, Hasher};

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use crate::InputError;

/// A size in dots: 1 to 256 wide and 8 to 64 high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Dots<const WIDTH: usize, const HEIGHT: usize>;

/// A size known at compile time: a model's whole glass, or [`Dots`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a size that a canvas can have",
    note = "use a model, or `Dots<WIDTH, HEIGHT>` of 1 to 256 by 8 to 64 dots"
)]
pub trait Extent: Storage {
    /// The size in dots.
    const SIZE: Size;
}

/// The memory for one picture of an [`Extent`]. Other crates cannot name this trait, so they cannot
/// implement `Extent`.
pub trait Storage {
    /// The picture's array type. Each group of 8 rows, called a page, has one byte for each column,
    /// and is padded to a whole number of `u32` words.
    type Picture: bytemuck::Pod + Send + Sync;
    /// A picture with no dot lit.
    const BLANK: Self::Picture;
}

// Stable Rust cannot compute an array's length from a const parameter, so `Storage` is implemented
// separately for each width from 1 to 256.
macro_rules! widths {
    ($($sixteens:literal)*) => {$(widths!($sixteens: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);)*};
    ($sixteens:literal: $($rest:literal)*) => {$(
        impl Storage for Page<{ 16 * $sixteens + $rest }> {
            type Picture = [u32; usize::div_ceil(16 * $sixteens + $rest, 4)];
            const BLANK: Self::Picture = [0; usize::div_ceil(16 * $sixteens + $rest, 4)];
        }
    )*};
}
widths!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);

#[derive(Debug)]
pub enum Page<const WIDTH: usize> {}

macro_rules! heights {
    ($($height:literal)*) => {$(
        impl<const WIDTH: usize> Storage for Dots<WIDTH, $height>
        where
            Page<WIDTH>: Storage,
        {
            type Picture = [<Page<WIDTH> as Storage>::Picture; usize::div_ceil($height, 8)];
            const BLANK: Self::Picture = [Page::<WIDTH>::BLANK; usize::div_ceil($height, 8)];
        }
    )*};
}
heights!(8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36);
heights!(37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64);

impl<const WIDTH: usize, const HEIGHT: usize> Extent for Dots<WIDTH, HEIGHT>
where
    Self: Storage,
{
    const SIZE: Size = Size::new(WIDTH as u32, HEIGHT as u32);
}

/// One dot of the glass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dot {
    pub x: u8,
    pub y: u8,
}

impl Dot {
    /// Converts `point` to a dot, or returns `None` if it is outside a display of size `glass`.
    pub fn on(glass: Size, point: Point) -> Option<Self> {
        // A negative coordinate wraps to a huge one.
        let (x, y) = (point.x as u32, point.y as u32);
        (x < glass.width && y < glass.height).then_some(Self { x: x as u8, y: y as u8 })
    }
}

/// A rectangle of dots, edges included.
#[derive(Clone, Copy, Debug, Eq)]
#[repr(align(4))] // lets a Cortex-M0 copy an `Area` as one word
pub struct Area {
    pub left: u8,
    pub top: u8,
    pub right: u8,
    pub bottom: u8,
}

impl Area {
    /// The area with no dots. Every method of `Area` that returns an empty area returns this value,
    /// so results can be compared with `==`.
    pub const EMPTY: Self = Self::new(255, 255, 0, 0);
    /// An area that covers the display of every model.
    pub const ALL: Self = Self::new(0, 0, 255, 255);
    /// The top left dot alone. All its bytes are zero, so a `static` that is initialised with it
    /// takes no flash.
    pub const ORIGIN: Self = Self::new(0, 0, 0, 0);

    pub const fn new(left: u8, top: u8, right: u8, bottom: u8) -> Self {
        Self { left, top, right, bottom }
    }

    /// Every dot of a glass of this size.
    pub const fn whole(glass: Size) -> Self {
        Self::new(0, 0, (glass.width - 1) as u8, (glass.height - 1) as u8)
    }

    /// Converts `rectangle` to an area, or returns `None` if it is empty or not wholly inside a
    /// display of size `glass`.
    pub fn on(glass: Size, rectangle: Rectangle) -> Option<Self> {
        let Dot { x, y } = Dot::on(glass, rectangle.top_left)?;
        let across = rectangle.size.width.wrapping_sub(1);
        let down = rectangle.size.height.wrapping_sub(1);
        (across < glass.width - u32::from(x) && down < glass.height - u32::from(y))
            .then(|| Self::new(x, y, x + across as u8, y + down as u8))
    }

    const fn word(self) -> u32 {
        u32::from_le_bytes([self.left, self.top, self.right, self.bottom])
    }

    pub const fn is_empty(self) -> bool {
        self.left > self.right
    }

    /// Whether every dot of `other` is in this one.
    pub fn contains(self, other: Self) -> bool {
        self.intersection(other) == other
    }

    pub fn size(self) -> Size {
        let side = |first: u8, last: u8| (u32::from(last) + 1).saturating_sub(first.into());
        Size::new(side(self.left, self.right), side(self.top, self.bottom))
    }

    /// Iterates over the area's dots, row by row from the top left.
    pub fn dots(self) -> impl Iterator<Item = Dot> {
        let first = (!self.is_empty()).then_some(Dot { x: self.left, y: self.top });
        core::iter::successors(first, move |&Dot { x, y }| match x < self.right {
            true => Some(Dot { x: x + 1, y }),
            false => (y < self.bottom).then(|| Dot { x: self.left, y: y + 1 }),
        })
    }

    /// Whether some dot is in both areas.
    pub fn intersects(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The dots that are in both areas, or [`EMPTY`](Self::EMPTY).
    pub fn intersection(self, other: Self) -> Self {
        let (left, right) = (self.left.max(other.left), self.right.min(other.right));
        let (top, bottom) = (self.top.max(other.top), self.bottom.min(other.bottom));
        if left > right || top > bottom {
            return Self::EMPTY;
        }
        Self::new(left, top, right, bottom)
    }

    /// The smallest area that contains both `self` and `other`.
    #[inline(never)] // one shared copy takes less flash than inlined ones
    pub fn envelope(self, other: Self) -> Self {
        Self::new(
            self.left.min(other.left),
            self.top.min(other.top),
            self.right.max(other.right),
            self.bottom.max(other.bottom),
        )
    }
}

impl PartialEq for Area {
    fn eq(&self, other: &Self) -> bool {
        self.word() == other.word()
    }
}

impl Hash for Area {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.word());
    }
}

impl From<Area> for Rectangle {
    /// Converts an area to a rectangle. The result is meaningless for an empty area.
    fn from(Area { left, top, right, bottom }: Area) -> Self {
        Self::with_corners(
            Point::new(left.into(), top.into()),
            Point::new(right.into(), bottom.into()),
        )
    }
}

impl From<Dot> for Area {
    fn from(Dot { x, y }: Dot) -> Self {
        Self::new(x, y, x, y)
    }
}

/// The size of a module's display. Points and rectangles from the user are checked against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glass {
    /// The bottom right dot.
    pub last: Dot,
}

impl Glass {
    pub const fn new(size: Size) -> Self {
        let Area { right, bottom, .. } = Area::whole(size);
        Self { last: Dot { x: right, y: bottom } }
    }

    pub const fn size(self) -> Size {
        Size::new(self.last.x as u32 + 1, self.last.y as u32 + 1)
    }

    pub const fn whole(self) -> Area {
        Area::new(0, 0, self.last.x, self.last.y)
    }

    /// Converts `point` to a dot, or returns [`InputError::OffGlass`] if it is outside the display.
    pub fn dot(self, point: Point) -> Result<Dot, InputError> {
        Dot::on(self.size(), point).ok_or(InputError::OffGlass)
    }

    /// Converts `rectangle` to an area. Returns [`InputError::EmptyArea`] if it has no dots, and
    /// [`InputError::OffGlass`] if any of it is outside the display.
    pub fn area(self, rectangle: Rectangle) -> Result<Area, InputError> {
        if rectangle.size.width == 0 || rectangle.size.height == 0 {
            return Err(InputError::EmptyArea);
        }
        Area::on(self.size(), rectangle).ok_or(InputError::OffGlass)
    }
}
