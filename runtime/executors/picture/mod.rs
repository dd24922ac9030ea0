//! Pictures of a run. Each executor draws one panel of SVG; a replay is the same SVG, marked with frames.

mod page;
pub mod svg;
mod timeline;

pub use timeline::Timeline;

use crate::runtime::abi::metadata::Metadata;
use svg::{DANGER, Escaped, FAINT, Number, put};

/// One executor's part of a picture.
pub struct Panel {
    pub width: f64,
    pub height: f64,
    pub svg: String,
    /// What the reader should know, such as what was left out.
    pub notes: Vec<String>,
}

/// How the run ended, for a caption.
pub struct Outcome {
    pub text: String,
    pub failed: bool,
    /// The file and the line at which it failed.
    pub place: Option<(u32, u32)>,
}

/// A large field is scaled down to this size; the viewer can zoom in.
const LARGEST_SIDE: f64 = 2000.0;
const CAPTION_LINE: f64 = 20.0;
/// Generous for the 13-pixel font of captions.
const CAPTION_LETTER: f64 = 8.0;
const CAPTION_MARGIN: f64 = 16.0;

pub fn still(panels: &[Panel], outcome: &Outcome) -> String {
    let failure = outcome.failed.then_some((outcome.text.as_str(), DANGER));
    let notes = panels.iter().flat_map(|panel| &panel.notes).map(|note| (note.as_str(), FAINT));
    compose(panels, &failure.into_iter().chain(notes).collect::<Vec<_>>()) + "\n"
}

pub fn replay(panels: &[Panel], outcome: &Outcome, timeline: &Timeline, metadata: &Metadata) -> String {
    let notes = panels.iter().flat_map(|panel| panel.notes.iter().cloned()).collect();
    page::write(&compose(panels, &[]), notes, outcome, timeline, metadata)
}

/// Stacks the panels, and sets the captions under them, each in its colour.
fn compose(panels: &[Panel], captions: &[(&str, &str)]) -> String {
    let least_width = if captions.is_empty() { 1.0 } else { 360.0 };
    let width = panels.iter().map(|panel| panel.width).fold(least_width, f64::max);
    let (mut body, mut height) = (String::new(), 0.0);
    for panel in panels {
        put!(body, "\n<g transform=\"translate(0 {})\">{}</g>", Number(height), panel.svg);
        height += panel.height;
    }
    for (caption, fill) in captions {
        for line in wrapped(caption, ((width - 2.0 * CAPTION_MARGIN) / CAPTION_LETTER) as usize) {
            let (y, text) = (Number(height + 8.0), Escaped(&line));
            put!(body, "\n<text x=\"{CAPTION_MARGIN}\" y=\"{y}\" font-size=\"13\" fill=\"{fill}\">{text}</text>");
            height += CAPTION_LINE;
        }
    }
    let scale = (LARGEST_SIDE / width.max(height)).min(1.0);
    let [shown_width, shown_height, width, height] = [width * scale, height * scale, width, height].map(Number);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"system-ui, 'Segoe UI', 'DejaVu Sans', sans-serif\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>{body}\n</svg>"
    )
}

fn wrapped(text: &str, letters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < letters => put!(line, " {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A count with its digits in groups of three.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{}\u{a0}{:03}", grouped(count / 1000), count % 1000) }
}
