//! Text, in the Latin, Greek and Cyrillic letters of DejaVu Sans. `LICENSE` beside this file covers the fonts.

use super::shapes::{self, Edges, Pixel};
use super::sheet::Sheet;
use crate::runtime::executors::color::Color;
use tiny_skia::{PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

const ITALIC_SLANT: f32 = 0.2;

pub struct Font {
    /// In pixels.
    pub size: i32,
    pub bold: bool,
    pub italic: bool,
}

impl Font {
    pub fn width(&self, text: &str) -> i32 {
        let face = self.face();
        let units: f64 = text.chars().map(|character| f64::from(glyph(&face, character).1)).sum();
        (units * f64::from(self.size) / f64::from(face.units_per_em())).round() as i32
    }

    /// `(x, y)` is the left end of the baseline.
    pub fn write(&self, sheet: &mut Sheet, (x, y): Pixel, text: &str, color: Color) {
        let face = self.face();
        let scale = self.size as f32 / f32::from(face.units_per_em());
        let slant = if self.italic { ITALIC_SLANT * scale } else { 0.0 };
        let mut left = x as f32;
        for character in text.chars() {
            let (id, advance) = glyph(&face, character);
            let mut outline = Outline(PathBuilder::new());
            face.outline_glyph(id, &mut outline);
            let placed = Transform::from_row(scale, 0.0, slant, -scale, left, y as f32);
            if let Some(path) = outline.0.finish().and_then(|path| path.transform(placed)) {
                shapes::paint(sheet, &path, color, Edges::Smooth);
            }
            left += f32::from(advance) * scale;
        }
    }

    fn face(&self) -> Face<'static> {
        let bytes: &[u8] =
            if self.bold { include_bytes!("DejaVuSans-Bold.ttf") } else { include_bytes!("DejaVuSans.ttf") };
        Face::parse(bytes, 0).expect("the built-in font is valid")
    }
}

/// The glyph and its width. A character that the font lacks is an empty box.
fn glyph(face: &Face, character: char) -> (GlyphId, u16) {
    let id = face.glyph_index(character).unwrap_or_default();
    (id, face.glyph_hor_advance(id).unwrap_or_default())
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
