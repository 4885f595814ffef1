//! `demo`, `image` and `play`, and the short examples.

use std::fs::{self, File};

use image::codecs::gif::GifEncoder;
use image::{DynamicImage, Frame, GrayImage, ImageFormat, Luma, Rgba, RgbaImage};

use crate::support::{Folder, MODELS, is_full_sweep, lit_dots, load, picture, run};

/// Twice the size of a GU128x64, and white in its top left quarter.
fn quarter() -> DynamicImage {
    GrayImage::from_fn(256, 128, |x, y| Luma([if x < 128 && y < 64 { 255 } else { 0 }])).into()
}

#[test]
fn the_demo_runs_on_every_model_and_link() {
    let folder = Folder::new();
    assert!(folder.vfd("").ok().contains('#'));
    let links = [
        &["spi", "i2c", "uart", "parallel"][..],
        &["i2c", "uart"],
        &["parallel"],
        &["spi", "parallel"],
        &["uart"],
    ];
    for (model, links) in MODELS.into_iter().zip(links) {
        for link in links.iter().take(if is_full_sweep() { usize::MAX } else { 1 }) {
            assert!(lit_dots(&folder.glass(&format!("--model {model} --sim {link}"))) > 100);
        }
    }
    folder.vfd("--model gu126x64 --sim i2c").fails_with(&["no I2C"]);
}

#[test]
fn pictures_are_known_by_content_and_scaled_to_fit() {
    let folder = Folder::new();
    let formats = [
        ImageFormat::Png,
        ImageFormat::Jpeg,
        ImageFormat::Bmp,
        ImageFormat::Pnm,
        ImageFormat::WebP,
    ];
    let others = [
        (quarter().into_rgba8().into(), ImageFormat::Gif),
        (quarter().into_rgba16().into(), ImageFormat::Png),
    ];
    for (image, format) in formats.map(|format| (quarter(), format)).into_iter().chain(others) {
        image.save_with_format(folder.path("picture.dat"), format).unwrap();
        assert_eq!(
            folder.glass("image picture.dat"),
            picture(128, 64, |x, y| x < 64 && y < 32),
            "{format:?}"
        );
    }
    assert_eq!(
        folder.glass("image --invert --rotate 180 picture.dat"),
        picture(128, 64, |x, y| x < 64 || y < 32)
    );
    assert_eq!(
        folder.glass("--model gu112x16 image picture.dat"),
        picture(112, 16, |x, y| (40..56).contains(&x) && y < 8)
    );
}

#[test]
fn greys_and_transparency() {
    let folder = Folder::new();
    let mut image =
        RgbaImage::from_fn(128, 64, |x, _| Rgba([64, 64, 64, if x < 64 { 255 } else { 0 }]));
    // A second colour, or it would be an icon.
    image.put_pixel(0, 0, Rgba([255; 4]));
    image.save(folder.path("grey.png")).unwrap();
    assert_eq!(lit_dots(&folder.glass("image grey.png")), 1);
    assert_eq!(folder.glass("image --threshold 60 grey.png"), picture(128, 64, |x, _| x < 64));
    assert!((900..1100).contains(&lit_dots(&folder.glass("image --dither grey.png"))));
}

#[test]
fn an_icon_of_one_colour_shows_whatever_the_colour() {
    let folder = Folder::new();
    let shape = picture(128, 64, |x, y| (40..70).contains(&x) && y < 20);
    let colours = [[255, 255, 255, 255], [0, 0, 0, 255], [0, 0, 128, 255], [0, 0, 0, 97]];
    for ([red, green, blue, full], name) in
        colours.into_iter().zip(["a.png", "b.gif", "c.webp", "d.png"])
    {
        let pixel = |x, y| Rgba([red, green, blue, if shape.is_lit(x, y) { full } else { 0 }]);
        RgbaImage::from_fn(128, 64, pixel).save(folder.path(name)).unwrap();
        assert_eq!(folder.glass(&format!("image {name}")), shape, "{name}");
    }
    assert_eq!(folder.glass("image --invert b.gif"), shape);
}

