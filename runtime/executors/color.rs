//! The type цвет: its names, its text and its colour models.

use crate::runtime::exports::exports;
use crate::runtime::failure::{excerpt, fail_with};
use crate::runtime::io;

exports! {
    kum_write_color, kum_read_color, kum_color_rgb, kum_color_rgba, kum_color_cmyk, kum_color_cmyka, kum_color_hsl,
    kum_color_hsla, kum_color_hsv, kum_color_hsva, kum_color_to_rgb, kum_color_to_cmyk, kum_color_to_hsl,
    kum_color_to_hsv,
}

/// `0xAARRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Color(pub u32);

/// A colour is printed by the first of its names.
pub const NAMES: [(&str, Color); 14] = [
    ("прозрачный", Color(0)),
    ("белый", Color::WHITE),
    ("чёрный", Color::BLACK),
    ("черный", Color::BLACK),
    ("серый", Color(0xFF80_8080)),
    ("фиолетовый", Color(0xFFFF_00FF)),
    ("синий", Color(0xFF00_00FF)),
    ("голубой", Color(0xFFAD_D8E6)),
    ("зелёный", Color(0xFF00_FF00)),
    ("зеленый", Color(0xFF00_FF00)),
    ("жёлтый", Color(0xFFFF_FF00)),
    ("желтый", Color(0xFFFF_FF00)),
    ("оранжевый", Color(0xFFFF_A500)),
    ("красный", Color(0xFFFF_0000)),
];

impl Color {
    pub const BLACK: Self = Self(0xFF00_0000);
    pub const WHITE: Self = Self(0xFFFF_FFFF);

    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, color)| color)
    }

    pub fn from_rgba([red, green, blue, alpha]: [u8; 4]) -> Self {
        Self(u32::from_be_bytes([alpha, red, green, blue]))
    }

    pub fn rgba(self) -> [u8; 4] {
        self.0.rotate_left(8).to_be_bytes()
    }

    pub fn alpha(self) -> u8 {
        self.rgba()[3]
    }

    pub fn hex(self) -> String {
        format!("#{:06x}", self.0 & 0xFF_FFFF)
    }

    fn from_fractions(rgb: [f64; 3], alpha: i32) -> Self {
        let [red, green, blue] = rgb.map(to_byte);
        kum_color_rgba(red, green, blue, alpha)
    }

    /// `chroma` is how far the strongest channel exceeds the `weakest`.
    fn from_hue(hue: i32, chroma: f64, weakest: f64, alpha: i32) -> Self {
        let channel = |offset: f64| {
            let sector = (offset + f64::from(hue.rem_euclid(360)) / 60.0) % 6.0;
            weakest + chroma * (1.0 - sector.min(4.0 - sector).clamp(0.0, 1.0))
        };
        Self::from_fractions([5.0, 3.0, 1.0].map(channel), alpha)
    }

    fn fractions(self) -> [f64; 3] {
        let [red, green, blue, _] = self.rgba();
        [red, green, blue].map(|byte| fraction(byte.into()))
    }

    /// The hue, and the weakest and the strongest channel. Grey has the hue 0.
    fn hue_and_range(self) -> (i32, f64, f64) {
        let [red, green, blue] = self.fractions();
        let (weakest, strongest) = (red.min(green).min(blue), red.max(green).max(blue));
        let (sector, lean) = match strongest {
            _ if strongest == red => (0.0, green - blue),
            _ if strongest == green => (2.0, blue - red),
            _ => (4.0, red - green),
        };
        let hue = (60.0 * (sector + ratio(lean, strongest - weakest))).round() as i32;
        (hue.rem_euclid(360), weakest, strongest)
    }
}

fn fraction(byte: i32) -> f64 {
    f64::from(byte.clamp(0, 255)) / 255.0
}

