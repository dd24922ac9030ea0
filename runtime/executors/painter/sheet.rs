//! The sheet of pixels, and PNG in and out.

use crate::runtime::executors::color::Color;
use std::io::Cursor;
use std::ops::Range;

/// The longest side that the rasteriser takes in one piece.
pub const LONGEST_SIDE: i32 = 8191;

/// A rectangle of pixels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x: Range<i32>,
    pub y: Range<i32>,
}

impl Area {
    pub fn is_empty(&self) -> bool {
        self.x.is_empty() || self.y.is_empty()
    }

    /// Row by row.
    pub fn points(&self) -> impl Iterator<Item = (i32, i32)> + use<> {
        let columns = self.x.clone();
        self.y.clone().flat_map(move |y| columns.clone().map(move |x| (x, y)))
    }

    fn include(&mut self, x: i32, y: i32) {
        let grown = |range: &Range<i32>, at: i32| {
            if range.is_empty() { at..at + 1 } else { range.start.min(at)..range.end.max(at + 1) }
        };
        (self.x, self.y) = (grown(&self.x, x), grown(&self.y, y));
    }
}

pub struct Sheet {
    pub width: i32,
    pub height: i32,
    /// Not premultiplied, so that a pixel gives back exactly the colour that it was given.
    pixels: Vec<Color>,
    /// Holds every pixel that changed since someone took it.
    pub changed: Area,
}

impl Sheet {
    pub fn new(width: i32, height: i32, background: Color) -> Option<Self> {
        (fits(width) && fits(height)).then(|| Self::of(width, vec![background; (width * height) as usize]))
    }

    fn of(width: i32, pixels: Vec<Color>) -> Self {
        let height = pixels.len() as i32 / width;
        Self { width, height, pixels, changed: Area { x: 0..width, y: 0..height } }
    }

    pub fn area(&self) -> Area {
        Area { x: 0..self.width, y: 0..self.height }
    }

    fn index(&self, x: i32, y: i32) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }

    pub fn get(&self, x: i32, y: i32) -> Option<Color> {
        Some(self.pixels[self.index(x, y)?])
    }

    pub fn set(&mut self, x: i32, y: i32, color: Color) {
        if let Some(index) = self.index(x, y).filter(|&index| self.pixels[index] != color) {
            self.pixels[index] = color;
            self.changed.include(x, y);
        }
    }

    /// Lays `color` over a pixel, of which it covers so many 255ths.
    pub fn blend(&mut self, x: i32, y: i32, color: Color, coverage: u8) {
        if let Some(under) = self.get(x, y) {
            self.set(x, y, over(color, coverage, under));
        }
    }

    /// Recolours the area of one colour that is joined to a pixel by sides.
    pub fn flood(&mut self, x: i32, y: i32, color: Color) {
        let Some(old) = self.get(x, y).filter(|&old| old != color) else { return };
        let mut frontier = std::collections::VecDeque::from([(x, y)]);
        while let Some((x, y)) = frontier.pop_front() {
            if self.get(x, y) == Some(old) {
                self.set(x, y, color);
                frontier.extend([(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]);
            }
        }
    }

    pub fn from_png(bytes: &[u8]) -> Option<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().ok()?;
        let (width, height) = reader.info().size();
        let width = width.try_into().ok().filter(|&width| fits(width) && height.try_into().is_ok_and(fits))?;
        let mut samples = vec![0; reader.output_buffer_size()?];
        let frame = reader.next_frame(&mut samples).ok().filter(|frame| frame.buffer_size() == samples.len())?;
        let pixels = samples.chunks(frame.color_type.samples()).map(|pixel| match *pixel {
            [grey] => Some([grey, grey, grey, u8::MAX]),
            [grey, alpha] => Some([grey, grey, grey, alpha]),
            [red, green, blue] => Some([red, green, blue, u8::MAX]),
            _ => pixel.try_into().ok(),
        });
        Some(Self::of(width, pixels.map(|rgba| rgba.map(Color::from_rgba)).collect::<Option<_>>()?))
    }

    pub fn to_png(&self) -> Vec<u8> {
        encode(&self.area(), self.pixels.iter().copied())
    }

    /// A part of the sheet as it looks on white paper.
    pub fn opaque_png(&self, area: &Area) -> Vec<u8> {
        encode(area, area.points().filter_map(|(x, y)| Some(over(self.get(x, y)?, u8::MAX, Color::WHITE))))
    }
}

fn fits(side: i32) -> bool {
    (1..=LONGEST_SIDE).contains(&side)
}

fn over(color: Color, coverage: u8, under: Color) -> Color {
    if color.alpha() & coverage == u8::MAX {
        return color;
    }
    let top = f32::from(color.alpha()) * f32::from(coverage) / (255.0 * 255.0);
    let bottom = f32::from(under.alpha()) / 255.0 * (1.0 - top);
    if top == 0.0 {
        return under;
    }
    let mixed = |channel: usize| {
        (f32::from(color.rgba()[channel]) * top + f32::from(under.rgba()[channel]) * bottom) / (top + bottom)
    };
    Color::from_rgba([mixed(0), mixed(1), mixed(2), (top + bottom) * 255.0].map(|value| (value + 0.5) as u8))
}

fn encode(area: &Area, pixels: impl Iterator<Item = Color>) -> Vec<u8> {
    let samples: Vec<u8> = pixels.flat_map(Color::rgba).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, area.x.len() as u32, area.y.len() as u32);
    encoder.set_color(png::ColorType::Rgba);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&samples));
    written.expect("an area that is not empty can be written to memory");
    bytes
}