#[test]
fn a_picture_that_would_be_blank_shows_its_shape() {
    const BLACK: [u8; 4] = [0, 0, 0, 255];
    const RED: [u8; 4] = [220, 0, 0, 255];
    const WHITE: [u8; 4] = [255; 4];
    const PALE: [u8; 4] = [190, 210, 230, 255];
    const CLEAR: [u8; 4] = [0; 4];
    let folder = Folder::new();
    let shape = picture(128, 64, |x, y| (40..70).contains(&x) && y < 20);
    let ground = picture(128, 64, |x, y| !shape.is_lit(x, y));
    // The shape's two halves, the ground, and what is lit.
    let cases = [
        (BLACK, RED, CLEAR, &shape),
        (RED, RED, BLACK, &shape),
        (PALE, PALE, WHITE, &ground),
        (BLACK, BLACK, RED, &ground),
    ];
    for (left, right, back, expected) in cases {
        let pixel = |x, y| {
            Rgba(if !shape.is_lit(x, y) {
                back
            } else if x < 55 {
                left
            } else {
                right
            })
        };
        RgbaImage::from_fn(128, 64, pixel).save(folder.path("art.png")).unwrap();
        let run = folder.vfd("--snapshot glass.pbm image art.png");
        assert_eq!(&load(&folder.path("glass.pbm")), expected);
        assert!(run.errors.contains("art.png would be all") && run.errors.contains("--threshold"));

        // What the user asks for stands.
        let run = folder.vfd("--snapshot glass.pbm image --threshold 128 art.png");
        assert_eq!(lit_dots(&load(&folder.path("glass.pbm"))) % (128 * 64), 0);
        assert!(run.errors.contains("art.png comes out all"), "{}", run.errors);
    }

    // Black lines, which turn pale as they shrink.
    let lines = GrayImage::from_fn(1024, 512, |x, _| Luma([if x % 128 == 60 { 0 } else { 255 }]));
    lines.save(folder.path("lines.png")).unwrap();
    assert_eq!(folder.glass("image lines.png"), picture(128, 64, |x, _| x % 16 != 7));
}

#[test]
fn a_picture_that_is_nearly_lost_is_remarked_on_and_a_sound_one_is_not() {
    let folder = Folder::new();
    let mut dim = GrayImage::from_fn(128, 64, |x, _| Luma([if x < 64 { 80 } else { 0 }]));
    dim.put_pixel(0, 0, Luma([255]));
    dim.save(folder.path("dim.png")).unwrap();
    let errors = folder.vfd("image dim.png").errors;
    assert!(errors.contains("nearly all dark: try --threshold 41"), "{errors}");
    assert_eq!(folder.glass("image --threshold 41 dim.png"), picture(128, 64, |x, _| x < 64));

    quarter().save(folder.path("sound.png")).unwrap();
    GrayImage::new(9, 9).save(folder.path("black.png")).unwrap();
    for arguments in ["sound.png", "black.png", "--dither dim.png", "--threshold 41 dim.png"] {
        assert_eq!(folder.vfd(&format!("image {arguments}")).errors, "", "{arguments}");
    }
}

#[test]
fn an_animated_png_plays_each_frame() {
    let folder = Folder::new();
    let write = |depth: png::BitDepth| {
        let mut encoder = png::Encoder::new(File::create(folder.path("film")).unwrap(), 128, 64);
        encoder.set_depth(depth);
        encoder.set_animated(2, 0).unwrap();
        // The picture for programs that cannot play it comes first.
        encoder.set_sep_def_img(true).unwrap();
        let mut writer = encoder.write_header().unwrap();
        for right in [99, 10, 30] {
            let levels =
                GrayImage::from_fn(128, 64, |x, y| Luma([255 * u8::from(x <= right && y < 20)]));
            let bytes = levels.iter().flat_map(|&level| vec![level; depth as usize / 8]);
            writer.write_image_data(&bytes.collect::<Vec<_>>()).unwrap();
        }
        writer.finish().unwrap();
    };
    write(png::BitDepth::Eight);
    assert_eq!(folder.updates("play film", b""), ["11 00 00 0A 13", "11 0B 00 1E 13"]);
    assert_eq!(folder.updates("image film", b""), ["11 00 00 63 13"]);
    write(png::BitDepth::Sixteen);
    folder.vfd("play film").fails_with(&["16 bits"]);
}

