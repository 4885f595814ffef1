//! Descriptions of the modules' built-in fonts: glyph size, code page and spacing.

use embedded_graphics_core::geometry::Size;

/// The size of a built-in font's glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Face {
    /// Capitals 5 dots high and 1 to 5 wide, on every model except the GU256x8.
    Mini,
    /// 5x7 dots, on every model.
    Small,
    /// 7x15 dots, on the GU160x64 and GU128x64.
    Tall,
    /// 10x14 dots, on every model except the GU256x8.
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
    /// Cyrillic. It is available in [`Face::Small`] and [`Face::Large`] on the GU160x64, GU128x64
    /// and GU112x16.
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
    /// The proportional font of capitals 5 dots high: see [`Face::Mini`].
    pub const MINI: Self = Self::of(Face::Mini).proportional();
    /// The 5x7 font, which is selected after a reset: see [`Face::Small`].
    pub const SMALL: Self = Self::of(Face::Small);
    /// The 7x15 font: see [`Face::Tall`].
    pub const TALL: Self = Self::of(Face::Tall);
    /// The 10x14 font: see [`Face::Large`].
    pub const LARGE: Self = Self::of(Face::Large);
    /// The 20x28 font: see [`Face::Huge`].
    pub const HUGE: Self = Self::of(Face::Huge);

    const fn of(face: Face) -> Self {
        Self { face, page: CodePage::Standard, spacing: 1, proportional: false }
    }

    /// Sets the gap after each glyph, in dots: 1 to 8 on the GU160x64 and GU128x64, 1 or 2 on the
    /// GU112x16, and 1 on the others.
    #[must_use]
    pub const fn with_spacing(self, dots: u8) -> Self {
        Self { spacing: dots, ..self }
    }

    /// Sets the code page for raw character codes, such as those given to `write_codes`. For
    /// Unicode text, the driver selects the page that each character needs.
    #[must_use]
    pub const fn with_code_page(self, page: CodePage) -> Self {
        Self { page, ..self }
    }

    /// Makes the font proportional, so that each glyph is only as wide as it needs to be. The
    /// GU160x64 and GU128x64 support this. The datasheets list proportional widths only for the
    /// mini font, so the driver measures text in other fonts as if it were fixed-width.
    #[must_use]
    pub const fn proportional(self) -> Self {
        Self { proportional: true, ..self }
    }

    /// Gives every glyph the same width. A fixed-width mini font is available on the GU160x64 and
    /// GU128x64 only.
    #[must_use]
    pub const fn fixed(self) -> Self {
        Self { proportional: false, ..self }
    }

    /// The size of the glyphs.
    pub const fn face(self) -> Face {
        self.face
    }

    /// The code page for raw character codes.
    pub const fn code_page(self) -> CodePage {
        self.page
    }

    /// The gap after each glyph, in dots.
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

    /// Whether the datasheets say how far the character `code` advances the cursor. They do for
    /// every character of a fixed-width font, and for every character of the proportional mini font
    /// except the space.
    pub(crate) const fn knows_width_of(self, code: u8) -> bool {
        self.has_known_widths() && !(self.proportional && code == b' ')
    }

    /// Packs the font into one byte. The spacing must be from 1 to 8.
    pub(crate) const fn pack(self) -> PackedFont {
        let flags = (self.page as u8) << 3 | (self.proportional as u8) << 4;
        PackedFont(self.face as u8 | flags | self.spacing.wrapping_sub(1) << 5)
    }

    /// Dots from one line's baseline to the next.
    pub const fn line_height(self) -> u32 {
        self.face.size().height + 1
    }
}

/// A [`Font`] packed into one byte, to save RAM where a font is stored with every character.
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
    /// The GU600 family's standard code page: Western European and some Greek.
    Western,
    /// The GU600 family's standard code page, plus the Cyrillic code page in the small and large
    /// fonts.
    WesternAndCyrillic,
    /// ASCII and Katakana, as in the HD44780's character ROM A00.
    Katakana,
}
