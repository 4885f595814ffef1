//! Picture files, made to fit the glass.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::pnm::PnmDecoder;
use image::codecs::webp::WebPDecoder;
use image::imageops::{self, BiLevel, FilterType};
use image::{
    AnimationDecoder, DynamicImage, GrayImage, ImageDecoder, ImageError, ImageFormat, ImageReader,
};
use noritake_vfd::sim::Picture;

use super::exposure::{Exposure, Frames};
use super::pixel_art::{Edges, Scaling};
use super::xbm;
use crate::cli::{PictureFile, Turn};
use crate::log::log;

/// The most pixels in one frame. It is enough for a phone's photograph.
const MOST_PIXELS: u64 = 64_000_000;
/// The most pixels in all of a file's frames together, so that a small file cannot take minutes to
/// decode.
const MOST_PIXELS_IN_ALL: u64 = 300_000_000;
const MOST_FRAMES: usize = 30_000;

pub struct Frame {
    pub picture: Picture,
    /// How long the frame is shown, if the file says.
    pub time: Option<Duration>,
}

type Images<'a> = Box<dyn Iterator<Item = Result<(DynamicImage, Option<Duration>)>> + 'a>;

impl PictureFile {
    /// Reads up to `most` frames, and fits them to the glass. A file with no frame is an error.
    pub fn read(&self, glass: Size, turn: Turn, most: usize) -> Result<Vec<Frame>> {
        let (bytes, name) = (super::read(&self.file, 64)?, super::name(&self.file));
        let decode = || {
            let (mut scaled, mut times) = (Frames::new(), Vec::new());
            let mut frames = limited_images(&bytes, most)?.peekable();
            let may_be_art = matches!(frames.peek(), Some(Ok((first, _)))
                if Edges::default().with_frame(&first.to_luma_alpha8()).is_some());
            let room = match turn {
                Turn::None | Turn::Half => glass,
                Turn::Quarter | Turn::ThreeQuarters => Size::new(glass.height, glass.width),
            };
            let art = if may_be_art { pixel_art_scaling(&bytes, most, room)? } else { None };
            for image in frames {
                let (image, time) = image?;
                scaled.add(image, self.invert, |grey| match &art {
                    Some(scaling) => rotate(scaling.apply(&grey), turn),
                    None => fit(rotate(grey, turn), glass),
                });
                times.push(time);
            }
            ensure!(!times.is_empty(), "it holds no picture");
            // Dithering would only add noise to a picture of two colours.
            Ok((scaled, times, self.dither && art.is_none()))
        };
        let (scaled, times, dithers) =
            decode().map_err(in_plain_words).with_context(|| format!("cannot show {name}"))?;
        let Exposure { frames, threshold, warning } = scaled.expose(self.threshold, dithers);
        if let Some(warning) = warning {
            log!("{name} {warning}");
        }
        let pictures = frames.into_iter().map(|grey| dots(&grey, threshold, dithers, glass));
        Ok(pictures.zip(times).map(|(picture, time)| Frame { picture, time }).collect())
    }
}

/// Replaces a decoding error with a plain message, as the decoder's own message can contain Rust
/// `Debug` output.
fn in_plain_words(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(ImageError::Decoding(_)) => anyhow::anyhow!("it is damaged, or its end is missing"),
        _ => error,
    }
}

/// Decodes the first `most` frames of a file. The iterator yields an error once they exceed the
/// size limits.
fn limited_images(bytes: &[u8], most: usize) -> Result<Images<'_>> {
    let mut pixels = 0;
    Ok(Box::new(images(bytes, most > 1)?.take(most).enumerate().map(move |(index, frame)| {
        let (image, time) = frame?;
        pixels += u64::from(image.width()) * u64::from(image.height());
        ensure!(
            pixels <= MOST_PIXELS_IN_ALL && index < MOST_FRAMES,
            "it is too long: the limit is {MOST_FRAMES} frames, and {} million pixels in all",
            MOST_PIXELS_IN_ALL / 1_000_000
        );
        Ok((image, time))
    })))
}

/// The scaling for a file whose frames are all pixel art that fits in `room`. The frames share one
/// scaling, so that an animation keeps its size.
fn pixel_art_scaling(bytes: &[u8], most: usize, room: Size) -> Result<Option<Scaling>> {
    let mut edges = Edges::default();
    for frame in limited_images(bytes, most)? {
        let Some(more) = edges.with_frame(&frame?.0.into_luma_alpha8()) else { return Ok(None) };
        edges = more;
    }
    Ok(edges.scaling(room))
}

