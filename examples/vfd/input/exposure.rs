//! Chooses the threshold between lit and dark dots, so that a picture does not come out blank.

use image::{DynamicImage, GenericImageView, GrayAlphaImage, GrayImage, Luma, LumaA};

const DEFAULT_THRESHOLD: u8 = 128;
/// A pixel with less opacity than this counts as transparent background.
const BACKGROUND_OPACITY: u8 = 16;
/// An icon counts as one colour if its grey levels span at most this, which allows for lossy
/// compression.
const ICON_SPREAD: u8 = 40;
/// If the mean levels of the lit and the dark pixels are closer than this, they differ only by
/// noise.
const LEAST_CONTRAST: f64 = 4.0;
/// A picture counts as nearly blank if another threshold would raise its `Histogram::detail` (the
/// count of lit or of dark dots, whichever is lower) by more than this factor.
const LOST_DETAIL_RATIO: u64 = 20;

/// The frames of a picture file, scaled to the glass. They share one threshold, so that an
/// animation does not flicker.
pub struct Frames {
    greys: Vec<GrayImage>,
    /// The opaque part of each frame, in white. `None` if any frame has no transparent background.
    silhouettes: Option<Vec<GrayImage>>,
    /// Whether the opaque part of each frame has one colour.
    is_icon: bool,
    /// Whether each frame is a single colour all over, in which case a blank result is correct.
    is_plain: bool,
}

pub struct Exposure {
    pub frames: Vec<GrayImage>,
    /// The lowest grey level that is lit.
    pub threshold: u8,
    /// A warning for the user, worded to follow the file's name.
    pub warning: Option<String>,
}

impl Frames {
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

    /// Picks the frames and the threshold to show. A threshold that the user has `chosen` is always
    /// used. Without one, a picture that would be blank gets a better threshold or is shown as its
    /// silhouette.
    pub fn expose(self, chosen: Option<u8>, dithers: bool) -> Exposure {
        let (frames, silhouettes) = match self.silhouettes {
            Some(silhouettes) if self.is_icon => (silhouettes, None),
            silhouettes => (self.greys, silhouettes),
        };
        let threshold = chosen.unwrap_or(DEFAULT_THRESHOLD);
        let levels = Histogram::of(&frames);
        let usual = Exposure { frames, threshold, warning: None };
        let (shown, best) = (levels.detail(threshold), levels.best_threshold());
        let is_lost =
            shown == 0 || best.is_some_and(|best| levels.detail(best) > LOST_DETAIL_RATIO * shown);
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
                warning: Some(format!("comes out {nearly}{blank}: {advice}")),
                ..usual
            };
        }
        // A silhouette is useful only if it is not empty and covers less than 90% of the picture.
        // That rules out shapes such as a tile with round corners.
        let has_shape = |frames: &Vec<_>| {
            let levels = Histogram::of(frames);
            (1..levels.lit(0) * 9 / 10).contains(&levels.lit(threshold))
        };
        match (silhouettes.filter(has_shape), best) {
            (Some(frames), _) => {
                let warning =
                    format!("would be {blank}, so its silhouette is shown: for more, {advice}");
                Exposure { frames, threshold, warning: Some(warning) }
            }
            (None, Some(best)) => {
                let warning = format!("would be {blank}, so it is shown with --threshold {best}");
                Exposure { threshold: best, warning: Some(warning), ..usual }
            }
            (None, None) => {
                let warning = format!("comes out {blank}, as it has too little contrast: {advice}");
                Exposure { warning: Some(warning), ..usual }
            }
        }
    }
}

fn greys(image: &GrayAlphaImage, inverts: bool) -> GrayImage {
    GrayImage::from_fn(image.width(), image.height(), |x, y| {
        let [level, opacity] = image.get_pixel(x, y).0.map(u16::from);
        // Transparent pixels stay dark, even with `--invert`.
        Luma([((if inverts { 255 - level } else { level }) * opacity / 255) as u8])
    })
}

/// Returns a white silhouette of the opaque part of `image`, and the difference between that part's
/// lightest and darkest grey. Returns `None` if the image has no transparent background.
fn silhouette(image: &GrayAlphaImage) -> Option<(GrayImage, u8)> {
    let opacities = || image.pixels().map(|&LumaA([_, opacity])| opacity);
    opacities().any(|opacity| opacity < BACKGROUND_OPACITY).then_some(())?;
    // Opacity is scaled to the most opaque pixel, as the whole icon may be translucent. Faint edge
    // pixels do not count towards `spread`, as their colours are rounded coarsely.
    let full = opacities().max()?.max(BACKGROUND_OPACITY);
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

    /// The number of lit dots or of dark dots at `threshold`, whichever is lower. It is 0 for a
    /// picture that is all lit or all dark.
    fn detail(&self, threshold: u8) -> u64 {
        self.lit(threshold).min(self.lit(0) - self.lit(threshold))
    }

    /// The threshold half way between the mean levels of the two classes that Otsu's method finds.
    /// `None` if the picture has too little contrast.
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
