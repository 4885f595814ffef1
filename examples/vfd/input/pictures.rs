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
use image::{AnimationDecoder, DynamicImage, GrayImage, ImageDecoder, ImageFormat, ImageReader};
use noritake_vfd::sim::Picture;

use super::exposure::{Exposure, Film};
use super::xbm;
use crate::cli::{PictureFile, Turn};

/// Enough for a phone's photograph.
const MOST_PIXELS: u64 = 64_000_000;
/// For all frames together, so that a small file cannot take minutes to decode.
const MOST_PIXELS_IN_ALL: u64 = 300_000_000;
const MOST_FRAMES: usize = 30_000;

pub struct Frame {
    pub picture: Picture,
    /// How long the file says that it stays.
    pub time: Option<Duration>,
}

type Images<'a> = Box<dyn Iterator<Item = Result<(DynamicImage, Option<Duration>)>> + 'a>;

impl PictureFile {
    /// The first `most` frames: at least one.
    pub fn read(&self, glass: Size, turn: Turn, most: usize) -> Result<Vec<Frame>> {
        let (bytes, name) = (super::read(&self.file, 64)?, super::name(&self.file));
        let decode = || {
            let (mut film, mut times, mut pixels) = (Film::new(), Vec::new(), 0);
            for image in images(&bytes, most > 1)?.take(most) {
                let (image, time) = image?;
                pixels += u64::from(image.width()) * u64::from(image.height());
                ensure!(
                    pixels <= MOST_PIXELS_IN_ALL && times.len() < MOST_FRAMES,
                    "it is too long: the limit is {MOST_FRAMES} frames, and {} million pixels in all",
                    MOST_PIXELS_IN_ALL / 1_000_000
                );
                film.add(image, self.invert, |grey| fit(grey, turn, glass));
                times.push(time);
            }
            ensure!(!times.is_empty(), "it holds no picture");
            Ok((film, times))
        };
        let (film, times) = decode().with_context(|| format!("cannot show {name}"))?;
        let Exposure { frames, threshold, remark } = film.expose(self.threshold, self.dither);
        if let Some(remark) = remark {
            eprintln!("vfd: {name} {remark}");
        }
        let pictures = frames.into_iter().map(|grey| self.dots(&grey, threshold, glass));
        Ok(pictures.zip(times).map(|(picture, time)| Frame { picture, time }).collect())
    }

    /// `fitted` in the middle of the glass.
    fn dots(&self, fitted: &GrayImage, threshold: u8, glass: Size) -> Picture {
        let margin = (glass - Size::new(fitted.width(), fitted.height())) / 2;
        let mut whole = GrayImage::new(glass.width, glass.height);
        imageops::replace(&mut whole, fitted, margin.width.into(), margin.height.into());
        if self.dither {
            imageops::dither(&mut whole, &BiLevel);
        }
        let mut picture = Picture::new(glass.width, glass.height);
        let colors = whole.iter().map(|&level| BinaryColor::from(level >= threshold));
        let Ok(()) = picture.fill_contiguous(&picture.bounding_box(), colors);
        picture
    }
}

fn fit(grey: GrayImage, turn: Turn, glass: Size) -> GrayImage {
    let grey = match turn {
        // A half turn is the screen's, as for every command.
        Turn::None | Turn::Half => grey,
        Turn::Quarter => imageops::rotate90(&grey),
        Turn::ThreeQuarters => imageops::rotate270(&grey),
    };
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

/// An animated PNG also holds a still picture, which need not be its first frame.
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
            // The JPEG decoder would fill a missing end with grey.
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