#[test]
fn xbm_opens_as_gimp_and_u8g2_sketches_write_it() {
    let folder = Folder::new();
    let rows = "0x01, 0x02, 0,0, 0,0, 0,0, 0,0, 0,0, 0,0, 0X80, 0x00";
    let sizes = "#define a_width 10\n#define a_height 8\n";
    let files = [
        format!("{sizes}static unsigned char a_bits[] = {{\n {rows} }};\n"),
        format!(
            "/* {{ */\n{sizes}// a\nstatic const uint8_t a[] U8X8_PROGMEM = {{ // b\n{rows},}};"
        )
        .replace('\n', "\r\n"),
        format!("{sizes}static short a_bits[] = {{ 0x0201, 0, 0, 0, 0, 0, 0, 0x0080 }};"),
    ];
    // The lowest bit is the leftmost, and the picture is centred.
    let expected = picture(256, 8, |x, y| [(123, 0), (132, 0), (130, 7)].contains(&(x, y)));
    for file in files {
        folder.write("logo", &file);
        assert_eq!(folder.glass("--model gu256x8 image logo"), expected, "{file}");
    }
    let faults = [
        (format!("{sizes}char a[] = {{ 1, 2 }};"), "take 16 values, not 2"),
        (format!("{sizes}char a[] = {{ 0x100 }};"), "`0x100` is no value"),
        (format!("{sizes}char a[] = {{ 1, 2"), "end is missing"),
        (format!("char a[] = {{ {rows} }};"), "#define logo_width"),
        ("#define a_width 99999\n#define a_height 99999\n{}".into(), "limit is 64 million"),
    ];
    for (file, cause) in faults {
        folder.write("logo", file);
        folder.vfd("image logo").fails_with(&["logo", cause]);
    }
}

#[test]
fn each_frame_is_one_line_of_the_trace() {
    let folder = Folder::new();
    let frames = [10, 10, 30].map(|right| picture(128, 64, |x, y| x <= right && y < 20));
    folder.write("film", frames.iter().flat_map(|frame| frame.to_pbm()).collect::<Vec<_>>());
    let expected = ["11 00 00 0A 13", "", "11 0B 00 1E 13"];
    assert_eq!(folder.updates("play --fps 0 film", b""), expected);

    let colour = |lit| Rgba(if lit { [255; 4] } else { [0, 0, 0, 255] });
    let images = frames
        .map(|frame| Frame::new(RgbaImage::from_fn(128, 64, |x, y| colour(frame.is_lit(x, y)))));
    GifEncoder::new(File::create(folder.path("film")).unwrap()).encode_frames(images).unwrap();
    assert_eq!(folder.updates("play film", b""), expected);
}

#[test]
fn a_bad_file_is_named_and_nothing_is_sent() {
    let folder = Folder::new();
    quarter().save(folder.path("whole.png")).unwrap();
    let whole = fs::read(folder.path("whole.png")).unwrap();
    let mut damaged = whole.clone();
    damaged[20] ^= 1;
    let files: [(&[u8], _); 5] = [
        (&damaged, "cannot show bad: it is damaged, or its end is missing\n"),
        (&whole[..whole.len() / 2], ""),
        (b"P4 99999 99999 ", "too large"),
        (b"", "no PNG"),
        (b"P4 8 8 \x00", ""),
    ];
    for (contents, cause) in files {
        folder.write("bad", contents);
        folder.vfd("--trace trace.txt play bad").fails_with(&["bad", cause]);
        assert_eq!(folder.read("trace.txt"), "");
    }
    folder.vfd("image missing.png").fails_with(&["missing.png"]);
}

#[test]
fn a_png_snapshot_shows_each_dot() {
    let folder = Folder::new();
    let glass = folder.glass("text Snapshot");
    folder.vfd("--snapshot glass.png text Snapshot").ok();
    let large = load(&folder.path("glass.png"));
    assert_eq!(picture(128, 64, |x, y| large.is_lit(5 * x + 11, 5 * y + 11)), glass);
    folder.vfd("--snapshot glass.jpg").fails_with(&[".pbm or .png"]);
}

#[test]
fn the_short_examples_draw_something() {
    for example in ["now_playing", "clock", "system_monitor", "keypad_menu", "form"] {
        let output = run(&mut Folder::new().command(example, ""), b"").ok();
        assert!(output.contains('█'), "{example}");
    }
}
