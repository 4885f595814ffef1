//! Part numbers, as printed on the back of a module.

use core::fmt;
use core::str::FromStr;

use embedded_graphics_core::geometry::Size;

const MOST_WIDTH: u32 = 256;
const LEAST_HEIGHT: u32 = 8;
/// The longest unsupported firmware name that an error message repeats.
const NAME_BYTES: usize = 16;

/// The supported endings of a part number, and their firmwares. The digit after `K61` gives the
/// serial voltage levels, and does not affect the commands.
const ENDINGS: [(&str, FirmwareName); 12] = [
    ("K610A4", FirmwareName::K610A4),
    ("K611A4", FirmwareName::K610A4),
    ("K612A4", FirmwareName::K610A4),
    ("K610A7", FirmwareName::K610A7),
    ("K611A7", FirmwareName::K610A7),
    ("K612A7", FirmwareName::K610A7),
    ("K610A8", FirmwareName::K612A8),
    ("K611A8", FirmwareName::K612A8),
    ("K612A8", FirmwareName::K612A8),
    ("K660A7", FirmwareName::K660A7),
    ("7806A", FirmwareName::Lcd7806),
    ("7806AC", FirmwareName::Lcd7806),
];

/// The five models that can be named by size alone, as in `gu128x64`: each one's size, dot pitch
/// letter and ending.
const MODELS: [(Size, char, &str); 5] = [
    (Size::new(160, 64), 'D', "K612A8"),
    (Size::new(128, 64), 'C', "K610A7"),
    (Size::new(126, 64), 'D', "K610A4"),
    (Size::new(112, 16), 'G', "7806AC"),
    (Size::new(256, 8), 'F', "K660A7"),
];

/// One of the types in [`firmware`](super::firmware), as a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FirmwareName {
    /// As in the GU160x64: K610A8, K611A8 and K612A8.
    K612A8,
    /// As in the GU128x64: K610A7, K611A7 and K612A7.
    K610A7,
    /// As in the GU126x64: K610A4, K611A4 and K612A4.
    K610A4,
    /// As in the GU112x16: 7806A and 7806AC.
    Lcd7806,
    /// As in the GU256x8.
    K660A7,
}

impl FirmwareName {
    const fn most_height(self) -> u32 {
        match self {
            Self::K660A7 => LEAST_HEIGHT,
            _ => 64,
        }
    }
}

/// A part number, for choosing the model at run time. It consists of `GU`, the size, a letter for
/// the dot pitch, and the firmware.
///
/// Parsing ignores letter case and surrounding whitespace, and the dash is optional. The size
/// alone, such as `gu128x64`, names one of the five models.
///
/// # Errors
///
/// Parsing fails with a [`PartNumberError`] if the text is not a part number, its firmware is
/// missing or unsupported, or its size is out of range. The glass may be up to 256 dots wide and 8
/// to 64 high, or exactly 8 high with the K660A7 firmware.
///
/// ```
/// use embedded_graphics::prelude::Size;
/// use noritake_vfd::model::{FirmwareName, PartNumber};
///
/// let part: PartNumber = "gu144x40dk612a4\n".parse()?;
/// assert_eq!((part.size(), part.firmware()), (Size::new(144, 40), FirmwareName::K610A4));
/// assert_eq!(part.to_string(), "GU144x40D-K612A4");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PartNumber {
    size: Size,
    pitch: Option<char>,
    ending: &'static str,
    firmware: FirmwareName,
}

impl PartNumber {
    /// The size of the glass.
    pub const fn size(self) -> Size {
        self.size
    }

    /// The supported firmware that this module's firmware is equivalent to.
    pub const fn firmware(self) -> FirmwareName {
        self.firmware
    }
}

impl FromStr for PartNumber {
    type Err = PartNumberError;

