//! Picture files, made to fit the glass.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use image::codecs::gif::GifDecoder;
use image::codecs::pnm::PnmDecoder;
use image::codecs::webp::WebPDecoder;
use image::imageops::{self, BiLevel, FilterType};
use image::{
    AnimationDecoder, DynamicImage, GrayAlphaImage, GrayImage, ImageDecoder, ImageFormat,
    ImageReader, Luma, LumaA,
};
use noritake_vfd::sim::Picture;

use super::xbm;
use crate::cli::{PictureFile, Turn};

/// Enough for a phone's photograph.
const MOST_PIXELS: u64 = 64_000_000;
/// For all frames together, so that a small file cannot take minutes to decode.
const MOST_PIXELS_IN_ALL: u64 = 300_000_000;
const MOST_FRAMES: usize = 30_000;
/// Below this a pixel is an icon's ground.
const GROUND_OPACITY: u8 = 16;
/// Grey levels this close are one colour, after lossy compression.
const ICON_SPREAD: u8 = 40;

pub struct Frame {
    pub picture: Picture,
    /// How long the file says that it stays.
    pub time: Option<Duration>,
}

type Images<'a> = Box<dyn Iterator<Item = Result<(DynamicImage, Option<Duration>)>> + 'a>;

impl PictureFile {
    /// The first `most` frames: at least one.
    pub fn read(&self, glass: Size, most: usize) -> Result<Vec<Frame>> {
        let bytes = super::read(&self.file, 64)?;
        let decode = || {
            let (mut frames, mut pixels) = (Vec::new(), 0);
            // All frames are taken for icons or none is, so that a film does not flicker.
            let mut icons = Some(Vec::new());
            for image in images(&bytes)?.take(most) {
                let (image, time) = image?;
                pixels += u64::from(image.width()) * u64::from(image.height());
                ensure!(
                    pixels <= MOST_PIXELS_IN_ALL && frames.len() < MOST_FRAMES,
                    "it is too long: the limit is {MOST_FRAMES} frames, and {} million pixels in all",
                    MOST_PIXELS_IN_ALL / 1_000_000
                );
                let image = image.into_luma_alpha8();
                icons = icons.and_then(|mut icons| {
                    icons.push(Frame { picture: self.fit(silhouette(&image)?, glass), time });
                    Some(icons)
                });
                frames.push(Frame { picture: self.fit(self.greys(&image), glass), time });
            }
            ensure!(!frames.is_empty(), "it holds no picture");
            Ok(icons.unwrap_or(frames))
        };
        decode().with_context(|| format!("cannot show {}", super::name(&self.file)))
    }

    fn greys(&self, image: &GrayAlphaImage) -> GrayImage {
        GrayImage::from_fn(image.width(), image.height(), |x, y| {
            let [level, opacity] = image.get_pixel(x, y).0.map(u16::from);
            // What is transparent stays dark.
            Luma([((if self.invert { 255 - level } else { level }) * opacity / 255) as u8])
        })
    }

    fn fit(&self, grey: GrayImage, glass: Size) -> Picture {
        let grey = match self.rotate {
            Turn::None => grey,
            Turn::Quarter => imageops::rotate90(&grey),
            Turn::Half => imageops::rotate180(&grey),
            Turn::ThreeQuarters => imageops::rotate270(&grey),
        };
        let shrinks = grey.width() > glass.width || grey.height() > glass.height;
        let filter = if shrinks { FilterType::Triangle } else { FilterType::Nearest };
        let fitted =
            DynamicImage::from(grey).resize(glass.width, glass.height, filter).into_luma8();

        let margin = (glass - Size::new(fitted.width(), fitted.height())) / 2;
        let mut whole = GrayImage::new(glass.width, glass.height);
        imageops::replace(&mut whole, &fitted, margin.width.into(), margin.height.into());
        if self.dither {
            imageops::dither(&mut whole, &BiLevel);
        }
        let mut picture = Picture::new(glass.width, glass.height);
        let colors = whole.iter().map(|&level| BinaryColor::from(level >= self.threshold));
        let Ok(()) = picture.fill_contiguous(&picture.bounding_box(), colors);
        picture
    }
}

/// The shape of an icon of one colour on a transparent ground, in white.
fn silhouette(image: &GrayAlphaImage) -> Option<GrayImage> {
    let opacities = || image.pixels().map(|&LumaA([_, opacity])| opacity);
    opacities().any(|opacity| opacity < GROUND_OPACITY).then_some(())?;
    // The whole icon may be translucent, and the colour of its faint edges is rounded coarsely.
    let full = opacities().max()?.max(GROUND_OPACITY);
    let levels = || image.pixels().filter(|pixel| pixel[1] > full / 2).map(|pixel| pixel[0]);
    let spread = levels().max().unwrap_or(0) - levels().min().unwrap_or(0);
    (spread <= ICON_SPREAD).then_some(())?;
    let shape = opacities().map(|opacity| (u16::from(opacity) * 255 / u16::from(full)) as u8);
    GrayImage::from_vec(image.width(), image.height(), shape.collect())
}

fn frames<'a>(decoder: impl AnimationDecoder<'a> + ImageDecoder) -> Result<Images<'a>> {
    check_size(decoder.dimensions())?;
    Ok(Box::new(decoder.into_frames().map(|frame| {
        let frame = frame?;
        let time = Some(Duration::from(frame.delay())).filter(|time| !time.is_zero());
        Ok((frame.into_buffer().into(), time))
    })))
}

fn still(image: DynamicImage) -> Images<'static> {
    Box::new([Ok((image, None))].into_iter())
}

fn images(bytes: &[u8]) -> Result<Images<'_>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm, WebP};
    Ok(match image::guess_format(bytes) {
        Ok(Gif) => frames(GifDecoder::new(Cursor::new(bytes))?)?,
        Ok(WebP) => match WebPDecoder::new(Cursor::new(bytes))? {
            decoder if decoder.has_animation() => frames(decoder)?,
            decoder => still(decode(decoder)?),
        },
        Ok(Pnm) => {
            let mut rest = bytes;
            Box::new(std::iter::from_fn(move || {
                rest = rest.trim_ascii_start();
                (!rest.is_empty()).then(|| Ok((decode(PnmDecoder::new(&mut rest)?)?, None)))
            }))
        }
        Ok(format @ (Png | Jpeg | Bmp)) => {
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
