//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use encoding_rs::Encoding;
use noritake_vfd::model::PartNumber;

/// Drives a Noritake Itron graphic VFD module, or the simulator if no link option is given.
#[derive(Debug, Parser)]
#[command(name = "vfd", version)]
pub struct Cli {
    #[command(flatten)]
    pub options: Options,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Debug, Args)]
pub struct Options {
    /// The part number, such as GU144x40D-K610A4, or gu160x64, gu128x64, gu126x64, gu112x16 or gu256x8
    #[arg(long, global = true, value_name = "PART", default_value = "gu128x64", help_heading = GLOBAL)]
    pub model: PartNumber,
    /// Skip the start-up sequence, as an earlier run has set the module up
    #[arg(long, global = true, help_heading = GLOBAL)]
    pub running: bool,
    /// Set the brightness, in percent, before the command runs
    #[arg(long, global = true, value_name = "0-100", value_parser = value_parser!(u8).range(..=100), help_heading = GLOBAL)]
    pub brightness: Option<u8>,
    /// Leave what is on the glass, instead of clearing it
    #[arg(long, global = true, help_heading = GLOBAL)]
    pub keep: bool,
    /// Rotate the output clockwise: 180 for a module that is mounted upside down; 90 and 270 for pictures
    #[arg(long, global = true, value_enum, value_name = "DEGREES", default_value = "0", help_heading = GLOBAL)]
    pub rotate: Turn,
    /// Write the bytes sent to a file, in hex: a line for start-up, then one for each update
    #[arg(long, global = true, value_name = "FILE", help_heading = GLOBAL)]
    pub trace: Option<PathBuf>,
    /// On exit, save the simulator's picture as a .pbm or .png file
    #[arg(long, global = true, value_name = "FILE", help_heading = GLOBAL)]
    pub snapshot: Option<PathBuf>,

    /// Use the simulator on this link, with its busy line (MB) connected
    #[arg(long, global = true, value_enum, value_name = "LINK", help_heading = "Link")]
    pub sim: Option<LinkName>,
    /// Use a serial port, such as /dev/ttyUSB0
    #[arg(long, global = true, value_name = "DEVICE", help_heading = "Link")]
    pub uart: Option<PathBuf>,
    /// Use SPI, such as /dev/spidev0.0
    #[arg(long, global = true, value_name = "DEVICE", help_heading = "Link")]
    pub spi: Option<PathBuf>,
    /// Use I2C, such as /dev/i2c-1
    #[arg(long, global = true, value_name = "DEVICE", help_heading = "Link")]
    pub i2c: Option<PathBuf>,
    /// Use a parallel bus on GPIO: PA0,..,PA7,ENABLE; GU112x16: D0,..,D7,RS,E or D4,..,D7,RS,E
    #[arg(long, global = true, value_name = "PINS", value_delimiter = ',', help_heading = "Link")]
    pub parallel: Vec<String>,
    /// The pin for the busy line (MB): a GPIO number such as 25, CHIP:LINE, or cts with --uart
    #[arg(long, global = true, value_name = "PIN", help_heading = "Link")]
    pub busy: Option<String>,
    /// The busy line is inverted: low while the module is busy
    #[arg(long, global = true, help_heading = "Link")]
    pub invert_busy: bool,
    /// The pin for the reset line (/RES): a GPIO number, or CHIP:LINE
    #[arg(long, global = true, value_name = "PIN", help_heading = "Link")]
    pub reset: Option<String>,

    /// The baud rate [default: 38400 on the GU256x8, or else 19200]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u32).range(300..=1_000_000), help_heading = SETTINGS)]
    pub baud: Option<u32>,
    /// The UART's parity
    #[arg(long, global = true, value_enum, default_value = "none", help_heading = SETTINGS)]
    pub parity: Parity,
    /// The SPI mode
    #[arg(long, global = true, value_name = "0-3", default_value = "0", value_parser = value_parser!(u8).range(..=3), help_heading = SETTINGS)]
    pub spi_mode: u8,
    /// The SPI clock [default: 100000, or 1000000 on the simulator]
    #[arg(long, global = true, value_name = "HZ", value_parser = value_parser!(u32).range(1000..=4_000_000), help_heading = SETTINGS)]
    pub spi_speed: Option<u32>,
    /// Send the least significant bit first on SPI
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub lsb_first: bool,
    /// The module is set to packet mode
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub packets: bool,
    /// The GU160x64's receive buffer is on
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub buffer: bool,
    /// The module latches parallel data on ENABLE's falling edge
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub falling_edge: bool,
    /// The GU112x16 is jumpered for the i80 bus, so the last pin of --parallel is /WR, not E
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub i80: bool,
    /// Let graphic writes on a GU256x8 start beyond column 127, the datasheet's limit
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub far_positions: bool,
    /// Rely only on what every datasheet states plainly. It is slower: try it if you see garbage
    #[arg(long, global = true, help_heading = SETTINGS)]
    pub cautious: bool,
}

