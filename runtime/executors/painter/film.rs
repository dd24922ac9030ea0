//! The picture of the sheet. For a replay, each step adds the rectangle that it changed, while there is room.

use super::sheet::{Area, Sheet};
use crate::runtime::executors::journal::{FIRST_STEPS, Moment};
use crate::runtime::executors::picture::svg::put;
use crate::runtime::executors::picture::{Panel, Timeline, grouped};
use base64::prelude::{BASE64_STANDARD, Engine};

const MOST_BYTES: usize = 1_500_000;
/// Bounds the time that encoding takes.
const MOST_PIXELS: usize = 30_000_000;

#[derive(Default)]
pub struct Film {
    patches: Vec<(Moment, Area, Vec<u8>)>,
    bytes: usize,
    pixels: usize,
    /// The first step whose change there was no room for.
    cut_at: Option<Moment>,
}

impl Film {
    pub fn record(&mut self, moment: Moment, sheet: &Sheet, changed: Area) {
        if self.cut_at.is_some() {
            return;
        }
        self.pixels += changed.x.len() * changed.y.len();
        if self.pixels <= MOST_PIXELS && moment.get() <= FIRST_STEPS as u64 {
            let png = sheet.opaque_png(&changed);
            self.bytes += png.len();
            if self.bytes <= MOST_BYTES {
                return self.patches.push((moment, changed, png));
            }
        }
        self.cut_at = Some(moment);
    }

    pub fn panel(&self, sheet: &Sheet, timeline: &Timeline) -> Panel {
        let Sheet { width, height, .. } = *sheet;
        let mut svg =
            format!(r#"<svg class="sheet" width="{width}" height="{height}" style="image-rendering:pixelated">"#);
        let mut add = |frame, Area { x, y }: &Area, png: &[u8]| {
            put!(
                svg,
                r#"<image x="{}" y="{}" width="{}" height="{}"{}"#,
                x.start,
                y.start,
                x.len(),
                y.len(),
                timeline.since(frame)
            );
            put!(svg, r#" href="data:image/png;base64,{}"/>"#, BASE64_STANDARD.encode(png));
        };
        let mut notes = Vec::new();
        if timeline.is_replay() {
            self.patches.iter().for_each(|(moment, area, png)| add(timeline.frame(*moment), area, png));
            let note = |step: Moment| {
                format!("Всё, что нарисовано начиная с шага {}, видно только в конце записи.", grouped(step.get()))
            };
            notes.extend(self.cut_at.map(note));
        }
        if !timeline.is_replay() || self.cut_at.is_some() {
            add(timeline.last_frame(), &sheet.area(), &sheet.opaque_png(&sheet.area()));
        }
        svg += r##"<rect width="100%" height="100%" fill="none" stroke="#94a3b8"/></svg>"##;
        Panel { width: width.into(), height: f64::from(height), svg, notes }
    }
}
