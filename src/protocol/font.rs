//! The fonts built into the modules, as commands select them.

use embedded_graphics_core::geometry::Size;

/// The size of a built-in font's glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Face {
    /// Capitals 5 dots high and 1 to 5 wide. Not on the GU256x8.
    Mini,
    /// 5x7 dots, on every model.
    Small,
    /// 7x15 dots, on the GU160x64 and GU128x64.
    Tall,
    /// 10x14 dots. Not on the GU256x8.
    Large,
    /// 20x28 dots, on the GU128x64.
    Huge,
}

impl Face {
    /// The size of the widest glyph, without spacing.
    pub const fn size(self) -> Size {
        match self {
            Self::Mini => Size::new(5, 5),
            Self::Small => Size::new(5, 7),
            Self::Tall => Size::new(7, 15),
            Self::Large => Size::new(10, 14),
            Self::Huge => Size::new(20, 28),
        }
    }
}

/// The table that turns a character code into a glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum CodePage {
    /// Western European and some Greek; on the GU112x16, ASCII and Katakana.
    Standard,
    /// For [`Face::Small`] and [`Face::Large`] on the GU160x64, GU128x64 and GU112x16.
    Cyrillic,
}

/// A built-in font and its spacing.
///
/// ```
/// use noritake_vfd::text::{Face, Font};
///
/// let airy = Font::LARGE.with_spacing(2);
/// assert_eq!((airy.face(), airy.spacing()), (Face::Large, 2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Font {
    face: Face,
    page: CodePage,
    spacing: u8,
    proportional: bool,
}

impl Font {
    /// [`Face::Mini`], which is proportional.
    pub const MINI: Self = Self::of(Face::Mini).proportional();
    /// [`Face::Small`]: the font after a reset.
    pub const SMALL: Self = Self::of(Face::Small);
    /// [`Face::Tall`].
    pub const TALL: Self = Self::of(Face::Tall);
    /// [`Face::Large`].
    pub const LARGE: Self = Self::of(Face::Large);
    /// [`Face::Huge`].
    pub const HUGE: Self = Self::of(Face::Huge);

    const fn of(face: Face) -> Self {
        Self { face, page: CodePage::Standard, spacing: 1, proportional: false }
    }

    /// Leaves `dots` after each glyph: 1 to 8 on the GU160x64 and GU128x64, 1 or 2 on the
    /// GU112x16, and 1 on the others.
    #[must_use]
    pub const fn with_spacing(self, dots: u8) -> Self {
        Self { spacing: dots, ..self }
    }

    /// Sets the page for raw character codes. Unicode text picks its own.
    #[must_use]
    pub const fn with_code_page(self, page: CodePage) -> Self {
        Self { page, ..self }
    }

    /// Gives each glyph only the width it needs, on the GU160x64 and GU128x64. Those widths are
    /// documented for the mini font alone, so other text measures as if it were fixed.
    #[must_use]
    pub const fn proportional(self) -> Self {
        Self { proportional: true, ..self }
    }

    /// Gives every glyph the same width. Only the GU160x64 and GU128x64 can do so to the mini font.
    #[must_use]
    pub const fn fixed(self) -> Self {
        Self { proportional: false, ..self }
    }

    /// The size of the glyphs.
    pub const fn face(self) -> Face {
        self.face
    }

    /// The page for raw character codes.
    pub const fn code_page(self) -> CodePage {
        self.page
    }

    /// Dots left after each glyph.
    pub const fn spacing(self) -> u8 {
        self.spacing
    }

    /// Whether glyphs differ in width.
    pub const fn is_proportional(self) -> bool {
        self.proportional
    }

    pub(crate) const fn has_known_widths(self) -> bool {
        !self.proportional || matches!(self.face, Face::Mini)
    }

    /// Whether it is documented how far this code moves the cursor. For a space it is not.
    pub(crate) const fn knows_width_of(self, code: u8) -> bool {
        self.has_known_widths() && !(self.proportional && code == b' ')
    }

    /// The font in one byte, if its spacing is from 1 to 8.
    pub(crate) const fn pack(self) -> PackedFont {
        let flags = (self.page as u8) << 3 | (self.proportional as u8) << 4;
        PackedFont(self.face as u8 | flags | self.spacing.wrapping_sub(1) << 5)
    }

    /// Dots from one line's baseline to the next.
    pub const fn line_height(self) -> u32 {
        self.face.size().height + 1
    }
}

/// A font that a module has, for where it is kept with every character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PackedFont(u8);

impl PackedFont {
    pub const fn unpack(self) -> Font {
        let face = match self.0 & 7 {
            0 => Face::Mini,
            1 => Face::Small,
            2 => Face::Tall,
            3 => Face::Large,
            _ => Face::Huge,
        };
        let page = if self.0 & 1 << 3 == 0 { CodePage::Standard } else { CodePage::Cyrillic };
        Font { face, page, proportional: self.0 & 1 << 4 != 0, spacing: (self.0 >> 5) + 1 }
    }
}

impl Default for Font {
    fn default() -> Self {
        Self::SMALL
    }
}

/// Which characters a firmware's fonts hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repertoire {
    /// The GU600 family's standard page.
    Western,
    /// That, and the Cyrillic page in the small and large faces.
    WesternAndCyrillic,
    /// The HD44780's A00 page.
    Katakana,
}