fn to_byte(fraction: f64) -> i32 {
    (fraction * 255.0).round() as i32
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

pub extern "C" fn kum_write_color(stream: i32, color: Color) {
    let name = NAMES.iter().find(|(_, known)| *known == color);
    io::write_str(stream, &name.map_or_else(|| color.hex(), |(name, _)| (*name).to_owned()));
}

pub extern "C" fn kum_read_color(stream: i32) -> Color {
    let word = io::read_word(stream);
    let digits = word.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let hex = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(|rgb| Color(Color::BLACK.0 | rgb));
    hex.or_else(|| Color::named(&word.to_lowercase())).unwrap_or_else(|| {
        fail_with(
            "Ошибка ввода цвета",
            &[format!("Введено «{}», а нужно название цвета, например «красный».", excerpt(&word))],
        )
    })
}

extern "C" fn kum_color_rgba(red: i32, green: i32, blue: i32, alpha: i32) -> Color {
    Color::from_rgba([red, green, blue, alpha].map(|channel| channel.clamp(0, 255) as u8))
}

extern "C" fn kum_color_cmyka(cyan: i32, magenta: i32, yellow: i32, black: i32, alpha: i32) -> Color {
    Color::from_fractions([cyan, magenta, yellow].map(|ink| (1.0 - fraction(ink)) * (1.0 - fraction(black))), alpha)
}

extern "C" fn kum_color_hsla(hue: i32, saturation: i32, lightness: i32, alpha: i32) -> Color {
    let chroma = (1.0 - (2.0 * fraction(lightness) - 1.0).abs()) * fraction(saturation);
    Color::from_hue(hue, chroma, fraction(lightness) - chroma / 2.0, alpha)
}

extern "C" fn kum_color_hsva(hue: i32, saturation: i32, value: i32, alpha: i32) -> Color {
    let chroma = fraction(value) * fraction(saturation);
    Color::from_hue(hue, chroma, fraction(value) - chroma, alpha)
}

extern "C" fn kum_color_rgb(red: i32, green: i32, blue: i32) -> Color {
    kum_color_rgba(red, green, blue, 255)
}

extern "C" fn kum_color_cmyk(cyan: i32, magenta: i32, yellow: i32, black: i32) -> Color {
    kum_color_cmyka(cyan, magenta, yellow, black, 255)
}

extern "C" fn kum_color_hsl(hue: i32, saturation: i32, lightness: i32) -> Color {
    kum_color_hsla(hue, saturation, lightness, 255)
}

extern "C" fn kum_color_hsv(hue: i32, saturation: i32, value: i32) -> Color {
    kum_color_hsva(hue, saturation, value, 255)
}

extern "C" fn kum_color_to_rgb(color: Color, red: &mut i32, green: &mut i32, blue: &mut i32) {
    [*red, *green, *blue, _] = color.rgba().map(i32::from);
}

extern "C" fn kum_color_to_cmyk(color: Color, cyan: &mut i32, magenta: &mut i32, yellow: &mut i32, black: &mut i32) {
    let (_, _, strongest) = color.hue_and_range();
    [*cyan, *magenta, *yellow] = color.fractions().map(|channel| to_byte(ratio(strongest - channel, strongest)));
    *black = to_byte(1.0 - strongest);
}

extern "C" fn kum_color_to_hsl(color: Color, hue: &mut i32, saturation: &mut i32, lightness: &mut i32) {
    let (angle, weakest, strongest) = color.hue_and_range();
    *hue = angle;
    *saturation = to_byte(ratio(strongest - weakest, 1.0 - (strongest + weakest - 1.0).abs()));
    *lightness = to_byte((strongest + weakest) / 2.0);
}

extern "C" fn kum_color_to_hsv(color: Color, hue: &mut i32, saturation: &mut i32, value: &mut i32) {
    let (angle, weakest, strongest) = color.hue_and_range();
    (*hue, *saturation, *value) = (angle, to_byte(ratio(strongest - weakest, strongest)), to_byte(strongest));
}