const GLOBAL: &str = "Options for every command";
const SETTINGS: &str = "How the module is set";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum LinkName {
    Spi,
    I2c,
    Uart,
    Parallel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Parity {
    None,
    Even,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show what the display can do (the default)
    Demo,
    /// Show text in the module's own font, wrapped; longer text goes page by page
    Text {
        #[command(flatten)]
        text: Text,
        /// How each line is aligned
        #[arg(long, value_enum, default_value = "left")]
        align: AlignName,
        /// The character to show in place of one that cannot be drawn
        #[arg(long, value_name = "CHAR", default_value = "?")]
        replacement: char,
        /// How long each page is shown
        #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = seconds)]
        page_time: Duration,
        /// Show a pipe as it comes, scrolling like `tail -f`. A form feed starts a new page
        #[arg(long, short)]
        follow: bool,
        /// Darken the glass when the pipe ends, and on SIGTERM, SIGHUP or Ctrl-C
        #[arg(long, requires = "follow")]
        clear_on_exit: bool,
    },
    /// Show a PNG, JPEG, GIF, WebP, BMP, PBM or XBM file. White pixels and one-colour icons are lit
    Image(PictureFile),
    /// Show each frame of a GIF, a WebP, an animated PNG or a multi-image PBM file, once
    Play {
        /// Frames a second; 0 is as fast as the link allows [default: the file's own, or 10]
        #[arg(long, value_name = "N", value_parser = frame_time)]
        fps: Option<Duration>,
        #[command(flatten)]
        file: PictureFile,
    },
    /// Send a file's bytes as they are, with no start-up sequence
    Raw {
        /// The file, or - for standard input
        file: PathBuf,
        /// The time to allow for each byte if the busy line (MB) is not connected
        #[arg(long, value_name = "SECONDS", default_value = "0.001", value_parser = seconds)]
        byte_time: Duration,
    },
    /// Darken the glass
    Clear,
    /// Set the brightness, and keep the picture
    Brightness {
        /// The brightness in percent, from 0 to 100
        #[arg(value_parser = value_parser!(u8).range(..=100))]
        percent: u8,
    },
    /// Scroll text from right to left
    Scroll {
        #[command(flatten)]
        text: Text,
        /// How many times the text passes
        #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u8).range(1..))]
        times: u8,
        /// The speed, in dots a second
        #[arg(long, value_name = "N", default_value = "70", value_parser = value_parser!(u16).range(35..=315))]
        speed: u16,
    },
    /// Print each key press. On the simulator, key presses come from standard input
    Keys {
        /// Stop after this many key presses
        #[arg(long, value_name = "N")]
        count: Option<usize>,
    },
    /// Store a message that the module shows at power-up. Wears the EEPROM
    PowerUp(Text),
    /// Bring up a new module step by step, with the likely cause of each failure
    Check {
        /// Save your answers, the module's replies and its busy times, for a bug report
        #[arg(long, value_name = "FILE")]
        report: Option<PathBuf>,
    },
    /// Appear as a Matrix Orbital character display, for LCDproc and LCD4Linux
    Emulate {
        /// The path of the serial port to create for clients, such as /run/vfd/lcd
        #[arg(long, value_name = "PATH")]
        port: PathBuf,
        /// The single-byte code page of the clients' text, such as windows-1251 or iso-8859-2
        #[arg(long, value_name = "NAME", default_value = "windows-1252", value_parser = single_byte_encoding)]
        encoding: &'static Encoding,
        /// Do not read the module's keypad or keyboard
        #[arg(long)]
        no_keys: bool,
    },
    /// Run a simulated module on a pseudo-terminal, for any program to write to
    Serve {
        /// Stop after this many seconds
        #[arg(long, value_name = "SECONDS", value_parser = seconds)]
        time: Option<Duration>,
    },
    /// Decode a --trace file or captured bytes, and print the commands in it
    Decode {
        /// The file, or - for standard input
        file: PathBuf,
    },
}

#[derive(Debug, Args)]
#[group(skip)]
pub struct Text {
    /// The text [default: standard input]
    pub words: Vec<OsString>,
    /// Take the text from a file
    #[arg(long, conflicts_with = "words")]
    pub file: Option<PathBuf>,
    /// The text's encoding, such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or Windows-1252, by content]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// The module's font
    #[arg(long, value_enum, default_value = "small")]
    pub font: FontName,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum FontName {
    Mini,
    Small,
    Tall,
    Large,
    Huge,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum AlignName {
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
}

#[derive(Debug, Args)]
pub struct PictureFile {
    /// The file, or - for standard input
    pub file: PathBuf,
    /// The lowest grey level that is lit [default: 128, unless that would show nothing]
    #[arg(long, value_name = "0-255")]
    pub threshold: Option<u8>,
    /// Show greys as patterns of dots
    #[arg(long, conflicts_with = "threshold")]
    pub dither: bool,
    /// Light the black pixels instead of the white ones
    #[arg(long)]
    pub invert: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Turn {
    #[value(name = "0")]
    None,
    #[value(name = "90")]
    Quarter,
    #[value(name = "180")]
    Half,
    #[value(name = "270")]
    ThreeQuarters,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected a name that web browsers know, such as windows-1251, koi8-r or shift_jis")
}

fn single_byte_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    encoding(name)
        .ok()
        .filter(|encoding| encoding.is_single_byte())
        .ok_or("expected a code page with one byte a character, such as windows-1251 or iso-8859-2")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected 0 to 86400 seconds")
}

fn frame_time(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(0.0) => Ok(Duration::ZERO),
        Ok(rate @ 0.001..) => Ok(Duration::from_secs_f64(rate.recip())),
        _ => Err("expected 0, or at least 0.001 frames a second"),
    }
}
