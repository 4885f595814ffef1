//! Two-colour pixel art, which is scaled by whole numbers.

use image::{GrayImage, Luma, Rgb, RgbImage};
use noritake_vfd::sim::Picture;
use qrcode::{Color, EcLevel, QrCode, Version};

use crate::support::{Folder, picture};

const CONTENT: &str = "WIFI:S:home;;";

/// A QR code with `cell` pixels a cell, and a margin of `margin` pixels.
fn qr_code(version: i16, cell: u32, margin: u32, [dark, light]: [[u8; 3]; 2]) -> RgbImage {
    let code = QrCode::with_version(CONTENT, Version::Normal(version), EcLevel::L).unwrap();
    let side = code.width() as u32 * cell;
    let index = |pixel: u32| {
        pixel.checked_sub(margin).filter(|&it| it < side).map(|it| (it / cell) as usize)
    };
    RgbImage::from_fn(side + 2 * margin, side + 2 * margin, |x, y| {
        let is_dark = index(x).zip(index(y)).is_some_and(|place| code[place] == Color::Dark);
        Rgb(if is_dark { dark } else { light })
    })
}

/// What a camera reads, which has several pixels for each dot.
fn scan(glass: &Picture) -> Option<String> {
    let (width, height) = (4 * glass.width() as usize, 4 * glass.height() as usize);
    let mut photo = rqrr::PreparedImage::prepare_from_bitmap(width, height, |x, y| {
        !glass.is_lit(x as u32 / 4, y as u32 / 4)
    });
    photo.detect_grids().first()?.decode().ok().map(|(_, content)| content)
}

#[test]
fn a_qr_code_that_fits_the_glass_can_be_scanned() {
    const PLAIN: [[u8; 3]; 2] = [[0; 3], [255; 3]];
    const TINTED: [[u8; 3]; 2] = [[20, 40, 160], [240, 220, 170]];
    let cases = [
        (1, 1, 4, PLAIN, "code.png"),
        (3, 1, 4, PLAIN, "code.png"),
        (3, 3, 12, PLAIN, "code.png"),
        (6, 10, 40, PLAIN, "code.png"),
        (4, 3, 12, TINTED, "--dither code.png"),
        (4, 10, 40, PLAIN, "--rotate 90 code.png"),
        // The margin is no whole number of cells, or too wide for the glass.
        (5, 10, 25, PLAIN, "code.png"),
        (10, 3, 12, PLAIN, "code.png"),
        (5, 10, 40, PLAIN, "code.jpg"),
    ];
    let folder = Folder::new();
    for (version, cell, margin, colours, arguments) in cases {
        let file = folder.path(arguments.rsplit(' ').next().unwrap());
        qr_code(version, cell, margin, colours).save(file).unwrap();
        let glass = folder.glass(&format!("image {arguments}"));
        assert_eq!(
            scan(&glass).as_deref(),
            Some(CONTENT),
            "{version} {cell} {arguments}: {glass:?}"
        );
    }
}

#[test]
fn every_cell_gets_the_same_number_of_dots() {
    let folder = Folder::new();
    // 5 by 5 cells get 12 dots each, and are centred.
    let expected = picture(128, 64, |x, y| {
        (34..94).contains(&x) && (2..62).contains(&y) && ((x - 34) / 12 + (y - 2) / 12) % 2 == 0
    });
    for cell in [1, 3, 10, 50] {
        let level = |x, y| Luma([if (x / cell + y / cell) % 2 == 0 { 200 } else { 60 }]);
        GrayImage::from_fn(5 * cell, 5 * cell, level).save(folder.path("art.png")).unwrap();
        assert_eq!(folder.glass("image art.png"), expected, "{cell}");
        assert_eq!(folder.glass("image --dither art.png"), expected, "{cell}");
    }
}

#[test]
fn the_frames_of_an_animation_share_one_scale() {
    let folder = Folder::new();
    // By itself, the first frame would be 2 by 2 cells of 32 dots.
    let frames = [5, 3].map(|side| picture(10, 10, |x, y| x < side && y < side));
    folder.write("film", frames.iter().flat_map(Picture::to_pbm).collect::<Vec<_>>());
    let square = |side: u32| {
        picture(128, 64, |x, y| (34..34 + side).contains(&x) && (2..2 + side).contains(&y))
    };
    assert_eq!(folder.glasses("gu128x64", "play --fps 0 film")[1..], [square(30), square(18)]);
}
