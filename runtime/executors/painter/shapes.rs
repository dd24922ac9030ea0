//! Turning shapes into pixels. Their edges are not smoothed, so that `залить` fills them right up to the outline.

use super::sheet::{Area, Sheet};
use crate::runtime::executors::color::Color;
use std::ops::Range;
use tiny_skia::{FillRule, LineCap, LineJoin, Mask, Path, PathBuilder, Rect, Stroke, Transform};

pub type Pixel = (i32, i32);

/// The order in which a pattern fills a tile of 4 by 4 pixels, and how many each density fills.
const PATTERN_ORDER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
const PATTERN_PIXELS: [u8; SOLID + 1] = [0, 1, 2, 6, 8, 10, 14, 15, 16];
pub const SOLID: usize = 8;

/// The rasteriser computes in `f32` and fails on vast shapes, so coordinates, pens and letters are held to these sizes.
const FARTHEST: i32 = 1 << 20;
pub const THICKEST: i32 = 1 << 15;

pub struct Tools {
    pub pen: Color,
    pub pen_width: i32,
    pub brush: Option<Color>,
    pub density: usize,
}

impl Tools {
    pub fn line(&self, sheet: &mut Sheet, from: Pixel, to: Pixel) {
        if self.pen_width == 1 {
            thin_line(sheet, from, to, self.pen);
        } else {
            self.outline(sheet, through(&[from, to]).finish());
        }
    }

    pub fn polygon(&self, sheet: &mut Sheet, corners: &[Pixel]) {
        let mut path = through(corners);
        path.close();
        let path = path.finish();
        if let Some(path) = path.as_ref().filter(|_| self.brush.is_some()) {
            covered(sheet, path, FillRule::EvenOdd, Edges::Sharp).for_each(|(x, y, _)| self.dab(sheet, x, y));
        }
        if self.pen_width == 1 {
            corners.iter().zip(corners.iter().cycle().skip(1)).for_each(|(&from, &to)| self.line(sheet, from, to));
        } else {
            self.outline(sheet, path);
        }
    }

    /// Takes opposite corners of the box around it.
    pub fn ellipse(&self, sheet: &mut Sheet, (x0, y0): Pixel, (x1, y1): Pixel) {
        if x0 == x1 || y0 == y1 {
            return self.line(sheet, (x0, y0), (x1, y1));
        }
        let [left, top, right, bottom] = [x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)];
        let row = |y: i32| ellipse_row([left, top, right, bottom], y);
        for y in top.max(0)..=bottom.min(sheet.height - 1) {
            let [above, here, below] = [y - 1, y, y + 1].map(row);
            for x in here.start.max(0)..here.end.min(sheet.width.into()) {
                // A thin outline is the pixels that have a neighbour outside, so no flood gets through it.
                let is_inner = x > here.start && x + 1 < here.end && above.contains(&x) && below.contains(&x);
                self.dab(sheet, x as i32, y);
                if self.pen_width == 1 && !is_inner {
                    sheet.blend(x as i32, y, self.pen, u8::MAX);
                }
            }
        }
        if self.pen_width > 1 {
            let bounds = Rect::from_ltrb(centre(left), centre(top), centre(right), centre(bottom));
            self.outline(sheet, bounds.and_then(PathBuilder::from_oval));
        }
    }

    /// Puts the brush to one pixel of the sheet.
    fn dab(&self, sheet: &mut Sheet, x: i32, y: i32) {
        let is_in_pattern = PATTERN_ORDER[y as usize % 4][x as usize % 4] < PATTERN_PIXELS[self.density];
        if let Some(brush) = self.brush.filter(|_| is_in_pattern) {
            sheet.blend(x, y, brush, u8::MAX);
        }
    }

    fn outline(&self, sheet: &mut Sheet, path: Option<Path>) {
        let width = self.pen_width.min(THICKEST) as f32;
        let stroke = Stroke { width, line_cap: LineCap::Square, line_join: LineJoin::Miter, ..Stroke::default() };
        if let Some(band) = path.filter(|_| self.pen_width > 0).and_then(|path| path.stroke(&stroke, 4.0)) {
            paint(sheet, &band, self.pen, Edges::Sharp);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    Sharp,
    Smooth,
}

pub fn paint(sheet: &mut Sheet, path: &Path, color: Color, edges: Edges) {
    for (x, y, coverage) in covered(sheet, path, FillRule::Winding, edges) {
        sheet.blend(x, y, color, coverage);
    }
}

/// The pixels of the sheet that a path covers, and how much of each.
fn covered(sheet: &Sheet, path: &Path, rule: FillRule, edges: Edges) -> impl Iterator<Item = (i32, i32, u8)> + use<> {
    let within =
        |low: f32, high: f32, side: i32| (low as i32).clamp(0, side)..(high as i32).saturating_add(1).clamp(0, side);
    let bounds = path.bounds();
    let area = Area {
        x: within(bounds.left(), bounds.right(), sheet.width),
        y: within(bounds.top(), bounds.bottom(), sheet.height),
    };
    let mask = Mask::new(area.x.len() as u32, area.y.len() as u32).map(|mut mask| {
        let shift = Transform::from_translate(-area.x.start as f32, -area.y.start as f32);
        mask.fill_path(path, rule, edges == Edges::Smooth, shift);
        mask.take()
    });
    area.points()
        .zip(mask.unwrap_or_default())
        .filter_map(|((x, y), coverage)| (coverage > 0).then_some((x, y, coverage)))
}

/// The columns that the ellipse inside a box of pixels takes in one row.
fn ellipse_row(bounds: [i32; 4], y: i32) -> Range<i64> {
    let [left, top, right, bottom] = bounds.map(f64::from);
    let height = (2.0 * f64::from(y) - top - bottom) / (bottom - top + 1.0);
    if height.abs() >= 1.0 {
        return 0..0;
    }
    let (middle, reach) = ((left + right) / 2.0, (right - left + 1.0) / 2.0 * (1.0 - height * height).sqrt());
    let reach = reach.max(0.5);
    (middle - reach).ceil() as i64..(middle + reach).floor() as i64 + 1
}

fn centre(coordinate: i32) -> f32 {
    coordinate.clamp(-FARTHEST, FARTHEST) as f32 + 0.5
}

fn through(points: &[Pixel]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for &(x, y) in points {
        if path.is_empty() { path.move_to(centre(x), centre(y)) } else { path.line_to(centre(x), centre(y)) }
    }
    path
}

/// One pixel for each step along the longer axis, both ends included.
fn thin_line(sheet: &mut Sheet, from: Pixel, to: Pixel, color: Color) {
    let is_steep = from.1.abs_diff(to.1) > from.0.abs_diff(to.0);
    let turned = |(x, y): Pixel| if is_steep { (y, x) } else { (x, y) };
    let ((start, first), (end, last)) = (turned(from).min(turned(to)), turned(from).max(turned(to)));
    let slope = (f64::from(last) - f64::from(first)) / (f64::from(end) - f64::from(start)).max(1.0);
    for along in start.max(0)..=end.min(turned((sheet.width, sheet.height)).0) {
        let across = f64::from(first) + slope * (f64::from(along) - f64::from(start));
        let (x, y) = turned((along, across.round() as i32));
        sheet.blend(x, y, color, u8::MAX);
    }
}