    fn from_str(text: &str) -> Result<Self, PartNumberError> {
        // A settings file may begin with a byte-order mark.
        let text = text.trim_matches(|edge: char| edge.is_whitespace() || edge == '\u{feff}');
        let (size, rest) = split_size(text).ok_or(Problem::Shape)?;
        let (pitch, ending) = match split_pitch(rest) {
            (pitch, "") => MODELS
                .iter()
                .find(|model| model.0 == size && pitch.is_none_or(|pitch| pitch == model.1))
                .map(|&(_, pitch, ending)| (Some(pitch), ending))
                .ok_or(Problem::NoFirmware)?,
            given => given,
        };
        let &(ending, firmware) = ENDINGS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(ending))
            .ok_or_else(|| Problem::with_firmware(ending))?;
        let fits = (1..=MOST_WIDTH).contains(&size.width)
            && (LEAST_HEIGHT..=firmware.most_height()).contains(&size.height);
        if !fits {
            return Err(Problem::Size(ending, firmware).into());
        }
        Ok(Self { size, pitch, ending, firmware })
    }
}

fn split_size(text: &str) -> Option<(Size, &str)> {
    let rest = text.strip_prefix(['G', 'g'])?.strip_prefix(['U', 'u'])?;
    let (width, rest) = split_number(rest.trim_start_matches(is_dash))?;
    let (height, rest) = split_number(rest.strip_prefix(['x', 'X', '×'])?)?;
    Some((Size::new(width, height), rest))
}

fn split_number(text: &str) -> Option<(u32, &str)> {
    let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let digits = text.strip_suffix(rest).filter(|digits| !digits.is_empty())?;
    // A number that overflows becomes `u32::MAX`, which is then refused as too large a size.
    Some((digits.parse().unwrap_or(u32::MAX), rest))
}

fn split_pitch(text: &str) -> (Option<char>, &str) {
    let mut letters = text.chars();
    let pitch = letters.next().map(|letter| letter.to_ascii_uppercase());
    let rest = letters.as_str();
    match pitch {
        // In `GU128x64K610A7` the pitch letter and the dash are both missing, so this `K` begins
        // the firmware.
        Some('K') if rest.starts_with('6') => (None, text),
        Some('A'..='Z') => (pitch, rest.trim_start_matches(is_dash)),
        _ => (None, text.trim_start_matches(is_dash)),
    }
}

/// Whether `character` can separate the parts of a part number, as typed by hand or copied from a
/// web page.
fn is_dash(character: char) -> bool {
    matches!(character, '-' | ' ' | '_' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}

impl fmt::Display for PartNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GU{}x{}", self.size.width, self.size.height)?;
        self.pitch.iter().try_for_each(|pitch| pitch.fmt(f))?;
        write!(f, "-{}", self.ending)
    }
}

/// The reason why a string could not be parsed as a supported [`PartNumber`]. The error message
/// says what would be accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartNumberError(Problem);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Problem {
    Shape,
    NoFirmware,
    Firmware(heapless::String<NAME_BYTES>),
    Size(&'static str, FirmwareName),
}

impl Problem {
    fn with_firmware(ending: &str) -> Self {
        let is_name = ending.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let name = heapless::String::try_from(ending).ok().filter(|_| is_name);
        name.map_or(Self::Shape, |mut name| {
            name.make_ascii_uppercase();
            Self::Firmware(name)
        })
    }
}

impl From<Problem> for PartNumberError {
    fn from(problem: Problem) -> Self {
        Self(problem)
    }
}

impl fmt::Display for PartNumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Problem::Shape => {
                return f.write_str(
                    "this is no part number: give the one on the back of the module, \
                     such as GU144x40D-K610A4",
                );
            }
            Problem::Size(ending, firmware) => {
                write!(f, "with the firmware {ending} the glass must be 1 to {MOST_WIDTH} dots ")?;
                return match firmware.most_height() {
                    LEAST_HEIGHT => write!(f, "wide and {LEAST_HEIGHT} high"),
                    most => write!(f, "wide and {LEAST_HEIGHT} to {most} high"),
                };
            }
            Problem::NoFirmware => {
                f.write_str("the part number lacks its firmware, which follows the dash")?;
            }
            Problem::Firmware(name) => write!(f, "this driver does not drive the firmware {name}")?,
        }
        let [(first, _), others @ .., (last, _)] = ENDINGS;
        write!(f, "; the supported firmwares are {first}")?;
        others.iter().try_for_each(|(ending, _)| write!(f, ", {ending}"))?;
        write!(f, " and {last}")
    }
}

impl core::error::Error for PartNumberError {}

#[cfg(feature = "defmt")]
impl defmt::Format for PartNumberError {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::Display2Format(self).format(f);
    }
}
