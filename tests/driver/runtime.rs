//! The display that is chosen at run time.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::gu600::Repeat;
use noritake_vfd::model::PartNumber;
use noritake_vfd::runtime::{AnyKey, AnyVfd, Error, Feature, Paragraph};
use noritake_vfd::sim::{Fate, Picture, Simulator};
use noritake_vfd::text::Font;
use noritake_vfd::transport::Spi;
use noritake_vfd::{Brightness, InputError};
use proptest::prelude::*;

fn open(part: &str) -> (Simulator, AnyVfd) {
    let sim = Simulator::new(part.parse().unwrap());
    let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
    let vfd = AnyVfd::new(part.parse().unwrap(), link, sim.delay()).init().unwrap();
    sim.take_received();
    (sim, vfd)
}

const PARTS: [&str; 5] = [
    "GU256x32D-K612A8",
    "GU99x20C-K610A7",
    "GU144x40D-K610A4",
    "GU140x32F-7806A",
    "GU192x8F-K660A7",
];

#[test]
fn drawing_is_clipped_to_the_part_and_survives_faults_and_power_loss() {
    for part in PARTS {
        let (sim, mut vfd) = open(part);
        let mut expected = Picture::new(vfd.size().width, vfd.size().height);
        let beyond = Rectangle::new(Point::new(90, 3), Size::new(300, 300));
        let Ok(()) = vfd.fill_solid(&beyond, On);
        let Ok(()) = expected.fill_solid(&beyond, On);

        sim.fail_at(0, Fate::Lost);
        let failure = anyhow::Error::from(vfd.show().unwrap_err());
        assert!(failure.to_string().contains("Injected"), "{failure}");
        // It may move to another thread.
        let mut vfd = std::thread::spawn(move || vfd.show().map(|()| vfd)).join().unwrap().unwrap();
        assert_eq!(sim.picture(), expected, "{part}");

        sim.brown_out();
        vfd.invalidate();
        vfd.show().unwrap();
        assert_eq!(sim.picture(), expected, "{part}");

        sim.brown_out();
        sim.settle();
        (0..32).for_each(|_| vfd.refresh().unwrap());
        assert_eq!(sim.picture(), expected, "{part}");
    }
}

#[test]
fn a_label_sends_what_changed_and_a_marquee_moves_on_every_model() {
    let expected = ["10 06 07 '2'", "10 06 07 '2'", "10 06 07 '2'", "0F F0 06 07 '2'"];
    let (left, right) = (Rectangle::new(Point::zero(), Size::new(30, 7)), Point::new(40, 0));
    for (index, part) in PARTS.into_iter().enumerate() {
        let (sim, mut vfd) = open(part);
        let mut show = |degrees: u8, elapsed| {
            let Ok(()) = vfd.clear(Off);
            write!(vfd.label(left, Font::SMALL), "{degrees}°C").unwrap();
            vfd.marquee(left.translate(right), Font::SMALL, "A long title", elapsed).unwrap();
            vfd.show().unwrap();
            vfd.wait_until_idle().unwrap();
            (sim.take_received(), sim.visible())
        };
        show(21, Duration::ZERO);
        let (change, before) = show(22, Duration::ZERO);
        if let Some(expected) = expected.get(index) {
            assert_eq!(change, crate::support::bytes(expected), "{part}");
        }
        sim.advance(Duration::from_millis(1500));
        let (step, after) = show(22, Duration::from_millis(1500));
        assert_ne!(before, after, "{part}");
        assert_eq!(step.is_empty(), index < 2, "{part}");
    }
}

#[test]
fn it_can_be_turned() {
    let (sim, mut vfd) = open(PARTS[2]);
    vfd.set_orientation(Rotation::Deg90);
    assert_eq!(vfd.size(), Size::new(40, 144));
    let Ok(()) = Pixel(Point::zero(), On).draw(&mut vfd);
    vfd.show().unwrap();
    assert!(sim.picture().is_lit(143, 0));
}

#[test]
fn what_a_model_lacks_is_named_and_sends_nothing() {
    use Feature::{Checksum, Keys, Macros, Scrolling};
    let lacks: [&[_]; 5] = [
        &[],
        &[Keys, Macros],
        &[Scrolling],
        &[Scrolling, Keys, Macros, Checksum],
        &[Feature::Brightness, Scrolling, Macros, Checksum],
    ];
    const LINE: Paragraph =
        Paragraph::new(Rectangle::new(Point::zero(), Size::new(60, 8)), Font::SMALL, "Hi");
    type Call = fn(&mut AnyVfd) -> Result<(), Error>;
    let calls: [Call; 5] = [
        |vfd| vfd.set_brightness(Brightness::MIN),
        |vfd| vfd.scroll_text(LINE, Repeat::Times(1), 70),
        |vfd| vfd.wait_for_key(Duration::ZERO).map(drop),
        |vfd| vfd.store_greeting(LINE),
        |vfd| vfd.read_checksum().map(drop),
    ];
    for (part, expected) in PARTS.into_iter().zip(lacks) {
        let (sim, mut vfd) = open(part);
        let lacking = |call: Call| match (call(&mut vfd), sim.take_received()) {
            (Ok(()), _) => None,
            (Err(error @ Error::Lacks(_, feature)), sent) => {
                assert!(error.to_string().contains(part) && sent.is_empty(), "{error}");
                Some(feature)
            }
            (Err(error), _) => panic!("{part}: {error}"),
        };
        assert_eq!(calls.into_iter().filter_map(lacking).collect::<Vec<_>>(), expected, "{part}");
    }
}

