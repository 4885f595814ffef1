//! Picture files, made to fit the glass.

use std::io::Cursor;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use image::codecs::gif::GifDecoder;
use image::codecs::pnm::PnmDecoder;
use image::imageops::{self, BiLevel, FilterType};
use image::{
    AnimationDecoder, DynamicImage, GrayImage, ImageDecoder, ImageFormat, ImageReader, Luma,
};
use noritake_vfd::sim::Picture;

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
    pub fn read(&self, glass: Size, most: usize) -> Result<Vec<Frame>> {
        let bytes = super::read(&self.file, 64)?;
        let decode = || {
            let (mut frames, mut pixels) = (Vec::new(), 0);
            for image in images(&bytes)?.take(most) {
                let (image, time) = image?;
                pixels += u64::from(image.width()) * u64::from(image.height());
                ensure!(
                    pixels <= MOST_PIXELS_IN_ALL && frames.len() < MOST_FRAMES,
                    "it is too long"
                );
                frames.push(Frame { picture: self.fit(image, glass), time });
            }
            ensure!(!frames.is_empty(), "it holds no picture");
            Ok(frames)
        };
        decode().with_context(|| format!("cannot show {}", super::name(&self.file)))
    }

    fn fit(&self, image: DynamicImage, glass: Size) -> Picture {
        let image = image.into_luma_alpha8();
        let grey = GrayImage::from_fn(image.width(), image.height(), |x, y| {
            let [level, opacity] = image.get_pixel(x, y).0.map(u16::from);
            // What is transparent stays dark.
            Luma([((if self.invert { 255 - level } else { level }) * opacity / 255) as u8])
        });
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

fn images(bytes: &[u8]) -> Result<Images<'_>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
    Ok(match image::guess_format(bytes) {
        Ok(Gif) => {
            let decoder = GifDecoder::new(Cursor::new(bytes))?;
            check_size(&decoder)?;
            Box::new(decoder.into_frames().map(|frame| {
                let frame = frame?;
                let time = Some(Duration::from(frame.delay())).filter(|time| !time.is_zero());
                Ok((frame.into_buffer().into(), time))
            }))
        }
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
            let image =
                decode(ImageReader::with_format(Cursor::new(bytes), format).into_decoder()?)?;
            Box::new([Ok((image, None))].into_iter())
        }
        _ => bail!("it is no PNG, JPEG, GIF, BMP or PBM file"),
    })
}

fn check_size(decoder: &impl ImageDecoder) -> Result<()> {
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it has no pixels");
    ensure!(pixels <= MOST_PIXELS, "{width}x{height} pixels is too large");
    Ok(())
}

fn decode(mut decoder: impl ImageDecoder) -> Result<DynamicImage> {
    check_size(&decoder)?;
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image)
}