/// Centres `fitted` on the glass, and turns its greys into lit and dark dots.
fn dots(fitted: &GrayImage, threshold: u8, dithers: bool, glass: Size) -> Picture {
    let margin = (glass - Size::new(fitted.width(), fitted.height())) / 2;
    let mut whole = GrayImage::new(glass.width, glass.height);
    imageops::replace(&mut whole, fitted, margin.width.into(), margin.height.into());
    if dithers {
        imageops::dither(&mut whole, &BiLevel);
    }
    let mut picture = Picture::new(glass.width, glass.height);
    let colors = whole.iter().map(|&level| BinaryColor::from(level >= threshold));
    let Ok(()) = picture.fill_contiguous(&picture.bounding_box(), colors);
    picture
}

fn rotate(grey: GrayImage, turn: Turn) -> GrayImage {
    match turn {
        // A 180° rotation is left to the driver, which applies it to everything that is drawn.
        Turn::None | Turn::Half => grey,
        Turn::Quarter => imageops::rotate90(&grey),
        Turn::ThreeQuarters => imageops::rotate270(&grey),
    }
}

fn fit(grey: GrayImage, glass: Size) -> GrayImage {
    let shrinks = grey.width() > glass.width || grey.height() > glass.height;
    let filter = if shrinks { FilterType::Triangle } else { FilterType::Nearest };
    DynamicImage::from(grey).resize(glass.width, glass.height, filter).into_luma8()
}

fn frames<'a>(size: (u32, u32), decoder: impl AnimationDecoder<'a>) -> Result<Images<'a>> {
    check_size(size)?;
    Ok(Box::new(decoder.into_frames().map(|frame| {
        let frame = frame?;
        let time = Some(Duration::from(frame.delay())).filter(|time| !time.is_zero());
        Ok((frame.into_buffer().into(), time))
    })))
}

fn still(image: DynamicImage) -> Images<'static> {
    Box::new([Ok((image, None))].into_iter())
}

/// Decodes a file's frames, detecting the format by content. An animated PNG also holds a still
/// picture, which need not be its first frame: `plays` selects the animation instead of that.
fn images(bytes: &[u8], plays: bool) -> Result<Images<'_>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm, WebP};
    Ok(match image::guess_format(bytes) {
        Ok(Gif) => {
            let decoder = GifDecoder::new(Cursor::new(bytes))?;
            frames(decoder.dimensions(), decoder)?
        }
        Ok(Png) => match PngDecoder::with_limits(Cursor::new(bytes), Default::default())? {
            decoder if plays && decoder.is_apng()? => {
                let colour = decoder.color_type();
                ensure!(
                    colour.bytes_per_pixel() == colour.channel_count(),
                    "it is an animated PNG with 16 bits a channel: save it with 8"
                );
                frames(decoder.dimensions(), decoder.apng()?)?
            }
            decoder => still(decode(decoder)?),
        },
        Ok(WebP) => match WebPDecoder::new(Cursor::new(bytes))? {
            decoder if decoder.has_animation() => frames(decoder.dimensions(), decoder)?,
            decoder => still(decode(decoder)?),
        },
        Ok(Pnm) => {
            let mut rest = bytes;
            Box::new(std::iter::from_fn(move || {
                rest = rest.trim_ascii_start();
                (!rest.is_empty()).then(|| Ok((decode(PnmDecoder::new(&mut rest)?)?, None)))
            }))
        }
        Ok(format @ (Jpeg | Bmp)) => {
            // A JPEG is truncated if no end marker follows its last scan. The decoder would
            // silently fill the rest with grey.
            let is_cut = format == Jpeg
                && !bytes
                    .windows(2)
                    .rev()
                    .take_while(|pair| pair != &[0xFF, 0xDA])
                    .any(|pair| pair == [0xFF, 0xD9]);
            ensure!(!is_cut, "its end is missing");
            still(decode(ImageReader::with_format(Cursor::new(bytes), format).into_decoder()?)?)
        }
        _ => match xbm::decode(bytes) {
            Some(image) => still(image?.into()),
            None => bail!("it is no PNG, JPEG, GIF, WebP, BMP, PBM or XBM file"),
        },
    })
}

pub fn check_size((width, height): (u32, u32)) -> Result<()> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it has no pixels");
    ensure!(
        pixels <= MOST_PIXELS,
        "{width}x{height} pixels is too large: the limit is {} million",
        MOST_PIXELS / 1_000_000
    );
    Ok(())
}

fn decode(mut decoder: impl ImageDecoder) -> Result<DynamicImage> {
    check_size(decoder.dimensions())?;
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image)
}