#[test]
fn a_link_that_the_model_lacks_is_refused() {
    let (part, sim) = (PARTS[2].parse().unwrap(), Simulator::new(PARTS[2].parse().unwrap()));
    let link = noritake_vfd::transport::I2c::new(sim.i2c());
    let error = AnyVfd::new(part, link, sim.delay()).init().unwrap_err();
    assert_eq!(error.to_string(), "the GU144x40D-K610A4 has no I2C link");
    assert_eq!(sim.take_received(), []);
}

#[test]
fn a_box_must_be_on_the_parts_own_glass() {
    let (sim, mut vfd) = open(PARTS[0]);
    let below =
        Paragraph::new(Rectangle::new(Point::new(0, 40), Size::new(60, 8)), Font::SMALL, "Hi");
    assert_eq!(vfd.write_text(below), Err(InputError::OffGlass.into()));
    assert_eq!(vfd.store_greeting(below), Err(InputError::OffGlass.into()));
    assert_eq!(sim.take_received(), []);
}

#[test]
fn a_refused_scroll_sends_nothing() {
    let (sim, mut vfd) = open(PARTS[0]);
    let (area, long) = (Rectangle::new(Point::zero(), Size::new(60, 8)), "x".repeat(256));
    for (text, reason) in
        [(&*long, InputError::TooLong { limit: 255 }), ("Дом 4", InputError::MixedCodePages)]
    {
        let line = Paragraph::new(area, Font::SMALL, text);
        assert_eq!(vfd.scroll_text(line, Repeat::Forever, 35), Err(reason.into()));
        assert_eq!(sim.take_received(), []);
    }
}

#[test]
fn the_display_can_be_turned_off_and_on_again_with_its_picture() {
    for part in PARTS {
        let (sim, mut vfd) = open(part);
        let Ok(()) = vfd.fill_solid(&Rectangle::new(Point::new(5, 1), Size::new(20, 4)), On);
        vfd.show().unwrap();
        let picture = sim.visible();
        vfd.set_display_on(false).unwrap();
        assert!(!sim.is_display_on(), "{part}");
        vfd.set_display_on(true).unwrap();
        vfd.show().unwrap();
        assert!(sim.is_display_on(), "{part}");
        assert_eq!(sim.visible(), picture, "{part}");
    }
}

#[test]
fn keys_come_from_a_keyboard() {
    let (sim, mut vfd) = open(PARTS[4]);
    sim.send_ir(0, b'a');
    let key = vfd.wait_for_key(Duration::from_millis(50)).unwrap();
    assert!(matches!(key, Some(AnyKey::Keyboard(event)) if event.raw() == b'a'), "{key:?}");
}

#[test]
fn part_numbers_are_read_as_people_type_them() {
    let forms = [
        ("GU144x40D-K610A4", "GU144x40D-K610A4"),
        ("\u{feff} gu144X40dk610a4\r\n", "GU144x40D-K610A4"),
        ("GU144×40D – K610A4", "GU144x40D-K610A4"),
        ("GU144x40K611A4", "GU144x40-K611A4"),
        ("GU144x40KK610A4", "GU144x40K-K610A4"),
        ("gu140x16g7806a", "GU140x16G-7806A"),
        ("GU128x64D-K610A8", "GU128x64D-K610A8"),
        ("gu128x64", "GU128x64C-K610A7"),
    ];
    for (typed, printed) in forms {
        assert_eq!(typed.parse::<PartNumber>().unwrap().to_string(), printed);
    }
}

proptest! {
    #[test]
    fn any_text_is_a_part_number_that_prints_as_itself_or_an_error(
        text in "(GU[0-9]{0,3}x[0-9]{0,2})?[dK-]{0,2}(K61[0-3]A[478]|7806A)?\\PC{0,2}?"
    ) {
        match text.parse::<PartNumber>() {
            Ok(part) => prop_assert_eq!(part.to_string().parse(), Ok(part)),
            Err(error) => prop_assert!(error.to_string().len() > 40),
        }
    }
}
