//! Which of a picture's shades are lit, so that its shape shows.

use image::{DynamicImage, GenericImageView, GrayAlphaImage, GrayImage, Luma, LumaA};

const USUAL_THRESHOLD: u8 = 128;
/// Below this a pixel is an icon's ground.
const GROUND_OPACITY: u8 = 16;
/// Grey levels this close are one colour, after lossy compression.
const ICON_SPREAD: u8 = 40;
/// Shades that are closer on average differ only by noise.
const LEAST_CONTRAST: f64 = 4.0;
/// A picture is lost if another threshold would show this many times more of it.
const LOSS: u64 = 20;

/// All frames are treated alike, so that a film does not flicker.
pub struct Film {
    greys: Vec<GrayImage>,
    /// Each frame's opaque part in white, unless one of them has no transparent ground.
    silhouettes: Option<Vec<GrayImage>>,
    /// Whether the opaque part of each frame has one colour.
    is_icon: bool,
    /// Whether each frame is one colour all over, and so has nothing to lose.
    is_plain: bool,
}

pub struct Exposure {
    pub frames: Vec<GrayImage>,
    /// The least level that is lit.
    pub threshold: u8,
    /// What the user should know, after the file's name.
    pub remark: Option<String>,
}

impl Film {
    pub fn new() -> Self {
        Self { greys: Vec::new(), silhouettes: Some(Vec::new()), is_icon: true, is_plain: true }
    }

    pub fn add(
        &mut self,
        image: DynamicImage,
        inverts: bool,
        fit: impl Fn(GrayImage) -> GrayImage,
    ) {
        let corner = image.get_pixel(0, 0);
        self.is_plain = self.is_plain && image.pixels().all(|(.., pixel)| pixel == corner);
        let image = image.into_luma_alpha8();
        self.silhouettes = self.silhouettes.take().and_then(|mut silhouettes| {
            let (silhouette, spread) = silhouette(&image)?;
            self.is_icon &= spread <= ICON_SPREAD;
            silhouettes.push(fit(silhouette));
            Some(silhouettes)
        });
        self.greys.push(fit(greys(&image, inverts)));
    }

    /// What the user has chosen stands. Otherwise a picture that would be blank is saved if it can be.
    pub fn expose(self, chosen: Option<u8>, dithers: bool) -> Exposure {
        let (frames, silhouettes) = match self.silhouettes {
            Some(silhouettes) if self.is_icon => (silhouettes, None),
            silhouettes => (self.greys, silhouettes),
        };
        let threshold = chosen.unwrap_or(USUAL_THRESHOLD);
        let levels = Histogram::of(&frames);
        let usual = Exposure { frames, threshold, remark: None };
        let (shown, best) = (levels.detail(threshold), levels.best_threshold());
        let is_lost = shown == 0 || best.is_some_and(|best| levels.detail(best) > LOSS * shown);
        if self.is_plain || !is_lost || dithers && best.is_some() {
            return usual;
        }

        let is_dark = levels.lit(threshold) == shown;
        let blank = if is_dark { "all dark" } else { "all lit" };
        let advice = best.map_or("try --dither or --invert".into(), |best| {
            format!("try --threshold {best}, or --dither")
        });
        if shown > 0 || chosen.is_some() {
            let nearly = if shown > 0 { "nearly " } else { "" };
            return Exposure {
                remark: Some(format!("comes out {nearly}{blank}: {advice}")),
                ..usual
            };
        }
        // The silhouette of a tile with round corners says nothing.
        let has_shape = |frames: &Vec<_>| {
            let levels = Histogram::of(frames);
            (1..levels.lit(0) * 9 / 10).contains(&levels.lit(threshold))
        };
        match (silhouettes.filter(has_shape), best) {
            (Some(frames), _) => {
                let remark =
                    format!("would be {blank}, so its silhouette is shown: for more, {advice}");
                Exposure { frames, threshold, remark: Some(remark) }
            }
            (None, Some(best)) => {
                let remark = format!("would be {blank}, so it is shown with --threshold {best}");
                Exposure { threshold: best, remark: Some(remark), ..usual }
            }
            (None, None) => {
                let remark = format!("comes out {blank}, as it has too little contrast: {advice}");
                Exposure { remark: Some(remark), ..usual }
            }
        }
    }
}

fn greys(image: &GrayAlphaImage, inverts: bool) -> GrayImage {
    GrayImage::from_fn(image.width(), image.height(), |x, y| {
        let [level, opacity] = image.get_pixel(x, y).0.map(u16::from);
        // What is transparent stays dark.
        Luma([((if inverts { 255 - level } else { level }) * opacity / 255) as u8])
    })
}

/// The shape of a picture on a transparent ground, in white, and the spread of its grey levels.
fn silhouette(image: &GrayAlphaImage) -> Option<(GrayImage, u8)> {
    let opacities = || image.pixels().map(|&LumaA([_, opacity])| opacity);
    opacities().any(|opacity| opacity < GROUND_OPACITY).then_some(())?;
    // The whole icon may be translucent, and the colour of its faint edges is rounded coarsely.
    let full = opacities().max()?.max(GROUND_OPACITY);
    let levels = || image.pixels().filter(|pixel| pixel[1] > full / 2).map(|pixel| pixel[0]);
    let spread = levels().max().unwrap_or(0) - levels().min().unwrap_or(0);
    let shape = opacities().map(|opacity| (u16::from(opacity) * 255 / u16::from(full)) as u8);
    Some((GrayImage::from_vec(image.width(), image.height(), shape.collect())?, spread))
}

/// How many dots have each grey level.
struct Histogram([u64; 256]);

impl Histogram {
    fn of(frames: &[GrayImage]) -> Self {
        let mut counts = [0; 256];
        for &level in frames.iter().flat_map(|frame| frame.iter()) {
            counts[usize::from(level)] += 1;
        }
        Self(counts)
    }

    fn lit(&self, threshold: u8) -> u64 {
        self.0[threshold.into()..].iter().sum()
    }

    /// How many dots differ from the most: the lit ones, or the dark ones.
    fn detail(&self, threshold: u8) -> u64 {
        self.lit(threshold).min(self.lit(0) - self.lit(threshold))
    }

    /// Half way between the means of the two classes that Otsu's method finds.
    fn best_threshold(&self) -> Option<u8> {
        let class = |levels: std::ops::Range<usize>| {
            let count: u64 = self.0[levels.clone()].iter().sum();
            let sum: u64 = levels.map(|level| level as u64 * self.0[level]).sum();
            (count > 0).then(|| (count as f64, sum as f64 / count as f64))
        };
        let splits = (1..256).filter_map(|split| {
            let ((dark, low), (lit, high)) = (class(0..split)?, class(split..256)?);
            Some((dark * lit * (high - low).powi(2), low, high))
        });
        let (_, low, high) = splits.max_by(|one, other| one.0.total_cmp(&other.0))?;
        (high - low >= LEAST_CONTRAST).then(|| low.midpoint(high).ceil() as u8)
    }
}
